"""What runs in Dask's worker processes. Each thread minds a worker of ours, so the limits hold."""

import hashlib
import threading
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

from workbench.execution.worker import Parcel, Worker
from workbench.instances.errors import InputError
from workbench.instances.runtime.calls import Reply
from workbench.instances.runtime.memory import memory_share
from workbench.instances.status import Status

IDLE_SECONDS = 60
"""After this long an idle worker ends, in case its command was killed and cannot say so."""
LAYERS_THAT_RUN = ("instances", "models", "heuristics", "execution", "methods", "study")
SAME_VERSION = "the scheduler and every worker need the same version of this package as here"


@dataclass(frozen=True)
class PoolTerms:
    """What comes with each call of one pool. `code` is the `code_fingerprint` of its client."""

    name: str
    code: str
    threads: int | None
    memory_limit: float | None


_idle: dict[Worker, tuple[PoolTerms, threading.Timer]] = {}
_ended: set[PoolTerms] = set()
_lock = threading.Lock()


def reply_from_worker(pool: PoolTerms, token: str, subject: bytes, call: bytes) -> Reply:
    """Make a call in a worker of ours that this pool has left idle, or in a new one."""
    from distributed import get_worker

    if pool.code != code_fingerprint():
        raise InputError(SAME_VERSION)
    if pool in _ended:
        return Reply(fault=Status.INTERRUPTED)
    worker = _take_idle(pool) or Worker(
        pool.threads, pool.memory_limit or memory_share(get_worker().state.nthreads)
    )
    reply = worker.call(Parcel(token, subject, call), lambda: pool in _ended)
    timer = threading.Timer(0 if pool in _ended else IDLE_SECONDS, _retire, [worker])
    timer.daemon = True
    with _lock:
        _idle[worker] = pool, timer
    timer.start()
    return reply


def _take_idle(pool: PoolTerms) -> Worker | None:
    """A worker serves one pool, so that the next study gets the user's files afresh."""
    with _lock:
        worker = next((each for each, (owner, _) in _idle.items() if owner == pool), None)
        if worker is not None:
            _idle.pop(worker)[1].cancel()
        return worker


def _retire(worker: Worker) -> None:
    with _lock:
        was_idle = _idle.pop(worker, None)
    if was_idle:
        worker.close()


def end_pool(pool: PoolTerms) -> None:
    """End the pool's workers, and refuse its further calls."""
    _ended.add(pool)
    while worker := _take_idle(pool):
        worker.close()


@cache
def code_fingerprint() -> str:
    """A hash of the package's code, which can change while its version number stays."""
    folders = (Path(import_module(f"workbench.{layer}").__path__[0]) for layer in LAYERS_THAT_RUN)
    files = (path for folder in folders for path in folder.rglob("*.py"))
    hashes = sorted(hashlib.sha256(path.read_text("utf-8").encode()).digest() for path in files)
    return hashlib.sha256(b"".join(hashes)).hexdigest()
