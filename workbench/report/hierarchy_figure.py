"""Each method's hierarchy: the value at every level, above the dendrogram on the same axis."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from workbench.instances.dendrogram import Dendrogram
from workbench.instances.forest import node_starts, node_totals, roots_of
from workbench.instances.result import Result
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.methods.levels import hierarchy_of
from workbench.report import style
from workbench.report.labels import vertex_names
from workbench.report.summary import caveat, heuristics_with_results
from workbench.study.statistics.trials import Contest, Trial
from workbench.validation.misses.matching import reference_colours

MOST_LEVELS = 120
"""The most levels that are scored, and the most merges that are drawn."""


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
    curves = [q_along(trial.best, tree) for trial, tree in methods]
    floor = min(0.0, *(float(values.min()) for _, values in curves))
    ceiling = max(best.value, 0.0, *(float(values.max()) for _, values in curves))
    span = ceiling - floor or 1.0

    figure, panels = style.grid(len(methods), 4, (style.WIDTH / 4, 4.7))
    for lower, (trial, tree), (levels, values) in zip(panels, methods, curves, strict=True):
        upper = figure.add_axes(lower.get_position().bounds)
        style.set_margins(upper, 0.6, 3.0, 0.2, 0.5)
        style.set_margins(lower, 0.6, 0.5, 0.2, 1.8)
        style.set_heading(upper, trial.method, _course(tree) + caveat(trial))
        upper.set(ylim=(floor - 0.06 * span, ceiling + 0.08 * span), xticks=[])
        _curve(upper, levels, values, trial.best)
        upper.set_ylabel("Q", rotation=0)
        upper.yaxis.set_label_coords(-0.1, 1.04)
        upper.axhline(best.value, color=style.MUTED, linewidth=0.8, linestyle="--")
        _strip(lower, colours[_tree(lower, tree, linked, colours)], 0.06)
        for axes in (upper, lower):
            _level_axis(axes, tree, trial.best.partition.count, labelled=axes is lower)
    return figure


def draw_hierarchy(lower: Axes, result: Result) -> Axes:
    """Share a panel between one result's dendrogram and a new panel of values, which it returns."""
    graph, tree = result.graph, hierarchy_of(result)
    linked, colours = graph.linked_vertices(), reference_colours(graph, result.partition)
    size = min(8, 53 * lower.bbox.height / lower.figure.dpi / len(linked))
    names, size, inches = vertex_names(graph, linked[: style.MOST_NAMES], size)
    named = len(linked) <= style.MOST_NAMES
    if named and inches > 1:
        style.set_margins(lower, 0, 0, inches - 1, 0)
    box = lower.get_position()
    lower.set_position((box.x0, box.y0, box.width, 0.755 * box.height))
    upper = lower.figure.add_axes(
        (box.x0, box.y1 - 0.225 * box.height, box.width, 0.225 * box.height)
    )
    _curve(upper, *q_along(result, tree), result)
    upper.set_ylabel(result.problem.objective.symbol)
    order = _tree(lower, tree, linked, colours)
    strip = _strip(lower, colours[order], 0.025)
    if named:
        for row, place in enumerate(order.tolist()):
            strip.text(0.8, row, names[place], size=size, va="center", parse_math=False)
    for axes in (upper, lower):
        _level_axis(axes, tree, result.partition.count, labelled=axes is lower)
    top = f"; the top {MOST_LEVELS} are drawn" if len(tree.merges) > MOST_LEVELS else ""
    lower.set_xlabel("; ".join([f"communities ({_course(tree)}{top})", *style.left_out(graph)]))
    return upper


def _course(tree: Dendrogram) -> str:
    return "splits, left to right" if tree.divisive else "merges, right to left"


def q_along(result: Result, tree: Dendrogram) -> tuple[Ints, Floats]:
    """Numbers of communities, and the result's objective at each; a sample of a long hierarchy."""
    levels = np.arange(tree.coarsest, tree.finest + 1)
    if len(levels) > MOST_LEVELS:
        sample = np.geomspace(1, len(levels), MOST_LEVELS).round().astype(int) - 1
        levels = np.union1d(levels[sample], levels[levels == result.partition.count])
    objective = result.problem.objective
    pairs = objective.on(result.graph)
    values = [objective.merit(pairs.score(tree.cut(k))) for k in levels.tolist()]
    return levels, np.array(values)


def _curve(axes: Axes, levels: Ints, values: Floats, result: Result) -> None:
    axes.plot(levels, values, color=style.BLUE, marker="o" if len(levels) < 25 else "", ms=3)
    axes.plot(result.partition.count, result.value, "o", color=style.ACCENT, ms=5.5)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))


def _level_axis(axes: Axes, tree: Dendrogram, chosen: int, labelled: bool) -> None:
    """Logarithmic, since the levels that matter have few communities."""
    first, last = tree.coarsest, tree.finest
    ticks = np.unique(np.geomspace(first, last, 4).round().astype(int)).tolist() if labelled else []
    axes.set(xscale="log", xlim=(first * (first / (last + 1)) ** 0.05, _right_end(tree)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.set_xlabel("communities" if labelled else "")
    axes.axvline(chosen, color=style.ACCENT, linewidth=0.8, linestyle=":")


def _right_end(tree: Dendrogram) -> float:
    return tree.finest * ((tree.finest + 1) / tree.coarsest) ** 0.05


def _tree(axes: Axes, tree: Dendrogram, linked: Ints, colours: Ints) -> Ints:
    """The top of the dendrogram, with a unit of height a linked vertex. Returns their order."""
    finest, leaves = tree.finest, tree.leaves[linked]
    size = node_totals(tree.merges, np.bincount(leaves, minlength=finest))
    start = node_starts(tree.merges, size)
    roots = roots_of(tree.merges, finest)
    roots = roots[size[roots] > 0]

    # A node is there from the level where its parent has split until the level where it does.
    hidden = max(0, len(tree.merges) - MOST_LEVELS)
    height = start + size / 2
    parts_at = [_right_end(tree)] * len(size)
    points = []
    for row, (left, right) in enumerate(tree.merges[hidden:].tolist(), hidden):
        at = parts_at[finest + row] = np.sqrt((finest - row - 1) * (finest - row))
        height[finest + row] = (height[left] + height[right]) / 2
        points += [(parts_at[left], height[left]), (at, height[left])]
        points += [(at, height[right]), (parts_at[right], height[right]), (np.nan, np.nan)]
    for root in roots[np.argsort(start[roots])[:MOST_LEVELS]]:
        points += [(tree.coarsest, height[root]), (parts_at[root], height[root]), (np.nan, np.nan)]
    axes.plot(*np.array(points).T, color=style.INK, linewidth=0.9 if finest < 50 else 0.5)
    axes.set(ylim=(len(linked), 0), yticks=[])
    axes.spines["left"].set_visible(False)
    return np.lexsort((colours, start[leaves]))


def _strip(axes: Axes, colours: Ints, width: float) -> Axes:
    """The colour of each vertex, at the right of the dendrogram."""
    box = axes.get_position()
    strip = axes.figure.add_axes(
        (box.x1 + width / 6 * box.width, box.y0, width * box.width, box.height)
    )
    sample = colours[:: -(-len(colours) // 4000)]  # more rows than the page has pixels
    strip.imshow(style.colours(sample)[:, None], aspect="auto", interpolation="nearest")
    strip.set_axis_off()
    return strip
