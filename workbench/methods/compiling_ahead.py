"""Compiling kernels before they are needed, by running methods on tiny graphs.

Numba compiles a kernel for the types that it is called with. Calling it as real work does keeps
no second list of those types.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from workbench.execution.environment import usable_cores
from workbench.execution.pools import open_pool
from workbench.heuristics.local_search.leiden import climb
from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.kernel_cache import is_compiled, writable_place
from workbench.methods.catalog import HEURISTICS
from workbench.methods.runner import run_method
from workbench.methods.warm_up import random_problem
from workbench.models.certificates.writing import prove_with_certificate
from workbench.models.prover.prove import prove
from workbench.models.prover.search.settings import Settings

VERTICES = 16
"""Enough for the prover to branch."""


def compile_heuristic(name: str, objective: str = "modularity", arcs: bool = False) -> None:
    """A built-in one, with its default options."""
    run_method(name, random_problem(objective, arcs, VERTICES))


def compile_search(settings: Settings | None = None, certified: bool = False) -> None:
    """The prover, without the heuristic that starts it and improves its partitions."""
    problem, alone = random_problem(nodes=VERTICES), Partition(np.arange(VERTICES))
    solve: Any = (
        partial(prove_with_certificate, problem) if certified else partial(prove, problem.core)
    )
    solve(Deadline(), alone, improve=lambda _, same, *__: same, settings=settings)


def compile_for_study(names: Iterable[str], problem: Problem, show: Callable[[str], None]) -> None:
    """On two cores, if the prover is among these methods and has never been compiled.

    Its largest kernel tells that. What fails here is left to the runs, which report it.
    """
    names = list(dict.fromkeys(names))
    if "prover" not in names or usable_cores() < 2 or is_compiled(climb):
        return
    kind = problem.objective.name, problem.graph.directed
    # The longest come first. `chl` then falls to the worker that has the prover's kernels.
    others = sorted(HEURISTICS.keys() & names, key=lambda name: (name != "chl", name))
    calls = [Call(compile_heuristic, "memetic", kind), Call(compile_search, None)]
    calls += [Call(compile_heuristic, name, kind) for name in others]
    with suppress(InputError), open_pool(2, threads=1) as pool:
        writable_place()  # or the study's workers could not load what these compile
        for done, _ in enumerate(pool.replies(calls), 1):
            show(f"{done} of {len(calls)} methods compiled")
