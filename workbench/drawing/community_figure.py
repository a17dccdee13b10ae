"""The graph of communities: a disc for each, its area by membership, and links by weight."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle
from scipy import sparse

from workbench.drawing import style
from workbench.drawing.layout import disc_layout
from workbench.instances.formatting import counted
from workbench.instances.graph import Graph
from workbench.instances.matching import reference_colours
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints

MOST_DISCS, MOST_LINKS = 200, 400
"""The largest communities and the heaviest links are drawn, and the caption says so."""

WIDEST_LINK, THINNEST_LINK = 7.0, 0.3


def draw_communities(axes: Axes, graph: Graph, partition: Partition) -> None:
    """Fill a panel, whose margins must be set, with a caption below it."""
    linked, ranks = graph.linked_vertices(), reference_colours(graph, partition)
    sizes = np.bincount(ranks)
    shown = min(len(sizes), MOST_DISCS)
    weights = _weights_between(graph, linked[ranks < shown], ranks[ranks < shown])
    centres, radii = disc_layout(sizes[:shown], np.maximum(weights, 0))
    points_per_unit = _frame(axes, centres, radii)

    links = _draw_links(axes, centres, weights, min(WIDEST_LINK, 0.4 * points_per_unit * radii[0]))
    least = 1.2 / points_per_unit  # a smaller disc could not be seen
    discs = [Circle(at, max(radius, least)) for at, radius in zip(centres, radii, strict=True)]
    fills = style.tinted(np.arange(shown))
    axes.add_collection(
        PatchCollection(discs, fc=fills, ec=style.colours(np.arange(shown)), lw=0.8)
    )
    numbers = np.empty(len(sizes), dtype=np.int64)
    numbers[ranks] = partition.labels[linked]
    for rank, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        _label(axes, centre, radius * points_per_unit, int(numbers[rank]), int(sizes[rank]))
    lines = _caption(sizes, links, int(np.count_nonzero(weights)) // 2)
    lines += ["A line sums the arcs in both directions."] * graph.directed
    lines += ["A red line has a negative total weight."] * graph.signed
    style.set_caption(axes, lines, graph)


def _weights_between(graph: Graph, vertices: Ints, ranks: Ints) -> Floats:
    shape = graph.nodes, int(ranks.max()) + 1
    membership = sparse.csr_array((np.ones(len(ranks)), (vertices, ranks)), shape)
    matrix = graph.adjacency.copy()
    matrix.data = matrix.data / np.abs(matrix.data).max()
    sums = (membership.T @ matrix @ membership).toarray()
    weights = np.triu(sums + sums.T, 1)
    return weights + weights.T


def _frame(axes: Axes, centres: Floats, radii: Floats) -> float:
    """Fit the discs into the panel undistorted, and return the scale in points."""
    low, high = (centres - radii[:, None]).min(axis=0), (centres + radii[:, None]).max(axis=0)
    panel = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    scale = float(min(0.97 * (panel / (high - low)).min(), 0.25 * panel.min() / radii.max()))
    (left, bottom), (right, top) = (low + high + np.outer([-1, 1], panel / scale)) / 2
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    return scale


def _draw_links(axes: Axes, centres: Floats, weights: Floats, widest: float) -> int:
    """The heaviest links, on top of the lighter ones. Returns how many were drawn."""
    ends = np.argwhere(np.triu(weights))
    if not len(ends):
        return 0
    ends = ends[np.argsort(np.abs(weights[*ends.T]), kind="stable")[-MOST_LINKS:]]
    share = weights[*ends.T] / np.abs(weights).max()
    widths = np.maximum(widest * np.abs(share), THINNEST_LINK)
    inks = [
        (style.MUTED if one > 0 else style.RED, 0.25 + 0.5 * abs(one)) for one in share.tolist()
    ]
    axes.add_collection(LineCollection(list(centres[ends]), lw=widths, colors=inks, zorder=0))
    return len(ends)


def _label(axes: Axes, centre: Floats, radius: float, number: int, size: int) -> None:
    """As much as fits in a disc of this many points."""
    for text in (f"#{number}\n{size:,}", f"#{number}"):
        lines = text.split("\n")
        half_diagonal = np.hypot(0.33 * max(map(len, lines)), 0.5 * len(lines))
        if (font := min(0.9 * radius / half_diagonal, 11)) >= 5.5:
            axes.text(centre[0], centre[1], text, size=font, ha="center", va="center_baseline")
            return


def _caption(sizes: Ints, drawn: int, links: int) -> list[str]:
    lines = [
        "Each disc is a community, with its #number and its size. A thicker line has more weight."
    ]
    if len(sizes) > MOST_DISCS:
        share = sizes[:MOST_DISCS].sum() / sizes.sum()
        communities = counted(len(sizes), "community", "communities")
        lines.append(
            f"The {MOST_DISCS} largest of {communities} are drawn, with {share:.1%} of the "
            "vertices."
        )
    if drawn < links:
        lines.append(f"Only the {drawn} heaviest of the {links:,} lines are drawn.")
    return lines
