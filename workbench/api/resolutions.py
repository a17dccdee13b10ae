"""The optimum at every resolution in a range."""

from fractions import Fraction
from typing import Any

from workbench.instances.load import load
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.options import Watch, unwatched
from workbench.sweeping import Sweep, sweep_graph
from workbench.sweeping.sweep import with_resolution


def sweep(
    graph: Any,
    low: float | Fraction | str = 0.5,
    high: float | Fraction | str = 2,
    *,
    objective: str = "modularity",
    time_limit: float | None = None,
    threads: int | None = None,
    watch: Watch = unwatched,
) -> Sweep:
    """Find the optimal partition at every resolution in a range, with exact breakpoints.

    At the time limit or Ctrl-C, the intervals that are not `proven` hold the best partitions known.

    Args:
        low: The lowest resolution, as a number or as text such as `"1/3"`.
        high: The highest resolution.
        objective: Any objective that has a resolution.

    >>> [str(point) for point in sweep("cycle:nodes=6").breakpoints]
    ['2/3', '1']
    """
    loaded = load(graph, objective=with_resolution(objective).name)
    with graceful_interrupt():
        return sweep_graph(
            loaded,
            low,
            high,
            objective=objective,
            time_limit=time_limit,
            threads=threads,
            watch=watch,
        )
