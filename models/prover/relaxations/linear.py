"""The pair LP as a node's relaxation, for long thin graphs.

On a chain, ADMM moves information only a few vertices a step, while the simplex method solves the
LP outright; and there the LP is about as tight. A pair gets a column once it has a positive weight
or is in an inequality. The others stay at 0, which is their best value.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.drivers.pair_relaxation import IDLE_ROUNDS, SLACK
from workbench.models.mip.drivers.stars import violated_triangles
from workbench.models.mip.solvers.highs import LinearProgram
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import Dual
from workbench.models.prover.relaxations.inequalities import Inequalities, right_sides, terms
from workbench.models.prover.relaxations.semidefinite import Basis, Iterate
from workbench.models.prover.relaxations.separation import violated

LEAST_LENGTH = 20
GREATEST_WIDTH = 5
TRIANGLES_PER_CENTRE = 50
SECONDS_PER_STEP = 1.0
AT_ZERO, BASIC = 0, 1


def is_thin(problem: DenseProblem) -> bool:
    """Whether the positive pairs form a graph with a long diameter and few vertices across it."""
    if problem.parts or problem.size <= LEAST_LENGTH:
        return False
    return has_thin_links(sparse.csr_array(problem.weight > 0))


def has_thin_links(links: sparse.csr_array) -> bool:
    """The same for the graph with this adjacency matrix."""
    end, length = 0, 0.0
    for _ in range(2):  # the vertex farthest from any other is near one end of a diameter
        hops = np.nan_to_num(shortest_path(links, unweighted=True, indices=end), posinf=0)
        end, length = int(hops.argmax()), hops.max()
    return length >= max(LEAST_LENGTH, links.shape[0] / GREATEST_WIDTH)


@dataclass(eq=False)
class Linear:
    """One node's LP, used like `Semidefinite`. No solver outlives a step; its basis does."""

    problem: DenseProblem
    margin: float
    x: Floats
    pairs: Ints  # of each column, as i·n + j
    inequalities: Inequalities
    idle: Ints  # for how many rounds each inequality has been slack
    column_basis: Ints
    row_basis: Ints
    seconds: float = SECONDS_PER_STEP

    @classmethod
    def of(cls, problem: DenseProblem, start: Iterate, margin: float) -> "Linear":
        """The LP with this iterate's inequalities, and its basis if it has one."""
        if start.basis is not None:
            rows, stands = start.inequalities, start.basis._asdict()
            return cls(problem, margin, start.y, inequalities=rows, **stands)
        pairs, none = np.flatnonzero((problem.weight > 0) & problem.open_pairs()), np.zeros(0, int)
        x, basis = np.eye(problem.size), np.full(len(pairs), AT_ZERO)
        linear = cls(problem, margin, x, pairs, Inequalities.none(), none, basis, none)
        linear._add(start.inequalities)
        return linear

    def step(self, precise: bool) -> bool:
        """Some seconds of the simplex method. Say whether it has reached the optimum."""
        weight, apart = self.problem.weight.flat[self.pairs], self.problem.apart.flat[self.pairs]
        program = LinearProgram(
            2 * weight, np.zeros(len(weight)), np.where(apart, 0.0, 1.0), self.margin
        )
        rows = self.inequalities
        program.add_rows(self._left_sides(rows)[:, self.pairs], right_sides(rows, 0))
        program.start_from(self.column_basis, self.row_basis)
        deadline = Deadline(self.seconds)
        values, multipliers, _ = program.solve_lp(deadline)
        self.column_basis, self.row_basis = program.basis()
        if deadline.cut_short:
            self.seconds += SECONDS_PER_STEP  # or setting out from the basis might take them all
            return False
        rows.multiplier[:] = np.maximum(multipliers, 0) / 2
        x = np.zeros_like(self.x)
        x.flat[self.pairs] = values
        self.x, self.seconds = np.eye(len(x)) + x + x.T, SECONDS_PER_STEP
        return True

    def dual(self) -> Dual:
        """The LP's multipliers, with no semidefinite term."""
        return Dual(np.zeros((self.problem.size, 0)), self.inequalities.active())

    def together(self) -> Floats:
        """X: how far each pair is together."""
        return self.x

    def separate(self, rng: np.random.Generator, thorough: bool = False) -> None:
        """Drop long-idle inequalities. Add triangles, and longer ones once those are scarce."""
        rows = self.inequalities
        slack = right_sides(rows, 0) - self._left_sides(rows) @ self.x.ravel()
        idle = np.where(slack > SLACK, self.idle + 1, 0)
        kept = np.flatnonzero(idle < IDLE_ROUNDS)
        self.inequalities = rows.chosen(kept)
        self.idle, self.row_basis = idle[kept], self.row_basis[kept]

        positive = (self.problem.weight > 0) & ~self.problem.apart
        found = violated_triangles(self.x, positive, TRIANGLES_PER_CENTRE, Deadline())
        count, n = len(found), len(self.x)
        entries = np.tile([-1.0, 1.0, 1.0], count), found.ravel(), 3 * np.arange(count + 1)
        rows = Inequalities.of(sparse.csr_array(entries, (count, n)), np.zeros(count))
        scarce = count <= n / 10
        self._add(rows.joined(violated(rows, self.x, 0, rng, thorough)) if scarce else rows)

    def state(self) -> Iterate:
        """The start for a relaxation of the same problem, or of a part of it."""
        return Iterate(self.x, np.zeros_like(self.x), self.inequalities)

    def paused(self) -> Iterate:
        """With the basis, since solving the LP anew may take longer than a whole run."""
        basis = Basis(self.pairs, self.idle, self.column_basis, self.row_basis, self.seconds)
        return self.state()._replace(basis=basis)

    def _add(self, rows: Inequalities) -> None:
        new, count = np.setdiff1d(self._left_sides(rows).indices, self.pairs), len(rows.multiplier)
        self.pairs = np.append(self.pairs, new)
        self.column_basis = np.append(self.column_basis, np.full(len(new), AT_ZERO))
        self.inequalities = self.inequalities.joined(rows)
        self.row_basis = np.append(self.row_basis, np.full(count, BASIC))
        self.idle = np.append(self.idle, np.zeros(count, int))

    def _left_sides(self, rows: Inequalities) -> sparse.csr_array:
        n = self.problem.size
        return sparse.csr_array(terms(rows, n), (len(rows.multiplier), n * n))
