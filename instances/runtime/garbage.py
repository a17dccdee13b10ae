"""Sparing Python's collector of cycles, where many objects are made and few are dropped.

It otherwise takes about an eighth of the time of importing and of compiling.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused(tidy: bool = False) -> Iterator[None]:
    """What the block makes then counts as old, so that no timed run inherits its collection.

    Args:
        tidy: First collect the cycles that it dropped, unless an outer block has paused already.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        if tidy:
            gc.collect(0)
        gc.freeze()
        gc.unfreeze()  # into the oldest generation, without a look at any object
        gc.enable()
