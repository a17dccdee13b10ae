"""The figures of one instance: each heuristic's partition beside the best, and its hierarchy."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from workbench.drawing import style
from workbench.drawing.graph_drawing import draw_partition, graph_key
from workbench.drawing.hierarchy import course, draw_hierarchy
from workbench.drawing.layout import layout
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.formatting import counted
from workbench.instances.matching import Matched, match, reference_colours
from workbench.instances.status import Status
from workbench.report.summary import best_label, found_text, gap_in
from workbench.study.runs import Instance
from workbench.study.statistics.trials import Contest, Trial


@style.house_style()
def partition_figure(contest: Contest) -> Figure:
    """The same layout in each panel, matched colours, and a ring on each vertex that differs."""
    instance = contest.instance
    best, graph = instance.best, instance.graph
    assert best is not None
    heuristics = _heuristics_with_results(contest)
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
        title = trial.method + _caveat(trial)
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


def with_hierarchies(contest: Contest) -> list[tuple[Trial, Dendrogram]]:
    """The heuristics whose best run has a dendrogram, each with it. The curves are of Q alone."""
    trials = _heuristics_with_results(contest) if contest.instance.objective.is_q else []
    return [(trial, tree) for trial in trials if (tree := trial.best.dendrogram)]


@style.house_style()
def hierarchy_figure(contest: Contest) -> Figure:
    """A column for each of `with_hierarchies`, of which there must be one."""
    instance = contest.instance
    methods, best = with_hierarchies(contest), instance.best
    assert best is not None
    figure, panels = style.grid(len(methods), 4, (style.WIDTH / 4, 4.7), (0.6, 0.5, 0.2, 0.5))
    curves: list[Axes] = []
    for panel, (trial, tree) in zip(panels, methods, strict=True):
        curve = draw_hierarchy(panel, instance.problem, trial.best.partition, tree, best.partition)
        curves.append(curve)
        curve.sharey(curves[0])
        curve.axhline(best.value, color=style.MUTED, linewidth=0.8, linestyle="--")
        style.set_heading(curve, trial.method, course(tree) + _caveat(trial))
    return figure


def _caveat(trial: Trial) -> str:
    """What a figure of its best run adds to a heading if that run was cut short."""
    return "" if trial.best.status == Status.DONE else f" ({trial.best.status})"


def _heuristics_with_results(contest: Contest) -> list[Trial]:
    """The methods that a figure sets against the optimum."""
    return [trial for trial in contest.heuristics.values() if trial.results]
