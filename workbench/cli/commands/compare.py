"""The main job: `compare`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.studies import on_terminal
from workbench.instances.errors import InputError
from workbench.instances.runtime.garbage import collection_paused
from workbench.options import picked
from workbench.options.studies import Execution, ObjectiveOptions, ReportOptions, StudyOptions

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.instances.partition import Partition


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
    options: Annotated[flags.Keywords, ObjectiveOptions, StudyOptions, Execution, ReportOptions],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Store the runs in this folder, and write the report there."),
    ] = None,
    as_json: flags.Json = False,
    reading: flags.Reading,
) -> None:
    """Measure heuristics and formulations against the proven optimum.

    Examples:
      workbench compare karate --exact auto
      workbench compare graphs/ --methods mine.py:detect,leiden --seeds 30 --out results
      workbench compare florentine --methods none --exact prover,xtp,mine.py:build
    """
    with collection_paused():
        from workbench.api import studies
        from workbench.methods.method import COMMAND, resolve_method
        from workbench.study.plan import default_methods, objective_named
        from workbench.study.sources import load_all

    aim = objective_named(picked(ObjectiveOptions, options))
    names = default_methods(aim) if methods is None else flags.names_in(methods)
    resolved = [resolve_method(name, objective=aim, layout=partition_format) for name in names]
    for text in command or []:
        name, template = flags.split_assignment("--command", text, "NAME=TEMPLATE")
        program = resolve_method(COMMAND + template, objective=aim, layout=partition_format)
        resolved.append(replace(program, label=name))
    graphs = load_all(sources or None, objective=aim.name, **reading)
    with on_terminal(as_json) as terminal:
        studies.compared(
            graphs,
            resolved,
            exact=None if exact is None else flags.names_in(exact),
            seeds=seeds,
            partitions=_read_partitions(graphs, partition or [], partition_format),
            out=out,
            watch=terminal,
            options=options,
        )


def _read_partitions(
    graphs: "list[Graph]", assignments: list[str], layout: str | None
) -> "dict[str, Partition]":
    from workbench.instances.formats.partitions import read_partition

    files = dict(flags.split_assignment("--partition", text, "NAME=FILE") for text in assignments)
    if len(files) < len(assignments):
        raise InputError("--partition: give each partition its own name")
    if files and len(graphs) != 1:
        raise InputError(f"--partition needs exactly one graph, not {len(graphs)}")
    return {name: read_partition(graphs[0], file, layout) for name, file in files.items()}
