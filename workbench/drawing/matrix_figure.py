"""The adjacency matrix in community order, summed over cells so that any graph fits."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from workbench.drawing import style
from workbench.drawing.labels import vertex_names
from workbench.instances.graph import Graph
from workbench.instances.matching import reference_colours
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints

MOST_CELLS = 250
"""Along a side."""

SHADES = LinearSegmentedColormap.from_list("weight", ["#b4bfcd", style.MUTED, "#05080d"])
NEGATIVE_SHADES = LinearSegmentedColormap.from_list("negative", ["#f3c4c0", style.RED, "#5c0d08"])


def draw_matrix(axes: Axes, graph: Graph, partition: Partition) -> None:
    """Fill a square panel: the largest community first, and within each the highest degree."""
    linked, ranks = graph.linked_vertices(), reference_colours(graph, partition)
    order = linked[np.lexsort((-graph.skeleton.rows.degree[linked], ranks))]
    cells, side = binned_adjacency(graph, order)
    _draw_blocks(axes, np.bincount(ranks), side)
    _draw_cells(axes, cells, side)
    axes.set(xlim=(0, len(order)), ylim=(len(order), 0))
    axes.spines[:].set_visible(True)
    drop = _mark_vertices(axes, graph, order)
    lines = ["Vertices are sorted by community, largest first, then by degree."]
    if graph.directed:
        lines.append("An arc goes from its row to its column.")
    if graph.signed:
        lines.append("Red is negative, and darker is heavier.")
    if side > 1:
        lines.append(f"A cell sums {side:,} × {side:,} entries.")
    style.set_caption(axes, lines, graph, drop)


def binned_adjacency(graph: Graph, order: Ints) -> tuple[Floats, int]:
    """The sums over square cells, and their side. `order` has every linked vertex."""
    side = -(-len(order) // MOST_CELLS)
    count = -(-len(order) // side)
    cell = np.zeros(graph.nodes, dtype=np.int64)
    cell[order] = np.arange(len(order)) // side
    entries = graph.adjacency.tocoo()
    sums = np.bincount(cell[entries.row] * count + cell[entries.col], entries.data, count * count)
    return sums.reshape(count, count).astype(np.float64), side


def _draw_blocks(axes: Axes, sizes: Ints, side: int) -> None:
    """A tinted square behind each community that is at least a cell wide."""
    starts, ranks = np.cumsum(sizes) - sizes, np.flatnonzero(sizes >= side)
    blocks = [Rectangle((starts[r], starts[r]), sizes[r], sizes[r]) for r in ranks]
    axes.add_collection(PatchCollection(blocks, fc=style.colours(ranks), alpha=0.16, zorder=0))
    axes.add_collection(PatchCollection(blocks, fc="none", ec=style.colours(ranks), lw=0.9))


def _draw_cells(axes: Axes, cells: Floats, side: int) -> None:
    sizes = np.abs(cells[cells != 0])
    if not len(sizes):  # weights of both signs cancel in every cell
        return
    least, most = float(sizes.min()), float(sizes.max())
    reach, varied = side * len(cells), most > 1.001 * least
    for signed, shades in ((-cells, NEGATIVE_SHADES), (cells, SHADES)):
        if signed.max() > 0:
            image = axes.imshow(
                # Matplotlib takes a range of tiny numbers for an empty one.
                np.ma.masked_less_equal(signed, 0) / most,
                cmap=shades,
                norm=LogNorm(least / most, 1) if varied else LogNorm(1 / 8, 2),
                extent=(0, reach, reach, 0),
                interpolation="none",
                zorder=0.5,
            )
    if varied:
        bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.025, 0, 0.025, 0.4)))
        marks = LogLocator(subs=(1, 2, 5) if most < 200 * least else (1,)).tick_values(least, most)
        ticks = [mark for mark in marks if least <= mark <= most]
        ticks = ticks if len(ticks) > 1 else [least, most]
        bar.set_ticks([tick / most for tick in ticks], labels=[f"{tick:,g}" for tick in ticks])
        bar.ax.yaxis.set_minor_locator(NullLocator())
        bar.ax.set_title("sum" if side > 1 else "weight", size=8, color=style.MUTED, loc="left")


def _mark_vertices(axes: Axes, graph: Graph, order: Ints) -> float:
    """Name them if they are few, or else number them. Returns the points that this takes."""
    if len(order) > style.MOST_NAMES:
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(MaxNLocator(5, integer=True))
            axis.set_major_formatter("{x:,.0f}")
        return 22
    names, size, inches = vertex_names(axes, graph, order, min(8, 330 / len(order)))
    for axis, turn in ((axes.xaxis, 90), (axes.yaxis, 0)):
        places = np.arange(len(order)) + 0.5
        axis.set_ticks(places, names, size=size, rotation=turn, parse_math=False)
        axis.set_tick_params(length=0)
    if (more := inches - 0.55) > 0:
        style.set_margins(axes, more, more, 0, 0)
    return 72 * inches + 10
