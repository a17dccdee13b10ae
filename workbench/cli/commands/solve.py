"""`solve`: the optimum of one graph."""

from contextlib import nullcontext
from typing import Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.console import progress
from workbench.cli.outputs import Outputs, Plot, PlotKind
from workbench.cli.results import show_result
from workbench.cli.vertex_lists import vertex_groups
from workbench.instances.errors import InputError
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.instances.runtime.garbage import collection_paused
from workbench.options import unwatched
from workbench.options.solving import SolveFlags, SolveOptions


def solve(
    source: flags.GraphSource,
    *,
    options: Annotated[flags.Keywords, SolveFlags],
    settings: flags.Settings = None,
    solver_option: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUE", help="Set an option of the solver. Can be repeated."),
    ] = None,
    partition_format: flags.PartitionFormat = None,
    out: flags.PartitionOut = None,
    plot: Plot = None,
    plot_kind: PlotKind = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    as_json: flags.Json = False,
    reading: flags.Reading,
) -> None:
    """Prove the optimum, or give the best partition found and a bound.

    Examples:
      workbench solve karate
      workbench solve my.gml --time-limit 600 --certificate my.cert
      workbench solve florentine --model mine.py:build
    """
    with collection_paused():
        from workbench.api import exact
        from workbench.methods.exact.resolving import is_users_model

    lists_optima = options["all_optima"] or options["within"] is not None
    if options["max_optima"] != SolveOptions.max_optima and not lists_optima:
        raise InputError("--max-optima needs --all-optima or --within EPS")
    if partition_format is not None and options["start"] is None:
        raise InputError("--partition-format needs --start FILE")
    files = {key: options[key] for key in ("certificate", "checkpoint")}
    outputs = Outputs(out, verbatim, plot, plot_kind, **files)
    outputs.check(force)
    if outputs.need_hierarchy:
        raise InputError("solve makes no hierarchy; `workbench run cnm` can draw a dendrogram")
    graph = flags.read_graph(source, reading, options["objective"])
    outputs.check_graph(graph)
    for key in ("together", "apart"):
        options[key] = vertex_groups(graph, f"--{key}", options[key])
    if options["start"] is not None:
        from workbench.instances.formats.partitions import read_partition

        options["start"] = read_partition(graph, options["start"], partition_format)
    options["certificate"] = outputs.certificate is not None  # written after the answer is printed
    options["options"] = flags.method_options(settings)
    options["solver_options"] = _solver_options(solver_option or [])
    own, limited = is_users_model(options["model"]), options["time_limit"] is not None
    with graceful_interrupt():
        # A progress line would be written over the solver's log.
        with (
            nullcontext(unwatched) if options["log"] else progress(f"solving {graph.title}") as show
        ):
            if own and limited:
                from workbench.methods.exact.in_worker import solve_in_worker

                result = solve_in_worker(graph, SolveOptions(**options))
            else:
                result = exact.solve(graph, watch=show, **options)
        show_result(result, outputs, as_json)


def _solver_options(settings: list[str]) -> dict[str, object]:
    """Typed as those of `--set` are. An empty value makes a switch, such as GLPK's `cuts=`."""
    for setting in settings:
        flags.split_assignment("--solver-option", setting, "KEY=VALUE")
    return flags.method_options(settings)
