"""One partition of one graph, for a cut objective."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from workbench.instances.load import load
from workbench.instances.result import Result
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.methods.cuts import objective_for
from workbench.methods.runner import cut_graph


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
    listed = None if sizes is None else list(sizes)
    aim = replace(objective_for(method, objective, parts, imbalance, listed), resolution=resolution)
    loaded = load(graph)
    with graceful_interrupt():
        return cut_graph(
            loaded, method, aim, seed=seed, time_limit=time_limit, options=options, sizes=listed
        )
