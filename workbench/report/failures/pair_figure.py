"""A counterexample drawn twice: with the method's partition, and with the better one."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.layout import layout
from workbench.instances.formatting import counted
from workbench.instances.graph import Graph
from workbench.instances.matching import Matched, match, reference_colours
from workbench.instances.runtime.arrays import Floats
from workbench.report.failures.wording import case_text, value_text
from workbench.validation.counterexamples.findings import Counterexample

TOO_SMALL_TO_SPREAD = 9
"""The layout draws communities apart, which would only crowd a graph of so few vertices."""

CLEARANCE = 0.2
"""How far a vertex should be from an edge that is not its own, in a drawing 2 wide."""


@style.house_style()
def pair_figure(case: Counterexample, method: str, reference: str) -> Figure:
    """The same layout and matched colours in both panels."""
    graph = case.graph
    core, colours = graph.subgraph(graph.linked_vertices()), reference_colours(graph, case.better)
    apart = np.zeros_like(colours) if core.nodes <= TOO_SMALL_TO_SPREAD else colours
    points = _untangled(core, layout(core, apart))
    scale = max(1.0, (core.nodes / 16) ** 0.5)
    figure, panels = style.grid(2, 2, (3.6 * scale, 3.5 * scale), (0.15, 0.45, 0.15, 0.55))
    sides = (
        (method, case.value, match(graph, case.better, case.partition)),
        (reference, case.better_value, Matched(colours, np.zeros(core.nodes, dtype=bool))),
    )
    for axes, (title, value, matched) in zip(panels, sides, strict=True):
        communities = counted(len(set(matched.colours)), "community", "communities")
        style.set_heading(axes, title, f"{value_text(case, value)}, {communities}")
        _draw(axes, core, points, matched)
    key = "Dashed edges run between communities. Ringed vertices are placed differently."
    style.set_caption(panels[0], [f"{case_text(case)}.", key], graph)
    return figure


def _draw(axes: Axes, graph: Graph, points: Floats, matched: Matched) -> None:
    colours, moved = matched
    tails, heads, _ = graph.edge_list()
    inside, lines = colours[tails] == colours[heads], np.stack([points[tails], points[heads]], 1)
    axes.add_collection(LineCollection(list(lines[inside]), color=style.MUTED, lw=1.3, zorder=1))
    axes.add_collection(
        LineCollection(list(lines[~inside]), color="#9aa3af", lw=1, ls="--", zorder=1)
    )
    x, y = points.T
    axes.scatter(
        x, y, 260, style.tinted(colours), edgecolors=style.colours(colours).tolist(), zorder=2
    )
    axes.scatter(x[moved], y[moved], 480, "none", edgecolors=style.INK, linewidths=1.3, zorder=2)
    for name, (across, up) in zip(graph.names, points, strict=True):
        axes.text(across, up, str(name), ha="center", va="center_baseline", size=8.5)
    axes.set(xlim=(-1.15, 1.15), ylim=(-1.17, 1.17))
    axes.set_axis_off()


def _untangled(graph: Graph, points: Floats) -> Floats:
    """Push vertices off the edges that pass under them: here every edge has to be legible."""
    tails, heads, _ = graph.edge_list()
    everyone = np.arange(graph.nodes)[:, None]
    foreign = (everyone != tails) & (everyone != heads)
    for _ in range(40):
        along = points[heads] - points[tails]
        normal = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
        offset = points[:, None] - points[tails]
        place, side = (offset * along).sum(2) / (along**2).sum(1), (offset * normal).sum(2)
        near = foreign & (place > 0) & (place < 1)
        push = near * np.copysign(np.maximum(CLEARANCE - np.abs(side), 0), side)
        points = np.clip(
            points + 0.3 * (push @ normal) / np.maximum(1, (push != 0).sum(1))[:, None], -1, 1
        )
    return points
