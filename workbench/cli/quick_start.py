"""When `solve` and `run` may answer without compiling first."""

import os
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.instances.runtime.uncompiled import Allowance

MOST_VERTICES = 100
"""Up to here, no single call of an uncompiled kernel takes more than about a second."""
SECONDS = 3.0
"""About half of what compiling those kernels takes. It is all that a hard graph can lose."""


def quick_start(graph: "Graph", must_compile: bool) -> "AbstractContextManager[Allowance]":
    """The block in which to make the run.

    Args:
        must_compile: Whether speed could change the answer, as under a time limit, or the time
            is stored, or a user's code could start runs of its own.
    """
    from workbench.instances.runtime.uncompiled import uncompiled_for

    must_compile = must_compile or bool(os.environ.get("WORKBENCH_ALWAYS_COMPILE"))
    return uncompiled_for(0.0 if must_compile or graph.nodes > MOST_VERTICES else SECONDS)
