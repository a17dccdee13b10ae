"""An alluvial diagram: a column of communities for each layer, and the vertices' flow between."""

import numpy as np
from matplotlib.axes import Axes

from workbench.drawing import style
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.layers import as_copy
from workbench.instances.matching import reference_colours
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints

HALF_BLOCK, GAPS = 0.07, 0.15
"""Half a block's width, in columns; and all the gaps of a column, as a share of the vertices."""
MOST_COMMUNITIES, MOST_LABELS = 16, 20
SORTINGS = 10


def draw_layer_flows(axes: Axes, graph: Graph, partition: Partition) -> None:
    """A band's height counts its vertices, and its colour is that of the community they leave."""
    if graph.layers is None:
        raise InputError(f"{graph.title}: it has no layers to draw")
    row, column = (np.unique(numbers, return_inverse=True)[1] for numbers in graph.layers)
    ranks = np.minimum(reference_colours(graph, partition), MOST_COMMUNITIES)
    count, layers = ranks.max() + 1, column.max() + 1
    place = _places(ranks, row)
    ranks, colours = place[ranks], _colours(count)[np.argsort(place)]
    community = np.full((layers, row.max() + 1), -1)
    community[column, row] = ranks
    sizes = np.zeros((layers, count))
    np.add.at(sizes, (column, ranks), 1)
    spans = sizes + (sizes > 0) * GAPS * community.shape[1] / max(count - 1, 2)
    tops = spans.cumsum(axis=1) - spans
    for s in range(layers):
        axes.bar(s, sizes[s], 2 * HALF_BLOCK, tops[s], color=colours, linewidth=0, zorder=2)
        if s:
            _draw_bands(axes, s, community[s - 1 : s + 1], tops[s - 1 : s + 1], colours)
    shown = np.unique(column, return_index=True)[1][:: -(-layers // MOST_LABELS)]
    names = [str(as_copy(graph.names[copy]).layer)[:16] for copy in shown]
    slant, anchor = (40, "right") if sum(map(len, names)) > 60 else (0, "center")
    axes.set_xticks(column[shown], names, parse_math=False, rotation=slant, ha=anchor)
    axes.set(xlim=(-0.2, layers - 0.8), ylim=((tops + sizes).max(), 0), yticks=[])
    pooled = f"; the last pools all but {MOST_COMMUNITIES}" * int(count > MOST_COMMUNITIES)
    axes.set(xlabel="layer", ylabel=f"{community.shape[1]:,} vertices, by community{pooled}")
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)


def _places(ranks: Ints, row: Ints) -> Ints:
    """From the top down. Communities that share many vertices are near, so that few bands cross."""
    place = np.arange(ranks.max() + 1)
    for _ in range(SORTINGS):
        height = np.bincount(row, place[ranks]) / np.bincount(row)
        mean = np.bincount(ranks, height[row]) / np.bincount(ranks).clip(1)
        mean[MOST_COMMUNITIES:] = np.inf  # the pooled ones stay last
        place = np.argsort(np.argsort(mean, kind="stable"))
    return place


def _draw_bands(axes: Axes, s: int, community: Ints, tops: Floats, colours: Floats) -> None:
    """From layer s − 1 to s. The bands of a block lie in the order of their other ends."""
    flow = np.zeros((len(colours), len(colours)))
    np.add.at(flow, tuple(community[:, (community >= 0).all(axis=0)]), 1)
    left = tops[0][:, None] + flow.cumsum(axis=1) - flow
    right = tops[1] + flow.cumsum(axis=0) - flow
    t = np.linspace(0, 1, 24)
    x, eased = s - 1 + HALF_BLOCK + t * (1 - 2 * HALF_BLOCK), t * t * (3 - 2 * t)
    for a, b in np.argwhere(flow):
        top = left[a, b] + eased * (right[a, b] - left[a, b])
        alpha = 0.3 if a == b else 0.75  # the moves are what a reader looks for
        axes.fill_between(x, top, top + flow[a, b], color=colours[a], alpha=alpha, linewidth=0)


def _colours(count: int) -> Floats:
    ranks = np.arange(count)
    light = (ranks >= len(style.PALETTE))[:, None]
    colours = np.where(light, style.tinted(ranks), style.colours(ranks))
    colours[MOST_COMMUNITIES:] = 0.85
    return colours
