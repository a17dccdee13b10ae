"""`solve`: the optimum of one graph."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.console import progress, stoppable
from workbench.cli.outputs import Outputs, PartitionOut, Plot, PlotKind
from workbench.cli.results import show_result
from workbench.instances.errors import InputError
from workbench.instances.runtime.garbage import collection_paused
from workbench.options import picked, unwatched
from workbench.options.solving import ConstraintOptions, PairOptions, SolveOptions


def solve(
    source: flags.GraphSource,
    *,
    options: Annotated[flags.Keywords, PairOptions, ConstraintOptions, SolveOptions],
    settings: flags.Settings = None,
    solver_option: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUE", help="Set an option of the solver. Can be repeated."),
    ] = None,
    partition_format: flags.PartitionFormat = None,
    out: PartitionOut = None,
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
        from workbench.methods.exact.solving import solve_problem
        from workbench.methods.method import is_users_model, model_named
        from workbench.methods.user.objectives import resolve_objective

    lists_optima = options["all_optima"] or options["within"] is not None
    if options["max_optima"] != SolveOptions.max_optima and not lists_optima:
        raise InputError("--max-optima needs --all-optima or --within EPS")
    if partition_format is not None and options["start"] is None:
        raise InputError("--partition-format needs --start FILE")
    files = {key: options[key] for key in ("certificate", "checkpoint")}
    outputs = Outputs(out, verbatim, plot, plot_kind, **files, force=force)
    if outputs.need_hierarchy:
        raise InputError("solve makes no hierarchy; `workbench run cnm` can draw a dendrogram")

    aim = resolve_objective(**vars(picked(PairOptions, options)))
    problem = flags.read_problem(source, reading, aim, options)
    graph = problem.graph
    outputs.check_problem(problem)
    if options["start"] is not None:
        from workbench.instances.formats.partitions import read_partition

        options["start"] = read_partition(graph, options["start"], partition_format)
    options["options"] = flags.method_options(settings)
    options["solver_options"] = flags.method_options(solver_option, "--solver-option")
    asked = picked(SolveOptions, options)

    # A progress line would be written over the solver's log.
    shown = nullcontext(unwatched) if asked.log else progress(f"solving {graph.title}")
    with stoppable():
        with shown as show:
            if is_users_model(asked.model) and asked.time_limit is not None:
                from workbench.methods.in_worker import solve_in_worker

                result = solve_in_worker(problem, asked)
            else:
                model = model_named(asked.model)
                result = solve_problem(problem, replace(asked, model=model, watch=show))
        show_result(result, outputs, as_json)
