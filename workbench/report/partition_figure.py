"""The graph drawn once for its best partition and once for each heuristic's."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from workbench.drawing import style
from workbench.drawing.graph_drawing import draw_partition, graph_key
from workbench.drawing.layout import layout
from workbench.instances.formatting import counted
from workbench.instances.matching import Matched, match, reference_colours
from workbench.report.summary import best_label, caveat, found_text, gap_in, heuristics_with_results
from workbench.study.runs import Instance
from workbench.study.statistics.trials import Contest, Trial


@style.house_style()
def partition_figure(contest: Contest) -> Figure:
    """The same layout in each panel, matched colours, and a ring on each vertex that differs."""
    instance = contest.instance
    best, graph = instance.best, instance.graph
    if best is None:
        raise ValueError(f"{instance.name}: there is no partition to draw")
    heuristics = heuristics_with_results(contest)
    core = graph.subgraph(graph.linked_vertices())
    colours = reference_colours(graph, best.partition)
    points = layout(core, colours)

    count = len(heuristics) + 2
    figure, panels = style.grid(count, 2 if count == 4 else 3, (style.WIDTH / 3, 3.1))
    for axes in panels:
        style.set_margins(axes, 0.15, 0.15, 0.15, 0.55)
        axes.set_axis_off()
    draw_partition(panels[0], core, points, Matched(colours, np.zeros(core.nodes, dtype=bool)))
    style.set_heading(panels[0], best_label(instance), found_text(instance.objective, best, ", "))
    for axes, trial in zip(panels[1:-1], heuristics, strict=True):
        matched = match(graph, best.partition, trial.best.partition)
        draw_partition(axes, core, points, matched)
        title = trial.method + caveat(trial)
        style.set_heading(axes, title, _detail(trial, int(matched.moved.sum())))
    _key(panels[-1], instance, any(len(trial.results) > 1 for trial in heuristics))
    return figure


def _detail(trial: Trial, moved: int) -> str:
    objective, value = trial.instance.objective, trial.best.value
    gap = gap_in(objective, *trial.instance.gap_range(value))
    differ = counted(moved, "vertex differs", "vertices differ") if moved else "same partition"
    return f"{'Q = ' * objective.is_q}{objective.text(value)}, gap {gap}, {differ}"


def _key(axes: Axes, instance: Instance, seeded: bool) -> None:
    entries = {
        "each community has one colour and shape": Line2D(
            [], [], ls="", marker="o", color=style.BLUE
        ),
        f"placed differently from the {best_label(instance)}": Line2D(
            [], [], ls="", marker="o", ms=12, mfc="none", mec=style.INK, mew=1.2
        ),
        **graph_key(instance.graph),
    }
    if seeded:
        entries["each method's best run is drawn"] = Line2D([], [], ls="")
    for line in style.left_out(instance.graph):
        entries[line] = Line2D([], [], ls="")
    axes.legend(
        list(entries.values()),
        list(entries),
        loc="center left",
        frameon=False,
        labelspacing=0.9,
        labelcolor=style.MUTED,
    )
