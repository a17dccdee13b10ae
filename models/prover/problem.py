"""What the prover solves: group the vertices so that the weight inside the groups is greatest."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel
from workbench.models.prover.limits import Limits


@dataclass(frozen=True, eq=False)
class DenseProblem:
    """Maximise `constant + Σ_{i≠j} weight_ij·X_ij`, where X_ij says that i and j are together.

    Attributes:
        weight: Symmetric, with a zero diagonal.
        degree: The size of each vertex's links, or of its weights if it has no link. It guides
            choices and is in no bound. It is 0 only if all the vertex's weights are.
        apart: The pairs that must not be together.
        parts: The most communities allowed, or 0 for any number.
        unit: The objective's `unit`, which scales every threshold on a value.
        limits: Any others on the communities than `apart` and `parts`.
    """

    weight: Floats
    constant: float
    degree: Floats
    apart: Flags
    parts: int = 0
    unit: float = 1.0
    limits: Limits | None = None

    @classmethod
    def of(cls, objective: PairObjective, members: Ints, parts: int = 0) -> "DenseProblem":
        """The part of the objective that comes from pairs of these vertices."""
        weight = objective.restricted(members).dense()
        constant = _clear_diagonal(weight)
        degree = objective.rows.degree[members] / objective.scale
        degree = np.where(degree > 0, degree, np.abs(weight).sum(axis=1))
        return cls(weight, constant, degree, np.zeros(weight.shape, bool), parts, objective.unit)

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self.weight)

    def value(self, labels: Ints) -> float:
        """The objective at a partition."""
        return self.constant + float(self.weight[labels[:, None] == labels].sum())

    def allows(self, labels: Ints) -> bool:
        """Whether a partition keeps to all the constraints."""
        if 0 < self.parts < len(np.unique(labels)) or self.apart[labels[:, None] == labels].any():
            return False
        return self.limits is None or self.limits.allow(labels)

    @property
    def allows_leaving(self) -> bool:
        """Whether a vertex may always leave its community for one of its own."""
        return not self.parts and (self.limits is None or self.limits.allow_leaving)

    def contracted(self, group: Ints) -> "DenseProblem":
        """The problem in which vertex v is part of the new vertex `group[v]`."""
        weight = block_sums(self.weight, group)
        constant = self.constant + _clear_diagonal(weight)
        degree = np.bincount(group, self.degree).astype(np.float64)
        apart = block_sums(self.apart.astype(np.float64), group) > 0
        limits = self.limits and self.limits.contracted(group)
        return DenseProblem(weight, constant, degree, apart, self.parts, self.unit, limits)

    def separated(self, pairs: Flags) -> "DenseProblem":
        """The problem in which these pairs are apart as well."""
        return replace(self, apart=self.apart | pairs | pairs.T)

    def without(self, pairs: Flags) -> "DenseProblem":
        """As `separated`, and their weights are gone too, from the degrees as well."""
        pairs = pairs | pairs.T
        weight = np.where(pairs, 0.0, self.weight)
        # The floor keeps a degree far above the rounding errors in its row.
        left = np.maximum(np.abs(weight).sum(axis=1), 0.01 * self.unit / self.size)
        degree = np.where(pairs.any(axis=1), np.minimum(self.degree, left), self.degree)
        return replace(self, weight=weight, degree=degree, apart=self.apart | pairs)

    def forbidden(self, value: float) -> Flags:
        """The pairs whose weight alone keeps a partition far below this value.

        Their weights would ruin a relaxation's scaling and swamp its bound with rounding error.
        Unlike a repulsion, this holds under any constraints.
        """
        gains = np.maximum(self.weight, 0).sum()
        # Twice what is needed, which leaves room for any rounding.
        return self.weight < -(gains + max(self.constant - value, 0) + 1e-9 * self.unit)

    def without_forbidden(self, value: float) -> "DenseProblem":
        """`without` those pairs."""
        forbidden = self.forbidden(value)
        return self.without(forbidden) if forbidden.any() else self

    def infeasible(self) -> bool:
        """Whether a vertex is apart from itself, too many are all apart, or a limit fails."""
        too_many = 0 < self.parts < self.size and not self.open_pairs().any()
        if too_many or self.apart.diagonal().any():
            return True
        return self.limits is not None and self.limits.exclude(self.apart)

    def open_pairs(self) -> Flags:
        """The pairs i < j that may be together."""
        return np.triu(~self.apart, 1)

    def best_left_alone(self) -> bool:
        """Whether every vertex may be alone, and no pair gains by being together."""
        allowed = self.parts == 0 or self.size <= self.parts
        allowed = allowed and (self.limits is None or self.limits.allow(np.arange(self.size)))
        return allowed and not (self.weight[self.open_pairs()] > 0).any()


@kernel
def groups_joined_by(pairs: Flags) -> Ints:
    """The connected components of a relation, numbered in order of appearance."""
    n, count = len(pairs), 0
    group, stack = np.full(n, -1), np.empty(n, np.int64)
    for first in range(n):
        if group[first] < 0:
            group[first], stack[0], height = count, first, 1
            while height:
                height -= 1
                v = stack[height]
                for u in range(first, n):
                    if group[u] < 0 and (pairs[v, u] or pairs[u, v]):
                        group[u], stack[height] = count, u
                        height += 1
            count += 1
    return group


@kernel
def block_sums(matrix: Floats, group: Ints) -> Floats:
    """A symmetric matrix summed over each pair of groups."""
    n, count = len(group), group.max() + 1
    # Over rows and then columns, so that no sum has more than n terms.
    rows, sums = np.zeros((count, n)), np.zeros((count, count))
    for i in range(n):
        row = rows[group[i]]
        for j in range(n):
            row[j] += matrix[i, j]
    for g in range(count):
        for j in range(n):
            sums[g, group[j]] += rows[g, j]
    for g in range(count):
        for h in range(g):
            sums[g, h] = sums[h, g] = (sums[g, h] + sums[h, g]) / 2
    return sums


def _clear_diagonal(matrix: Floats) -> float:
    trace = float(np.trace(matrix))
    np.fill_diagonal(matrix, 0)
    return trace
