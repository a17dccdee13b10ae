"""All that a search needs to go on."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from workbench.instances.runtime.arrays import Ints
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.waiting import Waiting, ceiling


@dataclass(eq=False)
class Frontier:
    """The open nodes, the incumbent with its value, and a bound on all that was `dropped`.

    An open node is `waiting`, or it is `taken` and being worked on, here or in another process.
    """

    waiting: Waiting
    labels: Ints
    value: float
    dropped: float = -np.inf
    visited: int = 0
    taken: list[Node] = field(default_factory=list)

    @property
    def open(self) -> int:
        """The number of open nodes."""
        return len(self.waiting) + len(self.taken)

    @property
    def bound(self) -> float:
        """No partition scores more."""
        return max(self.value, self.dropped, self.waiting.bound, *map(ceiling, self.taken))

    def take(self) -> Node:
        """The next node to work on. It stays open until it is replaced."""
        self.taken.append(self.waiting.take())
        return self.taken[-1]

    def replace(self, node: Node, others: Iterable[Node], dropped: float = -np.inf) -> None:
        """All that is left of a taken node is in these others, or scores at most `dropped`."""
        self.dropped = max(self.dropped, dropped)
        for other in others:
            self.waiting.add(other)
        self.taken.remove(node)
