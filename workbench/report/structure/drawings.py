"""The figures of `analyze`: cores, betweenness, paths, and the Q of random graphs."""

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workbench.analysis.centrality import Betweenness
from workbench.analysis.k_cores import Cores
from workbench.analysis.menger import Connectivity, Edge
from workbench.analysis.significance_test import Significance
from workbench.drawing import style
from workbench.drawing.labels import label_vertices
from workbench.drawing.layout import layout
from workbench.instances.formatting import counted, q_text
from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats
from workbench.report.structure.wording import bin_edges, p_text, z_text


class _Drawing:
    """One layout of the vertices that have an edge."""

    def __init__(self, graph: Graph) -> None:
        self.whole, self.graph = graph, graph.subgraph(graph.linked_vertices())
        self.points = layout(self.graph, np.zeros(self.graph.nodes, dtype=np.int64))
        self.place = dict(zip(self.graph.names, self.points, strict=True))
        self.area = float(np.clip(80 / np.sqrt(self.graph.nodes), 3, 12)) ** 2

    def edges(self, axes: Axes, edges: Iterable[Edge], colour: str, width: float | Floats) -> None:
        lines = [(self.place[u], self.place[v]) for u, v in edges]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=1))

    def background(self, axes: Axes) -> None:
        names, (tails, heads, _) = self.graph.names, self.graph.edge_list()
        every = ((names[u], names[v]) for u, v in zip(tails.tolist(), heads.tolist(), strict=True))
        self.edges(axes, every, style.FAINT, float(np.clip(10 / len(tails) ** 0.5, 0.15, 0.8)))

    def vertices(self, axes: Axes, names: Iterable[Hashable], **look: Any) -> None:
        x, y = np.reshape([self.place[name] for name in names if name in self.place], (-1, 2)).T
        axes.scatter(x, y, **{"s": self.area, "ec": "white", "lw": 0.5, "zorder": 2, **look})

    def finish(self, axes: Axes, title: str, detail: str, caption: str) -> None:
        axes.set(xlim=(-1.08, 1.08), ylim=(-1.13, 1.13))
        axes.set_axis_off()
        if self.graph.nodes <= style.MOST_NAMES:
            label_vertices(axes, self.graph, self.points)
        style.set_heading(axes, title, detail)
        style.set_caption(axes, [caption], self.whole)


@style.house_style()
def cores_figure(graph: Graph, found: Cores) -> Figure:
    """Each vertex shaded by its core number."""
    figure, (axes,) = style.grid(1, 1, (8, 7.5), (0.4, 0.6, 1.1, 0.75))
    drawing = _Drawing(graph)
    drawing.background(axes)
    inwards = sorted(drawing.place, key=lambda name: found.core_number[name])
    numbers = [found.core_number[name] for name in inwards]
    steps = np.arange(numbers[0], numbers[-1] + 2) - 0.5
    shades = colormaps["viridis_r"].resampled(len(steps))
    drawing.vertices(axes, inwards, c=numbers, cmap=shades, norm=BoundaryNorm(steps, shades.N))
    key = axes.inset_axes((1.04, 0.3, 0.025, 0.4))
    ticks = MaxNLocator(integer=True, min_n_ticks=1)
    figure.colorbar(axes.collections[-1], key, label="core number", ticks=ticks).minorticks_off()
    inner = counted(found.cores[-1].nodes, "vertex", "vertices")
    detail = f"density {found.density:.3g}; the {found.degeneracy}-core has {inner}"
    caption = "In the k-core, every vertex has at least k neighbours."
    drawing.finish(axes, f"{graph.title}: cores", detail, caption)
    return figure


@style.house_style()
def betweenness_figure(graph: Graph, found: Betweenness) -> Figure:
    """Vertices and edges that grow with their betweenness."""
    figure, (axes,) = style.grid(1, 1, (8, 8), (0.4, 0.6, 0.4, 0.75))
    drawing = _Drawing(graph)
    through = np.array([found.vertices[name] for name in drawing.place])
    along = np.array(list(found.edges.values()))
    drawing.edges(axes, found.edges, "#8d97a5", 0.1 + 4 * along / along.max(initial=1))
    areas = 0.15 * drawing.area + 220 * through / through.max(initial=1)
    drawing.vertices(axes, drawing.place, s=areas, color=style.BLUE)
    detail = f"at most {through.max():,.1f} at a vertex, {along.max(initial=0):,.1f} at an edge"
    caption = "The area of a vertex and the width of an edge grow with its betweenness."
    drawing.finish(axes, f"{graph.title}: betweenness", detail, caption)
    return figure


@style.house_style()
def connectivity_figure(graph: Graph, pair: Connectivity) -> Figure:
    """The paths that share no vertex, beside those that share no edge, each with its cut."""
    figure, (left, right) = style.grid(2, 2, (style.WIDTH / 2, 5.8), (0.2, 0.5, 0.2, 0.6))
    drawing = _Drawing(graph)
    ends = f"from {pair.source} to {pair.target}"
    direct = [(pair.source, pair.target)] * pair.adjacent
    for axes, shared, paths, cut_vertices, cut_edges in (
        (left, "inner vertex", pair.vertex_paths, pair.vertex_cut, direct),
        (right, "edge", pair.edge_paths, [], pair.edge_cut),
    ):
        drawing.background(axes)
        for number, path in enumerate(paths):
            drawing.edges(axes, pairwise(path), style.PALETTE[number % len(style.PALETTE)], 2)
        drawing.vertices(axes, drawing.place, color="#8d97a5", s=drawing.area / 3)
        drawing.vertices(axes, (pair.source, pair.target), color=style.INK, s=110, marker="s")
        middles = [(drawing.place[u] + drawing.place[v]) / 2 for u, v in cut_edges]
        x, y = np.reshape(middles + [drawing.place[v] for v in cut_vertices], (-1, 2)).T
        axes.scatter(x, y, s=90, marker="X", color=style.INK, ec="white", lw=0.6, zorder=3)
        title = f"{counted(len(paths), 'path', 'paths')} with no {shared} in common"
        drawing.finish(axes, title, ends, "The crosses mark a cut of the same size.")
    return figure


@style.house_style()
def significance_figure(test: Significance) -> Figure:
    """A histogram of the random graphs' Q, and a line at the graph's own."""
    figure, (axes,) = style.grid(1, 1, (7.5, 4), (0.7, 0.55, 0.3, 0.6))
    if count := len(test.null_q):
        span = np.ptp(np.r_[test.null_q, test.q]) / max(float(np.ptp(test.null_q)), 1e-9)
        edges = bin_edges(test, int(np.clip(1.3 * span * count**0.5, 15, 150)))
        label = f"{counted(count, 'random graph', 'random graphs')} ({test.null})"
        axes.hist(test.null_q, edges.tolist(), color=style.BLUE, label=label)
    axes.axvline(test.q, ymax=0.88, color=style.ACCENT, lw=2, label=f"Q = {q_text(test.q)}")
    axes.set(xlabel="Q", ylabel="random graphs", ylim=(0, 1.16 * axes.get_ylim()[1]))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend(loc="upper center", ncols=2, frameon=False, borderaxespad=0)
    title = f"{test.observed.graph.title}: {test.method}"
    style.set_heading(axes, title, f"z-score {z_text(test)}, p-value {p_text(test)}")
    return figure
