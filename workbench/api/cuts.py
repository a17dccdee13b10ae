"""One partition of one graph, for a cut objective."""

from collections.abc import Iterable, Mapping
from typing import Any

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.load import load
from workbench.instances.objectives.catalog import cut_objective
from workbench.instances.objectives.cuts import Cut
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.methods.catalog import CUT_EXACT, CUT_HEURISTICS
from workbench.methods.method import Method, resolve_exact, resolve_method
from workbench.methods.result import Result
from workbench.methods.runner import run_method


def cut(
    graph: Any,
    method: str = "multilevel",
    *,
    parts: int | None = None,
    objective: str | None = None,
    imbalance: float | None = None,
    sizes: Iterable[int] | None = None,
    seed: int | None = None,
    resolution: float = 1.0,
    time_limit: float | None = None,
    **options: object,
) -> Result:
    """Divide a graph into parts with little weight between them. The result's `cut` is the value.

    Args:
        method: `exact`, or one of the cut methods that `workbench methods` lists.
        parts: The number of parts. By default it is 2, or as many as there are `sizes`.
        objective: `edge-cut`, `ratio-cut`, `normalized-cut`, `ratio-association` or `conductance`.
            The default is `normalized-cut` for `graclus`, `conductance` for `sweep`, and `edge-cut`
            for the other methods.
        imbalance: The share by which a balanced part may exceed the mean size; 0.03 by default.
        sizes: For the edge cut, the exact number of vertices in each part.
        resolution: The resolution at which the result's `q` is computed.
        options: The method's own options.

    >>> best = cut("karate", "exact")
    >>> print(best.cut, best.status, best.partition.sizes())
    10.0 optimal [17 17]
    """
    found, aim = method_and_cut(method, options, objective, resolution, parts, imbalance, sizes)
    problem = Problem(load(graph), aim)
    with graceful_interrupt():
        return run_method(found, problem, seed=seed, time_limit=time_limit)


def method_and_cut(
    method: str,
    options: Mapping[str, object],
    objective: str | None,
    resolution: float,
    parts: int | None,
    imbalance: float | None,
    sizes: Iterable[int] | None,
) -> tuple[Method, Cut]:
    """The objective has the method's own choice for whatever is left open."""
    if method not in (known := CUT_HEURISTICS | CUT_EXACT):
        raise unknown_name("cut method", method, known)
    if sizes is not None and imbalance is not None:
        raise InputError("give sizes or an imbalance, not both")
    entry = known[method]
    if imbalance is None:
        imbalance = Cut.imbalance if entry.balances else 1.0
    name = objective or (entry.own_objective if sizes is None else "edge-cut")
    aim = cut_objective(name, resolution=resolution, parts=parts, imbalance=imbalance, sizes=sizes)
    entry.check_suits(aim)
    resolve = resolve_exact if method in CUT_EXACT else resolve_method
    return resolve(method, options, objective=aim), aim
