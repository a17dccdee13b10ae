"""Multilevel clustering, refined at each level by weighted kernel k-means and local search.

The k-means objective equals the cut objective for the right kernel (`kernel_kmeans`), so the large
graph needs no eigenvectors. The cost is about O(m).
Dhillon, Guan and Kulis, IEEE Trans. Pattern Anal. Mach. Intell. 29, 1944 (2007).
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from workbench.heuristics.cuts.machinery.base_clustering import by_eigenvectors, by_merging
from workbench.heuristics.cuts.machinery.bisection import Bisector
from workbench.heuristics.cuts.machinery.coarse_graph import (
    CoarseGraph,
    Indices,
    fill_empty_parts,
    finest_level,
    leaving,
    totals,
)
from workbench.heuristics.cuts.machinery.coarsening import Matching, coarsen
from workbench.heuristics.cuts.machinery.k_way import refine_cut, refine_parts
from workbench.heuristics.cuts.machinery.kernel_kmeans import kernel_kmeans
from workbench.heuristics.cuts.machinery.packing import whole_components
from workbench.heuristics.cuts.machinery.tries import best_of
from workbench.heuristics.cuts.machinery.two_way import Effort
from workbench.heuristics.cuts.multilevel import PASSES, coarsest_size
from workbench.heuristics.random_stream import new_stream
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline

Base = Literal["merging", "spectral", "bisection"]

VERTICES_A_PART = 20
LEAST_COARSEST = 200


def graclus(
    objective: CutObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    matching: Matching = "heavy-edge",
    initial: Base | None = None,
    chain: int = 20,
    tries: int = 1,
) -> Outcome:
    """A partition for the problem's objective; for conductance, one of low normalised cut.

    Args:
        initial: How the coarsest graph is clustered: by default `bisection` for the edge cut,
            and otherwise `merging`.
        chain: The moves without a gain that the local search makes before it turns back.
        tries: Independent runs, of which the best is kept.
    """
    name, degree = objective.cut.name, objective.graph.rows.degree
    level = finest_level(
        objective.graph, degree if name in ("normalized-cut", "conductance") else None
    )
    credit = degree if name == "ratio-association" else np.zeros_like(degree)
    if name == "edge-cut" and (labels := whole_components(level, objective.capacity)) is not None:
        return Outcome(Partition(labels))
    base = initial or ("bisection" if name == "edge-cut" else "merging")
    run = _Run(objective, matching, base, chain, rng, deadline)
    return best_of(tries, lambda: run.once(level, credit), objective, deadline)


@dataclass(frozen=True)
class _Run:
    objective: CutObjective
    matching: Matching
    base: Base
    chain: int
    rng: np.random.Generator
    deadline: Deadline

    @property
    def balanced(self) -> bool:
        return self.objective.cut.balanced

    def once(self, level: CoarseGraph, credit: Floats) -> Indices:
        parts, stream = self.objective.parts, new_stream(self.rng)
        target = max(VERTICES_A_PART * parts, LEAST_COARSEST)
        if self.balanced and self.base == "bisection":
            target = coarsest_size(len(credit), self.objective.capacity)
        steps, level = coarsen(level, target, parts, self.matching, stream, self.deadline)
        credits = [credit]
        for step in steps:
            credits.append(totals(step.group, credits[-1]))
        labels = self._cluster(level, credits[-1])
        fill_empty_parts(level, labels, parts)
        while True:
            labels = self._refined(level, credits.pop(), labels)
            if not steps:
                return labels
            level, group = steps.pop()
            labels = labels.take(group)

    def _cluster(self, level: CoarseGraph, credit: Floats) -> Indices:
        parts, late = self.objective.parts, self.deadline.expired()
        if self.base == "merging" and not late:
            return by_merging(level, credit, parts)
        if self.base == "spectral" and not late:
            return by_eigenvectors(level, credit, parts, self.rng, self.deadline)
        capacity = self.objective.capacity
        if not self.balanced:  # bisection counts mass in whole units, which degrees need not be
            mass = np.ceil(level.mass * (self.objective.graph.nodes / level.mass.sum()) + 1e-9)
            level = level._replace(mass=mass)
            capacity = np.ceil(capacity * (mass.sum() / self.objective.graph.nodes)).astype(int)
        bisector = Bisector(self.matching, "greedy-growing", new_stream(self.rng), self.deadline)
        return bisector.divide(level, capacity.tolist())

    def _refined(self, level: CoarseGraph, credit: Floats, labels: Indices) -> Indices:
        parts, late = self.objective.parts, self.deadline.expired()
        stepped = labels if late else kernel_kmeans(level, credit, labels, parts)
        effort = Effort(0 if late else PASSES, self.chain)
        if not self.balanced:
            refine_parts(level, stepped, np.full(parts, np.inf), credit, effort)
            return stepped
        # At equal sizes the ratio cut is the edge cut, so its steps count if they keep the sizes.
        capacity = self.objective.capacity.astype(np.float64)
        fits = (np.bincount(stepped, level.mass, parts) <= capacity).all()
        if fits and leaving(level, stepped, parts).sum() < leaving(level, labels, parts).sum():
            labels = stepped
        refine_cut(level, labels, capacity, effort)
        return labels
