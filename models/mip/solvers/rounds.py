"""What a cutting-plane method reports: its rounds, and the rows that bind at its last optimum."""

import math
from collections.abc import Sequence

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats

PATIENCE = 50
"""Cutting planes have stalled when this many rounds gain less than the margin."""
TIGHT = 1e-6
"""A row is tight within this, and a multiplier below this share of the margin is zero."""

Binding = dict[str, dict[str, int]]


def binding_by_family(
    families: Sequence[str], tight: Flags, multipliers: Floats, margin: float
) -> Binding:
    """For each family of rows, how many it has, how many are tight, and how many have a dual."""
    names, priced = np.array(families), np.abs(multipliers) > TIGHT * margin
    return {
        name: {
            "rows": int((own := names == name).sum()),
            "tight": int(tight[own].sum()),
            "nonzero_dual": int(priced[own].sum()),
        }
        for name in dict.fromkeys(families)
    }


class CuttingRounds:
    """The solves of a cutting-plane method: the rows that were added before each, and its bound."""

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._bounds: list[float] = []
        self._waiting = 0

    def __len__(self) -> int:
        return len(self._rows)

    def added(self, rows: int) -> None:
        """These go into the next solve."""
        self._waiting += rows

    def solved(self, bound: float) -> None:
        """A round has ended with this bound."""
        self._rows.append(self._waiting)
        self._bounds.append(min(bound, self.bound))
        self._waiting = 0

    @property
    def bound(self) -> float:
        """The least so far."""
        return self._bounds[-1] if self._bounds else math.inf

    def stalled(self, margin: float) -> bool:
        """Whether the bound has stopped falling."""
        return len(self) > PATIENCE and self._bounds[-1 - PATIENCE] - self._bounds[-1] < margin

    def figures(self) -> dict[str, object]:
        """For a result's details."""
        bounds = [bound if math.isfinite(bound) else None for bound in self._bounds]
        return {
            "rounds": len(self),
            "rows_added": sum(self._rows),
            "round_rows": list(self._rows),
            "round_bounds": bounds,
        }
