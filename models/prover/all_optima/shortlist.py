"""The partitions listed so far, and the value that another must reach to join them."""

from dataclasses import dataclass, field

import numpy as np

from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints


@dataclass
class Shortlist:
    """The best `most` partitions met of those within `within` of the very best.

    Attributes:
        tie: Values closer than this are the same value.
        shown: The vertices by which partitions are told apart.
        entries: For each partition of those vertices, its value and all its labels.
        whole: False for the part that a worker lists. Its best may not be the very best, so it is
            never saturated.
    """

    within: float
    most: int
    tie: float
    shown: Ints
    entries: dict[Partition, tuple[float, Ints]] = field(default_factory=dict)
    best: float = -np.inf
    floor: float = -np.inf
    whole: bool = True
    saturated: bool = False
    """Whether the list is full of ties for the best, so that nothing more can get on it."""

    def add(self, labels: Ints, values: Floats) -> int:
        """Take in partitions, raise the floor as they allow, and count those that were new."""
        before = len(self.entries)
        for row, value in zip(labels, values.tolist(), strict=True):
            self.entries.setdefault(Partition(row[self.shown]), (value, row))
        new = len(self.entries) - before
        if new and (values.max() > self.best or len(self.entries) >= self.most):
            self.best = max(self.best, float(values.max()))
            least, ranked = self.best - self.within - self.tie, self.ranked()[: self.most]
            self.entries = {key: entry for key, entry in ranked if entry[0] >= least}
            self.floor = max(self.floor, least)
            if len(self.entries) == self.most:
                last = ranked[-1][1][0]
                self.floor = last + self.tie
                self.saturated = self.whole and last >= self.best - self.tie
        return new

    def part_above(self, floor: float) -> "Shortlist":
        """An empty list for a worker, which wants nothing below this floor."""
        return Shortlist(self.within, self.most, self.tie, self.shown, floor=floor, whole=False)

    def ranked(self) -> list[tuple[Partition, tuple[float, Ints]]]:
        """The entries, best first."""
        return sorted(self.entries.items(), key=lambda item: -item[1][0])
