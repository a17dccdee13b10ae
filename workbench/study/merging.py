"""One store from several, such as colleagues' or those of a cluster's jobs."""

import logging
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.spelling import spelled
from workbench.instances.status import Status
from workbench.methods.method import MethodNote
from workbench.methods.result import Result
from workbench.methods.user.file_states import CODE_MARK, STORE
from workbench.methods.user.inputs import RunInputs
from workbench.models.prover.checkpoints.checkpoint import past_of
from workbench.study.faults import known_fault
from workbench.study.plan import Job, Plan
from workbench.study.runs import Instance, Record
from workbench.study.storage.archive import checkpoint_file, copy_checkpoint, set_aside
from workbench.study.storage.rows import Row, made_on
from workbench.study.storage.store import Planned, StoredStudy, open_store
from workbench.study.unfinished import STOPPED

log = logging.getLogger("workbench")

FINISHED = (Status.OPTIMAL, Status.OPTIMAL_FOR_CAP, Status.OPTIMAL_CONSTRAINED, Status.DONE)


class RunCopy(NamedTuple):
    """A run as one of the folders has it. It is `sound` unless it is known to be wrong."""

    job: Planned
    folder: Path
    sound: bool


@contextmanager
def merged(folders: Sequence[Path], out: Path, force: bool = False) -> Iterator[Record]:
    """Write the joined store, and yield its record while the folder is locked for its report.

    Args:
        force: Replace a study in `out` even if its report shows runs that the joined one lacks,
            and join runs of a method whose helpers or data differ.
    """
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
    present = None
    if (out / STORE).exists():
        with open_store(out, writing=False) as store:
            present = store.contents() if store.has_study() else None
    if present and not force and _runs(present).difference(*map(_runs, studies.values())):
        raise InputError(
            f"{out}: it holds another study, whose report would be replaced; choose another "
            f"folder, or give {spelled(force=True)}"
        )
    # A proof may have gone on in `out` since an earlier merge.
    proofs = {
        one.key: RunCopy(one, out, not (one.row and known_fault(one.row, note, instance)))
        for one, instance, note in (_described(present) if present else ())
        if note.kind == "exact" and not note.checksum
    }
    plan, rows, checkpoints = _joined(studies, proofs, force)
    if len(machines := {made_on(row.environment)[0] for row in rows.values()} - {""}) > 1:
        log.warning(f"The times come from different hardware: {'; '.join(sorted(machines))}")
    title = " + ".join(dict.fromkeys(study.title for study in studies.values() if study.title))
    with open_store(out) as store:
        store.begin(title, _settings(list(studies.values())), plan, store.take(rows.items()))
        set_aside(store, out, {job.key for job in plan.jobs})
        for key, source in checkpoints.items():
            copy_checkpoint(source, checkpoint_file(out, key))
        yield store.read()


def _described(study: StoredStudy) -> Iterator[tuple[Planned, Instance, MethodNote]]:
    return ((one, study.instances[one.instance], study.methods[one.method]) for one in study.jobs)


def _runs(study: StoredStudy) -> set[tuple[object, ...]]:
    """What its report has rows for."""
    return {
        (instance.graph.fingerprint, instance.objective, repr(_meaning(note)), one.seed)
        for one, instance, note in _described(study)
    }


def _joined(
    studies: dict[Path, StoredStudy], proofs: dict[str, RunCopy], force: bool
) -> tuple[Plan, dict[str, Row], dict[str, Path]]:
    """With the checkpoint of each unfinished proof. A name must mean the same in every store."""
    seen: dict[str, tuple[object, Path]] = {}

    def check(name: str, meaning: object, folder: Path, part: str = "") -> None:
        known, source = seen.setdefault(name + part, (meaning, folder))
        if known != meaning and source != folder:
            raise InputError(f"{source} and {folder} conflict: {name} is not the same in both")

    instances: dict[str, Instance] = {}
    notes: dict[str, MethodNote] = {}
    copies: dict[tuple[str, str, int | None], list[RunCopy]] = defaultdict(list)
    for folder, study in studies.items():
        for one, instance, note in _described(study):
            check("the objective", replace(instance.objective, resolution=1.0), folder)
            check(f"the graph {instance.name!r}", instance.graph.fingerprint, folder)
            if not force:
                check(f"the objective on {instance.label!r}", instance.problem.digest, folder)
            check(f"the method {note.label!r}", _meaning(note), folder)
            for file, state in () if force else _own_files(one.row).items():
                check(f"a file of the method {note.label!r}", state, folder, file)
            instances.setdefault(instance.label, instance)
            notes.setdefault(note.label, note)
            sound = one.row is None or not known_fault(one.row, note, instance)
            copies[instance.label, note.label, one.seed].append(RunCopy(one, folder, sound))
    jobs, checkpoints = {}, {}
    for place, found in copies.items():
        found += filter(None, [proofs.get(found[0].job.key)])
        best = _furthest(found, place, instances[place[0]])
        jobs[place] = best.job
        if checkpoint := _checkpoint(best, found):
            checkpoints[best.job.key] = checkpoint
    methods = sorted(notes.values(), key=lambda note: note.kind != "exact")
    number, rank = _positions(list(instances)), _positions([note.label for note in methods])
    planned = [
        Job(number[name], label, None, seed, one.key, one.skipped)
        for (name, label, seed), one in jobs.items()
    ]
    planned.sort(key=lambda job: (job.instance, rank[job.label], job.seed or 0))
    rows = {one.key: one.row for one in jobs.values() if one.row is not None}
    return Plan(list(instances.values()), methods, planned), rows, checkpoints


def _own_files(row: Row | None) -> dict[str, str]:
    """What a function read, and the code that a program could run, in the method's own folder.

    The working folder counts as that too. Any other file may differ between machines.
    """
    if row is None or row.inputs is None:
        return {}
    inputs = RunInputs.of(row.inputs)
    code = {name: state for name, state in inputs.offered.items() if state.startswith(CODE_MARK)}
    return {n: s for n, s in (code | inputs.read).items() if n.startswith(("folder/", "cwd/"))}


def _meaning(note: MethodNote) -> object:
    """A user's file may lie elsewhere on a colleague's machine."""
    address = note.address.rpartition(":")[2] if note.kind == "function" else note.address
    return note.kind, address, sorted(note.options.items()), note.checksum


def _furthest(
    copies: Sequence[RunCopy], place: tuple[str, str, int | None], instance: Instance
) -> RunCopy:
    """The copy that got furthest. Those that finished must agree, unless known to be wrong."""
    copies = [copy for copy in copies if copy.sound and copy.job.row] or copies
    rows = [copy.job.row for copy in copies]
    results = [row.as_result(instance.problem, "") if row else None for row in rows]
    pairs = list(zip(copies, results, strict=True))
    finished = [(copy, result) for copy, result in pairs if result and result.status in FINISHED]
    for (first, one), (second, other) in pairwise(finished):
        # Two proofs to within a tolerance may end on different partitions.
        tolerances: list[Any] = [result.details.get("tolerance", 0.0) for result in (one, other)]
        allowed = max(instance.objective.rounding(instance.graph), *tolerances)
        if first.sound and abs(one.value - other.value) > allowed:
            seed = "" if place[2] is None else f" with seed {place[2]}"
            raise InputError(
                f"{first.folder} and {second.folder} conflict: {place[1]} on {place[0]}{seed} gave "
                f"{one.value:.10g} in one and {other.value:.10g} in the other"
            )

    def reach(result: Result | None) -> tuple[float, ...]:
        """The tighter bound first, since that is what a proof spends its time on."""
        if result is None:
            return (-math.inf,)
        merit = instance.objective.merit
        bound = math.inf if result.bound is None else merit(result.bound)
        return -bound, merit(result.value), result.seconds

    ended = [copy for copy, _ in sorted(finished, key=lambda pair: -len(pair[1].optima))]
    # A relaxation ends without a partition.
    ended += [copy for copy in copies if copy.job.row and copy.job.row.status == Status.DONE]
    return ended[0] if ended else max(pairs, key=lambda pair: reach(pair[1]))[0]


def _checkpoint(best: RunCopy, copies: Sequence[RunCopy]) -> Path | None:
    """That of the best copy, unless a study was killed, with no row, after working for longer."""
    if best.job.row is not None and best.job.row.status not in STOPPED:
        return None
    seconds = {}
    for copy in (best, *(copy for copy in copies if copy.job.row is None)):
        if (file := checkpoint_file(copy.folder, copy.job.key)).is_file():
            with suppress(InputError):  # a damaged one is of no use
                seconds[file] = past_of(file).seconds
    return max(seconds, key=lambda file: seconds[file], default=None)


def _settings(studies: Sequence[StoredStudy]) -> dict[str, object]:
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
