"""Which of the runs in a store answer the study that is now asked for."""

import json
import logging
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from workbench.instances.runtime.calls import Call, WorkerPool
from workbench.instances.runtime.clock import interrupted
from workbench.instances.spelling import spelled
from workbench.instances.status import Status
from workbench.methods.user.inputs import has_inputs, outputs_among, unchanged
from workbench.options.studies import Execution
from workbench.study.faults import known_fault, other_version
from workbench.study.plan import Job, Plan, Study, run_key
from workbench.study.storage.archive import bring_back, set_aside
from workbench.study.storage.migration import as_formerly_keyed
from workbench.study.storage.rows import Row
from workbench.study.storage.store import Store

log = logging.getLogger("workbench")


def resume(
    study: Study,
    plan: Plan,
    execution: Execution,
    store: Store,
    folder: Path | None,
    pool: WorkerPool,
    imports: dict[str, str],
) -> list[Job]:
    """Put the plan in the store, and return the jobs that no stored run answers."""
    jobs = {job.key: job for job in plan.jobs if not job.skipped}
    if folder is not None:
        bring_back(store, folder, {key: _former_key(job, plan) for key, job in jobs.items()})
    current = _current_inputs(jobs.values(), store, pool)
    notes = {note.label: note for note in plan.methods}
    kept, causes, failed, others = {}, {}, 0, Counter[str]()
    for key, job in jobs.items():
        for number, row in store.earlier(key):
            if fault := known_fault(row, notes[job.label], plan.instances[job.instance]):
                causes[key] = fault.what
            elif has_inputs(job.method) and (job.label, row.inputs) not in current:
                causes[key] = "what it depends on may have changed"
            elif _still_holds(row, job, study, execution):
                kept[key] = number
                failed += row.status == Status.FAILED
                others.update(filter(None, [other_version(row)]))
                break
    versions = [f"{name} {version}" for name, version in sorted(imports.items())]
    settings = study.settings | ({"imported_by_your_methods": versions} if imports else {})
    store.begin(study.title, settings, plan, kept)
    if folder is not None:
        set_aside(store, folder, jobs)
    again = Counter((jobs[key].label, cause) for key, cause in causes.items() if key not in kept)
    for (label, cause), count in again.items():
        log.info(f"{label} is run again, since {cause} ({count} stored).")
    if kept:
        advice = (
            f"; {failed} of them failed, and {spelled(retry=True)} repeats those" if failed else ""
        )
        log.info(f"The store already holds {len(kept)} of the {len(jobs)} runs{advice}.")
    if others:
        log.info(
            f"{others.total()} of them were made by another version of the workbench "
            f"({', '.join(others)}); {spelled(refresh=True)} repeats those"
        )
    return [job for key, job in jobs.items() if key not in kept]


def _current_inputs(jobs: Iterable[Job], store: Store, pool: WorkerPool) -> set[tuple[str, str]]:
    """A label and its inputs, for each stored run of a user's method whose inputs still hold."""
    methods, histories = {}, defaultdict(list)
    for job in jobs:
        if has_inputs(job.method):
            methods[job.label] = job.method
            histories[job.label].append([r.inputs for _, r in store.earlier(job.key) if r.inputs])
    outputs = outputs_among(histories.values())
    labels = {
        Call(unchanged, None, (methods[label], texts, *outputs)): label
        for label, history in histories.items()
        if (texts := set(chain.from_iterable(history)))
    }
    replies = list(pool.replies(labels))
    if labels and interrupted():
        raise KeyboardInterrupt
    return {(labels[call], text) for call, reply in replies for text in reply.value or ()}


def _former_key(job: Job, plan: Plan) -> str:
    if job.method is None:
        return job.key
    identity = as_formerly_keyed(job.method).identity
    return run_key(plan.instances[job.instance].problem, identity, job.seed)


def _still_holds(row: Row, job: Job, study: Study, execution: Execution) -> bool:
    """Whether making the run again under the study's limits would give this row."""
    if row.status == Status.INTERRUPTED or (execution.refresh and other_version(row)):
        return False
    if row.cached:
        return execution.cache
    same_time = row.time_limit == job.time_limit
    if row.status == Status.FAILED:
        return same_time and row.memory_limit == study.memory_limit and not execution.retry
    if row.status == Status.TIME_LIMIT or "time_limit" in json.loads(row.details):
        return same_time  # the clock stopped it, or the user's method was told the limit
    limit = math.inf if job.time_limit is None else job.time_limit
    return same_time or (row.seconds or 0.0) <= limit
