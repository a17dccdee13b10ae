"""A sweep in three panels: the value, the number of communities, and who is where."""

from itertools import count, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.drawing.labels import vertex_names
from workbench.instances.formatting import counted
from workbench.instances.matching import match, reference_colours
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.sweeping.intervals import Sweep

MOST_ROWS = 600
"""Of more vertices than this, an even sample is drawn."""
MOST_NAMES = 40
LABELS = {"resolution": "resolution γ", "coupling": "coupling ω"}
STEPS = 8
"""Of an interval's curve. Q is straight in the resolution, but not in the coupling."""


@style.house_style()
def sweep_figure(sweep: Sweep) -> Figure:
    """Intervals that are not proven are hatched, and show how much higher the value might be."""
    figure = Figure(figsize=(8, 9))
    layout = {"left": 0.14, "right": 0.97, "bottom": 0.06, "top": 0.92, "hspace": 0.1}
    top, middle, bottom = figure.subplots(
        3, sharex=True, height_ratios=(2, 1.2, 4.2), gridspec_kw=layout
    )
    ends = np.array([sweep.intervals[0].low, *(each.high for each in sweep.intervals)], np.float64)
    _draw_value(top, sweep, ends)
    counts = [interval.partition.count for interval in sweep.intervals]
    middle.stairs(counts, ends, baseline=None, color=style.BLUE, lw=1.6)
    middle.set(ylabel="communities", ylim=(min(counts) - 0.6, max(counts) + 0.6))
    middle.yaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    _draw_members(bottom, sweep, ends)
    for axes in (top, middle):
        across = axes.get_xaxis_transform()
        axes.vlines(ends[1:-1], 0, 1, transform=across, color="#e3e7ec", lw=0.7, zorder=0)
    bottom.set(xlim=(ends[0], ends[-1]), xlabel=LABELS[sweep.vary])
    title = f"{sweep.graph.title}: the best partition at each {sweep.vary}"
    style.set_heading(top, title, "; ".join([_detail(sweep), *style.left_out(sweep.graph)]))
    return figure


def _detail(sweep: Sweep) -> str:
    intervals = counted(len(sweep.intervals), "interval", "intervals")
    if unproven := sum(not interval.proven for interval in sweep.intervals):
        return f"{intervals}, {unproven} not proven (the optimum lies in the hatched band)"
    return f"{intervals}, proven optimal"


def _draw_value(axes: Axes, sweep: Sweep, ends: Floats) -> None:
    steps = STEPS if sweep.vary == "coupling" else 1
    points = np.linspace(ends[:-1], ends[1:], steps + 1, axis=1)
    values = np.array(
        [[i.value(x) for x in xs] for i, xs in zip(sweep.intervals, points, strict=True)]
    )
    curve = (np.append(each[:, :-1], each[-1, -1]) for each in (points, values))
    axes.plot(*curve, color=style.BLUE, lw=1.6, marker="o", ms=3, markevery=slice(steps, -1, steps))
    for interval, x, y in zip(sweep.intervals, points, values, strict=True):
        if not interval.proven:
            axes.fill_between(
                x, y, y + interval.gap, fc="none", ec=style.ACCENT, hatch="////", lw=0
            )
    objective = find_objective(sweep.objective)
    kind = f" ({objective.name})" if objective.is_q and not objective.is_modularity else ""
    axes.set(ylabel=objective.symbol + kind)


def _draw_members(axes: Axes, sweep: Sweep, ends: Floats) -> None:
    numbers = _colour_numbers(sweep)
    # Sorted by the widest intervals first, so that most of the picture is solid bands.
    order = np.lexsort(numbers[np.argsort(np.diff(ends), kind="stable")])
    order = order[np.linspace(0, len(order) - 1, min(len(order), MOST_ROWS)).astype(np.int64)]
    shown = numbers[:, order].T.ravel()
    light = (shown // len(style.PALETTE) % 2 == 1)[:, None]
    cells = np.where(light, style.tinted(shown), style.colours(shown)).reshape(len(order), -1, 3)
    axes.pcolormesh(ends, np.arange(len(order) + 1), cells, rasterized=True)
    axes.set(ylim=(len(order), 0), yticks=[], ylabel="vertices, coloured by community")
    if len(order) <= MOST_NAMES:
        names, size, inches = vertex_names(
            axes, sweep.graph, sweep.graph.linked_vertices()[order], 7
        )
        axes.set_yticks(np.arange(len(order)) + 0.5, names, size=size, parse_math=False)
        for panel in axes.figure.axes:
            style.set_margins(panel, max(0, inches - 0.8), 0, 0, 0)
        axes.tick_params(axis="y", length=0)


def _colour_numbers(sweep: Sweep) -> Ints:
    """A row for each interval. A community takes the colour of its forerunner, or a free one."""
    graph, partitions = sweep.graph, [interval.partition for interval in sweep.intervals]
    rows = [reference_colours(graph, partitions[0])]
    for before, after in pairwise(partitions):
        colour = dict(
            zip(reference_colours(graph, before).tolist(), rows[-1].tolist(), strict=True)
        )
        taken, paired = set(colour.values()), match(graph, before, after).colours.tolist()
        free = (number for number in count() if number not in taken)
        colour |= zip(sorted(set(paired) - set(colour)), free, strict=False)
        rows.append(np.array([colour[number] for number in paired]))
    return np.array(rows)
