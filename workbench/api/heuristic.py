"""One heuristic on one graph, and the score of any partition."""

from collections.abc import Callable
from dataclasses import fields
from numbers import Real
from typing import Any

from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.objective import Objective, pair_objective
from workbench.instances.result import Result
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.instances.runtime.trace import current_recorder
from workbench.methods.method import Method, resolve_method
from workbench.methods.runner import run_method

READING = {option.name for option in fields(ReadOptions)}


def run(
    method: str | Callable[..., Any],
    graph: Any,
    *,
    seed: int | None = None,
    resolution: float = 1.0,
    objective: str | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Result:
    """Run one heuristic on one graph, and score its partition.

    At the time limit or Ctrl-C, a built-in heuristic returns its best partition so far. Your own
    function runs in this process, so no limit can stop it.

    Args:
        method: A name that `workbench methods` lists, `"file.py:function"`, or a function.
        seed: The seed of a random heuristic. For a deterministic built-in one, it shuffles the
            order of the vertices, which decides ties.
        objective: What is optimised; modularity by default.
        options: The method's own options, and the reading options of `load`. A keyword that the
            method itself declares goes to the method, as `objective` does to `graclus`.

    >>> round(run("cnm", "karate").q, 5)
    0.38067
    """

    def declared(keyword: str) -> bool:
        return resolve_method(method).declares(keyword)

    if objective is not None and declared("objective"):
        options["objective"], objective = objective, None
    aim = pair_objective(objective or "modularity", resolution)
    reading = {key: options.pop(key) for key in READING & {*options} if not declared(key)}
    loaded = load(graph, objective=aim.name, **reading)
    return run_resolved(
        resolve_method(method, options, objective=aim), loaded, aim, seed, time_limit
    )


def run_resolved(
    method: Method, graph: Graph, objective: Objective, seed: int | None, time_limit: float | None
) -> Result:
    """`run`, once it is settled which keyword is whose. The command's flags leave no doubt."""
    with graceful_interrupt():
        return run_method(method, graph, seed=seed, objective=objective, time_limit=time_limit)


def record(communities: Any = None, **counters: float) -> None:
    """Report progress from inside your own method. Outside a run, this does nothing.

    Args:
        communities: The best partition so far. It is scored while your method's clock stands still,
            and is kept if the run is killed.
        counters: Counts of your own, such as `evaluations=n`. The last value of each is kept.
    """
    if (recorder := current_recorder()) is not None:
        for name, value in counters.items():
            if not isinstance(value, int | float | Real):
                raise InputError(f"the counter {name} must be a number, not {value!r:.60}")
        recorder.offer(communities, counters)


def score(
    graph: Any,
    communities: Any,
    *,
    objective: str = "modularity",
    resolution: float = 1.0,
    **reading: Any,
) -> float:
    """Compute the value of a partition under an objective.

    Args:
        reading: The reading options of `load`.

    >>> score("path:nodes=4", [0, 0, 0, 1], objective="cluster-editing")
    2.0
    """
    aim = pair_objective(objective, resolution)
    loaded = load(graph, objective=objective, **reading)
    return aim.score(loaded, as_partition(loaded, communities))


def modularity(graph: Any, communities: Any, resolution: float = 1.0) -> float:
    """Compute the modularity Q of a partition.

    >>> import networkx as nx
    >>> modularity(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4, 5}]) == 5 / 14
    True
    """
    return score(graph, communities, resolution=resolution)
