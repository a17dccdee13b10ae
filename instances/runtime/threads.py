"""How many cores the linear algebra and the kernels may use."""

import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  SciPy has its own BLAS, which must be loaded to be found
from threadpoolctl import ThreadpoolController

from workbench.instances.errors import InputError

THREADS_PAY_FROM = 800
"""Below this many rows, an eigendecomposition is slower on two threads than on one."""

Value = TypeVar("Value")

_lock = threading.Lock()
_asked: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def limit_threads(threads: int | None) -> Iterator[None]:
    """Within the block, BLAS and LAPACK use at most this many threads; None changes nothing."""
    if threads is None:
        yield
        return
    if threads < 1:
        raise InputError(f"the number of threads must be at least 1, not {threads}")
    token = _asked.set(threads)
    try:
        with _libraries("openmp").limit(limits=threads), _held(_blas(), threads):
            yield
    finally:
        _asked.reset(token)


def thread_limit() -> int | None:
    """That of the `limit_threads` block which this thread is in, for a solver to be told."""
    return _asked.get()


def side_by_side(*calls: Callable[[], Value]) -> list[Value]:
    """The values of independent calls, made on as many threads as `limit_threads` has asked for.

    It pays for kernels of a millisecond or more. Without such a block the calls are made in turn.
    """
    threads = min(thread_limit() or 1, len(calls))
    if threads <= 1:
        return [call() for call in calls]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda call: call(), calls))


def threads_for(rows: int) -> AbstractContextManager[None]:
    """Use no more threads than pay on dense matrices of this size. Cheap enough for every step.

    The wheels of NumPy and SciPy each have a BLAS, whose idle threads spin. Calling them in turn
    is several times slower than one thread, so only SciPy's, which decomposes, keeps its threads.
    """
    small = rows < THREADS_PAY_FROM
    return _held([blas for blas in _blas() if small or blas.is_numpys], 1)


class _Blas:
    """Its setting is the whole process's, so it gets the lowest limit that any thread holds."""

    def __init__(self, library: Any) -> None:
        self.is_numpys = bool(re.search(r"numpy[./\\]+(dy)?libs", library.filepath))
        self._library, self._before = library, 0
        self._limits: list[int] = []

    def hold(self, limit: int) -> None:
        if not self._limits:
            self._before = self._library.num_threads
        self._limits.append(limit)
        self._library.set_num_threads(min(self._limits))

    def release(self, limit: int) -> None:
        self._limits.remove(limit)
        self._library.set_num_threads(min(self._limits, default=self._before))


@contextmanager
def _held(libraries: list[_Blas], limit: int) -> Iterator[None]:
    with _lock:
        for blas in libraries:
            blas.hold(limit)
    try:
        yield
    finally:
        with _lock:
            for blas in libraries:
                blas.release(limit)


def _blas() -> list[_Blas]:
    with _lock:  # two threads must not each find their own
        return _found_blas()


@cache
def _found_blas() -> list[_Blas]:
    return [_Blas(library) for library in _libraries("blas").lib_controllers]


@cache
def _libraries(kind: str) -> ThreadpoolController:
    return ThreadpoolController().select(user_api=kind)
