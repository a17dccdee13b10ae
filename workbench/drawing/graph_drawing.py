"""A graph drawn vertex by vertex: its communities, and any arrows, signs and sides."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from workbench.drawing import style
from workbench.drawing.labels import label_vertices
from workbench.drawing.layout import layout
from workbench.instances.formatting import counted
from workbench.instances.graph import Graph
from workbench.instances.matching import Matched, reference_colours
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints

INNER_EDGE, CUT_EDGE = "#8d97a5", "#d5dae1"
INNER_NEGATIVE, CUT_NEGATIVE, NEGATIVE_DASHES = style.RED, "#edb9b5", (0, (3, 2))

VECTOR_EDGES = 1_000
"""A graph with more is drawn as a bitmap, to keep the file small."""

MOST_LISTED, LEGEND_FONT = 12, 8
"""A legend lists this many communities, the largest first."""


def draw_graph(axes: Axes, graph: Graph, partition: Partition) -> None:
    """Fill a panel with one partition and its legend, and name the vertices if they are few."""
    linked = graph.linked_vertices()
    core, colours = graph.subgraph(linked), reference_colours(graph, partition)
    points = layout(core, colours)
    inches = min(axes.bbox.size) / axes.figure.dpi
    unmoved = Matched(colours, np.zeros(core.nodes, dtype=bool))
    draw_partition(axes, core, points, unmoved, zoom=float(np.clip(inches / 4, 0.7, 1.6)))
    axes.set_axis_off()
    _legend(axes, _community_key(partition.labels[linked], colours) | graph_key(graph))
    lines = []
    if core.nodes <= style.MOST_NAMES and (unnamed := label_vertices(axes, core, points)):
        lines.append(f"There is no room to label {counted(unnamed, 'vertex', 'vertices')}.")
    style.set_caption(axes, lines, graph)


def draw_partition(
    axes: Axes, graph: Graph, points: Floats, matched: Matched, zoom: float = 1.0
) -> None:
    """The edges and vertices at these points, with a ring on each vertex that has moved."""
    colours, moved = matched
    if graph.edges > VECTOR_EDGES:
        axes.set_rasterization_zorder(2.5)  # edges and vertices, but not text
    _draw_edges(axes, graph, points, colours, zoom)
    size = zoom * float(np.clip(52 / np.sqrt(graph.nodes), 2.2, 9))
    looks = colours % (len(style.PALETTE) * len(style.SHAPES))
    sides = np.zeros(graph.nodes, dtype=bool) if graph.sides is None else graph.sides
    for look, hollow in sorted(set(zip(looks.tolist(), sides.tolist(), strict=True))):
        x, y = points[(looks == look) & (sides == hollow)].T
        axes.plot(x, y, **_marker(look, size, hollow))
    x, y = points[moved].T
    axes.plot(x, y, "o", ms=1.75 * size, mfc="none", mec=style.INK, mew=max(size / 6.5, 0.4))
    axes.set(xlim=(-1.08, 1.08), ylim=(-1.13, 1.13))


def graph_key(graph: Graph) -> dict[str, Line2D]:
    """The entries of a legend that explain the edges and the sides."""
    noun, head = ("arc", ">") if graph.directed else ("edge", "")
    entries = {
        f"{noun} inside": Line2D([], [], color=INNER_EDGE, marker=head, ms=4),
        f"{noun} between": Line2D([], [], color=CUT_EDGE, marker=head, ms=4),
    }
    if graph.signed:
        entries["negative, inside"] = Line2D([], [], color=INNER_NEGATIVE, ls=NEGATIVE_DASHES)
        entries["negative, between"] = Line2D([], [], color=CUT_NEGATIVE, ls=NEGATIVE_DASHES)
    if graph.sides is not None:
        entries["first side"] = Line2D([], [], ls="", marker="o", color=style.INK)
        entries["second side"] = Line2D([], [], ls="", marker="o", color=style.INK, mfc="white")
    return entries


def _marker(colour: int, size: float, hollow: bool = False) -> dict[str, Any]:
    shape = style.SHAPES[colour % len(style.SHAPES)]
    fill = style.PALETTE[colour % len(style.PALETTE)]
    scale = 0.85 if shape in "sD" else 1.0  # these two look larger
    look = {"linestyle": "", "marker": shape}
    if hollow:
        return look | {"ms": 0.8 * scale * size, "mfc": "white", "mec": fill, "mew": size / 6}
    return look | {"ms": scale * size, "mfc": fill, "mec": "white", "mew": size / 16}


def _draw_edges(axes: Axes, graph: Graph, points: Floats, colours: Ints, zoom: float) -> None:
    thin = zoom**0.5 * float(np.clip(12 / np.sqrt(graph.edges), 0.15, 0.9))
    tails, heads, weights = graph.edge_list()
    inside, negative = colours[tails] == colours[heads], weights < 0
    for chosen, colour, dashes in (
        (~inside & negative, CUT_NEGATIVE, NEGATIVE_DASHES),
        (~inside & ~negative, CUT_EDGE, "-"),
        (inside & ~negative, INNER_EDGE, "-"),
        (inside & negative, INNER_NEGATIVE, NEGATIVE_DASHES),
    ):
        if not (chosen := chosen & (tails != heads)).any():
            continue
        # One line with breaks is far cheaper than a line for each edge.
        start, end = points[tails[chosen]], points[heads[chosen]]
        x, y = np.stack([start, end, np.full_like(end, np.nan)], axis=1).reshape(-1, 2).T
        axes.plot(x, y, color=colour, linestyle=dashes, linewidth=thin, zorder=1)
        if graph.directed:
            _draw_heads(axes, start, end, colour, 2 + 5 * thin)


def _draw_heads(axes: Axes, start: Floats, end: Floats, colour: str, length: float) -> None:
    """Arrowheads of this many points, well short of the ends, where vertices would hide them."""
    along = end - start
    direction = along / np.maximum(np.hypot(*along.T), 1e-12)[:, None]
    axes.quiver(
        *(start + 0.7 * along).T,
        *direction.T,
        color=colour,
        angles="xy",
        pivot="middle",
        units="inches",
        scale_units="inches",
        scale=72 / length,
        width=length / 72 / 5,
        headwidth=3.5,
        zorder=1,
    )


def _community_key(labels: Ints, colours: Ints) -> dict[str, Line2D]:
    sizes, entries = np.bincount(colours), {}
    for colour, size in enumerate(sizes[:MOST_LISTED].tolist()):
        words = f"#{labels[colours == colour][0]}: {counted(size, 'vertex', 'vertices')}"
        entries[words] = Line2D([], [], **_marker(colour, 7))
    if len(sizes) > MOST_LISTED:
        entries[f"and {len(sizes) - MOST_LISTED:,} more"] = Line2D([], [], ls="")
    return entries


def _legend(axes: Axes, entries: dict[str, Line2D]) -> None:
    """Inside the panel, since there may be no room outside it; the drawing moves up."""
    width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    columns = max(1, int(width / (LEGEND_FONT * (0.56 * max(map(len, entries)) + 3))))
    share = min(0.5, (1.5 * -(-len(entries) // columns) + 1) * LEGEND_FONT / height)
    bottom, top = axes.get_ylim()
    axes.set_ylim(top - (top - bottom) / (1 - share), top)
    axes.legend(
        list(entries.values()),
        list(entries),
        loc="lower center",
        ncols=columns,
        frameon=False,
        fontsize=LEGEND_FONT,
        labelcolor=style.MUTED,
        columnspacing=1,
        handlelength=1.5,
        handletextpad=0.5,
        borderaxespad=0,
    )
