"""Making a cut method ready to run, if it suits the objective and the graph."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.objectives.cuts import CutProblem
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog import CUT_EXACT, CUT_HEURISTICS
from workbench.methods.heuristic import generator, in_order, lifter
from workbench.methods.options import checked_options
from workbench.methods.task import Task
from workbench.models.exhaustive import cut_enumeration
from workbench.models.exhaustive.cut_enumeration import MOST_PARTITIONS, count_partitions

PRACTICAL_PARTITIONS = 2 * 10**7
"""A few seconds of enumeration, if it has to look at every one."""
PRACTICAL_EDGES = {2: 450, 3: 160, 4: 100}
"""By the number of parts, the most edges on which `compare` runs the MIP unasked; 50 beyond."""


def objective_for(
    method: str,
    name: str | None,
    parts: int | None,
    imbalance: float | None = None,
    sizes: Sequence[int] | None = None,
) -> Objective:
    """The objective of a request, with the method's own choice for what is left open."""
    _check_name(method)
    if name in OBJECTIVES and OBJECTIVES[name].pairs:
        raise InputError(f"{name} is not a cut objective; `run` and `solve` maximise it")
    if sizes is not None and imbalance is not None:
        raise InputError("give sizes or an imbalance, not both")
    if parts is None:
        parts = max(2, len(sizes or ()))
    if name is None:
        own = method in CUT_HEURISTICS and (sizes is None or method == "sweep")
        name = CUT_HEURISTICS[method].own_objective if own else "edge-cut"
    if imbalance is None:
        imbalance = 1.0 if method == "mincut" else Objective.imbalance
    return Objective(name, parts=parts, imbalance=imbalance)


def unsuitable(method: str, objective: Objective) -> str | None:
    """Why the method cannot serve this objective or this number of parts, if it cannot."""
    _check_name(method)
    if not objective.is_cut:
        return f"works only with the cut objectives, not with {objective.name}"
    if method in CUT_HEURISTICS and CUT_HEURISTICS[method].bisects and objective.parts != 2:
        return f"makes two parts, not {objective.parts}"
    if objective.name != "edge-cut":
        return "models only the edge cut" if method == "mip" else None
    if method == "sweep":
        return "chooses its own sizes; for the edge cut use fiedler"
    if method == "mincut" and objective.imbalance < 1:
        return "cannot keep the parts balanced"
    return None


def default_methods(objective: Objective) -> tuple[str, ...]:
    """The heuristics that can serve this objective."""
    return tuple(name for name in CUT_HEURISTICS if unsuitable(name, objective) is None)


def impractical(model: str, graph: Graph, objective: Objective) -> str | None:
    """Why `compare` leaves this exact method out on this graph, if it does."""
    problem = CutProblem.of(graph, objective)
    return _impractical(_picked(problem) if model == "exact" else model, problem)


def checked_cut_options(method: str, options: Mapping[str, object] | None) -> dict[str, object]:
    """The options as the method takes them."""
    _check_name(method)
    if options and method not in CUT_HEURISTICS:
        raise unknown_name(f"{method} option", next(iter(options)), [])
    checked = checked_options(method, CUT_HEURISTICS[method].function(), options) if options else {}
    for key, value in checked.items():
        if isinstance(value, int) and not 1 <= value <= 10**9:  # every whole number is a count
            raise InputError(f"{method} option {key} must be from 1 to 1e9, not {value}")
    return checked


def cut_task(
    graph: Graph,
    method: str,
    objective: Objective,
    seed: int | None,
    options: Mapping[str, object],
    sizes: Sequence[int] | None = None,
) -> Task:
    """A cut heuristic or an exact method. See `workbench.cut`."""
    if reason := unsuitable(method, objective):
        raise InputError(f"{method} {reason}")
    if method == "mincut" and sizes is not None:
        raise InputError("mincut chooses its own sizes")
    rng, keywords = generator(seed), checked_cut_options(method, options)
    problem, order = CutProblem.of(graph, objective, sizes), np.arange(graph.nodes)
    if entry := CUT_HEURISTICS.get(method):
        order = in_order(order, seed, rng, entry.stochastic)
        problem = replace(problem, graph=graph.subgraph(order))
        work: Callable[[Deadline], Outcome] = partial(entry.function(), problem, rng, **keywords)
    else:
        method = _picked(problem) if method == "exact" else method
        work = _exact_work(method, problem)
    _ = problem.graph.rows  # like reading the file, this is not timed

    def finish(outcome: Outcome) -> Outcome:
        if not problem.allows(outcome.partition):
            raise RuntimeError(f"{method} gave parts of sizes {outcome.partition.sizes()}")
        return lifter(order, graph.nodes)(outcome)

    return Task(method, graph, objective, work, finish, exact=method in CUT_EXACT)


def _exact_work(name: str, problem: CutProblem) -> Callable[[Deadline], Outcome]:
    if name == "mip":  # only then is Pyomo imported
        from workbench.models.mip.drivers import cuts as cut_mip

        cut_mip.check_size(problem)
    else:
        cut_enumeration.check_size(problem)
    starter = CUT_HEURISTICS["multilevel" if problem.objective.name == "edge-cut" else "graclus"]
    first, solve = starter.function(), CUT_EXACT[name].function()

    def work(deadline: Deadline) -> Outcome:
        start = first(problem, np.random.default_rng(0), deadline.share(0.2), tries=4)
        return solve(problem, deadline, start.partition)

    return work


def _picked(problem: CutProblem) -> str:
    """What `exact` stands for."""
    many = count_partitions(problem) > PRACTICAL_PARTITIONS
    return "mip" if many and problem.objective.name == "edge-cut" else "enumerate"


def _impractical(model: str, problem: CutProblem) -> str | None:
    graph, parts = problem.graph, problem.parts
    if model == "mip":
        most = PRACTICAL_EDGES.get(parts, 50)
        reason = f"{graph.edges} edges in {parts} parts; practical up to {most}"
        return reason if graph.edges > most else None
    # With few parts of a sparse graph the walk turns back early, except where it maximises.
    sparse = parts <= 3 and graph.edges <= 3 * graph.nodes
    prunes = sparse and problem.objective.name != "ratio-association"
    if count_partitions(problem) > (MOST_PARTITIONS if prunes else PRACTICAL_PARTITIONS):
        return f"{graph.nodes} vertices in {parts} parts; too many partitions"
    return None


def _check_name(method: str) -> None:
    if method not in (known := [*CUT_HEURISTICS, "exact", *CUT_EXACT]):
        raise unknown_name("cut method", method, known)
