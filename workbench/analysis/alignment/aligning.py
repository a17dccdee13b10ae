"""The front door to alignment: check the request, run a method, and judge its matching."""

import logging
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workbench.analysis.alignment.candidates import AlignmentProblem
from workbench.analysis.alignment.forest import Forest
from workbench.analysis.alignment.growing import completed, grow
from workbench.analysis.alignment.pairs import read_pairs
from workbench.analysis.alignment.squares import maximise_squares, squares_at
from workbench.analysis.links import link_matrix
from workbench.instances.errors import check_choice, check_whole
from workbench.instances.load import load
from workbench.instances.runtime.clock import Deadline, check_time_limit, graceful_interrupt, now
from workbench.instances.status import Status, stopped_status
from workbench.options import Watch, unwatched

log = logging.getLogger("workbench")

METHODS = ("squares", "forest")


@dataclass(frozen=True, eq=False)
class Alignment:
    """A matching that covers the smaller graph and holds the known pairs.

    Attributes:
        pairs: From vertices of the first graph to their partners in the second.
        support: The squares at each of those vertices. With none, a pair not known is a guess.
        squares: How many edges map onto edges.
        judged: How many true pairs were given, other than the known ones.
        correct: How many of those the matching has.
    """

    method: str
    squares: int
    status: Status
    seconds: float
    known: int
    judged: int
    correct: int
    pairs: dict[Hashable, Hashable] = field(repr=False)
    support: dict[Hashable, int] = field(repr=False)

    @property
    def accuracy(self) -> float | None:
        """`correct` as a share of `judged`; None without any."""
        return self.correct / self.judged if self.judged else None


def align(
    first: Any,
    second: Any,
    known: Any,
    method: str = "squares",
    *,
    truth: Any = None,
    seed: int = 0,
    time_limit: float | None = None,
    watch: Watch = unwatched,
) -> Alignment:
    """Match the vertices of two graphs, starting from some pairs that are known to match.

    Args:
        first: A graph.
        second: Another graph, which may differ in size.
        known: Pairs of a vertex of `first` and one of `second`, as a dictionary, a list or a file.
        method: `squares` or `forest`.
        truth: More pairs in the same form, which are used only to measure the accuracy.

    >>> import networkx as nx
    >>> align(nx.path_graph("abcd"), nx.path_graph(4), {"a": 3}).pairs
    {'a': 3, 'b': 2, 'c': 1, 'd': 0}
    """
    first, second = load(first), load(second)
    check_choice("alignment method", method, METHODS)
    check_whole("the seed", seed, 0)
    check_time_limit(time_limit)
    given = read_pairs(first, second, known, "known", strict=True)
    true = given if truth is None else read_pairs(first, second, truth, "truth", strict=False)
    if not (new := ~np.isin(true[0], given[0])).any() and truth is not None:
        log.warning("every true pair is among the known pairs, so the accuracy cannot be measured")

    size, rng = max(first.nodes, second.nodes), np.random.default_rng(seed)
    problem = AlignmentProblem(link_matrix(first, size), link_matrix(second, size), given)
    began, deadline = now(), Deadline(time_limit)
    with graceful_interrupt():
        if method == "squares":
            match = completed(problem, grow(problem, lambda pairs: pairs.likeness, deadline, watch))
            match = maximise_squares(problem, match, rng, deadline, watch)
        else:
            forest = Forest(problem, rng)
            match = completed(problem, grow(problem, forest, deadline, watch))
            if not (forest.trained or deadline.cut_short):
                log.warning("too few known pairs to train a forest; pairs were scored by a formula")
        status = stopped_status() if deadline.cut_short else Status.DONE
    seconds, support = now() - began, squares_at(problem, match)

    real = np.flatnonzero(match[: first.nodes] < second.nodes).tolist()
    return Alignment(
        method=method,
        squares=int(support.sum()) // 2,
        status=status,
        seconds=seconds,
        known=given.shape[1],
        judged=int(new.sum()),
        correct=int(np.count_nonzero(new & (match[true[0]] == true[1]))),
        pairs={first.names[u]: second.names[int(match[u])] for u in real},
        support={first.names[u]: int(support[u]) for u in real},
    )
