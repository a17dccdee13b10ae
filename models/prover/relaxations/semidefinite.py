"""The semidefinite relaxation, solved by ADMM.

Maximise ⟨W, X⟩ over X in the polytope of `projection` with X − J/k positive semidefinite. ADMM
keeps two copies, X in the polytope and Y in the cone, and a multiplier Z on their difference. It
works on `s_i·s_j·X_ij` with s growing with the degree, which evens out hubs and leaves. Nothing
here needs to be accurate: `dual.evaluate` makes a valid bound of whatever it is given.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints, clipping_kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.problem import DenseProblem, block_sums
from workbench.models.prover.relaxations.dual import Dual
from workbench.models.prover.relaxations.inequalities import Inequalities, combination
from workbench.models.prover.relaxations.limit_rows import LimitRows
from workbench.models.prover.relaxations.projection import Polytope, polytope, project, short_ease
from workbench.models.prover.relaxations.separation import violated
from workbench.models.prover.relaxations.spectrum import Spectrum, mirrored

STEPS_PER_ROUND, STEPS_PER_SWAP = 9, 3
"""What holds a bound back is missing inequalities more than convergence, so they come often."""
STEPS_PER_DECOMPOSITION = 3
"""The steps between are linearised. With nine, ADMM needs more steps than that saves."""
PASSES = 2
"""Over the inequalities, in each step."""
OVER_RELAXATION = 1.6
"""ADMM converges for any value below 2, and usually fastest between 1.5 and 1.8."""
SCALE_POWER = 0.25
"""s_i is the degree to this power: halfway from no scaling to that of a normalised adjacency."""
SWAMPED = 1000
"""A degree of this many times all the weights is no guide to their scale."""
PENALTY_GROWS_FROM = 130
"""The first ρ is twice the mean size of a weight, which on a sparse graph falls like 1/n². Beyond
this many vertices it falls only like 1/n. The figure is tuned; `PLAY` lets a run correct it."""
BALANCE = 1.5
"""The penalty ρ is steered to keep ‖Z‖/ρ at this multiple of ‖Y‖."""
PLAY = 3.3
"""It stays within this factor of the value that suits the size of the weights."""
DRIFTS_FROM, DRIFT, LEAST_PENALTY = 350, 0.85, 0.02
"""Late in a long root on this many vertices, Z has settled while Y drifts among nearly equal
partitions, at a speed of 1/ρ. So ρ is also held below `DRIFT` times the ratio of their moves in a
round, as in PDLP (Applegate and others, NeurIPS 2021), and may fall to this share of that value.
After a branching Z must move again, and a low ρ would make the tree several times as large."""


@stored("basis")
class Basis(NamedTuple):
    """Where the simplex method stands. The fields are those of `Linear`."""

    pairs: Ints
    idle: Ints
    column_basis: Ints
    row_basis: Ints
    seconds: float


@stored("iterate", guides=("y", "z"))
class Iterate(NamedTuple):
    """Where a relaxation stands, free of its scaling, so that another can go on from there."""

    y: Floats
    z: Floats
    inequalities: Inequalities
    due: int = 0  # the steps that are left of a round that was begun
    basis: Basis | None = None  # of an LP that was paused
    limit_rows: LimitRows | None = None
    penalty: float = 0.0  # of a root: ρ, as a share of the value that suits the weights

    @classmethod
    def cold(cls, size: int) -> "Iterate":
        """Every vertex alone, and no multipliers."""
        return cls(np.eye(size), np.zeros((size, size)), Inequalities.none(), penalty=1.0)

    def contracted(self, group: Ints) -> "Iterate":
        """After vertex v has become `group[v]`."""
        sizes = np.bincount(group)
        y = block_sums(self.y, group) / np.outer(sizes, sizes)
        rows = self.inequalities.contracted(group)
        limit_rows = self.limit_rows and self.limit_rows.contracted(group)
        z = block_sums(self.z, group)
        return Iterate(y, z, rows, limit_rows=limit_rows, penalty=self.penalty)


class Constants(NamedTuple):
    """What ADMM needs besides its iterates, in the precision and for the ρ of one round."""

    weight: Floats  # scaled, and divided by ρ
    both: Floats  # s_i·s_j
    centre: float  # 1/k


@dataclass(eq=False)
class Semidefinite:
    """One node's relaxation. `step` through a round, then `separate`, for as long as it pays.

    Of its matrices, only the upper triangles are kept up.
    """

    problem: DenseProblem
    y: Floats  # scaled, less the scaled J/k
    mixture: Floats  # Y − Z/ρ, whose positive part is Y
    shift: Floats  # how far the inequalities' multipliers move each X_ij; set with `constants`
    ease: Floats  # 1/s²
    shape: Polytope
    rho: float
    natural: float  # the ρ that suits the size of the weights
    due: int  # the steps that are left of this round
    drifts: bool  # see `DRIFT`
    seed: int = 0  # for this round's separations
    thorough: bool = False  # whether they look across communities too
    spectrum: Spectrum | None = None  # of the mixture, when it was last decomposed
    constants: Constants | None = None  # until the round's first step
    before: tuple[Floats, Floats] | None = None  # Y and the mixture, when the round began

    @classmethod
    def of(cls, problem: DenseProblem, start: Iterate) -> "Semidefinite":
        """The relaxation, at this iterate."""
        n, rows_size = problem.size, np.abs(problem.weight).sum(axis=1)
        size = rows_size.sum() or problem.unit
        # Merging a pair of huge weight leaves that in the degree, but in no entry of the matrix.
        swamped = problem.degree > SWAMPED * size
        degree = np.where(swamped, rows_size, problem.degree)
        ease = short_ease(np.clip(degree / (degree.mean() or 1), 1e-6, None) ** (-2 * SCALE_POWER))
        rho = natural = 2 * size / n**2 * max(1, n / PENALTY_GROWS_FROM)
        both = _both(ease)
        y, z = (start.y - _centre(problem)) * both, start.z / both
        if z.any() and y.any():
            rho = _balanced(float(np.linalg.norm(z) / np.linalg.norm(y)), natural)
        if drifts := start.penalty > 0 and n >= DRIFTS_FROM:
            rho = min(rho, start.penalty * natural)
        rows = start.inequalities._replace(multiplier=start.inequalities.multiplier / rho)
        shape = polytope(rows, np.arange(len(rows.multiplier)), ease, problem.parts)
        due = start.due % STEPS_PER_ROUND or STEPS_PER_ROUND
        return cls(problem, y, y - z / rho, np.zeros(0), ease, shape, rho, natural, due, drifts)

    def step(self, precise: bool) -> bool:
        """Say whether a round is over. Single precision is nearly twice as fast, good to 1e-6."""
        constants = self.constants or self._begin_round(np.float64 if precise else np.float32)
        self.due = (self.due or STEPS_PER_ROUND) - 1
        _add_target(self.y, self.mixture, self.shift, constants, self.problem.apart)
        for _ in range(PASSES):
            self._project()
        _mix(self.y, self.mixture, self.shift, constants)
        if self.spectrum is None or self.due % STEPS_PER_DECOMPOSITION == 0:
            self.spectrum = Spectrum.of(self.mixture)
            self.y = self.spectrum.positive_part()
        else:
            self.y = self.spectrum.positive_part_near(self.mixture)
        if self.due and self.due % STEPS_PER_SWAP == 0:
            self._swap(np.random.default_rng([self.seed, self.due]))
        return not self.due

    def dual(self) -> Dual:
        """The multipliers of the last step."""
        assert self.spectrum is not None
        values, vectors, split = self.spectrum
        factor = vectors[:, :split] * np.sqrt(-self.rho * values[:split].astype(np.float64))
        return Dual(factor / np.sqrt(self.ease)[:, None], self._rows().active())

    def together(self) -> Floats:
        """How far each pair is together. Y finds better inequalities than X does."""
        return mirrored(_unscaled(self.y, np.sqrt(self.ease), _centre(self.problem)))

    def separate(self, rng: np.random.Generator, thorough: bool = False) -> None:
        """Begin a round: steer ρ by a small factor, and swap inequalities."""
        assert self.spectrum is not None
        values = self.spectrum.values.astype(float)
        ratio = np.linalg.norm(values[values < 0]) / (np.linalg.norm(values[values > 0]) + 1e-9)
        factor = np.clip(np.sqrt(_balanced(ratio * self.rho, self.natural) / self.rho), 0.7, 1.4)
        if self.before is not None:
            moves = DRIFT * _ratio_of_moves(self.y, self.mixture, *self.before)
            wanted = max(moves, LEAST_PENALTY * self.natural / self.rho)
            # A change of ρ moves Y too, so greater changes overshoot.
            factor = min(factor, np.clip(np.sqrt(wanted), 0.75, 1.2))
        self._rescale(float(factor))
        self.due, self.seed, self.constants = STEPS_PER_ROUND, int(rng.integers(2**62)), None
        self.thorough = thorough
        self._swap(rng)

    def state(self) -> Iterate:
        """The start for a relaxation of the same problem, or of a part of it."""
        paused = self.paused()
        return paused._replace(inequalities=paused.inequalities.active(), due=0)

    def paused(self) -> Iterate:
        """The start for going on with this very round, with the inequalities not yet used."""
        both = _both(self.ease)
        y, z = self.y / both + _centre(self.problem), (self.y - self.mixture) * both * self.rho
        penalty, due = self.rho / self.natural if self.drifts else 0.0, max(self.due, 1)
        return Iterate(mirrored(y), mirrored(z), self._rows(), due, penalty=penalty)

    def _begin_round(self, real: type[np.floating]) -> Constants:
        """`shift` is made anew, so that its rounding errors do not add up."""
        both = _both(self.ease)
        self.y, self.mixture = np.asarray(self.y, real), np.asarray(self.mixture, real)
        if self.drifts:
            self.before = self.y.copy(), self.mixture.copy()
        self.shift = np.asarray(self._pull() / -(both**2), real)
        weight = np.asarray(self.problem.weight / both / self.rho, real)
        self.constants = Constants(weight, np.asarray(both, real), _centre(self.problem))
        return self.constants

    def _pull(self) -> Floats:
        return combination(self.shape.inequalities, self.problem.size)[0]

    def _project(self) -> None:
        project(self.shape, self.shift.ravel())

    def _rescale(self, factor: float) -> None:
        self.rho *= factor
        self.mixture = self.y + (self.mixture - self.y) / factor
        self.shape.inequalities.multiplier[:] /= factor

    def _swap(self, rng: np.random.Generator) -> None:
        """Put violated inequalities in the place of idle ones. Neither has a part in `shift`."""
        known, parts = self.shape.inequalities, self.problem.parts
        new = violated(known, self.together(), parts, rng, self.thorough)
        used = np.append(known.multiplier > 0, np.ones(len(new.multiplier), bool))
        self.shape = polytope(known.joined(new), np.flatnonzero(used), self.ease, parts)

    def _rows(self) -> Inequalities:
        rows = self.shape.inequalities
        return rows._replace(multiplier=rows.multiplier * self.rho)


def _both(ease: Floats) -> Floats:
    return np.outer(ease**-0.5, ease**-0.5)


def _centre(problem: DenseProblem) -> float:
    return 1 / problem.parts if problem.parts else 0.0


def _balanced(ratio: float, natural: float) -> float:
    return float(np.clip(ratio / BALANCE, natural / PLAY, natural * PLAY))


@clipping_kernel
def _add_target(
    y: Floats, mixture: Floats, shift: Floats, constants: Constants, apart: Flags
) -> None:
    """Add to `shift` the point whose projection is the next X: Y + (W + Z)/ρ, unscaled."""
    weight, both, centre = constants.weight, constants.both, y.dtype.type(constants.centre)
    for i in range(len(y)):
        for j in range(np.uint64(i + 1), np.uint64(len(y))):
            target = (y[i, j] + y[i, j] - mixture[i, j] + weight[i, j]) / both[i, j] + centre
            shift[i, j] = -np.inf if apart[i, j] else shift[i, j] + target


@clipping_kernel
def _mix(y: Floats, mixture: Floats, shift: Floats, constants: Constants) -> None:
    """Take the target off again, and move the mixture by the difference between X and Y."""
    real = y.dtype.type
    weight, both, centre = constants.weight, constants.both, real(constants.centre)
    for i in range(len(y)):
        mixture[i, i] += OVER_RELAXATION * ((1 - centre) * both[i, i] - y[i, i])
        for j in range(np.uint64(i + 1), np.uint64(len(y))):
            x = min(max(shift[i, j], real(0)), real(1))
            shift[i, j] -= (y[i, j] + y[i, j] - mixture[i, j] + weight[i, j]) / both[i, j] + centre
            mixture[i, j] += real(OVER_RELAXATION) * ((x - centre) * both[i, j] - y[i, j])


@clipping_kernel
def _ratio_of_moves(y: Floats, mixture: Floats, old_y: Floats, old_mixture: Floats) -> float:
    """How far Z/ρ has moved, over how far Y has."""
    primal = dual = 1e-30
    for i in range(len(y)):
        for j in range(np.uint64(i), np.uint64(len(y))):
            move = y[i, j] - old_y[i, j]
            primal += move**2
            dual += (move - mixture[i, j] + old_mixture[i, j]) ** 2
    return float(np.sqrt(dual / primal))


@clipping_kernel
def _unscaled(y: Floats, root: Floats, centre: float) -> Floats:
    """The upper triangle of the X that Y stands for, clipped. `root` is 1/s."""
    x = np.empty(y.shape)
    for i in range(len(y)):
        x[i, i] = 1
        for j in range(np.uint64(i + 1), np.uint64(len(y))):
            x[i, j] = min(max(y[i, j] * root[i] * root[j] + centre, 0.0), 1.0)
    return x
