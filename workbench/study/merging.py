"""One store from several, such as colleagues' or those of a cluster's jobs."""

import logging
import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from workbench.instances.errors import InputError
from workbench.instances.result import Status
from workbench.methods.method import MethodNote
from workbench.study.plan import Job, Plan
from workbench.study.runs import Instance, Record
from workbench.study.storage.rows import Row, made_on
from workbench.study.storage.store import Contents, Planned, open_store
from workbench.study.unfinished import STOPPED, copy_checkpoints

log = logging.getLogger("workbench")

FINISHED = (Status.OPTIMAL, Status.OPTIMAL_FOR_CAP, Status.OPTIMAL_CONSTRAINED, Status.DONE)


@contextmanager
def merged(folders: Sequence[Path], out: Path) -> Iterator[Record]:
    """Write the joined store, and yield its record while the folder is locked for its report."""
    if not folders:
        raise InputError("name at least one folder to merge")
    if out.resolve() in {folder.resolve() for folder in folders}:
        raise InputError(
            f"{out}: it is one of the folders to merge, which are never changed; choose another"
        )
    studies = {}
    for folder in folders:
        with open_store(folder, writing=False) as store:
            studies[folder] = store.contents()
    plan, rows, sources = _joined(studies)
    if len(machines := {made_on(row.environment)[0] for row in rows.values()} - {""}) > 1:
        log.warning(f"The times come from different hardware: {'; '.join(sorted(machines))}")
    title = " + ".join(dict.fromkeys(study.title for study in studies.values() if study.title))
    with open_store(out) as store:
        store.begin(title, _settings(list(studies.values())), plan, store.take(rows))
        copy_checkpoints(sources, out)
        yield store.read()


def _joined(studies: dict[Path, Contents]) -> tuple[Plan, dict[str, Row], dict[str, Path]]:
    """With the folder of each unfinished run. A name must mean the same in every store."""
    seen: dict[str, tuple[object, Path]] = {}

    def check(name: str, meaning: object, folder: Path) -> None:
        known, source = seen.setdefault(name, (meaning, folder))
        if known != meaning:
            raise InputError(f"{source} and {folder} conflict: {name} is not the same in both")

    instances: dict[str, Instance] = {}
    notes: dict[str, MethodNote] = {}
    jobs: dict[tuple[str, str, int | None], tuple[Planned, Path]] = {}
    for folder, study in studies.items():
        for one in study.jobs:
            instance, note = study.instances[one.instance], study.methods[one.method]
            check("the objective", replace(instance.objective, resolution=1.0), folder)
            check(f"the graph {instance.name!r}", instance.graph.fingerprint, folder)
            check(f"the method {note.label!r}", _meaning(note), folder)
            instances.setdefault(instance.label, instance)
            notes.setdefault(note.label, note)
            place = instance.label, note.label, one.seed
            jobs[place] = _better(jobs.get(place), (one, folder), place, instance)
    methods = sorted(notes.values(), key=lambda note: note.kind != "exact")
    number, rank = _positions(list(instances)), _positions([note.label for note in methods])
    planned = [
        Job(number[name], label, None, seed, one.key, one.skipped)
        for (name, label, seed), (one, _) in jobs.items()
    ]
    planned.sort(key=lambda job: (job.instance, rank[job.label], job.seed or 0))
    rows = {one.key: one.row for one, _ in jobs.values() if one.row is not None}
    sources = {one.key: folder for one, folder in jobs.values() if _may_go_on(one.row)}
    return Plan(list(instances.values()), methods, planned), rows, sources


def _may_go_on(row: Row | None) -> bool:
    return row is None or row.status in STOPPED


def _meaning(note: MethodNote) -> object:
    """A user's file may lie elsewhere on a colleague's machine."""
    address = note.address.rpartition(":")[2] if note.kind == "function" else note.address
    return note.kind, address, dict(note.options), note.checksum


def _better(
    old: tuple[Planned, Path] | None,
    new: tuple[Planned, Path],
    place: tuple[str, str, int | None],
    instance: Instance,
) -> tuple[Planned, Path]:
    """Of two copies of a run, the one that got further. If both finished, they must agree."""
    if old is None:
        return new
    results = [
        row.as_result(instance.problem, "") if (row := one.row) else None for one, _ in (old, new)
    ]
    values = [result.value for result in results if result and result.status in FINISHED]
    if len(values) == 2 and abs(values[0] - values[1]) > _tolerance(instance, results):
        seed = "" if place[2] is None else f" with seed {place[2]}"
        raise InputError(
            f"{old[1]} and {new[1]} conflict: {place[1]} on {place[0]}{seed} gave "
            f"{values[0]:.10g} in one and {values[1]:.10g} in the other"
        )
    reach = [
        (result.status in FINISHED, instance.objective.merit(result.value), True)
        if result
        else (False, -math.inf, one.row is not None)
        for result, (one, _) in zip(results, (old, new), strict=True)
    ]
    return new if len(values) < 2 and reach[1] > reach[0] else old


def _tolerance(instance: Instance, results: Sequence[Any]) -> float:
    """Two proofs to within a tolerance may end on different partitions."""
    proofs = (result.details.get("tolerance", 0.0) for result in results)
    return max(instance.objective.rounding(instance.graph), *proofs)


def _settings(studies: Sequence[Contents]) -> dict[str, object]:
    """A setting on which the studies differ becomes the list of its values."""
    settings: dict[str, object] = {}
    for key in dict.fromkeys(key for study in studies for key in study.settings):
        values = [study.settings[key] for study in studies if key in study.settings]
        items = [item for one in values for item in (one if isinstance(one, list) else [one])]
        if all(value == values[0] for value in values) or key in ("baseline", "truth"):
            settings[key] = values[0]
        else:
            settings[key] = [item for item in dict.fromkeys(items) if item is not None]
    return settings


def _positions(names: Sequence[Hashable]) -> dict[Hashable, int]:
    return {name: number for number, name in enumerate(names)}
