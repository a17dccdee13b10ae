"""Carrying out a study: keep the stored runs that still hold, then make and store the others."""

import json
import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from workbench.execution.pools import open_pool
from workbench.instances.errors import InputError
from workbench.instances.runtime.calls import Call, Reply, WorkerPool
from workbench.instances.runtime.clock import interrupted
from workbench.instances.status import Status
from workbench.methods.catalog import EXACT
from workbench.methods.compiling_ahead import compile_for_study
from workbench.methods.in_worker import has_plain_names
from workbench.methods.names import without_folders
from workbench.methods.result import Result
from workbench.methods.user.programs import Program
from workbench.options.studies import Execution
from workbench.study.listing import add_lists
from workbench.study.plan import Job, Plan, Study, make_plan
from workbench.study.resuming import resume
from workbench.study.runs import Instance, Record
from workbench.study.storage.optimum_cache import OptimumCache
from workbench.study.storage.packing import as_json
from workbench.study.storage.rows import Row
from workbench.study.storage.store import open_store
from workbench.study.tasks import probe, row_of
from workbench.study.unfinished import Unfinished

log = logging.getLogger("workbench")


@contextmanager
def conducted(
    study: Study,
    folder: Path | None,
    execution: Execution,
    show: Callable[[str], None] = lambda _: None,
) -> Iterator[Record]:
    """Carry out the study, and yield its record while the folder is still locked for its report.

    After Ctrl-C the record holds what was finished.
    """
    plan = make_plan(study)
    execution = _suited_to(execution, study)
    with (
        open_pool(
            execution.jobs, execution.scheduler, execution.threads_each, study.memory_limit
        ) as pool,
        closing(OptimumCache(execution.cache)) as cache,
    ):
        imports = _probe(study, pool)
        with (
            open_store(folder) as store,
            closing(Unfinished(folder, store, execution)) as unfinished,
        ):
            waiting, cached = [], _cached_methods(plan)

            def keep(job: Job, row: Row) -> None:
                store.add(job.key, row)
                unfinished.settle(job.key, row)

            for job in resume(study, plan, execution, store, folder, pool, imports):
                instance = plan.instances[job.instance]
                if row := _known_row(job, instance, cache if job.label in cached else None):
                    keep(job, row)
                else:
                    waiting.append(job)
                    unfinished.look_up(job)
            if waiting and execution.scheduler is None and execution.jobs:
                names = (job.method.name for job in waiting if job.method)
                compile_for_study(names, plan.instances[waiting[0].instance].problem, show)
            for job, reply in _replies(waiting, plan, pool, unfinished, show):
                row = _row_of(reply, job, plan.instances[job.instance], study)
                keep(job, row)
                if job.method is not None and job.method.code is None:
                    cache.offer(job.key, row)
            record = store.read()
            if not interrupted() and add_lists(record, plan, pool, store, cache, show):
                record = store.read()
            pool.close()
            _forget_contradicted(record, plan, cache)
            yield record


def _suited_to(execution: Execution, study: Study) -> Execution:
    """In this process, if no worker can be given the user's functions or vertex names."""
    stuck = [method.label for method in study.methods if not method.portable]
    stuck += [objective.name for objective in study.objectives if not objective.portable]
    graphs = *study.graphs, *study.tuning
    stuck += [graph.title for graph in graphs if not has_plain_names(graph)]
    if not stuck or execution.jobs == 0:
        return execution
    if execution.scheduler is not None:
        raise InputError(f"{stuck[0]} holds objects that cannot be sent to a cluster")
    log.warning(
        f"{stuck[0]} cannot be sent to a worker, so it runs in this process, where the time limit "
        "cannot stop a call into compiled code"
    )
    return replace(execution, jobs=0)


def _probe(study: Study, pool: WorkerPool) -> dict[str, str]:
    """Refuse a function that cannot be loaded. Returns the versions of what the functions use."""
    functions = [m for m in study.methods if m.code and not isinstance(m.code, Program)]
    imports: dict[str, str] = {}
    for call, reply in list(pool.replies(Call(probe, None, (method,)) for method in functions)):
        if reply.fault == Status.INTERRUPTED:
            raise KeyboardInterrupt
        if reply.fault is not None:
            raise InputError(f"{call.arguments[0].name} cannot be loaded: {reply.reason}")
        if isinstance(reply.value, str):
            raise InputError(reply.value)
        imports |= reply.value
    return imports


def _known_row(job: Job, instance: Instance, cache: OptimumCache | None) -> Row | None:
    """The row of a job that needs no worker: a given partition, or a proof in the cache."""
    if job.given is not None:
        if fault := instance.problem.fault(job.given):
            return Row(Status.FAILED, f"the partition {fault}")
        return Row.of(Result.of(job.label, instance.problem, job.given))
    return None if cache is None else cache.find(job.key, instance.problem)


def _cached_methods(plan: Plan) -> set[str]:
    """Our exact methods. A study of formulations is about their times, so it solves each model."""
    exact = {job.label: job.method for job in plan.jobs if job.method and job.method.exact}
    models = {name for name, entry in EXACT.items() if "solver" in entry.takes}
    compares = any(m.code or (m.name in models and m.options) for m in exact.values())
    return {k for k, m in exact.items() if not (m.code or (compares and m.name in models))}


def _replies(
    jobs: list[Job],
    plan: Plan,
    pool: WorkerPool,
    unfinished: Unfinished,
    show: Callable[[str], None],
) -> Iterator[tuple[Job, Reply]]:
    """Each call is made up only when the pool asks for it, since it may hold a checkpoint."""
    waiting, sent = {job.key: job for job in jobs}, dict[Call, Job]()

    def calls() -> Iterator[Call]:
        for job in jobs:
            sent[call := unfinished.call(job, plan.instances[job.instance])] = job
            yield call

    def show_progress() -> None:
        if job := next(iter(waiting.values()), None):
            place = f"{plan.instances[job.instance].label}: running {job.label}"
            show(f"{len(jobs) - len(waiting)} of {len(jobs)} runs made; {place}")

    show_progress()
    for call, reply in pool.replies(calls()):
        job = waiting.pop(sent.pop(call).key)
        yield job, unfinished.counted(call, reply, job)
        show_progress()


def _row_of(reply: Reply, job: Job, instance: Instance, study: Study) -> Row:
    row = row_of(reply, instance.problem)
    return row._replace(
        reason=without_folders(row.reason),
        details=as_json(without_folders(json.loads(row.details))),
        output=without_folders(reply.output + row.output),
        time_limit=job.time_limit,
        memory_limit=study.memory_limit,
        environment=as_json(reply.environment),
    )


def _forget_contradicted(record: Record, plan: Plan, cache: OptimumCache) -> None:
    doubted = {instance.label for instance in record.instances if instance.conflicts}
    for job in plan.jobs if doubted else ():
        if plan.instances[job.instance].label in doubted:
            cache.forget(job.key)
