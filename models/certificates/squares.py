"""The semidefinite bound for large graphs as records. The prover has it in whole numbers."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from workbench.models.certificates.numbers import Record, ratio
from workbench.models.prover.large.low_rank.squares import Squares


def squares_records(squares: Squares, share: float) -> Iterator[Record]:
    """For a component with this share of the degree."""
    yield {
        "kind": "squares",
        "unit": ratio(Fraction(share) / Fraction(4) ** squares.shift),
        "core": squares.core,
        "rank": squares.steering.shape[1],
        "steering": squares.steering.ravel(),
        "coarseness": squares.coarseness,
    }
    leaves = squares.stars[:, 1:]
    yield {
        "kind": "stars",
        "centres": squares.stars[:, 0],
        "lengths": (leaves >= 0).sum(axis=1),
        "leaves": leaves[leaves >= 0],
        "multipliers": squares.multiplier,
    }
    yield {
        "kind": "fringe",
        "lengths": np.diff(squares.start),
        "vertices": squares.vertex,
        "numbers": squares.number,
        "mixing": squares.mixing.ravel(),
    }
    for number, row in enumerate(squares.factor):
        yield {"kind": "factor", "row": row[: number + 1]}
