"""The store: the runs that were made in a folder, and the plan that says which are the study's."""

import json
import logging
import secrets
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.layers import Layers
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.objective import Objective
from workbench.instances.objectives.stored import StoredObjective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.status import Status
from workbench.methods.names import without_folders
from workbench.study.faults import known_fault
from workbench.study.plan import Plan
from workbench.study.runs import Instance, MethodNote, Record, Run
from workbench.study.storage.database import open_database
from workbench.study.storage.packing import (
    as_json,
    pack_floats,
    pack_ints,
    unpack_floats,
    unpack_ints,
)
from workbench.study.storage.rows import COLUMNS, Row, insert_row, row_from, rows_of

log = logging.getLogger("workbench")


class Planned(NamedTuple):
    """A job of the plan, by the numbers of its instance and method, and its run if that is made."""

    instance: int
    method: int
    seed: int | None
    key: str
    skipped: str
    row: Row | None


class StoredStudy(NamedTuple):
    """A store's study. Its instances have no runs."""

    title: str
    settings: Mapping[str, object]
    methods: tuple[MethodNote, ...]
    instances: dict[int, Instance]
    jobs: list[Planned]


@contextmanager
def open_store(folder: Path | None, writing: bool = True) -> Iterator["Store"]:
    """The folder's store, locked against other studies; without a folder, one in memory."""
    with open_database(folder, writing) as database:
        yield Store(database)


class Store:
    """Each method is one transaction, so a study may be killed at any moment."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def earlier(self, key: str) -> list[tuple[int, Row]]:
        """The ids and rows of the stored runs of a job, newest first."""
        return rows_of(self._database, key)

    def history(self, key: str) -> list[Row]:
        """Its rows, oldest first."""
        return [row for _, row in reversed(self.earlier(key))]

    def keys(self, revealing: bool = False) -> set[str]:
        """Those of all runs, or of the runs with a certificate or a text that may name vertices."""
        text = "reason || output != '' OR json_extract(details, '$.verdict') IS NOT NULL"
        condition = f"certificate IS NOT NULL OR {text}" if revealing else "1"
        return {key for (key,) in self._database.execute(f"SELECT key FROM runs WHERE {condition}")}

    def change_keys(self, new_keys: Mapping[str, str]) -> None:
        """Give runs the keys that this has for theirs."""
        with self._database as database:
            for table in ("runs", "plan"):
                statement = f"UPDATE {table} SET key = ? WHERE key = ?"
                database.executemany(statement, [(new, old) for old, new in new_keys.items()])

    def remove(self, keys: Collection[str]) -> None:
        """Delete runs, and leave no trace of them in the file."""
        with self._database as database:
            database.executemany("DELETE FROM runs WHERE key = ?", zip(keys))
            used = "SELECT inputs FROM runs WHERE inputs IS NOT NULL"
            database.execute(f"DELETE FROM inputs WHERE id NOT IN ({used})")
        database.execute("VACUUM")

    def archive_name(self, create: bool = False) -> str:
        """What the folder's archive is called; empty if it has needed none."""
        with self._database as database:
            if create and not self.archive_name():
                database.execute("INSERT INTO archive VALUES (?)", (secrets.token_hex(16),))
            (name,) = database.execute("SELECT name FROM archive").fetchone() or ("",)
        return name if name.isalnum() else ""

    def begin(
        self, title: str, settings: Mapping[str, object], plan: Plan, kept: Mapping[str, int]
    ) -> None:
        """Make this the folder's study, and drop the graphs of any other.

        Args:
            kept: By its key, the id of each stored run that still holds.
        """
        notes = [asdict(note) for note in plan.methods]
        numbers = {note.label: number for number, note in enumerate(plan.methods)}
        jobs = [
            (j.instance, numbers[j.label], j.seed, j.key, j.skipped, kept.get(j.key))
            for j in plan.jobs
        ]
        with self._database as database:
            for table in ("study", "plan", "instances"):
                database.execute(f"DELETE FROM {table}")
            description = as_json({"title": title, "settings": settings, "methods": notes})
            database.execute("INSERT INTO study VALUES (?)", (description,))
            for number, instance in enumerate(plan.instances):
                self._add_instance(number, instance)
            database.executemany("INSERT INTO plan VALUES (NULL, ?, ?, ?, ?, ?, ?)", jobs)
            unused = "fingerprint NOT IN (SELECT graph FROM instances)"
            dropped = database.execute(f"DELETE FROM graphs WHERE {unused}").rowcount
        if dropped:
            database.execute("VACUUM")

    def add(self, key: str, row: Row) -> None:
        """Keep a finished run, as the answer to each job of the plan that has this key."""
        with self._database as database:
            number = insert_row(database, key, row)
            database.execute("UPDATE plan SET run = ? WHERE key = ?", (number, key))

    def add_optima(self, key: str, optima: Iterable[Partition], about: Mapping[str, object]) -> Row:
        """Keep a list of optima, and details of it, with the planned proof that has this key."""
        with self._database as database:
            (number,) = database.execute("SELECT run FROM plan WHERE key = ?", (key,)).fetchone()
            row = dict(self.earlier(key))[number]
            details = as_json({**json.loads(row.details), **about})
            packed = pack_ints([one.labels for one in optima])
            statement = "UPDATE runs SET optima = ?, details = ? WHERE id = ?"
            database.execute(statement, (packed, details, number))
        return row._replace(optima=packed, details=details)

    def take(self, rows: Iterable[tuple[str, Row]]) -> dict[str, int]:
        """Keep another store's runs, each with its key. Returns the id of each."""
        numbers = {}
        with self._database as database:
            for key, row in rows:
                same = (number for number, known in self.earlier(key) if known == row)
                numbers[key] = next(same, None) or insert_row(database, key, row) or 0
        return numbers

    def has_study(self) -> bool:
        """False for a store that has just been made."""
        return self._database.execute("SELECT 1 FROM study").fetchone() is not None

    def contents(self) -> StoredStudy:
        """The study as it is stored."""
        if (stored := self._database.execute("SELECT * FROM study").fetchone()) is None:
            raise InputError("the store holds no study yet")
        study = json.loads(stored[0])
        jobs = [
            Planned(number, method, seed, key, skipped, row_from(row) if row[0] else None)
            for number, method, seed, key, skipped, *row in self._database.execute(
                f"SELECT instance, method, seed, plan.key, skipped, {COLUMNS} "
                "FROM plan LEFT JOIN runs ON run = runs.id ORDER BY plan.id"
            )
        ]
        methods = tuple(MethodNote(**note) for note in study["methods"])
        return StoredStudy(study["title"], study["settings"], methods, self._instances(), jobs)

    def read(self) -> Record:
        """The study as far as it has got."""
        title, settings, methods, instances, jobs = self.contents()
        runs: dict[int, list[Run]] = defaultdict(list)
        environments, outdated, missing = Counter[str](), Counter[str](), 0
        for number, method, seed, _, skipped, row in jobs:
            if (row := Row(Status.SKIPPED, skipped) if skipped else row) is None:
                missing += 1
                continue
            note = methods[method]
            if fault := known_fault(row, note, instances[number]):
                row = fault.removed_from(row)
                outdated[f"{note.label} is {row.reason}"] += 1
            problem = note.narrowed(instances[number].problem)
            runs[number].append(row.as_run(problem, note.label, note.kind == "exact", seed))
            environments[row.environment] += 1
        for warning, count in outdated.items():
            log.warning(f"{warning} ({count} stored)")
        del environments["{}"]
        return Record(
            title,
            tuple(replace(instances[number], runs=tuple(runs[number])) for number in runs),
            methods,
            settings,
            tuple({**json.loads(text), "runs": count} for text, count in environments.items()),
            missing,
        )

    def _add_instance(self, number: int, instance: Instance) -> None:
        graph, objective, database = instance.graph, instance.objective, self._database
        known = "SELECT 1 FROM graphs WHERE fingerprint = ?"
        if not database.execute(known, (graph.fingerprint,)).fetchone():
            tails, heads, weights = graph.edge_list()
            names = as_json([str(name) for name in graph.names])
            edges = pack_ints(tails), pack_ints(heads), pack_floats(weights)
            sides = None if graph.sides is None else pack_ints(graph.sides)
            database.execute(
                "INSERT INTO graphs VALUES (?, ?, ?, ?, ?, ?, ?)",
                (graph.fingerprint, names, *edges, graph.directed, sides),
            )
        description = {
            "name": instance.name,
            "reading": without_folders(graph.reading),
            "attributes": {
                key: [None if value is None else str(value) for value in graph.attributes[key]]
                for key in ("label", instance.truth)
                if key in graph.attributes
            },
            "objective": {"name": objective.name, **objective.parameters},
            "constraints": asdict(instance.problem.constraints),
            "published": instance.published,
            "family": instance.family,
            "parameters": instance.parameters,
            "truth": instance.truth,
            "tuning": instance.tuning,
            **({"layers": graph.layers} if graph.layers else {}),
        }
        if objective.own:
            problem = instance.problem
            description["own"] = StoredObjective.describe(
                objective, problem.digest, problem.rounding
            )
        database.execute(
            "INSERT INTO instances VALUES (?, ?, ?)",
            (number, graph.fingerprint, as_json(description)),
        )

    def _instances(self) -> dict[int, Instance]:
        graphs: dict[str, Graph] = {}
        instances = {}
        for number, text, names, tails, heads, weights, directed, sides in self._database.execute(
            "SELECT id, description, names, tails, heads, weights, directed, sides "
            "FROM instances JOIN graphs ON graph = fingerprint"
        ):
            about = json.loads(text)
            if (name := about["name"]) not in graphs:
                edges = unpack_ints(tails), unpack_ints(heads), unpack_floats(weights)
                graph = Graph.from_edges(json.loads(names), *edges, name, bool(directed))
                graphs[name] = replace(
                    graph,
                    reading=about["reading"],
                    attributes=about["attributes"],
                    sides=None if sides is None else unpack_ints(sides) > 0,
                    layers=Layers(*np.array(about["layers"])) if "layers" in about else None,
                )
            objective: Objective
            if "own" in about:
                objective = StoredObjective.described(**about["objective"], **about["own"])
            else:
                objective = find_objective(about["objective"].pop("name"), **about["objective"])
            origin = about["published"], about["family"], about["parameters"]
            roles = {key: about[key] for key in ("truth", "tuning") if key in about}
            instances[number] = Instance(
                name,
                Problem(graphs[name], objective, _constraints(about.get("constraints", {}))),
                (),
                *origin,
                **roles,
            )
        return instances


def _constraints(stored: dict[str, Any]) -> Constraints:
    """JSON has made lists of the pairs."""
    pairs: dict[str, Any] = {
        key: tuple(map(tuple, stored.get(key, ()))) for key in ("together", "apart")
    }
    return Constraints(**stored | pairs)
