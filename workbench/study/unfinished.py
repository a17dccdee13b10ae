"""Proofs that were stopped, kept so that a higher time limit goes on from them.

Each is a checkpoint in the study's folder, named by the key of its run. The limit is for all the
sittings together, and the run's seconds are their sum.
"""

import json
import logging
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call, Reply
from workbench.instances.runtime.files import write_atomically
from workbench.instances.status import Status
from workbench.methods.user.inputs import has_inputs
from workbench.models.prover.checkpoints.checkpoint import Checkpoint, Past, past_of
from workbench.models.prover.checkpoints.file import claimed
from workbench.options.studies import Execution
from workbench.study.faults import other_version
from workbench.study.plan import Job
from workbench.study.runs import Instance
from workbench.study.storage.archive import CHECKPOINTS, checkpoint_file
from workbench.study.storage.packing import as_json
from workbench.study.storage.rows import Row
from workbench.study.storage.store import Store
from workbench.study.tasks import make_recorded_run, make_run

log = logging.getLogger("workbench")

STOPPED = (Status.TIME_LIMIT, Status.INTERRUPTED, Status.FAILED)


class Earlier(NamedTuple):
    """The sittings so far, and the trace that they left."""

    sittings: int = 0
    seconds: float = 0.0
    steps: str = "[]"


class Unfinished:
    """The checkpoints of one study. Without a folder it keeps none."""

    def __init__(self, folder: Path | None, store: Store, execution: Execution) -> None:
        self._folder, self._store, self._execution = folder, store, execution
        self._earlier: dict[str, Earlier | None] = {}
        self._spared: set[str] = set()

    def look_up(self, job: Job) -> None:
        """Find out where a job's proof stands. Unlike `call`, this needs the store's thread."""
        self._earlier[job.key] = self._earlier_of(job)

    def call(self, job: Job, instance: Instance) -> Call:
        """The call that makes the job's run, from where its proof was stopped."""
        threads, earlier = self._execution.threads_each, self._earlier[job.key]
        spent = earlier.seconds if earlier else 0.0
        left = None if job.time_limit is None else job.time_limit - spent
        arguments = job.method, job.seed, left, threads
        if earlier is None:
            recorded = self._folder is not None and has_inputs(job.method)
            return Call(make_recorded_run if recorded else make_run, instance.posed, arguments)
        path = self._path(job.key)
        if self._execution.scheduler is None:
            return Call(make_run, instance.posed, (*arguments, Checkpoint(path, lasting=False)))
        content = path.read_bytes() if earlier.sittings else None
        return Call(make_run_elsewhere, instance.posed, (content, *arguments))

    def counted(self, call: Call, reply: Reply, job: Job) -> Reply:
        """The reply as for one run of all the sittings. A checkpoint that came with it is kept."""
        if (earlier := self._earlier[job.key]) is None or reply.fault is not None:
            return reply
        row = reply.value
        if call.function is make_run_elsewhere:
            row, content = row
            if content is not None:
                write_atomically(self._path(job.key), content)
        return replace(reply, value=_after(earlier, row))

    def settle(self, key: str, row: Row) -> None:
        """Once this row is stored, remove the checkpoint unless its proof may yet go on."""
        if self._folder is None or row.status in STOPPED or key in self._spared:
            return
        if (path := self._path(key)).exists():
            with suppress(InputError, OSError), claimed(path):
                path.unlink()

    def close(self) -> None:
        """Leave no empty folder of checkpoints."""
        if self._folder is not None:
            with suppress(OSError):
                (self._folder / CHECKPOINTS).rmdir()

    def _earlier_of(self, job: Job) -> Earlier | None:
        """None if the job is to be run without a checkpoint."""
        if self._folder is None or not _can_go_on(job) or (self._folder / CHECKPOINTS).is_file():
            return None
        if not (path := self._path(job.key)).exists():
            return Earlier()
        try:
            with claimed(path):
                past = past_of(path)
        except InputError as error:
            log.warning(f"{error}. The proof begins again.")
            self._spared.add(job.key)
            return None
        row = self._row_of(job.key, past)
        if self._execution.refresh and row and other_version(row):
            path.unlink()
            return Earlier()
        # The row's seconds also count what came after the last save, such as a certificate.
        seconds = max(past.seconds, (row and row.seconds) or 0.0)
        if seconds >= (math.inf if job.time_limit is None else job.time_limit):
            return None  # it has had more time than is now allowed
        return Earlier(past.sittings, seconds, row.steps if row else "[]")

    def _row_of(self, key: str, past: Past) -> Row | None:
        """That of the last sitting which was not killed."""
        rows = (row for _, row in self._store.earlier(key))
        return next((row for row in rows if 0 < _sittings(row) <= past.sittings), None)

    def _path(self, key: str) -> Path:
        assert self._folder is not None
        return checkpoint_file(self._folder, key)


def make_run_elsewhere(
    problem: Problem, content: bytes | None, *arguments: Any
) -> tuple[Row, bytes | None]:
    """A cluster's worker shares no disk with the study, so the checkpoint travels with the call."""
    with TemporaryDirectory(prefix="workbench-") as scratch:
        path = Path(scratch) / "proof"
        if content is not None:
            path.write_bytes(content)
        arguments += (Checkpoint(path, lasting=False),)
        row = make_run(problem, *arguments)
        return row, path.read_bytes() if row.status in STOPPED and path.exists() else None


def _can_go_on(job: Job) -> bool:
    """No checkpoint holds a list of optima, whose time would be counted in every sitting."""
    method = job.method
    if not (method and method.entry and "checkpoint" in method.entry.takes):
        return False
    return not method.solve_options().lists_optima


def _after(earlier: Earlier, row: Row) -> Row:
    if row.seconds is None or not (earlier.sittings or row.status in STOPPED):
        return row
    later = [[earlier.seconds + seconds, *rest] for seconds, *rest in json.loads(row.steps)]
    return row._replace(
        seconds=earlier.seconds + row.seconds,
        steps=as_json(json.loads(earlier.steps) + later),
        details=as_json(json.loads(row.details) | {"sittings": earlier.sittings + 1}),
    )


def _sittings(row: Row) -> int:
    return json.loads(row.details).get("sittings", 0)
