"""What the exact methods for sums over pairs share: a first partition, and the list of optima.

They work on `problem.core`, and their partitions are put back on the whole graph here.
"""

import math
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from workbench.heuristics.local_search.limited import limited_search
from workbench.heuristics.local_search.memetic import improve, memetic
from workbench.instances.errors import InputError, within
from workbench.instances.load import given_partition
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import WorkerPool
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.status import stopped_status
from workbench.models.prover.all_optima import OptimaList, list_optima
from workbench.models.prover.constraints.constrained import only_bounded, prove_constrained
from workbench.options.solving import SolveOptions

START_SHARE = 0.2
"""The most of the time limit that the search for a first partition may take."""
GENERATIONS = 100


def searched(problem: Problem, seed: int, deadline: Deadline, generations: int) -> Partition:
    """The best that `memetic` finds on the core. It need not keep to the constraints."""
    core, limits, rng = problem.core, problem.core_constraints, np.random.default_rng(seed)
    sized = limits.min_size or limits.max_size or limits.min_communities
    if not (sized or only_bounded(core, limits)):
        return memetic(core, rng, deadline, generations=generations).partition
    adjacency = problem.connections.adjacency[problem.core_vertices][:, problem.core_vertices]
    return limited_search(core, limits, adjacency, rng, deadline, generations)


def heuristic_start(problem: Problem, deadline: Deadline) -> Partition:
    """What `searched` finds in its share of the time, as the prover would repair it."""
    found = searched(problem, 0, deadline.share(START_SHARE), GENERATIONS)
    if not (constraints := replace(problem.core_constraints, cohesion=None)):
        return found
    return prove_constrained(
        problem.core,
        Deadline(0),
        found,
        constraints=constraints,
        improve=improve,
        edges=problem.core_edges,
    ).partition


def best_start(
    problem: Problem, options: SolveOptions, deadline: Deadline, modules: int | None = None
) -> Partition:
    """The better of the heuristic's partition and the user's, for a model of so many `modules`.

    It is empty if no partition was found that keeps to the constraints, cohesion aside.
    """
    known = users_start(problem, options.start, modules)
    # Without a warm start, this partition only gives XTP its default number of modules.
    with nullcontext() if options.warm_start and not options.root_only else off_the_clock():
        found = heuristic_start(problem, deadline)
    if known is None:
        return found
    if not 0 < found.count <= (modules or found.count) or problem.fault(problem.from_core(found)):
        return known
    return max(known, found, key=problem.core.score)


def allowed_start(problem: Problem, start: object) -> Partition:
    """The user's partition, once it is known to keep to the constraints."""
    with off_the_clock(), within("start"):
        partition = given_partition(problem.graph, start)
    if fault := problem.fault(partition):
        raise InputError(f"the start {fault}")
    return partition


def users_start(problem: Problem, start: object, modules: int | None = None) -> Partition | None:
    """The same on the core, if there is one."""
    if start is None:
        return None
    known = Partition(allowed_start(problem, start).labels[problem.core_vertices])
    if modules and known.count > modules:
        raise InputError(f"the start has {known.count} communities, and the limit is {modules}")
    return known


def _at_the_root(outcome: Outcome, problem: Problem) -> Outcome:
    """Without the partition, which is a heuristic's and not the relaxation's."""
    details = {**outcome.details, "root_only": True}
    if outcome.bound > -math.inf:
        details.pop("reason", None)
    if problem.core.nodes == 1 and outcome.partition.count:  # there was no model to build
        details["root_bound"] = problem.core.score(outcome.partition)
    return Outcome(Partition([]), outcome.bound, outcome.cap, details)


def completed(
    outcome: Outcome,
    problem: Problem,
    options: SolveOptions,
    deadline: Deadline,
    workers: WorkerPool | None = None,
) -> Outcome:
    """An outcome on the core, as one on the graph and with any list of optima that is asked for."""
    if options.root_only:
        return _at_the_root(outcome, problem)
    if not outcome.partition.count:
        return outcome
    if not options.lists_optima:
        return replace(outcome, partition=problem.from_core(outcome.partition))
    objective, distance = problem.core, options.within or 0.0
    listing = OptimaList([], "time" if deadline.cut_short else "size")
    if objective.proves(outcome.bound, objective.score(outcome.partition)):
        listing = list_optima(
            objective,
            deadline,
            outcome.partition,
            within=distance,
            most=options.max_optima,
            constraints=problem.core_constraints,
            edges=problem.core_edges,
            workers=workers,
            watch=lambda count: options.watch(f"the optimum is proven; {count} listed so far"),
        )
    limit = str(stopped_status()) if listing.limit == "time" else listing.limit
    optima = tuple(map(problem.from_core, listing.partitions))
    about = {
        "within": float(distance),
        "optima": len(optima),
        "optima_complete": limit is None,
        "optima_cut_by": limit,
    }
    best = optima[0] if optima else problem.from_core(outcome.partition)
    return replace(outcome, partition=best, optima=optima, details={**outcome.details, **about})
