"""Each method's hierarchy: the value at every level, above the dendrogram on the same axis."""

from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.hierarchy import (
    course,
    draw_curve,
    draw_strip,
    draw_tree,
    level_axis,
    values_along,
)
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.matching import reference_colours
from workbench.report.summary import caveat, heuristics_with_results
from workbench.study.statistics.trials import Contest, Trial


def with_hierarchies(contest: Contest) -> list[tuple[Trial, Dendrogram]]:
    """The heuristics whose best run has a dendrogram, each with it. The curves are of Q alone."""
    trials = heuristics_with_results(contest) if contest.instance.objective.is_q else []
    return [(trial, tree) for trial in trials if (tree := trial.best.dendrogram)]


@style.house_style()
def hierarchy_figure(contest: Contest) -> Figure:
    """A column for each of `with_hierarchies`, of which there must be one."""
    instance = contest.instance
    methods, best = with_hierarchies(contest), instance.best
    if best is None or not methods:
        raise ValueError(f"{instance.name}: there is no hierarchy to draw")
    linked = instance.graph.linked_vertices()
    colours = reference_colours(instance.graph, best.partition)
    curves = [values_along(instance.problem, trial.best.partition, tree) for trial, tree in methods]
    floor = min(0.0, *(float(values.min()) for _, values in curves))
    ceiling = max(best.value, 0.0, *(float(values.max()) for _, values in curves))
    span = ceiling - floor or 1.0

    figure, panels = style.grid(len(methods), 4, (style.WIDTH / 4, 4.7))
    for lower, (trial, tree), (levels, values) in zip(panels, methods, curves, strict=True):
        upper = figure.add_axes(lower.get_position().bounds)
        style.set_margins(upper, 0.6, 3.0, 0.2, 0.5)
        style.set_margins(lower, 0.6, 0.5, 0.2, 1.8)
        style.set_heading(upper, trial.method, course(tree) + caveat(trial))
        upper.set(ylim=(floor - 0.06 * span, ceiling + 0.08 * span), xticks=[])
        draw_curve(upper, levels, values, trial.best.partition.count, trial.best.value)
        upper.set_ylabel("Q", rotation=0)
        upper.yaxis.set_label_coords(-0.1, 1.04)
        upper.axhline(best.value, color=style.MUTED, linewidth=0.8, linestyle="--")
        draw_strip(lower, colours[draw_tree(lower, tree, linked, colours)], 0.06)
        for axes in (upper, lower):
            level_axis(axes, tree, trial.best.partition.count, labelled=axes is lower)
    return figure
