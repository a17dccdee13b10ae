"""The smallest graph on which the user's formulation is wrong.

Each solve referees itself against the optimum. The plain graphs come first, from the smallest up,
and a failure there ends the search. Each awkward family is then tried until its first failure.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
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
from workbench.validation.counterexamples.awkward import FAMILIES, Sample, fitting, many_communities
from workbench.validation.counterexamples.findings import Finding
from workbench.validation.counterexamples.populations import Population
from workbench.validation.counterexamples.referee import Referee
from workbench.validation.counterexamples.small_graphs import from_graph6, reordered
from workbench.validation.counterexamples.workers import ready_pool

GROUPS = {**FAMILIES, "many-communities": many_communities}
PLAIN, NO_ANSWER = "plain-graphs", "no_answer"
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
    """

    method: str
    objective: str
    resolution: float
    status: Status
    seconds: float
    groups: tuple[Group, ...] = field(repr=False)
    findings: tuple[Finding, ...] = field(repr=False)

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
    groups, findings, undecided = [], [], []
    with ready_pool(referee, asked) as pool:
        began, deadline = now(), Deadline(asked.time_limit)
        for check, title, samples in _groups(objective, population, asked.tries, skipped):
            show(title)
            if not (made := _until_failure(pool, referee, samples, deadline)):
                continue
            last, counts = made[-1], Counter(each.verdict for each in made)
            failure = last.verdict if last.failed else ""
            groups.append(Group(title, len(made), counts["agrees"], counts["unchecked"], failure))
            undecided += [each for each in made[:1] if each.verdict == "unchecked"]
            if failure:
                findings.append(_finding(check, _shrunk(pool, referee, last, deadline)))
                if check == PLAIN:
                    break
        status = stopped_status() if deadline.cut_short or interrupted() else Status.DONE
    if status == Status.DONE and not findings and not any(group.agrees for group in groups):
        findings = [_finding(PLAIN, each) for each in undecided[:1]]
    findings.sort(key=lambda finding: (finding.graph.nodes, finding.graph.edges))
    about = method.label, objective.name, objective.resolution
    return FormulationCensus(*about, status, now() - began, tuple(groups), tuple(findings))


def _groups(
    objective: Objective, population: Population, tries: int, skipped: Collection[str]
) -> Iterator[tuple[str, str, Iterable[Sample]]]:
    """The name of each check, its title and its graphs."""

    def plain(nodes: int) -> Iterator[Sample]:
        rng = np.random.default_rng(nodes)
        with closing(population.codes(nodes)) as codes:
            for matrix in map(from_graph6, codes):
                drawn = [np.arange(nodes), *(rng.permutation(nodes) for _ in range(tries - 1))]
                orders = (
                    map(np.array, permutations(range(nodes))) if nodes <= EVERY_ORDER else drawn
                )
                shuffled = (reordered(matrix, order) for order in orders)
                distinct = {each.tobytes(): each for each in shuffled}
                yield from fitting(map(Sample, distinct.values()), objective)

    for nodes in population.sizes if PLAIN not in skipped else ():
        yield PLAIN, f"{nodes} vertices", plain(nodes)
    for name, family in GROUPS.items():
        if name != PLAIN and name not in skipped:
            samples = [
                each
                for each in fitting(family(), objective)
                if each.moderate and (each.size[0] <= LARGEST_AWKWARD or family is many_communities)
            ]
            yield name, name, sorted(samples, key=lambda each: each.size)


def _until_failure(
    pool: WorkerPool, referee: Referee, samples: Iterable[Sample], deadline: Deadline
) -> list[_Judged]:
    """The verdicts in the order of the graphs, whichever worker finishes first."""
    places: dict[Call, int] = {}
    judged: dict[int, _Judged] = {}
    failures: list[int] = []

    def calls() -> Iterator[Call]:
        for place, sample in enumerate(samples):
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

    return (
        failure
        if failure.killed
        else [failure, *failure.sample.shrunk(referee.objective, test)][-1]
    )


def _finding(check: str, judged: _Judged) -> Finding:
    return Finding(check, judged.reason, judged.sample.graph, judged.verdict)


def _judge(referee: Referee, sample: Sample) -> _Judged:
    try:
        problem = Problem(sample.graph, referee.objective, referee.limits)
        result = solve_problem(problem, referee.method.solve_options(time_limit=referee.run_limit))
    except InputError as error:
        return _Judged(sample, NO_ANSWER, str(error))
    return _Judged(sample, str(result.details["verdict"]), str(result.details["verdict_reason"]))
