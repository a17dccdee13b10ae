"""Rewrite a quadratic objective until it only subtracts the squares of single variables.

The terms fall into blocks that share no variable. In order of preference, a block is

- one square, −p·(a·x)², whose a·x gets a variable;
- products that each have a binary factor, which McCormick's inequalities give exactly;
- concave, and so a sum of squares by Cholesky's factorisation.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.models.formulations.parameters import LARGEST_WHOLE, SPAN
from workbench.models.mip.solvers.matrix_form import PLAY, MatrixForm, rows_of

ROUNDING = 1e-12


class Separable:
    """`form` is the rewritten model. The given one must have linear rows.

    Args:
        concave: Use no McCormick inequalities, so that the relaxation stays the same.
    """

    def __init__(self, given: MatrixForm, concave: bool = False) -> None:
        span = given.upper - given.lower
        ready = given.implied | (given.integer & (span <= LARGEST_WHOLE))
        self.form = replace(given, products=(), penalty=given.penalty * ready)
        self._definitions: list[Callable[[Floats], Floats | float]] = []
        for j in np.flatnonzero(given.penalty * ~ready):
            self._add_square(given.penalty[j], np.array([j]), np.ones(1))
        for members, block in _blocks(given):
            squares = _squares(-block)
            binary = given.integer & (given.lower >= 0) & (given.upper <= 1)
            first, second = members[np.array(np.nonzero(np.triu(block)))]
            exact = (binary[first] | binary[second]).all() and np.isfinite(span[members]).all()
            if squares is not None and (len(squares) == 1 or concave or not exact):
                for weight, a in squares:
                    self._add_square(weight, members[a != 0], a[a != 0])
            elif exact and not concave:
                both = np.triu(block) + np.triu(block, 1)
                self._add_products(first, second, both[np.nonzero(both)])
            else:
                raise InputError(
                    f"the objective's terms in {given.variables[members[0]].name} are neither "
                    "convex squares nor products of a binary and a bounded variable; the solver "
                    "scip takes any quadratic terms"
                )

    def lifted(self, values: Floats) -> Floats:
        """A solution of the given model as one of `form`."""
        return np.hstack([values, *(define(values) for define in self._definitions)])

    def _add_square(self, weight: float, columns: Ints, a: Floats) -> None:
        """Subtract `weight·(a·x)²`, through a variable that is whole or else at most `SPAN`."""
        form, name, b = self.form, self.form.variables[columns[0]].name, 0.0
        if len(columns) == 1:
            columns, a, b = _definition(form, int(columns[0]))
        ends = np.sort([a * form.lower[columns], a * form.upper[columns]], axis=0).sum(axis=1) + b
        if not np.isfinite(ends).all():
            raise InputError(f"{name} is in a square, which a linear solver needs bounds for")
        largest = float(np.abs(ends).max()) or 1.0
        step = _common_step(np.append(a, b), largest) if form.integer[columns].all() else None
        unit, whole = step or largest / SPAN, step is not None
        a, b, ends = a / unit, b / unit, ends / unit
        if whole:
            a, b, ends = np.rint(a), round(b), np.rint(ends)
        row = {**dict(zip(columns.tolist(), a.tolist(), strict=True)), form.columns: -1.0}
        form = form.with_columns(*ends, integer=whole, implied=True, penalty=weight * unit**2)
        play = 0.0 if whole else PLAY
        self.form = form.with_rows(rows_of([row], form.columns), -b - play, -b + play)
        self._definitions.append(lambda x: float(a @ x[columns] + b))

    def _add_products(self, first: Ints, second: Ints, coefficients: Floats) -> None:
        """A variable z for each x·y, held on the side towards which the objective pushes it."""
        form, rows, limits = self.form, [], []
        lower, upper = form.lower, form.upper
        for z, (i, j, c) in enumerate(zip(first, second, coefficients, strict=True), form.columns):
            # For these pairs of bounds p and q, (x − p)·(y − q) has the opposite sign to c.
            sign = np.sign(c)
            q_low, q_high = (upper[j], lower[j]) if c > 0 else (lower[j], upper[j])
            for p, q in (lower[i], q_low), (upper[i], q_high):
                row = {z: sign, i: -sign * q}
                row[j] = row.get(j, 0.0) - sign * p
                rows.append({column: entry for column, entry in row.items() if entry})
                limits.append(-sign * p * q)
        corners = [p[first] * q[second] for p in (lower, upper) for q in (lower, upper)]
        form = form.with_columns(np.min(corners, 0), np.max(corners, 0), cost=coefficients)
        self.form = form.with_rows(rows_of(rows, form.columns), -np.inf, limits)
        self._definitions.append(lambda x: x[first] * x[second])


def _blocks(form: MatrixForm) -> Iterator[tuple[Ints, Floats]]:
    """The columns of each block, and the symmetric matrix B of its terms xᵀ·B·x."""
    if not form.products:
        return
    _, i, j, coefficients = zip(*form.products, strict=True)
    half = sparse.csr_array((np.array(coefficients) / 2, (i, j)), (form.columns, form.columns))
    terms = sparse.csr_array(half + half.T)
    terms.eliminate_zeros()
    labels = connected_components(terms, directed=False)[1]
    for label in np.unique(labels[np.diff(terms.indptr) > 0]):
        members = np.flatnonzero(labels == label)
        yield members, terms[members][:, members].toarray()


def _squares(matrix: Floats) -> list[tuple[float, Floats]] | None:
    """Weights p and vectors a with `matrix = Σ p·a·aᵀ`; None if it is not semidefinite."""
    squares, rest, noise = [], matrix.copy(), ROUNDING * np.abs(matrix).max()
    while (weight := rest.diagonal().max()) > noise:
        a = rest[rest.diagonal().argmax()] / weight
        rest -= weight * np.outer(a, a)
        squares.append((float(weight), a))
    return squares if np.abs(rest).max() <= noise else None


def _definition(form: MatrixForm, j: int) -> tuple[Ints, Floats, float]:
    """Variable j as a·x + b by one of the equations, where that shows more than its bounds do."""
    bounded = np.isfinite(form.upper - form.lower)
    best = np.array([j]), np.ones(1), 0.0
    equations = np.flatnonzero(form.row_lower == form.row_upper)
    for r in equations[form.matrix[equations][:, [j]].nonzero()[0]]:
        row = form.matrix[[r]].toarray()[0]
        own, row[j] = row[j], 0.0
        others = np.flatnonzero(row)
        if bounded[others].all():
            found = others, -row[others] / own, float(form.row_upper[r] / own)
            if form.integer[others].all():
                return found
            best = best if bounded[j] else found
    return best


def _common_step(numbers: Floats, largest: float) -> float | None:
    """What they are all whole multiples of, if `largest` is no more than `LARGEST_WHOLE` of it."""
    shares = numbers / largest
    steps = math.lcm(*(Fraction(x).limit_denominator(LARGEST_WHOLE).denominator for x in shares))
    if steps > LARGEST_WHOLE or np.abs(shares - np.rint(shares * steps) / steps).max() > ROUNDING:
        return None
    return largest / steps
