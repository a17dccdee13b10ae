"""A proof that is made in several runs: when it is saved, and which run may go on from it."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import now, off_the_clock
from workbench.models.prover.checkpoints.file import claimed, read_records, refusal, write_records
from workbench.models.prover.checkpoints.progress import component_records, restore_components
from workbench.models.prover.components import Component, ProofContext
from workbench.models.prover.encoding import decoded, encoded
from workbench.models.prover.search.records import ProofLog

log = logging.getLogger("workbench")

SHORTEST_PAUSE, LONGEST_PAUSE = 1.0, 60.0
"""Between two writes lies half of the run so far, within these seconds."""
WRITING_SHARE = 0.03
"""A large file is written more seldom, so that writing takes at most this share of the time."""
UNASKED_PROOFS = 2**28
"""Up to this many bytes of proofs are kept in case a later run asks for a certificate."""


class ProofSubject(NamedTuple):
    """What is being proven. All but the `title` must be the same in every run.

    Attributes:
        graph: Its fingerprint.
        constraints: The cap, the groups that are together, and the pairs that are apart.
    """

    title: str
    graph: str
    objective: str
    resolution: float
    constraints: list[object]

    @classmethod
    def of(cls, problem: Problem) -> "ProofSubject":
        """The problem as a checkpoint stores it."""
        graph, objective = problem.graph, problem.objective
        constraints = problem.constraints.identity(graph.nodes)
        name = f"{objective.name} with {objective.setting}" if objective.setting else objective.name
        name += f" (code {problem.digest[:16]})" if objective.own else ""
        about = name, float(objective.resolution), constraints
        return cls(graph.title, graph.fingerprint, *about)


class Past(NamedTuple):
    """What the earlier runs add up to.

    Attributes:
        warmed: Whether the heuristic search for a first partition has run to its end.
    """

    sittings: int = 0
    seconds: float = 0.0
    partition: Partition | None = None
    warmed: bool = False


def past_of(path: Path) -> Past:
    """That of a checkpoint which exists."""
    with closing(read_records(path)) as records, _understood(path):
        return _past(decoded(next(records)))


class Checkpoint:
    """One file, through one run.

    Args:
        lasting: False for a file that only serves to finish this proof as it is asked for. It then
            holds no proofs that were not asked for, and is not written at the end of the proof.
    """

    def __init__(self, path: Path, lasting: bool = True) -> None:
        self.path, self.lasting = path, lasting
        self.past, self.warmed, self.keeps_proofs = Past(), False, False
        self._records: Iterator[bytes] = iter(())

    @classmethod
    def at(cls, place: object) -> "Checkpoint":
        """From a path. A study brings its own `Checkpoint`."""
        if isinstance(place, Checkpoint):
            return place
        if not isinstance(place, str | PathLike):
            raise InputError(f"checkpoint takes the path of a file, not {place!r:.60}")
        path = Path(place)
        try:  # replacing a link would leave the file that it points to behind
            return cls(path.resolve() if path.is_symlink() else path)
        except (OSError, RuntimeError) as error:
            raise InputError(f"{path}: cannot write: {error}") from error

    @contextmanager
    def opened(self, problem: Problem, certified: bool) -> Iterator[None]:
        """The block is the run. `certified` says whether it is to end with a certificate."""
        self._subject, self._certified = ProofSubject.of(problem), certified
        self.keeps_proofs = certified or (self.lasting and not problem.constraints)
        with claimed(self.path), closing(read_records(self.path)) as records:
            if self.path.exists():
                with off_the_clock(), _understood(self.path):
                    self._take_up(decoded(next(records)))
                self._records = records
            self._began = now()
            self._next = self._began + SHORTEST_PAUSE
            yield

    def restore(self, context: ProofContext, components: list[Component]) -> None:
        """Like the reading of the graph, this is off the clock: a short run must gain too."""
        with off_the_clock(), _understood(self.path):
            restore_components(context, components, self._records)

    @property
    def seconds(self) -> float:
        """Of all the runs so far."""
        return self.past.seconds + now() - self._began

    @property
    def due(self) -> bool:
        """Whether it is time to save again."""
        return now() >= self._next

    def save(self, components: list[Component], partition: Partition, finished: bool) -> None:
        """A disk that has filled up is no reason to give up hours of work, so that only warns."""
        if finished and not self.lasting:
            return
        began = now()
        self._limit_proofs(components)
        head = {
            **self._subject._asdict(),
            "sittings": self.past.sittings + 1,
            "seconds": self.seconds,
            "partition": partition.labels,
            "warmed": self.warmed,
            "proofs": self.keeps_proofs,
            "certified": self._certified,
        }
        records = component_records(components, self.keeps_proofs)
        try:
            write_records(self.path, chain([encoded(head)], records))
        except OSError as error:
            log.warning(f"{self.path}: the proof could not be saved: {error.strerror}")
        pause = min(max((began - self._began) / 2, SHORTEST_PAUSE), LONGEST_PAUSE)
        self._next = now() + max(pause, (now() - began) / WRITING_SHARE)

    def _take_up(self, head: dict[str, Any]) -> None:
        if other := _difference(
            ProofSubject(*(head[key] for key in ProofSubject._fields)), self._subject
        ):
            raise refusal(self.path, f"the checkpoint is for {other}")
        if self._certified and not head["proofs"]:
            raise InputError(
                f"{self.path}: it no longer holds the steps that a certificate needs, since no "
                "run asked for one; continue without a certificate, or start again with "
                "another file"
            )
        self.past, self.warmed, self.keeps_proofs = _past(head), head["warmed"], head["proofs"]
        self._certified |= head["certified"]

    def _limit_proofs(self, components: list[Component]) -> None:
        searches = [component.search for component in components if component.search]
        size = sum(search.log.size for search in searches)
        if self.keeps_proofs and not self._certified and size > UNASKED_PROOFS:
            self.keeps_proofs = False
            log.warning(
                f"{self.path}: the proof has passed {UNASKED_PROOFS // 2**20} MiB. No certificate "
                "was asked for, so its steps are no longer kept, and none can be made later."
            )
        for search in () if self.keeps_proofs else searches:
            search.log, search.settings = ProofLog(), replace(search.settings, keep_proof=False)


def _past(head: dict[str, Any]) -> Past:
    return Past(head["sittings"], head["seconds"], Partition(head["partition"]), head["warmed"])


def _difference(saved: ProofSubject, asked: ProofSubject) -> str | None:
    # The objective comes first, since it guides the reading of the graph.
    if saved.objective != asked.objective:
        return f"the objective {saved.objective}, not {asked.objective}"
    if saved.graph != asked.graph:
        return f"another graph ({saved.title}), or another reading or order of its vertices"
    if saved.resolution != asked.resolution:
        return f"the resolution {saved.resolution:.15g}, not {asked.resolution:.15g}"
    if saved.constraints != asked.constraints:
        return "other constraints" if any(saved.constraints) else "a proof without constraints"
    return None


@contextmanager
def _understood(path: Path) -> Iterator[None]:
    """For a file that passes its checksum, but that we did not write as it is."""
    try:
        yield
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, StopIteration) as error:
        raise refusal(path, f"the checkpoint cannot be understood ({error!r:.80})") from error
