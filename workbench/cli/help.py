"""The layout of `--help`: commands and flags under headings, with the important ones first."""

import inspect
from collections.abc import Collection, Iterable
from typing import Any

from typer.core import TyperCommand, TyperGroup

MAIN = "Options"

CONSTRAINTS = (
    "--min-size --max-size --min-communities --max-communities --connected --together --apart"
)
SHARED_HEADINGS = {
    "Constraints": CONSTRAINTS,
    "Where and how the runs are made": "--jobs --scheduler --threads --no-cache --retry --refresh",
    "Output": "--out --hierarchy --plot --plot-kind --baseline --no-figures --json --force "
    "--verbatim --per-instance",
    "Reading a graph": "--format --weight --sign --ignore --unweighted --missing-weight "
    "--directed --symmetrize --two-mode --repeats --drop-loops --lookalikes --largest-component "
    "--relation --no-limits",
    "Layers": "--layer --coupling --ordered",
    "Reading a table or a text file": "--columns --header --skip-rows --separator --decimal "
    "--comments --encoding --sheet",
}
"""A flag that has no heading is among the main options, which come first."""

OWN_HEADINGS = {
    "compare": {
        MAIN: "--methods --exact --set --seeds --equal-time --time-limit --out",
        "What is optimised": "--objective --resolution --parts --imbalance",
        "Other programs and their partitions": "--command --partition --partition-format",
        "The optimum and known communities": "--certificates --optima --truth --root-only",
        "Where and how the runs are made": "--memory-limit",
    },
    "solve": {
        MAIN: "--objective --resolution --time-limit --gap --certificate --out",
        "Long proofs": "--threads --scheduler --checkpoint --start --partition-format",
        "Constraints": f"{CONSTRAINTS} --cohesion",
        "Listing the optimal partitions": "--all-optima --within --max-optima",
        "Formulations and solvers": "--model --set --modules --solver --solver-option --log "
        "--no-warm-start --root-only",
    },
    "export": {
        MAIN: "--out",
        "Writing a formulation": "--model --set --modules --linearised --minimise --resolution",
    },
    **{name: {MAIN: "--out"} for name in ("study", "report", "merge", "generate")},
}
"""A command's own headings come before the shared ones, and may take flags from them."""


def help_text(docstring: str | None) -> str:
    """A command's docstring, marked so that the lines of its examples are not joined."""
    return inspect.cleandoc(docstring or "").replace("\nExample", "\n\b\nExample")


class Command(TyperCommand):
    """A command whose flags are listed under headings."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the arguments, and then the flags."""
        arguments, flags = [], {}
        for parameter in self.get_params(ctx):
            if (row := parameter.get_help_record(ctx)) is None:
                continue
            if parameter.param_type_name == "argument":
                arguments.append(row)
            else:
                flags[parameter.opts[0]] = row
        if arguments:
            with formatter.section("Arguments"):
                formatter.write_dl(arguments)
        formatter.write_paragraph()
        for heading, names in _under_headings(self.name or "", flags).items():
            # Programs read the flags from `Options:` up to an empty line, so this one has a space.
            formatter.write(f"{heading}:\n" if heading == MAIN else f" \n{heading}:\n")
            _write_rows(formatter, [flags[name] for name in names], flags.values())


class Commands(TyperGroup):
    """A program whose commands are listed under the headings that they were added with."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Write each command with its summary."""
        sections: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            heading = getattr(command, "rich_help_panel", None) or "Commands"
            sections.setdefault(heading, []).append((name, command.short_help or ""))
        for heading, rows in sections.items():
            formatter.write(f"\n{heading}:\n")
            _write_rows(formatter, rows, [row for each in sections.values() for row in each])


def _under_headings(command: str, flags: Collection[str]) -> dict[str, list[str]]:
    """The flags under each heading. One that would be alone there joins the main options."""
    own = OWN_HEADINGS.get(command, {})
    sections: dict[str, list[str]] = {MAIN: []}
    left = list(flags)
    for heading, names in [*own.items(), *SHARED_HEADINGS.items()]:
        taken = [name for name in names.split() if name in left]
        left = [name for name in left if name not in taken]
        sections.setdefault(heading, []).extend(taken)
    shown = {key: names for key, names in sections.items() if key == MAIN or len(names) > 1}
    placed = {name for names in shown.values() for name in names}
    shown[MAIN] += [name for name in flags if name not in placed]
    return shown


def _write_rows(
    formatter: Any, rows: Iterable[tuple[str, str]], beside: Iterable[tuple[str, str]]
) -> None:
    """Indented, in two columns that line up with those of the other sections."""
    width = max(len(name) for name, _ in beside)
    with formatter.indentation():
        formatter.write_dl([(name.ljust(width), text) for name, text in rows])
