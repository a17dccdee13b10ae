"""Compiling on two cores, before the first study that a new install runs."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import chain

from workbench.execution.environment import usable_cores
from workbench.execution.pools import ThisProcess
from workbench.heuristics.local_search.leiden import climb
from workbench.instances.errors import InputError
from workbench.instances.runtime.calls import Call, WorkerPool
from workbench.instances.runtime.garbage import collection_paused
from workbench.instances.runtime.kernel_cache import is_compiled, writable_place
from workbench.methods.catalog import HEURISTICS
from workbench.methods.rehearsals import rehearse_method, rehearse_search
from workbench.options.studies import Execution
from workbench.study.plan import Job, Plan


def compile_first(jobs: list[Job], plan: Plan, execution: Execution, pool: WorkerPool) -> None:
    """Share the compiling between this process and its workers, before any run is timed.

    It pays if the prover is to run and has never been compiled, which its largest kernel tells.
    What fails here is left to the runs, which report it.
    """
    ours = [job for job in jobs if job.method and job.method.code is None]
    names = dict.fromkeys(job.method.name for job in ours if job.method)
    local = execution.scheduler is None and execution.jobs > 0
    if not (local and "prover" in names and usable_cores() > 1) or is_compiled(climb):
        return
    try:
        writable_place()
    except InputError:  # the workers could not load what this process compiles
        return
    instance = plan.instances[ours[0].instance]
    kind = instance.objective.name, instance.graph.directed
    # The longest come first. `chl` then falls to the worker that has the prover's kernels.
    others = sorted((name for name in names if name in HEURISTICS), key="chl".__ne__)
    calls = [Call(rehearse_method, "memetic", kind), Call(rehearse_search, None)]
    waiting = iter([*calls, *(Call(rehearse_method, name, kind) for name in others)])
    mine = chain([next(waiting)], waiting)  # the workers have yet to import everything
    with ThreadPoolExecutor(1) as thread, collection_paused():
        theirs = thread.submit(list, pool.replies(waiting))
        with suppress(Exception):
            list(ThisProcess().replies(mine))
        theirs.result()
