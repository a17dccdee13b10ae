"""What every reader gives: the pairs as listed, before any rule is applied to them."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.layers import Layers
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.spelling import spelled

Column = Sequence[Any] | NDArray[Any]
Cells = NDArray[Any]
Names = Sequence[Hashable]
Place = Callable[[int], str]

NO_EDGES = "the graph has no edges, so modularity is undefined"
ROUNDING = 1e-12  # a computed matrix, such as one of correlations, is symmetric only this far
SINGLE_ROUNDING = 5e-7  # the same in single precision: four units in the last place
HALF = 32


@dataclass
class Arcs:
    """Entry e joins `names[tails[e]]` to `names[heads[e]]`, and was found at `place(e)`.

    Attributes:
        columns: Edge data by name, still as found; None where an edge has no value.
        weight_column: The column that the format takes for the weight if none is named so.
        directed: What the source declares, for all entries or for each; None if it is silent.
        matrix: The entries are a matrix's: a triangle of them is an undirected graph.
        repeats: What the source makes of a repeated pair: "sum" in a multigraph, "max" in a set.
        decimal: The decimal mark that the source makes likely, if not the point.
        sides: For each vertex, whether the source puts it on the second side of a two-mode graph.
        ends_only: The source declares no vertices, so its tails and heads may be two sides.
        from_library: The source is a library's graph, whose other edge data is never a weight.
        relations: The source has relations, and its reader has heeded the option `relation`.
        layer_names: The layers that the source declares. The column `layer` then has each entry's.
        layers: Set once the names are those of each vertex in each layer.
    """

    format: str
    names: Sequence[Hashable]
    tails: Ints
    heads: Ints
    place: Place
    columns: dict[str, Column] = field(default_factory=dict)
    weight_column: str | None = None
    directed: bool | Flags | None = None
    matrix: bool = False
    repeats: str | None = None
    decimal: str = "."
    attributes: Mapping[str, Sequence[object]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sides: Flags | None = None
    ends_only: bool = False
    from_library: bool = False
    relations: bool = False
    layer_names: Sequence[Hashable] = ()
    layers: Layers | None = None

    def only(self, chosen: Flags) -> "Arcs":
        """Some of the entries, each still with its place."""
        kept, place = np.flatnonzero(chosen), self.place
        each = isinstance(self.directed, np.ndarray)
        return replace(
            self,
            tails=self.tails[kept],
            heads=self.heads[kept],
            place=lambda entry: place(kept[entry]),
            columns={name: np.asarray(column)[kept] for name, column in self.columns.items()},
            directed=np.asarray(self.directed)[kept] if each else self.directed,
        )


def on_lines(lines: Column) -> Place:
    """The place of entries whose line numbers are known."""
    return lambda entry: f"line {lines[entry]}"


def between(names: Sequence[Hashable], tails: Ints, heads: Ints) -> Place:
    """The place of entries that come from no file."""
    return lambda entry: f"edge {shown(names[tails[entry]])} - {shown(names[heads[entry]])}"


def shown(value: object) -> str:
    """A value from a file as a message quotes it: short, and with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(values: Iterable[object]) -> str:
    """The first few, for a message."""
    return ", ".join(map(shown, list(values)[:8]))


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun, such as "1 loop" or "2 loops"."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def as_columns(records: Sequence[Mapping[Any, Any]]) -> dict[str, Any]:
    """One dictionary an item, turned into one list a key."""
    columns: dict[str, list[Any]] = {}
    for row, record in enumerate(records):
        for key, value in record.items():
            if (name := str(key)) not in columns:
                columns[name] = [None] * len(records)
            columns[name][row] = value
    return columns


def check_count(found: int, declared: int, what: str, line: int) -> None:
    """Refuse a file that does not hold what its header, on `line`, promises."""
    if found != declared:
        raise InputError(
            f"line {line}: {'fewer' if found < declared else 'more'} {what} ({found}) "
            f"than the header declares ({declared})"
        )


def index_of_ids(ids: Iterable[Hashable], place: Place) -> dict[Hashable, int]:
    """The position of each declared vertex. An id may be declared only once."""
    index: dict[Hashable, int] = {}
    for position, name in enumerate(ids):
        if name is None or name == "":
            raise InputError(f"{place(position)}: a vertex has no id")
        if index.setdefault(name, position) != position:
            raise InputError(f"{place(position)}: vertex {shown(name)} is declared twice")
    return index


def look_up(ends: Column, index: Mapping[Any, int], place: Place) -> Ints:
    """The positions of the vertices that edges name."""
    found = np.fromiter((index.get(end, -1) for end in ends), np.int64, len(ends))
    if (found < 0).any():
        entry = int(found.argmin())
        if ends[entry] is None:
            raise InputError(f"{place(entry)}: an edge lacks its source or target")
        raise undeclared(ends[entry], place(entry))
    return found


def undeclared(vertex: object, where: str) -> InputError:
    """The error for an edge to a vertex that the file does not have."""
    return InputError(f"{where}: an edge names the undeclared vertex {shown(vertex)}")


@dataclass
class ArcList:
    """Vertices in order of appearance, and their links, for a format that only names them."""

    index: dict[str, int] = field(default_factory=dict)
    tails: list[int] = field(default_factory=list)
    heads: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def vertex(self, name: str) -> int:
        """The number of a vertex, which may be new."""
        return self.index.setdefault(name, len(self.index))

    def link(self, tail: str, heads: list[str], line: int) -> None:
        """Join a vertex to each of these, which may be none."""
        self.tails += [self.vertex(tail)] * len(heads)
        self.heads += map(self.vertex, heads)
        self.lines += [line] * len(heads)

    def arcs(self, format: str, **declared: Any) -> Arcs:
        """All that is listed. The keywords are further fields of `Arcs`."""
        names, ends = tuple(self.index), np.array([self.tails, self.heads], np.int64)
        return Arcs(format, names, ends[0], ends[1], on_lines(self.lines), **declared)


def chosen_relation(names: Collection[str], options: ReadOptions) -> int:
    """The position of the only one, or of the one that the option gives by name or number."""
    if options.relation is None:
        if len(names) > 1:
            ways = (spelled(relation=name) for name in list(names)[:8])
            raise AmbiguousError(f"it holds several matrices or relations ({listed(names)})", *ways)
        return 0
    wanted, numbers = str(options.relation), [str(at + 1) for at in range(len(names))]
    for known in list(names), [name.upper() for name in names], numbers:
        for spelling in wanted, wanted.upper():
            if spelling in known:
                return known.index(spelling)
    raise InputError(f"no relation {shown(wanted)}; it has {listed(names) or 'none'}")


@dataclass(frozen=True)
class Pairs:
    """Weighted pairs. A key has a tail in its upper half and a head in its lower, to sort fast."""

    keys: Ints
    weights: Floats

    @classmethod
    def of(cls, tails: Ints, heads: Ints, weights: Floats | None) -> "Pairs":
        """Without weights, each pair counts 1."""
        keys = tails.astype(np.int64) << HALF | heads
        return cls(keys, np.ones(len(keys)) if weights is None else weights)

    def __len__(self) -> int:
        return len(self.keys)

    def __add__(self, other: "Pairs") -> "Pairs":
        if not (self and other):
            return self or other
        return Pairs(np.r_[self.keys, other.keys], np.r_[self.weights, other.weights])

    def where(self, chosen: Flags) -> "Pairs":
        """Some of the pairs."""
        return self if chosen.all() else Pairs(self.keys[chosen], self.weights[chosen])

    def ends(self) -> tuple[Ints, Ints]:
        """Tails and heads."""
        return self.keys >> HALF, self.keys & (2**HALF - 1)

    def reversed(self) -> "Pairs":
        """Each pair the other way round."""
        tails, heads = self.ends()
        return replace(self, keys=heads << HALF | tails)

    def unordered(self) -> "Pairs":
        """With the smaller end first."""
        return replace(self, keys=np.minimum(self.keys, self.reversed().keys))

    def merged(self, combine: np.ufunc) -> "Pairs":
        """Each pair once, in order, with its weights combined."""
        if (self.keys[1:] > self.keys[:-1]).all():
            return self
        if (self.weights == self.weights[0]).all():
            keys, weights = np.sort(self.keys), self.weights
        else:
            order = np.argsort(self.keys)
            keys, weights = self.keys[order], self.weights[order]
        first = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1]])
        with np.errstate(over="ignore"):
            return Pairs(keys[first], combine.reduceat(weights, first))

    def unmatched(self) -> Flags:
        """Of merged pairs, those whose reverse is absent or has another weight."""
        back = self.reversed().merged(np.maximum)
        if not np.array_equal(self.keys, back.keys):
            at = np.searchsorted(back.keys, self.keys).clip(max=len(self) - 1)
            back = Pairs(back.keys[at], back.weights[at])
        whole = not (self.weights % 1).any()  # counts are exact, however large
        tolerance = ROUNDING if whole else SINGLE_ROUNDING
        equal = np.isclose(back.weights, self.weights, rtol=tolerance, atol=0)
        return ~((back.keys == self.keys) & equal)

    def is_symmetric(self) -> bool:
        """Whether there are pairs, and each has one back, whatever their weights."""
        return bool(self) and np.array_equal(np.unique(self.keys), np.unique(self.reversed().keys))

    def upper(self) -> "Pairs":
        """Those whose tail is not above their head: of symmetric pairs, each edge once."""
        tails, heads = self.ends()
        return self.where(tails <= heads)

    def on_both_sides(self) -> bool:
        """Whether there are pairs both above and below the diagonal."""
        tails, heads = self.ends()
        return bool((tails < heads).any() and (tails > heads).any())
