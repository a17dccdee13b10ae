"""Listing the optima of a study's proven instances, where that is cheap.

A list is no run. It is kept with the run that proved the optimum, and so is stored, merged and
cached with that proof. Its limits count work and not seconds, so it is the same every time.
"""

import logging
from collections.abc import Callable

from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call, WorkerPool
from workbench.instances.runtime.clock import Deadline, interrupted
from workbench.instances.runtime.threads import limit_threads
from workbench.models.prover.all_optima import OptimaList, list_optima
from workbench.study.faults import other_version
from workbench.study.plan import Plan
from workbench.study.runs import Instance, Record
from workbench.study.storage.optimum_cache import OptimumCache
from workbench.study.storage.store import Store

log = logging.getLogger("workbench")

MOST_VERTICES = 2000
MOST_OPTIMA, MOST_LABELS = 1000, 100_000
"""Every miss is compared with every optimum, so a larger graph gets a shorter list."""
MOST_WORK = 6e6
"""A few seconds, which only an instance whose proof was not quick comes near."""


def add_lists(
    record: Record,
    plan: Plan,
    pool: WorkerPool,
    store: Store,
    cache: OptimumCache,
    show: Callable[[str], None],
) -> bool:
    """Store the lists that the record lacks, and say whether there were any."""
    proofs = {one.label: one.best for one in record.instances if one.best and _wants_list(one)}
    calls = {}
    for job in plan.jobs:
        instance = plan.instances[job.instance]
        if (proof := proofs.get(instance.label)) and proof.method == job.label:
            calls[Call(cheap_list, instance.posed, (proof.partition,))] = job.key, instance.label
    for done, (call, reply) in enumerate(pool.replies(calls), 1):
        key, label = calls[call]
        if interrupted():
            continue
        if reply.fault is not None:
            log.warning(f"{label}: its optima could not be listed: {reply.reason}")
            continue
        partitions, limit = reply.value
        about = {"optima_complete": limit is None, "optima_cut_by": limit}
        row = store.add_optima(key, partitions, about)
        if not other_version(row):
            cache.offer(key, row)
        show(f"the optima of {done} of {len(calls)} instances listed")
    return bool(calls)


def cheap_list(problem: Problem, best: Partition) -> OptimaList:
    """The partitions that tie with a proven one, as far as the limits allow."""
    with limit_threads(1):  # threads change the rounding, and so where the work runs out
        partitions, limit = list_optima(
            problem.core,
            Deadline(),
            Partition(best.labels[problem.core_vertices]),
            within=0.0,
            most=min(MOST_OPTIMA, MOST_LABELS // problem.graph.nodes),
            constraints=problem.core_constraints,
            edges=problem.core_edges,
            work=MOST_WORK,
        )
    return OptimaList([problem.from_core(one) for one in partitions], limit)


def _wants_list(instance: Instance) -> bool:
    """A proof that has a list of its own keeps it, even if that is of near misses."""
    if instance.optimum is None or instance.listing or (instance.best and instance.best.optima):
        return False
    can = instance.objective.kind == "pairs" and instance.graph.nodes <= MOST_VERTICES
    return can and not all(run.exact for run in instance.runs)
