"""A clustered set of graphs: a point for each graph, and each cluster's telling substructures."""

from itertools import permutations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.analysis.graphclust.clusters import TRAITS, GraphClusters, Trait
from workbench.analysis.graphclust.counting import LARGEST_SIZE
from workbench.analysis.graphclust.substructure import Arc
from workbench.drawing import style
from workbench.drawing.labels import fitted
from workbench.instances.formatting import counted
from workbench.instances.runtime.arrays import Floats

MOST_CLUSTERS = 6
ROW = 1.55
"""Inches for one cluster's substructures."""


@style.house_style()
def clusters_figure(found: GraphClusters) -> Figure:
    """The first two principal components, beside a row of drawings for each of the largest."""
    sizes = np.bincount(found.labels)
    shown = np.sort(np.argsort(-sizes, kind="stable")[:MOST_CLUSTERS]).tolist()
    rows = max(len(shown), 3)
    figure = Figure(figsize=(style.WIDTH, rows * ROW + 0.3))
    widths = [1.2 * TRAITS] + [1] * TRAITS
    cells = figure.add_gridspec(
        rows,
        1 + TRAITS,
        left=0,
        bottom=0,
        right=1,
        top=0.97,
        wspace=0,
        hspace=0,
        width_ratios=widths,
    )
    axes = figure.add_subplot(cells[:, 0])
    style.set_margins(axes, 0.7, 0.55, 0.4, 0.45)
    size = float(np.clip(150 / np.sqrt(len(found.names)), 2.5, 7))
    others = found.coordinates[~np.isin(found.labels, shown)]
    axes.plot(*others.T, ".", ms=size, color=style.FAINT)
    for row, number in enumerate(shown):
        colour, mine = style.PALETTE[row], found.coordinates[found.labels == number]
        label = f"cluster {number}"
        axes.plot(*mine.T, style.SHAPES[row], ms=size, color=colour, mew=0, alpha=0.7, label=label)
        for column, trait in enumerate(found.clusters[number].traits):
            panel = figure.add_subplot(cells[row, 1 + column])
            style.set_margins(panel, 0.1, 0.42, 0.1, 0.3)
            _draw_trait(panel, trait, colour)
            if column == 0:
                style.set_heading(panel, f"{label}: {counted(len(mine), 'graph', 'graphs')}")
    axes.legend(frameon=False, markerscale=7 / size)
    axes.set(xlabel="first principal component", ylabel="second")
    title = f"{len(found.names):,} graphs in {counted(len(sizes), 'cluster', 'clusters')}"
    detail = f"by their counts of {len(found.substructures):,} substructures"
    style.set_heading(
        axes, title, detail + f"; the {len(shown)} largest" * (len(sizes) > len(shown))
    )
    return figure


def _on_a_circle(count: int, edges: tuple[Arc, ...]) -> Floats:
    """In the order that makes the edges shortest. Only a path is long, and that is in order."""
    if count == 1:
        return np.zeros((1, 2))
    angles = np.pi * (0.5 + (2 * np.arange(count) + 1) / count)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    if not edges or count > LARGEST_SIZE["subgraphs"]:
        return points
    (tails, heads), choices = np.transpose(edges), points[list(permutations(range(count)))]
    lengths = np.linalg.norm(choices[:, tails] - choices[:, heads], axis=2).sum(axis=1)
    return choices[lengths.round(6).argmin()]


def _draw_trait(axes: Axes, trait: Trait, colour: str) -> None:
    labels, edges, directed = trait.substructure
    points = _on_a_circle(len(labels), edges)
    look = {"arrowstyle": "-|>" if directed else "-", "color": style.INK}
    for u, v in edges:
        axes.annotate("", points[v], points[u], arrowprops={**look, "shrinkA": 4, "shrinkB": 4})
    axes.plot(*points.T, "o", ms=7, color=colour)
    for (x, y), label in zip(points, labels, strict=True):
        side = "right" if x < -0.01 else "left"
        beside = x + (-0.25 if side == "right" else 0.25)
        text, size = fitted(label, 7, 36, 26)
        axes.text(beside, y, text, size=size, ha=side, va="center", parse_math=False)
    note = f"{trait.inside:,.1f} per graph\n{trait.outside:,.1f} in the others"
    axes.text(0, -1.3, note, size=8, ha="center", va="top", color=style.MUTED)
    axes.set(xlim=(-2.1, 2.1), ylim=(-1.25, 1.25))
    axes.set_axis_off()
