"""The pairs that a partial matching speaks for, and the choice among them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.errors import TooLargeError
from workbench.instances.runtime.arrays import Floats, Ints, kernel

FREE = -1
MOST_WITNESSES = 200_000_000
PER_VERTEX = 12


class AlignmentProblem(NamedTuple):
    """Two link matrices, made the same size by isolated vertices, and two rows of known pairs."""

    first: sparse.csr_array
    second: sparse.csr_array
    known: Ints

    def start(self) -> Ints:
        """For each vertex of the first graph its known partner, or `FREE`."""
        match = np.full(self.first.shape[0], FREE)
        match[self.known[0]] = self.known[1]
        return match

    def degrees(self) -> tuple[Ints, Ints]:
        """In each graph."""
        return np.diff(self.first.indptr), np.diff(self.second.indptr)


class Candidates(NamedTuple):
    """Pairs (u, v), sorted by u. A *witness* is a matched pair of their neighbours."""

    u: Ints
    v: Ints
    witnesses: Floats
    around_u: Floats  # the neighbours that are matched at all
    around_v: Floats
    likeness: Floats

    def where(self, chosen: Ints) -> "Candidates":
        """Some of them."""
        return Candidates(*(column[chosen] for column in self))  # type: ignore[arg-type]


def candidates(problem: AlignmentProblem, match: Ints) -> Candidates:
    """For each u, the few v with a witness that are most like it."""
    matched = np.flatnonzero(match != FREE)
    left, right = problem.first[matched], problem.second[match[matched]]
    if np.diff(left.indptr).astype(float) @ np.diff(right.indptr) > MOST_WITNESSES:
        raise TooLargeError(
            f"aligning these graphs takes more than {MOST_WITNESSES:,} pairs of edges at a "
            "matched pair; leave out the vertices of highest degree"
        )
    around_u, around_v = left.sum(axis=0).astype(float), right.sum(axis=0).astype(float)
    degree_u, degree_v = problem.degrees()
    left, blocks = sparse.csr_array(left.T), []
    work = np.cumsum(left @ np.diff(right.indptr).astype(float)) // 2e6
    for rows in np.split(np.arange(len(match)), np.flatnonzero(np.diff(work)) + 1):
        table = left[rows] @ right
        u, v, count = np.repeat(rows, np.diff(table.indptr)), table.indices, table.data
        likeness = _likeness(count, around_u[u], around_v[v], degree_u[u], degree_v[v])
        best = _best_of_rows(table.indptr.astype(np.int64), likeness)
        blocks.append(
            (u[best], v[best].astype(np.int64), count[best].astype(float), likeness[best])
        )
    u, v, count, likeness = map(np.concatenate, zip(*blocks, strict=True))
    return Candidates(u, v, count, around_u[u], around_v[v], likeness)


def _likeness(
    witnesses: Ints, around_u: Floats, around_v: Floats, degree_u: Ints, degree_v: Ints
) -> Floats:
    """The cosine of the matched neighbourhoods, less for few witnesses and for unlike degrees."""
    cosine = witnesses / np.sqrt((around_u + 1) * (around_v + 1))
    alike = (np.minimum(degree_u, degree_v) + 1) / (np.maximum(degree_u, degree_v) + 1)
    return cosine * np.sqrt(alike)


def leads(pairs: Candidates, score: Floats) -> tuple[Floats, Floats]:
    """How far each pair's score is above the best other of its u, and of its v."""
    return _lead(pairs.u, score), _lead(pairs.v, score)


def _lead(vertex: Ints, score: Floats) -> Floats:
    best, second = np.zeros((2, vertex.max(initial=0) + 1))
    np.maximum.at(best, vertex, score)
    top = score == best[vertex]
    top &= np.bincount(vertex, top)[vertex] == 1
    np.maximum.at(second, vertex[~top], score[~top])
    return score - np.where(top, second[vertex], best[vertex])


def filled(match: Ints, u: Ints, v: Ints, priority: Floats, most: int) -> Ints:
    """`match` with up to `most` more pairs: greedily, the best of those whose vertices are free."""
    order, match = np.argsort(-priority, kind="stable"), match.copy()
    _take(match, u[order], v[order], most)
    return match


@kernel
def _take(match: Ints, u: Ints, v: Ints, most: int) -> None:
    taken = np.zeros(len(match), np.int64)
    for partner in match:
        if partner != FREE:
            taken[partner] = 1
    for pair in range(len(u)):
        if most > 0 and match[u[pair]] == FREE and not taken[v[pair]]:
            match[u[pair]], taken[v[pair]] = v[pair], 1
            most -= 1


def _best_of_rows(start: Ints, score: Floats) -> Ints:
    chosen = np.full((len(start) - 1, PER_VERTEX), -1, dtype=np.int64)
    _insert_all(start, score, chosen)
    return chosen[chosen >= 0]


@kernel
def _insert_all(start: Ints, score: Floats, chosen: Ints) -> None:
    """Keep each row of `chosen` in descending order of score."""
    for row in range(len(chosen)):
        best = chosen[row]
        for entry in range(start[row], start[row + 1]):
            place = len(best)
            while place > 0 and (best[place - 1] < 0 or score[best[place - 1]] < score[entry]):
                place -= 1
                if place + 1 < len(best):
                    best[place + 1] = best[place]
            if place < len(best):
                best[place] = entry
