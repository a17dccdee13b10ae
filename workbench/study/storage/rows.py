"""A run as plain values: what a worker sends back, and what the table `runs` holds."""

import json
import logging
import math
import sqlite3
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from workbench.instances.dendrogram import Dendrogram
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.trace import Step
from workbench.instances.status import Status
from workbench.methods.result import Result
from workbench.study.runs import Run
from workbench.study.storage.packing import as_json, pack_ints, unpack_ints

log = logging.getLogger("workbench")

LONGEST_CERTIFICATE = 900_000_000
"""In bytes. SQLite takes no row of a gigabyte."""
FORMAT = 3
"""That of a store, and of the rows in the cache of optima."""
RUNS = """
CREATE TABLE inputs (id INTEGER PRIMARY KEY, description TEXT UNIQUE);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL, status TEXT NOT NULL, reason TEXT, output TEXT,
    value REAL, bound REAL, cap INTEGER, seconds REAL, details TEXT,
    labels BLOB, leaves BLOB, merges BLOB, divisive INTEGER, optima BLOB, certificate BLOB,
    verified INTEGER, cached INTEGER, time_limit REAL, memory_limit REAL, environment TEXT,
    steps TEXT, counters TEXT, inputs INTEGER REFERENCES inputs
);
CREATE INDEX runs_by_key ON runs (key);
"""


class Row(NamedTuple):
    """The columns of `runs` after `id` and `key`. There is a result if there are `labels`.

    `inputs` describes what a user's method read. It can be long, so runs share it in the store.
    """

    status: str
    reason: str = ""
    output: str = ""
    value: float | None = None
    bound: float | None = None
    cap: int | None = None
    seconds: float | None = None
    details: str = "{}"
    labels: bytes | None = None
    leaves: bytes | None = None
    merges: bytes | None = None
    divisive: bool = False
    optima: bytes | None = None
    certificate: bytes | None = None
    verified: bool = False
    cached: bool = False
    time_limit: float | None = None
    memory_limit: float | None = None
    environment: str = "{}"
    steps: str = "[]"
    counters: str = "{}"
    inputs: str | None = None

    @classmethod
    def of(cls, result: Result) -> "Row":
        """The row of a run that ended by itself."""
        tree, found = result.dendrogram, result.partition.count > 0
        return cls(
            status=str(result.status),
            reason="" if found else str(result.details.get("reason", "")),
            value=result.value if found else None,
            bound=result.bound,
            cap=None if result.cap is None else int(result.cap),
            seconds=None if math.isnan(result.seconds) else result.seconds,
            details=as_json(dict(result.details)),
            labels=pack_ints(result.partition.labels) if found else None,
            leaves=pack_ints(tree.leaves) if tree else None,
            merges=pack_ints(tree.merges) if tree else None,
            divisive=bool(tree and tree.divisive),
            optima=pack_ints([one.labels for one in result.optima]) if result.optima else None,
            certificate=result.certificate,
            steps=as_json(result.steps),
            counters=as_json(dict(result.counters)),
        )

    def as_run(self, problem: Problem, method: str, exact: bool, seed: int | None) -> Run:
        """The run on this instance."""
        status, result = Status(self.status), self.as_result(problem, method)
        details = json.loads(self.details) if result is None else result.details
        machine, version = made_on(self.environment)
        about = bool(self.cached), bool(self.verified), self.time_limit, machine, version
        run = Run(method, exact, seed, status, result, self.reason, self.output, *about, details)
        if result is None and (self.bound is not None or run.only_bounds):
            return replace(run, bounding=self._result(problem, method, Partition([]), math.nan))
        return run

    def as_result(self, problem: Problem, method: str) -> Result | None:
        """The inverse of `of`, for a result that has a partition."""
        if self.labels is None or self.value is None:
            return None
        return self._result(problem, method, Partition(unpack_ints(self.labels)), self.value)

    def _result(self, problem: Problem, method: str, partition: Partition, value: float) -> Result:
        graph, tree = problem.graph, None
        if self.leaves is not None and self.merges is not None:
            merges = unpack_ints(self.merges).reshape(-1, 2)
            tree = Dendrogram(unpack_ints(self.leaves), merges, bool(self.divisive))
        optima = unpack_ints(self.optima).reshape(-1, graph.nodes) if self.optima else ()
        return Result(
            method=method,
            problem=problem,
            value=value,
            bound=self.bound,
            status=Status(self.status),
            seconds=math.nan if self.seconds is None else self.seconds,
            partition=partition,
            cap=self.cap,
            dendrogram=tree,
            details=json.loads(self.details),
            certificate=self.certificate,
            optima=tuple(map(Partition, optima)),
            steps=tuple(Step(*step) for step in json.loads(self.steps)),
            counters=json.loads(self.counters),
        )


@cache
def made_on(environment: str) -> tuple[str, str]:
    """The machine and the workbench's version in a row's `environment`; empty if it has none."""
    if not (about := json.loads(environment)):
        return "", ""
    machine = f"{about['processor']}, {about['cores']} cores, {about['memory_gb']} GB"
    return machine, about["packages"].get("modularity-workbench", "")


_OWN = ", ".join(Row._fields[:-1])
COLUMNS = f"{_OWN}, (SELECT description FROM inputs WHERE inputs.id = runs.inputs)"
"""What to select for `row_from`."""


def row_from(values: Sequence[Any]) -> Row:
    """The row with these `COLUMNS`. Equal inputs are held once."""
    row = Row(*values)
    return row._replace(inputs=sys.intern(row.inputs)) if row.inputs else row


def insert_row(database: sqlite3.Connection, key: str, row: Row) -> int | None:
    """Add it to `runs`, and return its id."""
    if len(row.certificate or b"") > LONGEST_CERTIFICATE:
        log.warning("A certificate is too large for the store; `solve --certificate` can write it.")
        row = row._replace(certificate=None)
    if row.inputs is not None:
        database.execute("INSERT OR IGNORE INTO inputs VALUES (NULL, ?)", (row.inputs,))
    texts = (text.encode(errors="backslashreplace").decode() for text in (row.reason, row.output))
    values = key, row.status, *texts, *row[3:]
    marks = "?, " * len(row) + "(SELECT id FROM inputs WHERE description = ?)"
    statement = f"INSERT INTO runs (key, {_OWN}, inputs) VALUES ({marks})"
    return database.execute(statement, values).lastrowid


def rows_of(database: sqlite3.Connection, key: str) -> list[tuple[int, Row]]:
    """The ids and rows in `runs` that have this key, newest first."""
    query = f"SELECT id, {COLUMNS} FROM runs WHERE key = ? ORDER BY id DESC"
    return [(number, row_from(values)) for number, *values in database.execute(query, (key,))]
