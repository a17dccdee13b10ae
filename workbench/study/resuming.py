"""Which of the runs in a store answer the study that is now asked for."""

import json
import logging
import math
from collections import Counter

from workbench.instances.result import Status
from workbench.instances.spelling import spelled
from workbench.options.studies import Execution
from workbench.study.plan import Job, Plan, Study
from workbench.study.storage.rows import Row
from workbench.study.storage.store import Store
from workbench.study.versions import other_version

log = logging.getLogger("workbench")


def resume(
    study: Study, plan: Plan, execution: Execution, store: Store, imports: dict[str, str]
) -> list[Job]:
    """Put the plan in the store, and return the jobs that no stored run answers."""
    jobs = {job.key: job for job in plan.jobs if not job.skipped}
    kept, failed, others = {}, 0, Counter[str]()
    for key, job in jobs.items():
        for number, row in store.earlier(key):
            if _still_holds(row, job, study, execution):
                kept[key] = number
                failed += row.status == Status.FAILED
                others.update(filter(None, [other_version(row)]))
                break
    versions = [f"{name} {version}" for name, version in sorted(imports.items())]
    settings = study.settings | ({"imported_by_your_methods": versions} if imports else {})
    store.begin(study.title, settings, plan, kept)
    if kept:
        advice = (
            f"; {failed} of them failed, and {spelled(retry=True)} repeats those" if failed else ""
        )
        log.info(f"The store already holds {len(kept)} of the {len(jobs)} runs{advice}.")
    if others:
        log.warning(
            f"{others.total()} of them were made by another version of the workbench "
            f"({', '.join(others)}); {spelled(refresh=True)} repeats those"
        )
    return [job for key, job in jobs.items() if key not in kept]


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
