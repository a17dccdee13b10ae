"""The gap of each heuristic on each instance, as a shade."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.labels import LETTER, extent, folded
from workbench.instances.runtime.arrays import Floats
from workbench.report.charts import column
from workbench.study.runs import Instance
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest

MOST_NAMED, MOST_NUMBERED = 40, 6
"""Instances are named up to this many rows, and cells show their gaps up to this many columns."""

# The lightest shade is well short of white, which is kept for no gap at all.
SHADES = ListedColormap(colormaps["YlGnBu"](np.linspace(0.14, 1, 100))).with_extremes(under="white")


def heat_map(statistics: Statistics) -> Figure:
    """Proven instances above the unproven. Too many to name are sorted by their mean gap."""
    named = len(statistics.contests) <= MOST_NAMED
    contests = [contest for group in statistics.groups for contest in group.contests]
    gaps = np.array([_gaps(statistics, contest) for contest in contests])
    unproven = np.array([not contest.proven for contest in contests])
    if not named:
        gaps = gaps[np.lexsort((np.nan_to_num(gaps).sum(axis=1), unproven))]
    labels = [folded(name, 22) for name in _short_names([one.instance for one in contests])]
    row = 0.16 + column.TEXT_LINE * max(label.count("\n") for label in labels)
    figure, (axes,) = column.panels(0.8 + (row * len(gaps) if named else 3))
    _shade(axes, gaps, column.gap_words(statistics, not unproven.any()))
    _name_columns(axes, [column.name(standing) for standing in statistics.heuristics])
    if named:
        axes.set_yticks(np.arange(len(gaps)) + 0.5, labels, parse_math=False)
        _annotate(axes, contests, gaps, max(extent(label)[0] for label in labels))
    else:
        column.label(axes.yaxis, "instances, by mean gap")
    if unproven.any() and not unproven.all():
        axes.axhline(int((~unproven).sum()), color=style.ACCENT, linewidth=1.4)
    return figure


def _name_columns(axes: Axes, names: list[str]) -> None:
    """Slanted if they are short. Long ones would run off the left edge, and so stand upright."""
    slanted = max(map(len, names)) <= column.ROW_NAME
    names = [folded(name, 44) for name in names]
    letters, lines = np.max([extent(name) for name in names], axis=0)
    size = min(column.SMALL, (170 if slanted else 110 / lines) / len(names))
    look: dict[str, Any] = {"rotation": 50 if slanted else 90, "rotation_mode": "anchor"}
    look |= {"ha": "right", "va": "top" if slanted else "center"}
    axes.set_xticks(np.arange(len(names)) + 0.5, names, size=size, parse_math=False, **look)
    column.grow(axes, letters * (0.045 if slanted else LETTER * size / 72))


def _gaps(statistics: Statistics, contest: Contest) -> list[float]:
    return [column.plotted_gap(statistics, contest.heuristics.get(m)) for m in statistics.methods]


def _shade(axes: Axes, gaps: Floats, words: str) -> None:
    top = float(np.nan_to_num(gaps).max()) or 1.0
    axes.patch.set(hatch="xxxx", edgecolor=style.FAINT)  # shows wherever there is no gap to draw
    mesh = axes.pcolormesh(
        np.ma.masked_invalid(np.where(gaps == 0, -1, np.sqrt(gaps / top))),
        cmap=SHADES,
        norm=Normalize(0, 1),  # before Matplotlib 3.9, a PowerNorm has no values under its range
        edgecolor="#e8ebef" if len(gaps) <= MOST_NAMED else "none",
        linewidth=0.3,
        rasterized=gaps.size > 50_000,
    )
    axes.set_ylim(len(gaps), 0)
    axes.spines[:].set(visible=True, linewidth=0.5)
    axes.tick_params(length=0)
    bar = axes.figure.colorbar(mesh, ax=axes, location="top", fraction=0.5, aspect=22, pad=0.03)
    if bar.solids is not None:
        bar.solids.set(rasterized=False, edgecolor="face")
    ticks = _ticks(top)
    bar.set_ticks(
        [math.sqrt(tick / top) for tick in ticks], labels=[f"{tick:zg}" for tick in ticks]
    )
    bar.ax.tick_params(labelsize=column.SMALL, labelcolor=style.INK, length=2, pad=1)
    column.label(bar.ax.xaxis, words)


def _ticks(top: float) -> list[float]:
    """Round numbers that stay apart on the bar, where a gap's place is its square root."""
    ticks, unit = [0.0], 10 ** math.floor(math.log10(top))
    for tick in (unit * step for step in (0.05, 0.1, 0.2, 0.5, 1, 2, 5)):
        if tick <= top and math.sqrt(tick / top) - math.sqrt(ticks[-1] / top) > 0.2:
            ticks.append(tick)
    return ticks


def _annotate(axes: Axes, contests: Sequence[Contest], gaps: Floats, longest: int) -> None:
    """Write the gaps in their cells, if there is room."""
    if gaps.shape[1] > (MOST_NUMBERED if longest <= 16 else MOST_NUMBERED - 2):
        return
    top = np.nan_to_num(gaps).max()
    for row, place in np.argwhere(~np.isnan(gaps)).tolist():
        gap = gaps[row, place]
        digits = f"{gap:.0f}" if 10 <= gap < 1e5 else f"{gap:.2g}"
        text = "≥" * (not contests[row].proven) + digits
        colour = "white" if gap > 0.3 * top else style.INK
        axes.text(place + 0.5, row + 0.55, text, size=6.5, c=colour, ha="center", va="center")


def _short_names(instances: Sequence[Instance]) -> list[str]:
    """A generated graph goes by the parameters that vary."""
    values = defaultdict(set)
    for instance in instances:
        for key, value in instance.parameters.items():
            values[instance.family, key].add(value)
    several = len({instance.family for instance in instances}) > 1
    names = []
    for instance in instances:
        settings = instance.parameters.items()
        words = [f"{k}={v}" for k, v in settings if len(values[instance.family, k]) > 1]
        name = " ".join([instance.family] * several + words) if words else instance.name
        resolution = "" if instance.resolution == 1 else f" γ={instance.resolution:g}"
        names.append(f"{name}{resolution} {instance.constraints}".rstrip())
    return names
