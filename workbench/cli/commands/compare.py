"""The main job: `compare`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.studies import PerInstance, on_terminal
from workbench.instances.errors import InputError
from workbench.instances.runtime.garbage import collection_paused
from workbench.options import names_of, option
from workbench.options.solving import LinkOptions, SizeOptions
from workbench.options.studies import Execution, ObjectiveOptions, ReportOptions, StudyOptions


def _listed(name: str) -> Any:
    about = LinkOptions.__dataclass_fields__[name].metadata
    several = f"{about['help']} Several, as in none,8,4, are compared."
    return option(None, several, about["metavar"], type=str)


@dataclass(frozen=True)
class ListedLimits(LinkOptions):
    """As in a study file, each limit may be a list."""

    min_size: Any = _listed("min_size")
    max_size: Any = _listed("max_size")
    min_communities: Any = _listed("min_communities")
    max_communities: Any = _listed("max_communities")


def compare(
    sources: Annotated[
        list[str] | None,
        Argument(
            metavar="GRAPH",
            help="Files, folders, names from `workbench instances`, or generators. By default, the "
            "built-in networks.",
        ),
    ] = None,
    methods: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="The heuristics: names from `workbench methods`, file.py:function, or none. For "
            "modularity the default is chl, cnm, spectral-kl and girvan-newman.",
        ),
    ] = None,
    exact: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="The exact methods: names, auto for the prover, file.py:function for your own "
            "formulation, or none. By default, all that are practical for the graph's size.",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="METHOD.KEY=VALUE",
            help="Set an option of a method. A list, as in [1,5], gives one method for each value. "
            "Can be repeated.",
        ),
    ] = None,
    command: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=TEMPLATE",
            help="Run an external program as a heuristic, as in 'mine=./detect {graph}'.",
        ),
    ] = None,
    partition: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=FILE",
            help="Include a partition from a file, as if a heuristic had found it.",
        ),
    ] = None,
    partition_format: flags.PartitionFormat = None,
    seeds: Annotated[
        int | None, Option(metavar="N", min=1, help="Run each heuristic with seeds 0 to N-1.")
    ] = None,
    *,
    options: Annotated[
        flags.Keywords, ObjectiveOptions, ListedLimits, StudyOptions, Execution, ReportOptions
    ],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Store the runs in this folder, and write the report there."),
    ] = None,
    per_instance: PerInstance = False,
    as_json: flags.Json = False,
    reading: flags.Reading,
) -> None:
    """Measure heuristics and formulations against the proven optimum.

    Examples:
      workbench compare karate --exact auto
      workbench compare graphs/ --methods mine.py:detect,leiden --seeds 30 --out results
      workbench compare karate --methods leiden,memetic --set leiden.iterations=1 --equal-time 1
      workbench compare florentine --methods none --exact prover,xtp,mine.py:build
    """
    with collection_paused():
        from workbench.api import studies

    commands = [flags.split_assignment("--command", one, "NAME=TEMPLATE") for one in command or []]
    files = dict(flags.split_assignment("--partition", one, "NAME=FILE") for one in partition or [])
    if len(files) < len(partition or []):
        raise InputError("--partition: give each partition its own name")
    for key in names_of(SizeOptions):
        words = ["none"] if options[key] is None else map(str.strip, options[key].split(","))
        options[key] = [int(word) if word.isdecimal() else word for word in words]
    study = studies.comparison(
        sources or None,
        None if methods is None else flags.names_in(methods),
        None if exact is None else flags.names_in(exact),
        flags.method_options(settings),
        seeds,
        files,
        options | reading,
        commands,
        partition_format,
    )
    with on_terminal(as_json, per_instance) as terminal:
        studies.carry_out(study, out, options, terminal)
