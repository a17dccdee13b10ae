"""The one way to run a method: make a `Task` of it, and run that."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbench.execution.watch import watched
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.result import Result, Status
from workbench.instances.runtime.clock import check_time_limit
from workbench.methods.catalog import Entry, find_heuristic
from workbench.methods.cuts import cut_task
from workbench.methods.exact.resolving import exact_method_task
from workbench.methods.heuristic import check_suits, heuristic_task, refinement_task
from workbench.methods.method import MODULARITY, Method, resolve_method
from workbench.methods.task import Task
from workbench.methods.user.functions import UserFunction
from workbench.methods.user.running import users_task
from workbench.models.prover.checkpoints.checkpoint import Checkpoint


def run_method(
    method: str | UserFunction | Method,
    graph: Graph,
    *,
    seed: int | None = None,
    resolution: float = 1.0,
    time_limit: float | None = None,
    options: Mapping[str, object] | None = None,
    objective: Objective | None = None,
    checkpoint: Checkpoint | None = None,
) -> Result:
    """Run any method, and its refinements. The time limit stops a user's only inside a worker.

    Args:
        objective: By default modularity at `resolution`.
        checkpoint: For the prover, to go on from and to save to.
    """
    objective = objective or Objective(resolution=resolution)
    check_time_limit(time_limit)
    found = resolve_method(method, options, objective=objective)
    if found.exact and found.code is not None:  # a user's model sets its own watches
        result = exact_method_task(found, graph, objective, time_limit).run(time_limit)
    elif found.code is not None:
        result = users_task(found, graph, objective, seed, time_limit).run(time_limit)
    else:
        with watched(_backstop(time_limit)):
            task = _our_task(found, graph, objective, seed, time_limit, checkpoint)
            result = task.run(time_limit)
    if not found.refinements:
        return result
    with watched(_backstop(time_limit)):
        return refined(result, found.refinements, objective, seed=seed, time_limit=time_limit)


def refined(
    result: Result,
    steps: Sequence[Entry],
    objective: Objective = MODULARITY,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Result:
    """Improve a heuristic's result, in what that heuristic has left of the time limit.

    The new result has no dendrogram, since its partition need not be a level of the old one.
    """
    left = None if time_limit is None else max(0.0, time_limit - result.seconds)
    after = refinement_task(steps, result, objective, seed).run(left)
    # A step's gain can be below the rounding of the score.
    best = result if objective.merit(after.value) < objective.merit(result.value) else after
    return replace(
        best,
        method=after.method,
        status=result.status if after.status == Status.DONE else after.status,
        seconds=result.seconds + after.seconds,
        dendrogram=None,
        steps=result.trace,
        counters=result.counters,
        details={**result.details, f"unrefined_{'q' if objective.is_q else 'value'}": result.value},
    )


def cut_graph(
    graph: Graph,
    method: str,
    objective: Objective,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    options: Mapping[str, object] | None = None,
    sizes: Sequence[int] | None = None,
) -> Result:
    """Run a cut heuristic or an exact cut method, for which the parts' sizes can be prescribed."""
    return cut_task(graph, method, objective, seed, options or {}, sizes).run(time_limit)


def _our_task(
    method: Method,
    graph: Graph,
    objective: Objective,
    seed: int | None,
    time_limit: float | None,
    checkpoint: Checkpoint | None,
) -> Task:
    if objective.is_cut:
        return cut_task(graph, method.name, objective, seed, method.options)
    if method.exact:
        return exact_method_task(method, graph, objective, time_limit, checkpoint=checkpoint)
    entry = find_heuristic(method.name)
    check_suits(entry, objective)
    return heuristic_task(entry, graph, objective, seed, method.options)


def _backstop(time_limit: float | None) -> float | None:
    """When a worker kills one of our own methods. They heed the limit, but may have to compile."""
    return None if time_limit is None else 2 * time_limit + 600
