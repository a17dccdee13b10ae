"""The options that decide what a source leaves open."""

from dataclasses import dataclass, field, fields
from typing import Any

from workbench.instances.errors import InputError, check_choice, unknown_name
from workbench.instances.formats.catalog import FORMATS
from workbench.instances.spelling import as_flags, spelled

CHOICES = {
    "symmetrize": ("sum", "max", "union"),
    "repeats": ("sum", "max"),
    "lookalikes": ("merge", "keep"),
    "decimal": (".", ",", "point", "comma"),
}


def _option(default: object, description: str, metavar: str | None = None) -> Any:
    return field(default=default, metadata={"help": description, "metavar": metavar})


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a keyword of `workbench.load` and a flag of each command that reads graphs."""

    format: str | None = _option(
        None, f"The file's format, which is detected by default: {', '.join(FORMATS)}.", "NAME"
    )
    weight: str | None = _option(
        None, "The column (by name or number) or attribute with the weights, or none.", "NAME"
    )
    sign: str | None = _option(None, "The column or attribute with the signs.", "NAME")
    layer: str | None = _option(
        None, "For multilayer, the column or attribute that names each edge's layer.", "COLUMN"
    )
    ignore: str | None = _option(
        None, "Columns, or rows of totals, to leave out; none says that all are data.", "A,B"
    )
    unweighted: bool = _option(
        False, "Give every edge the weight 1. Signs stay, and a weight of 0 still means no edge."
    )
    missing_weight: str | None = _option(None, "The weight of an edge that has none.", "W")
    symmetrize: str | None = _option(
        None, "Turn arcs into edges, combining the two directions by sum, max or union.", "HOW"
    )
    directed: bool | None = _option(None, "Whether the graph is directed, whatever the file says.")
    repeats: str | None = _option(
        None, "How to combine a pair that is listed twice: sum or max.", "HOW"
    )
    largest_component: bool = _option(False, "Keep only the component with the most vertices.")
    drop_loops: bool | None = _option(
        None, "Leave out edges from a vertex to itself, or keep them even on every vertex."
    )
    lookalikes: str | None = _option(
        None, "What to do with names such as Ines and INES: merge or keep.", "HOW"
    )
    columns: str | None = _option(
        None, "The two columns that hold the ends of each edge, as A,B.", "A,B"
    )
    header: bool | None = _option(None, "Whether a table's first row names the columns.")
    skip_rows: int = _option(0, "The number of lines to skip above a table.", "N")
    separator: str | None = _option(
        None, "What separates cells: a character, tab or space.", "TEXT"
    )
    decimal: str | None = _option(None, "The decimal mark: point or comma.", "MARK")
    comments: str | None = _option(
        None, "The characters that start a comment line, or none.", "TEXT"
    )
    encoding: str | None = _option(None, "The character encoding, such as cp1251.", "NAME")
    sheet: str | None = _option(None, "The sheet to read from a workbook.", "NAME")
    no_limits: bool = _option(False, "Lift the limits on the size and nesting of a file.")
    two_mode: bool | None = _option(
        None,
        "Whether the graph is two-mode, with a table's rows and columns, or an edge list's "
        "two columns, as its sides.",
    )
    relation: str | None = _option(
        None, "The relation or matrix to read, by name or number; all adds up Pajek's.", "NAME"
    )

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise unknown_name(f"{spelled(**{name: ...})} value", str(value), choices)
        if self.symmetrize and self.directed is False:
            raise InputError(f"{spelled(symmetrize=...)} contradicts {spelled(directed=False)}")
        if self.skip_rows < 0:
            raise InputError(f"{spelled(skip_rows=...)} cannot be negative")

    @property
    def ignored(self) -> list[str]:
        """The names that `ignore` lists."""
        names = [] if self.ignore in (None, "none") else str(self.ignore).split(",")
        return [name.strip() for name in names]

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> "ReadOptions":
        """The options, with the nearest match for a misspelt keyword."""
        known = [option.name for option in fields(cls)]
        for name in keywords:
            check_choice("reading option", name, known)
        return cls(**keywords)

    def flags(self) -> str:
        """The options that differ from their defaults, as on the command line.

        >>> ReadOptions(symmetrize="max", header=False).flags()
        '--symmetrize max --no-header'
        """
        given = {each.name: getattr(self, each.name) for each in fields(self)}
        return as_flags({name: v for name, v in given.items() if v != getattr(ReadOptions, name)})
