"""Where a heuristic fails."""

from collections.abc import Callable, Mapping
from typing import Any

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.instances.spelling import spelled
from workbench.methods.method import resolve_method
from workbench.methods.user.objectives import resolve_objective
from workbench.options import Watch, picked, takes, unwatched
from workbench.options.counterexamples import CensusOptions, HuntOptions
from workbench.options.solving import LimitOptions
from workbench.validation.counterexamples.census import Census, take_census
from workbench.validation.counterexamples.formulations import FormulationCensus, try_formulation
from workbench.validation.counterexamples.hunt import Hunt, hunt_down
from workbench.validation.counterexamples.referee import Referee

AnyMethod = str | Callable[..., Any]


@takes(CensusOptions, LimitOptions)
def census(
    method: AnyMethod,
    nodes: int | None = None,
    *,
    options: Mapping[str, object] | None = None,
    watch: Watch = unwatched,
    **keywords: Any,
) -> Census | FormulationCensus:
    """Compare a method with the optimum on every small connected graph.

    A formulation is also tried on awkward graphs, and its census ends at the first failure.

    Args:
        method: A heuristic as `run` takes it or, with `formulation=True`, a model as `solve` does.
        nodes: The most vertices in a graph. The default is 7, or 6 for a formulation, or every size
            in the file `graphs`. Graphs of more than 7 vertices come from nauty's `geng`.
        options: A dictionary of the method's own options.

    >>> found = census("cnm", 5, jobs=0)
    >>> [size.graphs for size in found.sizes]
    [1, 2, 6, 21]
    """
    asked = picked(CensusOptions, {**keywords, "nodes": nodes})
    limits = Constraints.limits(**vars(picked(LimitOptions, keywords)))
    with graceful_interrupt():
        if asked.formulation:
            return try_formulation(method, options, asked, limits, watch)
        if asked.solver is not None:
            raise InputError(f"{spelled(solver=...)} needs {spelled(formulation=...)}")
        aim = resolve_objective(asked.objective, asked.resolution)
        found = resolve_method(method, options, objective=aim)
        return take_census(Referee(found, None, aim, asked.run_limit, limits=limits), asked, watch)


@takes(HuntOptions)
def hunt(
    method: AnyMethod,
    nodes: int = 10,
    *,
    options: Mapping[str, object] | None = None,
    watch: Watch = unwatched,
    **keywords: Any,
) -> Hunt:
    """Search for the connected graph on which a heuristic has the largest gap, and shrink it.

    Args:
        method: A heuristic, as `run` takes it.
        nodes: The number of vertices of the graphs that are searched, at most 62.
        options: A dictionary of the method's own options.
    """
    asked = HuntOptions(nodes=nodes, **keywords)
    aim = resolve_objective(asked.objective, asked.resolution)
    rival = None if asked.against is None else resolve_method(asked.against, objective=aim)
    referee = Referee(resolve_method(method, options, objective=aim), rival, aim, asked.run_limit)
    with graceful_interrupt():
        return hunt_down(referee, asked, watch)
