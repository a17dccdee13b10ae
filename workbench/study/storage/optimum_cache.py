"""Proven optima, shared by all of a user's studies. Losing the cache costs only time."""

import json
import logging
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from workbench.execution.environment import this_version
from workbench.instances.problem import Problem
from workbench.instances.status import Status
from workbench.study.storage.database import check_length
from workbench.study.storage.locking import has_locks
from workbench.study.storage.rows import FORMAT, RUNS, Row, insert_row, rows_of

log = logging.getLogger("workbench")

PROVEN = Status.OPTIMAL, Status.OPTIMAL_CONSTRAINED
STOPPED = Status.TIME_LIMIT, Status.INTERRUPTED


def cache_file() -> Path:
    """One for each version, so that no release relies on the proofs of another."""
    folder = os.environ.get("WORKBENCH_CACHE") or user_cache_path("modularity-workbench")
    return Path(folder).expanduser() / f"optima-{this_version()}-{FORMAT}.sqlite"


class OptimumCache:
    """Rows by their job's key, which holds the graph's fingerprint, the objective and the model."""

    def __init__(self, enabled: bool) -> None:
        self._database: sqlite3.Connection | None = None
        if enabled:
            with self._or_give_up():
                cache_file().parent.mkdir(parents=True, exist_ok=True)
                if not has_locks(cache_file().parent):
                    raise OSError(
                        "its disk has no file locks (set WORKBENCH_CACHE to another folder)"
                    )
                self._database = sqlite3.connect(cache_file(), timeout=30)
                check_length(self._database, cache_file())
                schema = RUNS.replace("TABLE", "TABLE IF NOT EXISTS")
                self._database.executescript(schema.replace("INDEX", "INDEX IF NOT EXISTS"))

    def find(self, key: str, problem: Problem) -> Row | None:
        """The proof, if its partition still scores what it says on this graph."""
        with self._or_give_up():
            for _, row in rows_of(self._database, key) if self._database else ():
                result = row.as_result(problem, "")
                if result and row.status in PROVEN:
                    value = problem.value(result.partition)
                    if abs(value - result.value) <= problem.rounding:
                        return row._replace(cached=True)
        return None

    def offer(self, key: str, row: Row) -> None:
        """Keep the row if it proves the optimum, and the clock did not cut its list of optima."""
        stopped = json.loads(row.details).get("optima_cut_by") in STOPPED
        if self._database and row.status in PROVEN and not stopped:
            with self._or_give_up(), self._database as database:
                database.execute("DELETE FROM runs WHERE key = ?", (key,))
                insert_row(database, key, row)

    def forget(self, key: str) -> None:
        """Drop a proof that another run has contradicted."""
        if self._database:
            with self._or_give_up(), self._database as database:
                database.execute("DELETE FROM runs WHERE key = ?", (key,))

    def close(self) -> None:
        """From now on it is empty."""
        if self._database:
            self._database.close()
        self._database = None

    @contextmanager
    def _or_give_up(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, zlib.error, ValueError) as error:
            log.warning(f"{cache_file()}: {error}; continuing without the cache of optima")
            self.close()
            if not isinstance(error, OSError | sqlite3.OperationalError):  # damaged: start anew
                with suppress(OSError):
                    cache_file().unlink()
