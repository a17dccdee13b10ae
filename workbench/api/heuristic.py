"""One heuristic on one graph, and the score of any partition."""

from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

from workbench.execution.watch import TimeLimitError
from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.load import load
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.instances.runtime.trace import current_recorder
from workbench.instances.status import Status
from workbench.methods.in_worker import run_within_limit
from workbench.methods.method import resolve_method, with_constraints
from workbench.methods.result import Result
from workbench.methods.user.objectives import resolve_objective
from workbench.options import names_of, picked, takes
from workbench.options.solving import LinkOptions


@takes(LinkOptions, ReadOptions, others="options")
def run(
    method: str | Callable[..., Any],
    graph: Any,
    *,
    seed: int | None = None,
    resolution: float = 1.0,
    coupling: float | None = None,
    ordered: bool = False,
    objective: str | Objective | None = None,
    time_limit: float | None = None,
    options: Mapping[str, object] | None = None,
    **keywords: Any,
) -> Result:
    """Run one heuristic on one graph, and score its partition.

    At the time limit or Ctrl-C, a built-in heuristic returns its best partition so far. Your own
    function is stopped at the limit, and the result has the last partition that it gave to
    `record`, if any. For that it runs in a worker, on a copy of your variables.

    Args:
        method: A name that `workbench methods` lists, `"file.py:function"`, or a function.
        seed: The seed of a random heuristic. For a deterministic built-in one, it shuffles the
            order of the vertices, which decides ties.
        objective: What is optimised; modularity by default.
        options: A dictionary of the method's own options.
        keywords: Any keyword that is not the workbench's is an option of the method too.

    >>> round(run("cnm", "karate").q, 5)
    0.38067
    """
    aim = resolve_objective(objective or "modularity", resolution, coupling, ordered)
    found = resolve_method(method, options, objective=aim)
    loaded = load(graph, objective=aim, **vars(picked(ReadOptions, keywords)))
    problem = with_constraints(Problem(loaded, aim), keywords)
    with graceful_interrupt():
        try:
            return run_within_limit(found, problem, seed, time_limit)
        except TimeLimitError as error:
            known = {"seconds": time_limit, "counters": error.counters}
            return Result.of(found.label, problem, Partition([]), status=Status.TIME_LIMIT, **known)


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
    coupling: float | None = None,
    ordered: bool = False,
    **reading: Any,
) -> float:
    """Compute the value of a partition under an objective.

    Args:
        reading: The reading options of `load`, and any constraints as `run` takes them.

    Raises:
        InputError: If the partition breaks a constraint.

    >>> score("path:nodes=4", [0, 0, 0, 1], objective="cluster-editing")
    2.0
    """
    aim = resolve_objective(objective, resolution, coupling, ordered)
    constraints = {key: reading.pop(key) for key in names_of(LinkOptions).intersection(reading)}
    problem = with_constraints(Problem(load(graph, objective=aim, **reading), aim), constraints)
    return problem.value(problem.checked(as_partition(problem.graph, communities)))


def modularity(graph: Any, communities: Any, resolution: float = 1.0) -> float:
    """Compute the modularity Q of a partition.

    >>> import networkx as nx
    >>> modularity(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4, 5}]) == 5 / 14
    True
    """
    return score(graph, communities, resolution=resolution)
