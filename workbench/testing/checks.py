"""The checks. Each accuses a method only of what no correct one would do."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.methods.user.calling import accepted_keywords, check_options
from workbench.methods.user.programs import Program
from workbench.validation.counterexamples import awkward
from workbench.validation.counterexamples.awkward import FAMILIES, Sample, fitting
from workbench.validation.counterexamples.findings import Finding
from workbench.validation.counterexamples.referee import optimal_labels

CHECKS = (*FAMILIES, "repeatability", "seed")
REPEATS, SEEDS = 5, 12
ENUMERATED = 8
"""The most vertices on which a gap is measured, if that takes a call for every partition."""

Test = Callable[[Sample], str | None]
"""From a graph to what goes wrong on it, if anything."""


class Subject:
    """Runs the method in this process, where a debugger and a coverage tool can follow it."""

    def __init__(self, method: Method, objective: Objective) -> None:
        self._method, self.label, self.objective = method, method.label, objective
        if method.entry:
            method.entry.check_suits(objective)
        self._seed_keywords: list[str] = []
        if method.code is None or isinstance(method.code, Program):
            self.takes_seed = method.code is None or "seed" in method.code.placeholders
            return
        function = method.code.load()
        check_options(function, method.options)
        self._seed_keywords = [
            key for key in accepted_keywords(function, {"seed": 0}) if key not in method.options
        ]
        self.takes_seed = bool(self._seed_keywords)

    def run(self, graph: Graph, seed: int = 0, disturbance: int = 0) -> Result:
        """One run. A fault of the method is an InputError.

        The harness seeds the global generators with the run's seed, which would hide that a
        function draws from them and not from the seed that it takes. So for such a function they
        get another value for each `disturbance`.
        """
        problem = Problem(graph, self.objective)
        if not self._seed_keywords:
            return run_method(self._method, problem, seed=seed)
        options = {**dict.fromkeys(self._seed_keywords, seed), **self._method.options}
        method = replace(self._method, options=options)
        # Refinements draw from the harness's seed, so with them it has to stay as it is.
        shift = 0 if method.refinements else 1000 * disturbance
        return run_method(method, problem, seed=seed + shift)


def findings(
    subject: Subject, max_gap: float | None, stochastic: bool, skipped: Collection[str]
) -> Iterator[Finding]:
    """At most one for each check."""
    aim = subject.objective
    samples = {name: fitting(make(), aim) for name, make in FAMILIES.items() if name not in skipped}
    for name, family in samples.items():
        found = _smallest(name, partial(_no_answer, subject), family, aim)
        if found is None and name == "weights":
            found = _ignored_weights(subject)
        if found is not None:
            yield found
            if name == "plain-graphs":  # the other checks would only say the same again
                return
    tied = fitting([*awkward.ties(), *awkward.larger_ties()], aim)
    check = "seed" if subject.takes_seed else "repeatability"
    if not {"repeatability", check} & set(skipped):
        others = (islice(reversed(family), 4) for family in samples.values())
        if found := _smallest(check, partial(_differs, subject), chain(tied, *others), aim):
            yield found
    rugged = fitting(awkward.rugged(), aim)
    if stochastic and "seed" not in skipped and not _varies(subject, [*tied, *rugged]):
        problem = (
            f"{SEEDS} seeds give the same answer on every graph tried, even on this one, which "
            "has ties"
        )
        yield Finding("seed", f"it ignores its seed: {problem}", tied[0].graph)
    if max_gap is not None:
        too_far = partial(_too_far, subject, max_gap)
        measured = [each for each in chain(*samples.values()) if aim.is_q or each.moderate]
        if aim.kind == "partition":
            measured = [each for each in measured if each.size[0] <= ENUMERATED]
        if found := _smallest("gap", too_far, measured, aim):
            yield found


def _no_answer(subject: Subject, sample: Sample) -> str | None:
    try:
        subject.run(sample.graph)
    except InputError as error:
        return str(error)
    return None


def _too_far(subject: Subject, max_gap: float, sample: Sample) -> str | None:
    found = subject.run(sample.graph)
    gap, best = _gap(found)
    if gap <= max_gap + found.problem.rounding:
        return None
    return (
        f"its gap is {gap:.6f}, above {max_gap:g}: with seed 0 it gives {found.communities}, "
        f"and the optimum is {best}"
    )


def _ignored_weights(subject: Subject) -> Finding | None:
    """Only if the weights change no answer at all: a poor answer alone proves nothing."""

    with suppress(InputError):
        answers = []
        for sample in fitting(awkward.decided_by_weight(), subject.objective):
            found, bare = subject.run(sample.graph), sample._replace(matrix=np.sign(sample.matrix))
            if subject.run(bare.graph).partition != found.partition:
                return None
            answers.append(found)
        for found in answers:
            gap, best = _gap(found)
            if gap > found.problem.rounding:
                problem = f"it gives {found.communities} with and without them, and not {best}"
                return Finding("weights", f"it ignores weights: {problem}", found.graph)
    return None


def _differs(subject: Subject, sample: Sample) -> str | None:
    graph = sample.graph
    first = subject.run(graph)
    for disturbance in range(1, REPEATS):
        if (again := subject.run(graph, 0, disturbance)).partition != first.partition:
            answers = f"gave {first.communities} and then {again.communities}"
            if subject.takes_seed:
                return f"it ignores its seed, or has other randomness: seed 0 {answers}"
            return f"it is not repeatable: it {answers}; give it a parameter `seed` to draw from"
    return None


def _varies(subject: Subject, samples: Iterable[Sample]) -> bool:
    for graph in (sample.graph for sample in samples):
        with suppress(InputError):
            if len({subject.run(graph, seed).partition for seed in range(SEEDS)}) > 1:
                return True
    return False


def _gap(found: Result) -> tuple[float, list[list[object]]]:
    """The gap, and the optimal communities."""
    graph, scorer = found.graph, found.problem.scorer
    labels = optimal_labels(found.problem, Deadline())
    if labels is None:  # only Ctrl-C stops that proof
        raise KeyboardInterrupt
    best = Partition(labels)
    communities: list[list[object]] = [[graph.names[v] for v in group] for group in best.groups()]
    return scorer.score(best) - scorer.score(found.partition), communities


def _smallest(
    check: str, test: Test, samples: Iterable[Sample], objective: Objective
) -> Finding | None:
    """The smallest graph that fails the test, shrunk for as long as it stays awkward in its way."""

    def tested(sample: Sample) -> tuple[Sample, str] | None:
        with suppress(InputError):  # to give no answer is the business of another check
            problem = test(sample)
            return None if problem is None else (sample, problem)
        return None

    for sample in sorted(samples, key=lambda each: each.size):
        if failure := tested(sample):
            smallest, problem = [failure, *sample.shrunk(objective, tested)][-1]
            return Finding(check, problem, smallest.graph)
    return None
