"""A binary heap of communities, each ranked by the best merge that it has on offer."""

import numpy as np

from workbench.instances.runtime.arrays import Records, kernel

OFFER = np.dtype([("gain", "f8"), ("rank", "i8"), ("owner", "i8")])


@kernel
def precedes(gain: float, rank: int, other_gain: float, other_rank: int) -> bool:
    """The order of merges: highest gain first, and among equal gains the lowest rank."""
    return (gain > other_gain) | ((gain == other_gain) & (rank < other_rank))


@kernel
def push(heap: Records, size: int, gain: float, rank: int, owner: int) -> int:
    """Add an offer to the first `size`, and return the new size."""
    _rise(heap, size, gain, rank, owner)
    return size + 1


@kernel
def pop(heap: Records, size: int) -> int:
    """Remove `heap[0]`, and return the new size."""
    last, hole, child = size - 1, 0, 1
    while child < last:
        left, right = heap[child], heap[child + 1]
        child += precedes(right["gain"], right["rank"], left["gain"], left["rank"])
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    _rise(heap, hole, heap[last]["gain"], heap[last]["rank"], heap[last]["owner"])
    return last


@kernel
def _rise(heap: Records, hole: int, gain: float, rank: int, owner: int) -> None:
    """Put an offer in the hole, or as far above it as it belongs."""
    while hole > 0:
        above = heap[(hole - 1) // 2]
        if not precedes(gain, rank, above["gain"], above["rank"]):
            break
        heap[hole] = above
        hole = (hole - 1) // 2
    heap[hole]["gain"], heap[hole]["rank"], heap[hole]["owner"] = gain, rank, owner
