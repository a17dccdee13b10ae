"""The record of a study: its runs, and what they establish about each graph."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.status import FAILED_VERDICTS, Status
from workbench.methods.method import MethodNote
from workbench.methods.restarts import AT_BEST
from workbench.methods.result import Result
from workbench.methods.user.calling import PLANTED, without_answer


@dataclass(frozen=True)
class Run:
    """One method on one graph.

    Attributes:
        result: None if the run was skipped, failed, or was killed at the time limit or by Ctrl-C.
            `reason` then says why.
        output: The end of what the method printed, with the traceback of a failure.
        cached: Whether this is a proof from an earlier study, whose time it shows.
        verified: Whether the checker accepted the result's certificate as a proof of the optimum.
        machine: The processor, cores and memory on which it was made.
        version: That of the workbench which made it.
        details: Those of its result, which a model with no solution has too.
        bounding: In place of `result`, one that has a bound and no partition. That bound never
            counts for the instance.
    """

    method: str
    exact: bool
    seed: int | None
    status: Status
    result: Result | None = None
    reason: str = ""
    output: str = ""
    cached: bool = False
    verified: bool = False
    time_limit: float | None = None
    machine: str = ""
    version: str = ""
    details: Mapping[str, object] = field(default_factory=dict)
    bounding: Result | None = None

    @property
    def answer(self) -> Result | None:
        """Its result, with a partition or without."""
        return self.result or self.bounding

    @property
    def only_bounds(self) -> bool:
        """Whether it is a relaxation or a bare bound, whose lack of a partition is no failure."""
        return bool(self.details.get("root_only") or self.details.get("bound_only"))

    @property
    def restarted(self) -> bool:
        """Whether it was made under equal time."""
        return self.result is not None and AT_BEST in self.result.counters


@dataclass(frozen=True)
class Instance:
    """All the runs on one graph under one objective, exact methods first.

    Attributes:
        name: The graph's name, which it keeps at each resolution.
        published: The optimum in the literature, for display only.
        family: The generator that made the graph, if one did; `parameters` are its options.
        truth: The vertex attribute that holds the known communities, if the graph has it.
        tuning: Whether the methods' options are chosen on it, to be reported on the others.
    """

    name: str
    problem: Problem
    runs: tuple[Run, ...]
    published: float | None = None
    family: str = ""
    parameters: Mapping[str, float] = field(default_factory=dict)
    truth: str = PLANTED
    tuning: bool = False

    @property
    def graph(self) -> Graph:
        """The problem's graph."""
        return self.problem.graph

    @cached_property
    def posed(self) -> Problem:
        """The problem as the methods get it."""
        return replace(self.problem, graph=without_answer(self.graph, self.truth))

    @property
    def objective(self) -> Objective:
        """The problem's objective."""
        return self.problem.objective

    @property
    def resolution(self) -> float:
        """The resolution at which Q is scored."""
        return self.objective.resolution

    @property
    def label(self) -> str:
        """A name that no other instance of the study has."""
        resolution = [] if self.resolution == 1 else [f"γ = {self.resolution:.15g}"]
        setting = ", ".join(filter(None, [*resolution, self.constraints]))
        return f"{self.name} ({setting})" if setting else self.name

    @property
    def constraints(self) -> str:
        """The problem's, in short, as in `max_size = 8, connected`."""
        return self.problem.constraints.in_short()

    def answers(self, result: Result) -> bool:
        """Whether the result's bound is for this very problem, and not for fewer partitions."""
        own = self.problem.constraints
        uncapped = result.cap is None or result.cap >= (own.max_communities or math.inf)
        return uncapped and result.problem.constraints == own

    def proven_by(self, result: Result) -> bool:
        """Whether the result proves the optimum. A user's formulation never does."""
        return result.status.startswith("optimal") and self.answers(result) and _trusted(result)

    @property
    def infeasible(self) -> str | None:
        """Why no partition keeps to the constraints, if one of our methods has shown that."""
        ours = (run for run in self.runs if "verdict" not in run.details)
        reason = next((run.reason for run in ours if run.status == Status.INFEASIBLE), None)
        return None if self.results else reason

    @cached_property
    def results(self) -> list[Result]:
        """The results of the runs that have one."""
        return [run.result for run in self.runs if run.result is not None]

    @cached_property
    def planted(self) -> Partition | None:
        """The known communities: those that a generator planted, unless `truth` names others."""
        column = self.graph.attributes.get(self.truth)
        return None if column is None else Partition([str(label) for label in column])

    @cached_property
    def best(self) -> Result | None:
        """The best partition known; among equals, a proven one."""
        if not self.results:
            return None
        top = max((result.value for result in self.results), key=self.objective.merit)
        equals = [result for result in self.results if not self._shortfall(result.value, top)]
        return min(equals, key=lambda one: not self.proven_by(one))

    @cached_property
    def claims(self) -> list[Result]:
        """The results whose bounds count. Those of a user's formulation never do."""
        return [one for one in self.results if one.bound is not None and _trusted(one)]

    @cached_property
    def failed_verdicts(self) -> list[str]:
        """A line for each user's formulation that the referee found wrong on it."""
        return [
            f"{self.label}: {one.method}: {verdict}: {one.details.get('verdict_reason', '')}"
            for one in self.runs
            if (verdict := one.details.get("verdict")) in FAILED_VERDICTS
        ]

    @cached_property
    def conflicts(self) -> list[str]:
        """Each way in which the runs contradict each other. Any at all is a fault of ours."""
        return [
            f"{self.label}: {other.method} found {self.objective.symbol} = {other.value:.10f}, "
            f"beyond the bound {claim.bound:.10f} of {claim.method} ({claim.status})"
            for claim in self.claims
            if claim.bound is not None
            for other in self.results
            if self._shortfall(claim.bound, other.value) and _covers(claim, other)
        ]

    @cached_property
    def bound(self) -> float | None:
        """The tightest bound that holds for all allowed partitions; none if the runs conflict."""
        bounds = [r.bound for r in self.claims if r.bound is not None and self.answers(r)]
        return min(bounds, key=self.objective.merit) if bounds and not self.conflicts else None

    @cached_property
    def optimum(self) -> float | None:
        """The best value that any partition has, if it is proven."""
        proven = any(map(self.proven_by, self.claims))
        return self.best.value if self.best and proven and not self.conflicts else None

    @property
    def verified(self) -> bool:
        """Whether the checker accepted a certificate of the optimum."""
        return self.optimum is not None and any(run.verified for run in self.runs)

    @cached_property
    def listing(self) -> Result | None:
        """The proof with the fullest list of optima, if any has one. Near misses are no optima."""
        proofs = filter(self.proven_by, self.results if self.optimum is not None else ())
        lists = (one for one in proofs if one.optima and not one.details.get("within"))
        return max(lists, key=lambda one: (_is_complete(one), len(one.optima)), default=None)

    @property
    def optima_complete(self) -> bool:
        """Whether every optimal partition was listed."""
        return self.listing is not None and _is_complete(self.listing)

    @cached_property
    def optima(self) -> tuple[Partition, ...]:
        """The optimal partitions that are known: those that were listed, and those of any run."""
        found = (one.partition for one in self.results if self.gap(one.value) == 0)
        return tuple(dict.fromkeys([*(self.listing.optima if self.listing else ()), *found]))

    @cached_property
    def digests(self) -> tuple[str, str]:
        """A hash of all that a report may show of it except the times, and one of those."""
        graph, answers, times = self.graph, hashlib.sha256(), hashlib.sha256()
        about = graph.title, graph.reading, graph.names, graph.attributes, self.problem.fingerprint
        roles = self.name, self.published, self.family, self.parameters, self.truth, self.tuning
        answers.update(ascii([about, roles]).encode())
        for run in self.runs:
            answers.update(ascii(replace(run, result=None)).encode())
            if result := run.result:
                tree, figures = result.dendrogram, (result.value, result.bound, result.cap)
                arrays = [one.labels for one in (result.partition, *result.optima)]
                arrays += [tree.leaves, tree.merges] if tree else []
                answers.update(b"".join(array.tobytes() for array in arrays))
                answers.update(ascii(figures).encode() + (result.certificate or b""))
                times.update(ascii([result.seconds, result.steps, result.counters]).encode())
        return answers.hexdigest(), times.hexdigest()

    def gap(self, value: float) -> float | None:
        """How much worse `value` is than the optimum, if that is proven."""
        return None if self.optimum is None else self._shortfall(value, self.optimum)

    def relative_gap(self, value: float) -> float | None:
        """The gap as a fraction of the optimum's size; none where that is 0 or unproven."""
        if self.optimum is None or abs(self.optimum) < self.problem.rounding:
            return None
        return self._shortfall(value, self.optimum) / abs(self.optimum)

    def gap_range(self, value: float) -> tuple[float, float | None]:
        """The least and the most that the gap can be: to the best known value, and to the bound."""
        least = self._shortfall(value, self.best.value if self.best else value)
        if self.optimum is not None:
            return least, least
        return least, None if self.bound is None else self._shortfall(value, self.bound)

    def relative_gap_range(self, value: float) -> tuple[float, float | None] | None:
        """The least and the most that the relative gap can be; none if the optimum may be 0."""
        if (relative := self.relative_gap(value)) is not None:
            return relative, relative
        if self.best is None or self.best.value < self.problem.rounding:
            return None
        # The ratio is monotone in a positive optimum, so its extremes are at the two ends.
        at_best = self._shortfall(value, self.best.value) / self.best.value
        if self.bound is None or self.bound < self.problem.rounding:
            return at_best if value >= 0 else 1.0, None
        at_bound = self._shortfall(value, self.bound) / self.bound
        return min(at_best, at_bound), max(at_best, at_bound)

    def _shortfall(self, value: float, target: float) -> float:
        behind = self.objective.merit(target) - self.objective.merit(value)
        return behind if behind > self.problem.rounding else 0.0


@dataclass(frozen=True)
class Record:
    """All that a store holds of its study, and all that a report is made from.

    Attributes:
        settings: The seeds, limits and so on, by their names in a study file.
        environments: For each setting in which runs were made: its `processor`, `cores`,
            `memory_gb`, `system`, `python`, `packages` (name to version), and how many `runs`.
        missing: The number of planned runs that have not been made yet.
    """

    title: str
    instances: tuple[Instance, ...]
    methods: tuple[MethodNote, ...] = ()
    settings: Mapping[str, object] = field(default_factory=dict)
    environments: tuple[Mapping[str, object], ...] = ()
    missing: int = 0

    @property
    def conflicts(self) -> list[str]:
        """The contradictions on every instance."""
        return [line for instance in self.instances for line in instance.conflicts]

    @property
    def failed_verdicts(self) -> list[str]:
        """What is wrong with the users' formulations, on every instance."""
        return [line for instance in self.instances for line in instance.failed_verdicts]


def _is_complete(listing: Result) -> bool:
    return bool(listing.details.get("optima_complete"))


def _trusted(result: Result) -> bool:
    return "verdict" not in result.details


def _covers(claim: Result, other: Result) -> bool:
    """Whether the other partition is among those for which the claim's bound holds."""
    if claim.problem.fault(other.partition):
        return False
    if claim.cap is None:
        return True
    return len(set(other.partition.labels[claim.problem.core_vertices])) <= claim.cap
