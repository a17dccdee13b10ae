"""A model as arrays: what every solver is given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from workbench.instances.runtime.arrays import Flags, Floats

PLAY = 3e-9
"""A row with a real degree sum d is widened by this much, which can only raise the bound.

A solver divides a row's residual by a coefficient to fix a binary. If the row were exact, rounding
error over the degree of a very light vertex could fix it wrongly and cut off the optimum.
"""
LEEWAY = 2e-5
"""A solution may miss a row by this share of its terms. GLPK takes 1e-5 for a whole number."""
OBJECTIVE = -1


class QuadraticTerm(NamedTuple):
    """The term `coefficient·x_i·x_j` of a row, or of the `OBJECTIVE`."""

    row: int
    i: int
    j: int
    coefficient: float


@dataclass(frozen=True)
class MatrixForm:
    """Maximise `constant + cost·x − penalty·x²` subject to `row_lower ≤ matrix·x ≤ row_upper`.

    Attributes:
        variables: The Pyomo variables of the first columns. Any others are ours.
        implied: The degree sums. The binaries settle them, so they need no branching.
        products: The quadratic terms that `penalty` cannot express.
        uncounted: The numbers of the rows that are no part of the formulation.
    """

    variables: Sequence[Any]
    lower: Floats
    upper: Floats
    integer: Flags
    implied: Flags
    constant: float
    cost: Floats
    penalty: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    products: Sequence[QuadraticTerm] = ()
    uncounted: Sequence[int] = ()

    @property
    def columns(self) -> int:
        """The number of variables."""
        return len(self.cost)

    def with_columns(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        integer: ArrayLike = False,
        implied: ArrayLike = False,
        cost: ArrayLike = 0.0,
        penalty: ArrayLike = 0.0,
    ) -> "MatrixForm":
        """With more variables, which are in no row as yet."""
        names = "lower", "upper", "integer", "implied", "cost", "penalty"
        added = np.broadcast_arrays(lower, upper, integer, implied, cost, penalty)
        arrays: dict[str, Any] = {
            name: np.append(getattr(self, name), more)
            for name, more in zip(names, added, strict=True)
        }
        old, shape = self.matrix, (len(self.row_upper), len(arrays["cost"]))
        matrix = sparse.csr_array((old.data, old.indices, old.indptr), shape)
        return replace(self, matrix=matrix, **arrays)

    def with_rows(self, rows: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> "MatrixForm":
        """With `lower ≤ rows·x ≤ upper` too."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, rows], format="csr"),
            row_lower=np.append(self.row_lower, np.broadcast_to(lower, rows.shape[0])),
            row_upper=np.append(self.row_upper, np.broadcast_to(upper, rows.shape[0])),
        )

    def with_square_columns(self) -> "MatrixForm":
        """Each square in the objective becomes a new variable t. The caller must add t ≥ d²."""
        squared = self.penalty > 0
        largest = np.maximum(self.lower[squared] ** 2, self.upper[squared] ** 2)
        linear = replace(self, penalty=0 * self.penalty)
        return linear.with_columns(0.0, largest, cost=-self.penalty[squared])

    def with_squares(self, values: Floats) -> Floats:
        """A solution as one of `with_square_columns`."""
        return np.append(values, values[self.penalty > 0] ** 2)

    def objective(self, values: Floats) -> float:
        """The objective of a solution, without the constant."""
        quadratic = self._products_by_row(values)[OBJECTIVE] - self.penalty @ values**2
        return float(self.cost @ values + quadratic)

    def admits(self, values: Floats) -> bool:
        """Whether these values are a solution, to a solver's tolerances."""
        sizes = np.maximum(np.abs(values), 1)
        outside = np.maximum(self.lower - values, values - self.upper)
        fraction = np.abs(values - np.rint(values)) * (self.integer & ~self.implied)
        activity = self.matrix @ values + self._products_by_row(values)[:OBJECTIVE]
        missed = np.maximum(self.row_lower - activity, activity - self.row_upper)
        return bool(
            (outside <= LEEWAY * sizes).all()
            and (fraction <= LEEWAY).all()
            and (missed <= LEEWAY * (1 + abs(self.matrix) @ sizes)).all()
        )

    def plainly_infeasible(self) -> bool:
        """Crossed bounds, or a false row without variables. Some solvers take these for errors."""
        empty = np.diff(self.matrix.indptr) == 0
        empty[[product.row for product in self.products if product.row >= 0]] = False
        false = np.maximum(self.row_lower, -self.row_upper)[empty] > 1e-9
        crossed = (self.lower > self.upper).any() or (self.row_lower > self.row_upper).any()
        return bool(false.any() or crossed)

    def size(self) -> dict[str, int]:
        """The figures of a paper's table."""
        entries = np.diff(self.matrix.indptr)
        quadratic = sum(product.row != OBJECTIVE for product in self.products)
        return {
            "model_variables": self.columns,
            "model_constraints": len(entries) - len(self.uncounted),
            "model_nonzeros": int(entries.sum() - entries[list(self.uncounted)].sum()) + quadratic,
        }

    def values(self) -> Floats:
        """What the model's variables hold now; NaN for one that holds nothing."""
        held = np.array([v.value for v in self.variables], dtype=np.float64)
        return np.append(held, np.full(self.columns - len(held), np.nan))

    def load(self, values: Floats, whole: bool = True) -> None:
        """Put a solution into the model's variables, with the integers made `whole`."""
        rounded = np.where(self.integer & whole, np.rint(values) + 0.0, values).tolist()
        for variable, value in zip(self.variables, rounded, strict=False):
            variable.set_value(value, skip_validation=True)

    def _products_by_row(self, values: Floats) -> Floats:
        sums = np.zeros(len(self.row_upper) + 1)
        for row, i, j, coefficient in self.products:
            sums[row] += coefficient * values[i] * values[j]
        return sums


def rows_of(rows: Sequence[dict[int, float]], columns: int) -> sparse.csr_array:
    """A matrix from the coefficients of each row, by column."""
    starts = np.cumsum([0, *map(len, rows)])
    entries = np.array([entry for row in rows for entry in row.values()], dtype=np.float64)
    indices = np.array([column for row in rows for column in row], dtype=np.int64)
    return sparse.csr_array((entries, indices, starts), (len(rows), columns))
