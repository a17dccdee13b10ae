"""The arguments and flags that several commands share."""

import inspect
import tomllib
from collections.abc import Callable
from dataclasses import Field, fields
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, get_args

from typer import Argument, Option, Typer

from workbench.cli.console import log
from workbench.cli.help import Command, help_text
from workbench.instances.errors import InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.runtime.garbage import collection_paused
from workbench.options import (
    COUPLING,
    OBJECTIVE,
    ORDERED,
    RESOLUTION,
    THREADS,
    TIME_LIMIT,
    VERBATIM,
)

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.instances.objectives.objective import Objective
    from workbench.instances.problem import Problem

GRAPH_HELP = (
    "A file, - for standard input, a name from `workbench instances`, or a generator such as "
    "cycle:nodes=9."
)

GraphSource = Annotated[str, Argument(metavar="GRAPH", help=GRAPH_HELP)]
Resolution = Annotated[float, Option(metavar="GAMMA", help=RESOLUTION)]
Coupling = Annotated[float | None, Option(metavar="W", help=COUPLING)]
Ordered = Annotated[bool, Option("--ordered", help=ORDERED)]
TimeLimit = Annotated[float | None, Option(metavar="S", help=TIME_LIMIT)]
Threads = Annotated[int | None, Option(metavar="N", min=1, help=THREADS)]
Json = Annotated[bool, Option("--json", help="Print the result as one JSON object.")]
Force = Annotated[bool, Option("--force", help="Replace output files that already exist.")]
Verbatim = Annotated[bool, Option("--verbatim", help=VERBATIM)]
PartitionFormat = Annotated[
    str | None,
    Option(metavar="FORMAT", help="The format of the partition file. By default it is detected."),
]

ObjectiveName = Annotated[str, Option("--objective", metavar="NAME", help=OBJECTIVE)]
Seed = Annotated[
    int | None,
    Option(metavar="N", min=0, help="The seed for random choices and for breaking ties."),
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set an option of the method. Can be repeated."),
]
Keywords = dict[str, Any]
Reading = Annotated[Keywords, ReadOptions]


def add_command(app: Typer, command: Callable[..., None], heading: str | None = None) -> None:
    """Add it under a heading of `--help`, with a flag for each field of its records of options.

    A parameter that is annotated `Annotated[Keywords, Record]` gets those flags' values.
    """
    parameters: list[inspect.Parameter] = []
    records = {}
    for parameter in inspect.signature(command).parameters.values():
        kind, *notes = get_args(parameter.annotation) or (None,)
        if kind == Keywords:
            every = (each for record in notes for each in fields(record))
            records[parameter.name] = [each for each in every if "python_only" not in each.metadata]
            parameters += map(_flag_for, records[parameter.name])
        else:
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))

    @wraps(command)
    def gathered(**arguments: Any) -> None:
        for name, options in records.items():
            arguments[name] = {
                each.name: _value(each, arguments.pop(each.name)) for each in options
            }
        command(**arguments)

    gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in parameters}
    text = help_text(command.__doc__)
    summary = text.partition("\n")[0]  # given whole, as it would otherwise be cut to the width
    app.command(cls=Command, help=text, short_help=summary, rich_help_panel=heading)(gathered)


def _flag_for(option: Field[Any]) -> inspect.Parameter:
    about, name = option.metadata, option.name.replace("_", "-")
    kind, default, spelling = about.get("type", option.type), option.default, []
    if "percent" in about:
        kind, default = str, about["percent"]
    elif "listed" in about:
        kind, default = str, None if default is None else str(default)
    elif kind is bool:  # a plain switch, which turns the default round
        default, spelling = False, [f"--no-{name}" if default else f"--{name}"]
    shown = {key: about[key] for key in ("help", "metavar", "min", "show_default") if key in about}
    flag = Option(default, *spelling, **shown)
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=flag, annotation=kind
    )


def _value(option: Field[Any], given: Any) -> object:
    if "percent" in option.metadata:
        return fraction(f"--{option.name}", given)
    if "listed" in option.metadata and given is not None:
        try:
            numbers = [float(text) for text in given.split(",")]
        except ValueError:
            flag = option.name.replace("_", "-")
            raise InputError(
                f"--{flag} takes a number, or several as in 1,10, not {given!r}"
            ) from None
        return numbers if len(numbers) > 1 else numbers[0]
    return not given if option.default is True else given


def read_graph(
    source: str, reading: Reading, objective: "str | Objective" = "modularity"
) -> "Graph":
    """Load a graph, and say how it was read."""
    with collection_paused():
        from workbench.instances.load import load

        if isinstance(objective, str) and (":" in objective or objective.endswith(".py")):
            from workbench.methods.user.objectives import loaded_objective

            objective = loaded_objective(objective)
        graph = load(source, objective=objective, **reading)
    say_how_read(graph)
    return graph


def read_problem(source: str, reading: Reading, aim: "Objective", options: Keywords) -> "Problem":
    """The graph and the objective, with the constraints that are among these options."""
    from workbench.instances.problem import Problem
    from workbench.methods.method import with_constraints

    return with_constraints(Problem(read_graph(source, reading, aim), aim), options)


def say_how_read(graph: "Graph") -> None:
    """The one line that lets a user catch a misread."""
    log.info(f"{graph.title}: {graph.reading}")


def split_assignment(flag: str, text: str, form: str) -> tuple[str, str]:
    """The two sides of `key=value`."""
    key, equals, value = text.partition("=")
    if not (key and equals):
        raise InputError(f"{flag} takes {form}, not {text!r}")
    return key.strip(), value.strip()


def method_options(settings: list[str] | None, flag: str = "--set") -> dict[str, object]:
    """Typed as in a study file. What is not TOML stays text, as the empty switch `cuts=` does."""
    options: dict[str, object] = {}
    for setting in settings or []:
        key, text = split_assignment(flag, setting, "KEY=VALUE")
        try:
            options[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            options[key] = text
    return options


def names_in(text: str) -> list[str]:
    """From `A,B`; `none` is no name."""
    return [name for part in text.split(",") if (name := part.strip()) not in ("", "none")]


def fraction(flag: str, text: str) -> float:
    """From `0.01` or `1%`."""
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise InputError(f"{flag} takes a fraction or a percentage, not {text!r}") from None
