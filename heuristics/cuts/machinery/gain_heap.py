"""A binary heap of vertices whose keys can change. Of equal keys the newest tends to come first.

`heap[1]` is the top, and `heap[0]` holds the size. `place[v]` is 0 for a vertex outside the heap.
"""

import numpy as np

from workbench.heuristics.cuts.machinery.coarse_graph import Indices
from workbench.instances.runtime.arrays import Records, kernel

ENTRY = np.dtype([("key", "f8"), ("vertex", "i8")])


@kernel
def new_heap(room: int) -> Records:
    """An empty heap."""
    heap = np.empty(room + 2, ENTRY)
    heap[0]["vertex"] = 0
    return heap


@kernel
def size(heap: Records) -> int:
    """How many vertices it holds."""
    return heap[0]["vertex"]


@kernel
def put(heap: Records, place: Indices, v: int, key: float) -> None:
    """Add a vertex, or change its key."""
    hole, one = np.uint64(place[v]), np.uint64(1)
    if hole == 0:
        heap[0]["vertex"] += 1
        hole = np.uint64(heap[0]["vertex"])
    elif key < heap[hole]["key"]:
        last, child = np.uint64(heap[0]["vertex"]), hole + hole
        while child <= last:
            child += np.uint64((child < last) & (heap[child + one]["key"] > heap[child]["key"]))
            if heap[child]["key"] <= key:
                break
            heap[hole] = heap[child]
            place[np.uint64(heap[hole]["vertex"])] = hole
            hole, child = child, child + child
    while hole > one and heap[hole >> one]["key"] <= key:
        heap[hole] = heap[hole >> one]
        place[np.uint64(heap[hole]["vertex"])] = hole
        hole >>= one
    heap[hole]["key"], heap[hole]["vertex"], place[v] = key, v, hole


@kernel
def take(heap: Records, place: Indices) -> int:
    """Remove the top vertex, and return it."""
    top, last = heap[1]["vertex"], np.uint64(heap[0]["vertex"])
    hole, child, one = np.uint64(1), np.uint64(2), np.uint64(1)
    heap[0]["vertex"] -= 1
    while child < last:
        child += np.uint64(heap[child + one]["key"] > heap[child]["key"])
        if heap[child]["key"] <= heap[last]["key"]:
            break
        heap[hole] = heap[child]
        place[np.uint64(heap[hole]["vertex"])] = hole
        hole, child = child, child + child
    heap[hole] = heap[last]
    place[np.uint64(heap[hole]["vertex"])] = hole
    place[top] = 0
    return top


@kernel
def clear(heap: Records, place: Indices) -> None:
    """Remove every vertex."""
    for hole in range(1, heap[0]["vertex"] + 1):
        place[heap[hole]["vertex"]] = 0
    heap[0]["vertex"] = 0
