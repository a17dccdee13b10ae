"""Figures of one result: an overview of a large or layered graph, and the cuts of a sweep."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.drawing.community_figure import draw_communities
from workbench.drawing.layer_flows import draw_layer_flows
from workbench.drawing.matrix_figure import draw_matrix
from workbench.drawing.partition import subtitle
from workbench.methods.result import Result

WIDE = 30
"""Values that span more than this factor get a logarithmic axis."""


def result_figure(result: Result, kind: str | None = None, ax: Axes | None = None) -> Figure:
    """The view that `Result.plot` draws."""
    return result.plot(ax, kind)


@style.house_style()
def overview_figure(result: Result, title: str) -> Figure:
    """The graph of communities, or their flow between layers, beside the adjacency matrix."""
    figure, (left, right) = style.grid(2, 2, (style.WIDTH / 2, 5.6))
    style.set_margins(left, 0.15, 0.75, 0.15, 0.55)
    style.set_margins(right, 0.65, 0.95, 0.75, 0.55)
    if result.graph.layers is None:
        draw_communities(left, result.graph, result.partition)
    else:
        style.set_margins(left, 0.3, 0.2, 0, 0)
        draw_layer_flows(left, result.graph, result.partition)
    draw_matrix(right, result.graph, result.partition)
    style.set_heading(left, title, subtitle(result.problem, result.partition))
    style.set_heading(right, "its adjacency matrix", "communities are the blocks on the diagonal")
    return figure


@style.house_style()
def cheeger_figure(result: Result) -> Figure:
    """The cut at each prefix of a spectral order, with the best and any of Cheeger's bounds."""
    profile, details = result.profile, cast(dict[str, float], result.details)
    assert profile is not None
    objective = result.problem.objective
    figure, (axes,) = style.grid(1, 1, (8, 4.6), (0.85, 0.6, 1.55, 0.7))
    axes.plot(np.arange(1, len(profile) + 1), profile, color=style.BLUE, lw=1.3)
    best = int((objective.merit(1.0) * profile).argmax())
    axes.plot(best + 1, profile[best], "o", color=style.ACCENT, clip_on=False, zorder=3)

    shown = [profile.min(), profile.max()]
    for side, align in ("lower", "top"), ("upper", "bottom"):
        if (bound := details.get(f"cheeger_{side}")) is not None:
            shown.append(bound)
            axes.axhline(bound, color=style.MUTED, lw=0.9, ls="--")
            text, beside = f"{side} bound {bound:.3g}", axes.get_yaxis_transform()
            axes.text(1.015, bound, text, transform=beside, va=align, color=style.MUTED)
    if 0 < WIDE * min(shown) < max(shown):
        axes.set_yscale("log")
    axes.set(xlim=(0, len(profile) + 1), ylabel=objective.symbol)
    axes.set_xlabel("vertices in the first part, taken in the order of the second eigenvector")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    sizes = " and ".join(f"{size:,}" for size in sorted(result.partition.sizes()))
    status = "" if result.status == "done" else f" ({result.status})"
    detail = (
        f"{objective.symbol} {result.cut:.6g} with {sizes} vertices; λ₂ = {details['lambda2']:.4g}"
    )
    style.set_heading(axes, f"{result.graph.title}: sweep{status}", detail)
    return figure
