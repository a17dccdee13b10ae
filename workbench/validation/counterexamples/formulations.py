"""The smallest graph on which the user's formulation is wrong.

Each solve referees itself against the optimum. The plain graphs come first, from the smallest up,
and a failure there ends the search. Each awkward family is then tried until its first failure.

The communities of small graphs are all of middling size, so an invalid inequality may cut off none
of their optima. A model that has passed so far is therefore tried where communities are very large
and very small: at other resolutions or, if it knows only one, beside a heavy edge.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.errors import InputError
from workbench.instances.objectives.objective import Objective
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call, WorkerPool
from workbench.instances.runtime.clock import Deadline, interrupted, now
from workbench.instances.status import FAILED_VERDICTS, Status, stopped_status
from workbench.instances.wording import html_table
from workbench.methods.exact.solving import solve_problem
from workbench.methods.method import resolve_exact
from workbench.methods.user.objectives import resolve_objective
from workbench.options import Watch, unwatched
from workbench.options.counterexamples import CensusOptions
from workbench.validation.counterexamples.awkward import (
    FAMILIES,
    Sample,
    fitting,
    large_communities,
    many_communities,
    with_heavy_edge,
)
from workbench.validation.counterexamples.findings import Finding
from workbench.validation.counterexamples.populations import Population
from workbench.validation.counterexamples.referee import Referee
from workbench.validation.counterexamples.small_graphs import from_graph6, reordered
from workbench.validation.counterexamples.workers import ready_pool

PLAIN, HEAVY, LARGE = "plain-graphs", "heavy-edge", "large-communities"
AWKWARD = {**FAMILIES, "many-communities": many_communities}
RESOLUTIONS = {"low-resolution": 0.1, "high-resolution": 3.0}
"""As multiples of the census's own. At 0.1, any connected graph of 7 vertices is one community."""
GROUPS = (*AWKWARD, *RESOLUTIONS, HEAVY, LARGE)
NO_ANSWER = "no_answer"
SAME_BOUND = 1e-3
"""On these graphs it is far above a solver's tolerance, and far below a resolution's effect."""
DEFAULT_NODES = 6
EVERY_ORDER = 4
"""Up to so many vertices, a graph is tried in every order: a missing row may show in just one."""
LARGEST_AWKWARD = 7
"""A weak model takes long on more vertices. Separate edges are easy, and are exempt."""


class Group(NamedTuple):
    """The counts of solves on one size or family of `graphs`, and the verdict of any `failure`."""

    graphs: str
    tries: int
    agrees: int
    unchecked: int
    failure: str


@dataclass(frozen=True)
class FormulationCensus:
    """How a formulation did on the graphs of a census.

    Attributes:
        groups: The counts for each size or family of graphs.
        findings: The failures, from the smallest graph up.
        ignores_resolution: Whether the model was seen to ignore or refuse any other resolution, so
            that it was judged at `resolution` alone.
    """

    method: str
    objective: str
    resolution: float
    status: Status
    seconds: float
    groups: tuple[Group, ...] = field(repr=False)
    findings: tuple[Finding, ...] = field(repr=False)
    ignores_resolution: bool = False

    @property
    def verdict(self) -> str:
        """The verdict on the smallest failure, or else `agrees` if every graph was tried."""
        passed = "agrees" if self.status == Status.DONE else "unchecked"
        return str(self.findings[0].verdict) if self.findings else passed

    def _repr_html_(self) -> str:
        return html_table(Group._fields, self.groups)


class _Judged(NamedTuple):
    sample: Sample
    verdict: str
    reason: str
    bound: float = math.nan
    killed: bool = False

    @property
    def failed(self) -> bool:
        return self.verdict in (*FAILED_VERDICTS, NO_ANSWER)


def try_formulation(
    model: str | Callable[..., Any],
    options: Mapping[str, object] | None,
    asked: CensusOptions,
    limits: Constraints = UNCONSTRAINED,
    show: Watch = unwatched,
    skipped: Collection[str] = (),
) -> FormulationCensus:
    """Until the time limit or Ctrl-C. A model that could be checked on no graph fails too."""
    objective = resolve_objective(asked.objective, asked.resolution)
    solver = {} if asked.solver is None else {"solver": asked.solver}
    method = resolve_exact(model, {**(options or {}), **solver}, objective=objective)
    if method.code is None:
        raise InputError(f"{model} is built in; name your own model as file.py:function")
    referee = Referee(method, None, objective, asked.run_limit, limits=limits)
    population = Population(asked.nodes, asked.graphs, DEFAULT_NODES)
    with ready_pool(referee, asked) as pool:
        began, deadline = now(), Deadline(asked.time_limit)
        search = _Search(pool, referee, population, deadline, skipped, show)
        search.plain_graphs(asked.tries)
        for step in search.awkward_graphs, search.other_resolutions, search.large_communities:
            if not search.findings:
                step()
        status = stopped_status() if deadline.cut_short or interrupted() else Status.DONE
    groups, findings = search.groups, search.findings
    if status == Status.DONE and not findings and not any(group.agrees for group in groups):
        findings = [_finding(PLAIN, each, objective) for each in search.undecided[:1]]
    findings.sort(key=lambda finding: (finding.graph.nodes, finding.graph.edges))
    about = method.label, objective.name, objective.resolution, status, now() - began
    return FormulationCensus(*about, tuple(groups), tuple(findings), search.ignores_resolution)


@dataclass
class _Search:
    """The steps of a census, and what they have found so far."""

    pool: WorkerPool
    referee: Referee
    population: Population
    deadline: Deadline
    skipped: Collection[str]
    show: Watch
    groups: list[Group] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    undecided: list[_Judged] = field(default_factory=list)
    ignores_resolution: bool = False

    def plain_graphs(self, tries: int) -> None:
        for nodes in self.population.sizes:
            if not self.findings:
                self._try(PLAIN, self._in_orders(nodes, tries), f"{nodes} vertices")

    def awkward_graphs(self) -> None:
        for name, family in AWKWARD.items():
            most = math.inf if family is many_communities else LARGEST_AWKWARD
            if name != PLAIN:
                samples = [each for each in family() if each.moderate and each.size[0] <= most]
                self._try(name, sorted(samples, key=lambda each: each.size))

    def other_resolutions(self) -> None:
        own = self.referee.objective
        for name, factor in RESOLUTIONS.items() if own.has_resolution else ():
            if name in self.skipped or self.findings or self.ignores_resolution:
                continue
            self.show(name)
            resolution = float(f"{factor * (own.resolution or 1):.12g}")
            referee = replace(self.referee, objective=replace(own, resolution=resolution))
            made = _until_failure(self.pool, referee, self._each_plain_graph(), self.deadline)
            if made and made[-1].failed and self._knows_one_resolution(made):
                self.ignores_resolution = True
            else:
                self._note(name, name, made, referee)

    def large_communities(self) -> None:
        objective = self.referee.objective
        if self.ignores_resolution and objective.is_q and "weights" not in self.skipped:
            self._try(HEAVY, map(with_heavy_edge, self._each_plain_graph()))
        if not self.findings and objective.kind != "partition":  # whose proofs would take minutes
            self._try(LARGE, sorted(large_communities(), key=lambda each: each.size))

    def _knows_one_resolution(self, made: list[_Judged]) -> bool:
        """Whether this failure at another resolution shows only that the model does not go there.

        So it is if the model refused its first graph, or has the bound that it has at its own.
        """
        failure = made[-1]
        if failure.verdict == NO_ANSWER:
            return len(made) == 1
        usual = _until_failure(self.pool, self.referee, [failure.sample], self.deadline)
        if not usual or usual[0].verdict == "unchecked":  # time ran out, so nothing is shown
            made[-1] = failure._replace(verdict="unchecked")
            return False
        return usual[0].verdict == "agrees" and abs(usual[0].bound - failure.bound) < SAME_BOUND

    def _try(self, check: str, samples: Iterable[Sample], title: str = "") -> None:
        if check not in self.skipped:
            self.show(title or check)
            made = _until_failure(self.pool, self.referee, samples, self.deadline)
            self._note(check, title or check, made, self.referee)

    def _note(self, check: str, title: str, made: list[_Judged], referee: Referee) -> None:
        if not made:
            return
        last, counts = made[-1], Counter(each.verdict for each in made)
        failure = last.verdict if last.failed else ""
        self.groups.append(Group(title, len(made), counts["agrees"], counts["unchecked"], failure))
        self.undecided += [each for each in made[:1] if each.verdict == "unchecked"]
        if failure:
            smallest = _shrunk(self.pool, referee, last, self.deadline)
            self.findings.append(_finding(check, smallest, referee.objective))

    def _each_plain_graph(self) -> Iterator[Sample]:
        for nodes in self.population.sizes:
            with closing(self.population.codes(nodes)) as codes:
                yield from map(Sample, map(from_graph6, codes))

    def _in_orders(self, nodes: int, tries: int) -> Iterator[Sample]:
        rng = np.random.default_rng(nodes)
        with closing(self.population.codes(nodes)) as codes:
            for matrix in map(from_graph6, codes):
                drawn = [np.arange(nodes), *(rng.permutation(nodes) for _ in range(tries - 1))]
                orders = (
                    map(np.array, permutations(range(nodes))) if nodes <= EVERY_ORDER else drawn
                )
                shuffled = (reordered(matrix, order) for order in orders)
                yield from map(Sample, {each.tobytes(): each for each in shuffled}.values())


def _until_failure(
    pool: WorkerPool, referee: Referee, samples: Iterable[Sample], deadline: Deadline
) -> list[_Judged]:
    """The verdicts on the graphs that fit the objective, in order, whichever worker is first."""
    places: dict[Call, int] = {}
    judged: dict[int, _Judged] = {}
    failures: list[int] = []

    def calls() -> Iterator[Call]:
        fit = (each for sample in samples for each in fitting([sample], referee.objective))
        for place, sample in enumerate(fit):
            if failures or deadline.expired():
                return
            places[call := Call(_judge, referee, (sample,))] = place
            yield call

    for call, reply in pool.replies(calls()):
        place = places.pop(call)
        if reply.fault != Status.INTERRUPTED:
            lost = _Judged(call.arguments[0], NO_ANSWER, reply.reason, killed=True)
            judged[place] = reply.value if reply.fault is None else lost
            failures += [place] * judged[place].failed
    last = min(failures, default=len(places) + len(judged))
    return [judged[place] for place in sorted(judged) if place <= last]


def _shrunk(pool: WorkerPool, referee: Referee, failure: _Judged, deadline: Deadline) -> _Judged:
    """A smaller graph with the same verdict. A model that hangs would make that slow."""

    def test(sample: Sample) -> _Judged | None:
        made = _until_failure(pool, referee, [sample], deadline)
        return next((each for each in made if each.verdict == failure.verdict), None)

    if failure.killed:
        return failure
    return [failure, *failure.sample.shrunk(referee.objective, test)][-1]


def _finding(check: str, judged: _Judged, objective: Objective) -> Finding:
    resolution = objective.resolution if objective.has_resolution else None
    return Finding(check, judged.reason, judged.sample.graph, judged.verdict, resolution)


def _judge(referee: Referee, sample: Sample) -> _Judged:
    try:
        problem = Problem(sample.graph, referee.objective, referee.limits)
        result = solve_problem(problem, referee.method.solve_options(time_limit=referee.run_limit))
    except InputError as error:
        return _Judged(sample, NO_ANSWER, str(error))
    verdict, reason = str(result.details["verdict"]), str(result.details["verdict_reason"])
    return _Judged(sample, verdict, reason, math.nan if result.bound is None else result.bound)
