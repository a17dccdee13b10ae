"""The pair model by cutting planes: an LP that gains star cuts, then a MIP if that is not enough.

Of the triangle rows x_ij + x_jk − x_ik ≤ 1, those with w_ij > 0 or w_jk > 0 suffice. Take a binary
X that satisfies them, and the components of its chosen pairs of positive weight. By induction along
a path, X chooses every pair inside a component; and those it chooses between components add
nothing. So the components score at least as much as X. Even these rows are added only if violated.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import stands
from workbench.models.formulations.variants import Rows
from workbench.models.incumbent import NO_CONDITIONS, Conditions, Incumbent
from workbench.models.mip.drivers.pair_model import solve_pair_model
from workbench.models.mip.drivers.pair_relaxation import TRIANGLES_PER_ROUND, PairRelaxation
from workbench.models.mip.drivers.stars import violated_stars, violated_triangles
from workbench.models.mip.solvers.backend import HIGHS, Solver

MOST_VERTICES = 1000
"""Half a million columns."""
MOST_IN_PYOMO = {"all": 64, "sparse": 120, "lazy": 120}
"""Building such a model takes a few seconds, during which no deadline is looked at."""
MOST_LEAVES = 8
STARS_PER_CENTRE = 20
SCARCE = 3
"""Stars are sought when no more than this many triangles a vertex are violated."""
PATIENCE = 20
LEAST_PROGRESS = 0.01
"""The LP gives way to the MIP when `PATIENCE` rounds close less than this share of the gap."""


def solve_pairs(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    solver: Solver = HIGHS,
    *,
    rows: Rows | None = None,
    conditions: Conditions = NO_CONDITIONS,
) -> Outcome:
    """The optimum. Lazy rows are the default on HiGHS, and all rows on any other solver.

    Under constraints the model is always the Pyomo one, by default with all rows.

    The cutting planes report their `lp_rounds`, `mip_rounds` and final `cuts`.
    """
    if not solver.warm_start:
        start = Partition(range(objective.nodes))
    if conditions.constraints or _through_pyomo(solver, rows):
        return solve_pair_model(objective, deadline, start, solver, rows or "all", conditions)
    incumbent = Incumbent(objective, start)
    relaxation = PairRelaxation(objective, solver)
    if solver.root_only:
        return _root(relaxation, incumbent, deadline)
    lp_rounds = _cut(relaxation, incumbent, deadline)
    mip_rounds = _branch(relaxation, incumbent, deadline)
    rounds = {"lp_rounds": lp_rounds, "mip_rounds": mip_rounds, "cuts": relaxation.cuts}
    return incumbent.outcome(None, **rounds, **relaxation.figures(deadline))


def check_size(
    objective: PairObjective, solver: Solver, rows: Rows | None, constrained: bool = False
) -> None:
    """Refuse a graph that makes too large a model."""
    objective.require_at_most(MOST_VERTICES, "the pair model", "the prover")
    if constrained:
        about = f"under constraints, the pair model with rows={rows or 'all'}"
        check_rows(rows)
        objective.require_at_most(MOST_IN_PYOMO[rows or "all"], about, "the prover")
    elif _through_pyomo(solver, rows):
        about = f"the pair model with rows={rows or 'all'} on {solver.name}"
        instead = "rows=lazy on highs, or export it"
        objective.require_at_most(MOST_IN_PYOMO[rows or "all"], about, instead)


def check_rows(rows: Rows | None) -> None:
    """Refuse those that cannot hold constraints."""
    if rows == "sparse":
        raise InputError(
            "rows=sparse leaves out triangles that the constraints need; use rows=all or rows=lazy"
        )


def _through_pyomo(solver: Solver, rows: Rows | None) -> bool:
    return solver.name != "highs" or rows in ("all", "sparse")


def _cut(relaxation: PairRelaxation, incumbent: Incumbent, deadline: Deadline) -> int:
    """Add cuts to the LP for as long as they help, and count the rounds."""
    positive = relaxation.positive
    together: Floats | None = positive.astype(np.float64)  # the optimum under no rows
    bounds: list[float] = []
    while together is not None:
        incumbent.offer(_rounded(together, positive))
        stands(incumbent.value, None if incumbent.proven else incumbent.bound)
        if incumbent.proven or _stalled(bounds, incumbent.value):
            break
        stars = _violated_cuts(together, positive, deadline)
        if len(stars) == 0 or deadline.expired():
            break
        relaxation.drop_idle_cuts()
        relaxation.add(stars)
        together, bound = relaxation.solve_lp(deadline)
        incumbent.tighten(bound)
        bounds.append(incumbent.bound)
    return len(bounds)


def _root(relaxation: PairRelaxation, incumbent: Incumbent, deadline: Deadline) -> Outcome:
    """The LP alone: with all the triangles for the root bound, and then with the stars."""
    root, margin = relaxation.root_bound(deadline), incumbent.objective.precision.margin
    while relaxation.together is not None and not relaxation.rounds.stalled(margin):
        stars = _violated_cuts(relaxation.together, relaxation.positive, deadline)
        if len(stars) == 0 or deadline.expired():
            break
        relaxation.drop_idle_cuts()
        relaxation.add(stars)
        relaxation.solve_lp(deadline)
    incumbent.tighten(relaxation.rounds.bound)
    figures = relaxation.size_and_rounds() | ({} if root is None else {"root_bound": root})
    if not deadline.cut_short and relaxation.optimum is not None:
        figures |= {"bound_after_cuts": relaxation.optimum, "binding": relaxation.binding()}
    return incumbent.outcome(None, **figures)


def _stalled(bounds: list[float], value: float) -> bool:
    if len(bounds) <= PATIENCE:
        return False
    return bounds[-1 - PATIENCE] - bounds[-1] < LEAST_PROGRESS * (bounds[-1] - value)


def _branch(relaxation: PairRelaxation, incumbent: Incumbent, deadline: Deadline) -> int:
    """Solve as a MIP, again and again, until its optimum violates no triangle."""
    rounds, positive = 0, relaxation.positive
    while not (incumbent.proven or deadline.expired()):
        solutions, bound, finished = relaxation.solve_mip(incumbent.partition, deadline)
        rounds += 1
        incumbent.tighten(bound)
        for together in solutions:
            incumbent.offer(_rounded(together, positive))
        if incumbent.proven or not finished:
            break
        stands(incumbent.value, incumbent.bound)
        found = [_violated_cuts(x, positive, deadline) for x in solutions]
        stars = np.unique(np.concatenate(found), axis=0)
        if len(stars) == 0:
            break
        relaxation.add(stars)
    return rounds


def _violated_cuts(together: Floats, positive: Flags, deadline: Deadline) -> Ints:
    """Triangles, and stars too once triangles are scarce. Early stars only slow the LP down."""
    triangles = violated_triangles(
        together, positive, TRIANGLES_PER_ROUND // len(together), deadline
    )
    cuts = np.pad(triangles, ((0, 0), (0, MOST_LEAVES - 2)), constant_values=-1)
    if len(triangles) > SCARCE * len(together):
        return cuts
    stars = violated_stars(together, MOST_LEAVES, STARS_PER_CENTRE, deadline)
    return np.concatenate([cuts, stars[stars[:, 3] >= 0]])


def _rounded(together: Floats, positive: Flags) -> Partition:
    """The components of the chosen pairs of positive weight."""
    return Partition(connected_components(sparse.csr_array(positive & (together > 0.5)))[1])
