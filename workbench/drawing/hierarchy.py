"""A dendrogram, and the value at each of its levels on the same axis."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from workbench.drawing import style
from workbench.drawing.labels import vertex_names
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.forest import node_starts, node_totals, roots_of
from workbench.instances.matching import reference_colours
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Floats, Ints

MOST_LEVELS = 120
"""The most levels that are scored, and the most merges that are drawn."""


def draw_hierarchy(
    lower: Axes,
    problem: Problem,
    partition: Partition,
    tree: Dendrogram,
    reference: Partition | None = None,
) -> Axes:
    """Share a panel between a dendrogram and a new panel of values, which it returns.

    With a `reference` it is one of several narrow panels, which have the colours of that
    partition, and no room for names.
    """
    graph, alone = problem.graph, reference is None
    linked, colours = graph.linked_vertices(), reference_colours(graph, reference or partition)
    size = min(8, 53 * lower.bbox.height / lower.figure.dpi / len(linked))
    names, size, inches = vertex_names(lower, graph, linked[: style.MOST_NAMES], size)
    named = alone and len(linked) <= style.MOST_NAMES
    if named and inches > 1:
        style.set_margins(lower, 0, 0, inches - 1, 0)
    box = lower.get_position()
    lower.set_position((box.x0, box.y0, box.width, 0.755 * box.height))
    upper = lower.figure.add_axes(
        (box.x0, box.y1 - 0.225 * box.height, box.width, 0.225 * box.height)
    )
    levels, values = values_along(problem, partition, tree)
    upper.plot(levels, values, color=style.BLUE, marker="o" if len(levels) < 25 else "", ms=3)
    upper.plot(partition.count, problem.value(partition), "o", color=style.ACCENT, ms=5.5)
    upper.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    upper.set_ylabel(problem.objective.symbol)
    order = _draw_tree(lower, tree, linked, colours)
    strip = _draw_strip(lower, colours[order], 0.025 if alone else 0.06)
    if named:
        for row, place in enumerate(order.tolist()):
            strip.text(0.8, row, names[place], size=size, va="center", parse_math=False)
    for axes in (upper, lower):
        _level_axis(axes, tree, partition.count, labelled=axes is lower)
    top = f"; the top {MOST_LEVELS} are drawn" if len(tree.merges) > MOST_LEVELS else ""
    label = "; ".join([f"communities ({course(tree)}{top})", *style.left_out(graph)])
    lower.set_xlabel(label if alone else "communities")
    return upper


def course(tree: Dendrogram) -> str:
    """Which way the method went through it."""
    return "splits, left to right" if tree.divisive else "merges, right to left"


def values_along(problem: Problem, partition: Partition, tree: Dendrogram) -> tuple[Ints, Floats]:
    """Numbers of communities, and the value at each; a sample of a long hierarchy."""
    levels = np.arange(tree.coarsest, tree.finest + 1)
    if len(levels) > MOST_LEVELS:
        sample = np.geomspace(1, len(levels), MOST_LEVELS).round().astype(int) - 1
        levels = np.union1d(levels[sample], levels[levels == partition.count])
    return levels, np.array([problem.value(tree.cut(k)) for k in levels.tolist()])


def _level_axis(axes: Axes, tree: Dendrogram, chosen: int, labelled: bool) -> None:
    """Logarithmic, since the levels that matter have few communities."""
    first, last = tree.coarsest, tree.finest
    ticks = np.unique(np.geomspace(first, last, 4).round().astype(int)).tolist() if labelled else []
    axes.set(xscale="log", xlim=(first * (first / (last + 1)) ** 0.05, _right_end(tree)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.axvline(chosen, color=style.ACCENT, linewidth=0.8, linestyle=":")


def _right_end(tree: Dendrogram) -> float:
    return tree.finest * ((tree.finest + 1) / tree.coarsest) ** 0.05


def _draw_tree(axes: Axes, tree: Dendrogram, linked: Ints, colours: Ints) -> Ints:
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


def _draw_strip(axes: Axes, colours: Ints, width: float) -> Axes:
    """The colour of each vertex, at the right of the dendrogram."""
    box = axes.get_position()
    strip = axes.figure.add_axes(
        (box.x1 + width / 6 * box.width, box.y0, width * box.width, box.height)
    )
    sample = colours[:: -(-len(colours) // 4000)]  # more rows than the page has pixels
    strip.imshow(style.colours(sample)[:, None], aspect="auto", interpolation="nearest")
    strip.set_axis_off()
    return strip
