"""Random numbers inside kernels (SplitMix64), seeded from the caller's generator.

Handing a NumPy `Generator` to a kernel costs as much as clustering a small graph.
"""

import numpy as np
from numpy.typing import NDArray

from workbench.instances.runtime.arrays import Ints, kernel

Stream = NDArray[np.uint64]

FITS_IN_CACHE = 2**16
BLOCK = 2**8


def new_stream(rng: np.random.Generator) -> Stream:
    """A stream whose numbers follow from one draw of `rng`."""
    return np.array([rng.integers(2**63)], dtype=np.uint64)


@kernel
def uniform(stream: Stream) -> float:
    """The next number, in [0, 1)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def shuffled(count: int, stream: Stream) -> Ints:
    """The numbers below `count` in random order."""
    order = np.zeros(count, np.int32)
    for i in range(count):
        j = int(uniform(stream) * (i + 1))
        order[i] = order[j]
        order[j] = i
    return order


@kernel
def visiting_order(count: int, stream: Stream) -> Ints:
    """A random order of vertices. A large graph goes block by block, to spare cache misses."""
    if count <= FITS_IN_CACHE:
        return shuffled(count, stream)
    order, end = np.empty(count, np.int32), 0
    for block in shuffled((count + BLOCK - 1) // BLOCK, stream):
        first = block * BLOCK
        for offset in shuffled(BLOCK if first + BLOCK <= count else count - first, stream):
            order[end] = first + offset
            end += 1
    return order
