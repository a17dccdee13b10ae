"""Why a partition misses the optimum, and the landscape in which it lies."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.catalog import MODULARITY, find_pair_objective
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, check_time_limit, graceful_interrupt
from workbench.instances.status import Status
from workbench.methods.catalog import HEURISTICS
from workbench.methods.exact.solving import solve_problem
from workbench.methods.method import resolve_method
from workbench.methods.names import unique_names
from workbench.methods.runner import run_method
from workbench.options.solving import SolveOptions
from workbench.validation.misses.explanation import Explanation, explain_miss
from workbench.validation.misses.landscape import Landscape, check_size, map_landscape


def explain(
    graph: Any,
    partition: Any,
    optimum: Any = None,
    *,
    resolution: float = 1.0,
    time_limit: float | None = None,
) -> Explanation:
    """Say what a partition wrongly merged, split or misplaced, and what each mistake costs.

    Args:
        partition: The partition to explain, in any form that `communities` may have.
        optimum: The partition to compare it with. By default the optimum is proven first.

    Raises:
        InputError: If the optimum is not proven within the time limit.

    >>> print(explain("path:nodes=4", [0, 0, 0, 1]))
    The partition scores 0.222222 less than the optimum.
    Misplaced: vertex 2 is in the community that contains vertex 1 and belongs in the community that contains vertex 3, which costs 0.222222.
    A single move would have gained 0.222222: vertex 2 into the community that contains vertex 3.
    A single merge would have gained 0.055556: vertex 3 into the community that contains vertex 1.
    No single split would have helped.
    """  # noqa: E501
    with modularity_alone("explain"):
        loaded = load(graph)
    problem = Problem(loaded, find_pair_objective(MODULARITY, resolution))
    found = as_partition(loaded, partition)
    if optimum is None:
        with graceful_interrupt():
            optimum = solve_problem(problem, SolveOptions(time_limit=time_limit))
        if optimum.status != Status.OPTIMAL:
            raise InputError(
                f"{loaded.title}: the optimum is not proven ({optimum.status}); "
                "pass the partition to compare with as `optimum`"
            )
    return explain_miss(loaded, found, as_partition(loaded, optimum), resolution)


def landscape(
    graph: Any,
    methods: Iterable[str | Callable[..., Any]] | None = None,
    *,
    seed: int | None = None,
    resolution: float = 1.0,
    time_limit: float | None = None,
) -> Landscape:
    """Score every partition of a graph of at most 16 vertices, and rank heuristics among them.

    Args:
        methods: Heuristics, as `run` takes them. By default all the built-in ones run.

    >>> found = landscape("cycle:nodes=6", ["cnm"])
    >>> found.partitions, found.local_optima, found.ranks[0].rank
    (203, 6, 1)
    """
    with modularity_alone("landscape"):
        loaded = load(graph)
    check_size(loaded)
    check_time_limit(time_limit)
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    resolved = [resolve_method(each) for each in (HEURISTICS if methods is None else methods)]
    labels = unique_names([method.label for method in resolved])
    problem = Problem(loaded, find_pair_objective(MODULARITY, resolution))
    answers = {
        label: run_method(method, problem, seed=seed).value
        for label, method in zip(labels, resolved, strict=True)
    }
    with graceful_interrupt():
        return map_landscape(loaded, answers, resolution, Deadline(time_limit))


@contextmanager
def modularity_alone(name: str) -> Iterator[None]:
    """Around reading a graph, where the advice to choose another objective cannot be taken."""
    try:
        yield
    except InputError as error:
        if "objective" not in str(error):
            raise
        raise InputError(
            f"{name} works only with modularity, on undirected graphs with positive weights. "
            f"{error}"
        ) from error
