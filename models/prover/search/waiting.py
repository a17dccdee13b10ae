"""The nodes that wait for their turn: highest bound first, in bounded memory.

Nodes that do not fit in memory go to disk. When that is full too, the search goes depth first,
which closes nodes about as fast as it opens them.
"""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.node import Node, Phase
from workbench.models.prover.search.records import RecordFile, node_bytes, node_from

MEMORY_BYTES = 2**30
DISK_BYTES = 2**33


def ceiling(node: Node) -> float:
    """No partition that the node stands for scores more."""
    return max(node.bound, node.excluded)


class Waiting:
    """A heap by bound, and before it a stack of the nodes that are paused or found no room."""

    def __init__(self, root: DenseProblem, spills: bool = True) -> None:
        self._root, self._spills = root, spills
        self._stack: list[Node] = []
        self._heap: list[tuple[float, int]] = []  # minus the bound, and the key
        self._keys = count()
        self._in_memory: dict[int, tuple[Node, int]] = {}
        self._bytes = 0
        self._on_disk = RecordFile()
        self._disk_room = DISK_BYTES

    def __len__(self) -> int:
        return len(self._stack) + len(self._heap)

    def __iter__(self) -> Iterator[Node | bytes]:
        yield from self._stack
        yield from (node for node, _ in self._in_memory.values())
        yield from map(self._on_disk.read, self._on_disk.lengths)

    @property
    def bound(self) -> float:
        """The highest of their bounds."""
        return max([-self._heap[0][0] if self._heap else -np.inf, *map(ceiling, self._stack)])

    def add(self, node: Node) -> None:
        """Let a node wait. It must not be changed until it is taken."""
        key = next(self._keys)
        if node.phase is Phase.NEW and self._stored(key, node):
            heapq.heappush(self._heap, (-ceiling(node), key))
        else:
            self._stack.append(node)

    def take(self) -> Node:
        """Remove the next node."""
        if self._stack:
            return self._stack.pop()
        _, key = heapq.heappop(self._heap)
        if key not in self._in_memory:
            return node_from(self._on_disk.pop(key), self._root)
        node, size = self._in_memory.pop(key)
        self._bytes -= size
        return node

    def _stored(self, key: int, node: Node) -> bool:
        size = size_of(node) if self._spills else 0
        if self._bytes + size <= MEMORY_BYTES:
            self._in_memory[key] = node, size
            self._bytes += size
            return True
        if self._on_disk.size >= self._disk_room:
            return False
        if not (kept := self._on_disk.put(key, node_bytes(node))):
            self._disk_room = self._on_disk.size
        return kept


def size_of(value: object) -> int:
    """About the bytes that it holds, counting in full the arrays that it shares with others."""
    if isinstance(value, np.ndarray):
        return 128 + value.nbytes
    if isinstance(value, list | tuple):
        return 64 + sum(map(size_of, value))
    if isinstance(value, int) or not hasattr(value, "__dict__"):
        return 32
    return size_of(list(vars(value).values()))
