"""The optimum at every resolution in a range."""

from fractions import Fraction
from typing import Any

from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_pair_objective
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.methods.user.objectives import loaded_objective
from workbench.options import Watch, unwatched
from workbench.sweeping import Sweep, sweep_graph
from workbench.sweeping.sweep import with_resolution


def sweep(
    graph: Any,
    low: float | Fraction | str = 0.5,
    high: float | Fraction | str = 2,
    *,
    objective: str = "modularity",
    vary: str = "resolution",
    resolution: float | None = None,
    coupling: float | None = None,
    ordered: bool = False,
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
        vary: For `multilayer`, it may be `coupling`. Then `low` and `high` are couplings.
        resolution: The resolution while the coupling varies; 1 by default.

    >>> [str(point) for point in sweep("cycle:nodes=6").breakpoints]
    ['2/3', '1']
    """
    if {"resolution": resolution, "coupling": coupling}.get(vary) is not None:
        raise InputError(f"the sweep varies the {vary}, so give its range and not one value")
    aim = find_pair_objective(
        loaded_objective(objective), 1.0 if resolution is None else resolution, coupling, ordered
    )
    loaded = load(graph, objective=with_resolution(aim))
    with graceful_interrupt():
        return sweep_graph(
            loaded,
            low,
            high,
            objective=aim,
            vary=vary,
            time_limit=time_limit,
            threads=threads,
            watch=watch,
        )
