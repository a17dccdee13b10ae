"""Is a graph's modularity more than its degrees alone would give?

Random graphs have a high Q too (Guimerà, Sales-Pardo and Amaral, Phys. Rev. E 70, 025101, 2004).
This is a Monte Carlo test: one method, run once on the graph and once on each random graph.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from workbench.analysis.links import link_list, link_matrix
from workbench.analysis.null_models import NULL_MODELS
from workbench.instances.errors import check_choice, check_whole
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import MODULARITY, find_pair_objective
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import (
    Deadline,
    check_time_limit,
    graceful_interrupt,
    interrupted,
)
from workbench.instances.status import Status, stopped_status
from workbench.methods.exact.solving import solve_problem
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")

EXACT = "exact"


@dataclass(frozen=True, eq=False)
class Significance:
    """A graph's Q among those of random graphs.

    Attributes:
        observed: The method's result on the graph itself.
        null_q: The Q that it found on each random graph.
        null_bound: The same, but an upper bound where the exact solver proved no optimum.
        unproven: How many of the exact solver's runs, the graph's own included, proved no optimum.
        status: `done`, or why there are fewer random graphs or proofs than were asked for.
    """

    observed: Result
    method: str
    null: str
    null_q: Floats = field(repr=False)
    null_bound: Floats = field(repr=False)
    unproven: int
    status: Status

    @property
    def q(self) -> float:
        """The graph's own Q."""
        return self.observed.value

    @property
    def p_value(self) -> float:
        """The share of all graphs, this one included, that reach its Q or may do so."""
        return _share_reaching(self.null_bound, self.q)

    @property
    def p_range(self) -> tuple[float, float]:
        """Where the p-value would lie if every unproven optimum were known."""
        return _share_reaching(self.null_q, _ceiling(self.observed)), self.p_value

    @property
    def null_mean(self) -> float | None:
        """The mean of `null_q`."""
        return float(self.null_q.mean()) if len(self.null_q) else None

    @property
    def null_deviation(self) -> float | None:
        """The standard deviation of `null_q`."""
        return float(self.null_q.std(ddof=1)) if len(self.null_q) > 1 else None

    @property
    def z_score(self) -> float | None:
        """Standard deviations above the mean; None if the random graphs all score alike."""
        mean, deviation = self.null_mean, self.null_deviation
        if mean is None or deviation is None or deviation <= ROUNDING:
            return None
        return (self.q - mean) / deviation


def significance(
    graph: Any,
    method: str | Callable[..., Any] = "leiden",
    *,
    samples: int = 199,
    null: str = "rewire",
    seed: int = 0,
    resolution: float = 1.0,
    time_limit: float | None = None,
    watch: Callable[[int], None] | None = None,
) -> Significance:
    """Compare the graph's Q with that of random graphs with the same degrees.

    Args:
        method: A heuristic, a function of your own, or `exact`. It runs on every graph.
        samples: The number of random graphs.
        null: `rewire` for simple graphs, `configuration` for multigraphs.
        time_limit: Seconds in all. A heuristic then gets through fewer random graphs. The exact
            method gives each graph an equal share, and may leave optima unproven.
        watch: Called with the number of random graphs done so far.

    >>> test = significance("karate", samples=19)
    >>> test.p_value, test.z_score > 3
    (0.05, True)
    """
    check_whole("samples", samples, 1)
    check_whole("the seed", seed, 0)
    check_choice("null model", null, NULL_MODELS)
    check_time_limit(time_limit)
    loaded, rng, exact = load(graph), np.random.default_rng(seed), method == EXACT
    rigid = null == "rewire" and _only_one_of_its_kind(loaded)
    deadline = Deadline(time_limit)

    def best(one: Graph) -> Result:
        problem = Problem(one, find_pair_objective(MODULARITY, resolution))
        own_seed = int(rng.integers(2**31))
        if exact:
            share = None if time_limit is None else time_limit / (1 if rigid else samples + 1)
            return solve_problem(problem, SolveOptions(time_limit=share))
        left = None if time_limit is None else deadline.remaining()
        return run_method(method, problem, seed=own_seed, time_limit=left)

    with graceful_interrupt():
        observed = best(loaded)
        scores, unproven = [], int(exact and observed.status != Status.OPTIMAL)
        for other in islice(NULL_MODELS[null](loaded, rng, deadline), 0 if rigid else samples):
            result = best(other)
            if interrupted() or (not exact and result.status == Status.TIME_LIMIT):
                break  # a run cut short scores too low, which would flatter the graph
            scores.append((result.value, _ceiling(result)))
            unproven += exact and result.status != Status.OPTIMAL
            if watch is not None:
                watch(len(scores))
        if rigid:
            scores = [(observed.value, _ceiling(observed))] * samples
        cut_short = len(scores) < samples or (unproven and time_limit is not None)
        status = stopped_status() if cut_short else Status.GAP_LIMIT if unproven else Status.DONE
    null_q, null_bound = np.array(scores).reshape(-1, 2).T
    name = EXACT if exact else observed.method
    return Significance(observed, name, null, null_q, null_bound, unproven, status)


def _only_one_of_its_kind(graph: Graph) -> bool:
    """Whether rewiring can change nothing. Warns if it can change no edge.

    The graphs that no other shares its degrees with, such as stars, are the threshold graphs.
    """
    from networkx.algorithms.threshold import is_threshold_sequence

    degrees = np.diff(link_matrix(graph).indptr)
    if not is_threshold_sequence(degrees[degrees > 0].tolist()):
        return False
    alike = len(np.unique(link_list(graph)[2])) <= 1
    outcome = "so the p-value is 1" if alike else "so only the weights are shuffled"
    log.warning("%s: no other simple graph has these degrees, %s", graph.title, outcome)
    return alike


def _ceiling(result: Result) -> float:
    """The most that the method's true answer can be."""
    return result.value if result.bound is None or result.status == Status.OPTIMAL else result.bound


def _share_reaching(scores: Floats, q: float) -> float:
    return (1 + int(np.count_nonzero(scores >= q - ROUNDING))) / (1 + len(scores))
