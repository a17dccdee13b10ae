"""The sweep of a spectral order: the objective of each prefix, between Cheeger's bounds."""

from typing import cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.methods.result import Result

WIDE = 30
"""Values that span more than this factor get a logarithmic axis."""


@style.house_style()
def cheeger_figure(result: Result) -> Figure:
    """The curve, its best point, and the two bounds where the objective has them."""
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
