"""`run`: one heuristic on one graph."""

from typing import Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.console import progress, stoppable
from workbench.cli.outputs import Hierarchy, Outputs, Plot, PlotKind
from workbench.cli.results import show_result
from workbench.options import picked
from workbench.options.solving import LinkOptions, PairOptions


def run(
    method: Annotated[
        str,
        Argument(metavar="METHOD", help="A name from `workbench methods`, or file.py:function."),
    ],
    source: flags.GraphSource,
    seed: flags.Seed = None,
    settings: flags.Settings = None,
    communities: Annotated[
        int | None,
        Option(
            metavar="K", help="Return the level of the method's hierarchy that has K communities."
        ),
    ] = None,
    hierarchy: Hierarchy = None,
    *,
    options: Annotated[flags.Keywords, PairOptions, LinkOptions],
    time_limit: flags.TimeLimit = None,
    threads: flags.Threads = None,
    out: flags.PartitionOut = None,
    plot: Plot = None,
    plot_kind: PlotKind = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    as_json: flags.Json = False,
    reading: flags.Reading,
) -> None:
    """Run one heuristic on one graph.

    Examples:
      workbench run leiden karate --seed 1 --out communities.csv
      workbench run cnm+kl my.gml --plot communities.png
    """
    from workbench.instances.problem import Problem
    from workbench.instances.runtime.threads import limit_threads
    from workbench.methods.in_worker import run_within_limit
    from workbench.methods.levels import at_level, check_level, check_makes_hierarchy
    from workbench.methods.method import resolve_method, with_constraints
    from workbench.methods.user.objectives import resolve_objective

    aim = resolve_objective(**vars(picked(PairOptions, options)))
    outputs = Outputs(out, verbatim, plot, plot_kind, hierarchy, force=force)
    outputs.check()
    if outputs.need_hierarchy or communities is not None:
        check_makes_hierarchy(method)
    resolved = resolve_method(method, flags.method_options(settings), objective=aim)
    graph = flags.read_graph(source, reading, aim)
    problem = with_constraints(Problem(graph, aim), options)
    outputs.check_problem(problem)
    if communities is not None:
        check_level(graph, communities)
    with stoppable():
        with progress(f"running {method} on {graph.title}"), limit_threads(threads):
            result = run_within_limit(resolved, problem, seed, time_limit)
        if communities is not None:
            result = at_level(result, communities)
        show_result(result, outputs, as_json)
