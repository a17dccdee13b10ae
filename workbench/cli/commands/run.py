"""`run`: one heuristic on one graph."""

from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

import workbench
from workbench.cli import flags
from workbench.cli.console import progress, stoppable
from workbench.cli.outputs import Hierarchy, Outputs, PartitionOut, Plot, PlotKind
from workbench.cli.results import show_result
from workbench.instances.errors import InputError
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
    out: PartitionOut = None,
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
    from workbench.instances.runtime.threads import limit_threads
    from workbench.methods.in_worker import run_within_limit
    from workbench.methods.method import resolve_method
    from workbench.methods.result import hierarchy_of
    from workbench.methods.user.objectives import resolve_objective

    outputs = Outputs(out, verbatim, plot, plot_kind, hierarchy, force=force)
    if outputs.need_hierarchy or communities is not None:
        _check_makes_hierarchy(method)
    aim = resolve_objective(**vars(picked(PairOptions, options)))
    resolved = resolve_method(method, flags.method_options(settings), objective=aim)
    problem = flags.read_problem(source, reading, aim, options)
    outputs.check_problem(problem)
    graph = problem.graph
    if communities is not None:
        fewest = int(graph.components().max()) + 1
        if not fewest <= communities <= graph.nodes:
            raise InputError(
                f"{graph.title}: a level of the hierarchy has from {fewest} communities (one for "
                f"each component) to {graph.nodes} (one for each vertex), not {communities}"
            )
    with stoppable():
        with progress(f"running {method} on {graph.title}"), limit_threads(threads):
            result = run_within_limit(resolved, problem, seed, time_limit)
        if communities is not None:
            level = problem.checked(hierarchy_of(result).cut(communities))
            result = replace(result, partition=level, value=problem.value(level))
        show_result(result, outputs, as_json)


def _check_makes_hierarchy(method: str) -> None:
    """Refuse a method without one before it spends its time: a run on a single edge tells."""
    from workbench.methods.method import names_users_method
    from workbench.methods.result import hierarchy_of, no_hierarchy

    if names_users_method(method):
        raise no_hierarchy(method)
    hierarchy_of(workbench.run(method, "path:nodes=2"))
