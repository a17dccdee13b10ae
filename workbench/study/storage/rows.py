"""A run as plain values: what a worker sends back, and what the table `runs` holds."""

import json
import math
import sqlite3
from functools import cache
from typing import NamedTuple

from workbench.instances.dendrogram import Dendrogram
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.result import Result, Status
from workbench.instances.runtime.trace import Step
from workbench.study.runs import Run
from workbench.study.storage.packing import as_json, pack_ints, unpack_ints

RUNS = """
CREATE TABLE runs (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL, status TEXT NOT NULL, reason TEXT, output TEXT,
    q REAL, cut REAL, bound REAL, cap INTEGER, seconds REAL, details TEXT,
    labels BLOB, leaves BLOB, merges BLOB, divisive INTEGER, optima BLOB, certificate BLOB,
    verified INTEGER, cached INTEGER, time_limit REAL, memory_limit REAL, environment TEXT,
    amount REAL, steps TEXT DEFAULT '[]', counters TEXT DEFAULT '{}'
);
CREATE INDEX runs_by_key ON runs (key);
"""


class Row(NamedTuple):
    """The columns of `runs` after `id` and `key`. There is a result if there are `labels`."""

    status: str
    reason: str = ""
    output: str = ""
    q: float | None = None
    cut: float | None = None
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
    amount: float | None = None
    steps: str = "[]"
    counters: str = "{}"

    @classmethod
    def of(cls, result: Result) -> "Row":
        """The row of a run that ended by itself."""
        details = as_json(dict(result.details))
        if not result.partition.count:
            reason = str(result.details.get("reason", ""))
            return cls(str(result.status), reason, seconds=result.seconds, details=details)
        tree = result.dendrogram
        return cls(
            status=str(result.status),
            q=result.q,
            cut=result.cut,
            bound=result.bound,
            cap=None if result.cap is None else int(result.cap),
            seconds=None if math.isnan(result.seconds) else result.seconds,
            details=details,
            labels=pack_ints(result.partition.labels),
            leaves=pack_ints(tree.leaves) if tree else None,
            merges=pack_ints(tree.merges) if tree else None,
            divisive=bool(tree and tree.divisive),
            optima=pack_ints([one.labels for one in result.optima]) if result.optima else None,
            certificate=result.certificate,
            amount=result.value if result.q is None else None,
            steps=as_json(result.steps),
            counters=as_json(dict(result.counters)),
        )

    def as_run(self, problem: Problem, method: str, exact: bool, seed: int | None) -> Run:
        """The run on this instance."""
        status, result = Status(self.status), self.as_result(problem, method)
        details = json.loads(self.details) if result is None else result.details
        machine, version = made_on(self.environment)
        about = bool(self.cached), bool(self.verified), self.time_limit, machine, version
        return Run(method, exact, seed, status, result, self.reason, self.output, *about, details)

    def as_result(self, problem: Problem, method: str) -> Result | None:
        """The inverse of `of`."""
        if self.labels is None or (self.q is None and self.amount is None):
            return None
        graph, tree = problem.graph, None
        if self.leaves is not None and self.merges is not None:
            merges = unpack_ints(self.merges).reshape(-1, 2)
            tree = Dendrogram(unpack_ints(self.leaves), merges, bool(self.divisive))
        optima = unpack_ints(self.optima).reshape(-1, graph.nodes) if self.optima else ()
        return Result(
            method=method,
            problem=problem,
            value=next(v for v in (self.cut, self.amount, self.q) if v is not None),
            bound=self.bound,
            status=Status(self.status),
            seconds=math.nan if self.seconds is None else self.seconds,
            partition=Partition(unpack_ints(self.labels)),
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


COLUMNS = ", ".join(Row._fields)


def insert_row(database: sqlite3.Connection, key: str, row: Row) -> int | None:
    """Add it to `runs`, and return its id."""
    texts = (text.encode(errors="backslashreplace").decode() for text in (row.reason, row.output))
    values = key, row.status, *texts, *row[3:]
    marks = ", ".join("?" * len(values))
    return database.execute(f"INSERT INTO runs (key, {COLUMNS}) VALUES ({marks})", values).lastrowid


def rows_of(database: sqlite3.Connection, key: str) -> list[tuple[int, Row]]:
    """The ids and rows in `runs` that have this key, newest first."""
    query = f"SELECT id, {COLUMNS} FROM runs WHERE key = ? ORDER BY id DESC"
    return [(number, Row(*values)) for number, *values in database.execute(query, (key,))]
