"""What the charts share: their size, the look of each method, the legend and the gap's axis."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from workbench.drawing import style
from workbench.drawing.labels import LINE, extent, folded
from workbench.instances.runtime.arrays import Floats
from workbench.report.tables.model import CACHED, PARTIAL
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.standings import Standing
from workbench.study.statistics.trials import Contest, Trial

WIDTH, FONT, SMALL = 3.4, 8, 7
"""Inches across a column, and the points of a label and of a tick, at that width."""

COLOURS = tuple(style.PALETTE[k] for k in (0, 5, 2, 1, 3, 4, 7))  # yellow is lost on white
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "p")
DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
GRID: dict[str, Any] = {"color": "#e8ebef", "linewidth": 0.6}

ROW_NAME, LEGEND_NAME, TITLE = 24, 46, 38
"""The letters in a line of a name: beside a row, in a legend and above a panel."""

TEXT_LINE = LINE * SMALL / 72
"""Inches for each further line of a name."""

MOST_PANELS = 4
"""The instances in a figure that has a panel for each."""

FEWEST_POINTS = 4
"""Fewer instances, runs or misses do not show a distribution, and get no figure of one."""

QUICKEST = 1e-6
"""A shorter time counts as this, so that every ratio and logarithm exists."""


def panels(height: float, count: int = 1, shared: bool = True) -> tuple[Figure, list[Axes]]:
    """A figure with panels above each other, each this many inches high."""
    figure = Figure(figsize=(WIDTH, height * count), layout="constrained")
    stack = list(figure.subplots(count, sharex=shared, squeeze=False)[:, 0])
    for axes in stack:
        axes.tick_params(labelsize=SMALL, labelcolor=style.INK, color=style.MUTED, length=2.5)
        axes.spines[:].set_color(style.MUTED)
        axes.set_axisbelow(True)
    return figure, stack


def foremost(interest: Mapping[Contest, float]) -> list[Contest]:
    """The instances that get a panel: those of the greatest interest."""
    return sorted(interest, key=lambda one: interest[one], reverse=True)[:MOST_PANELS]


def instance_panels(count: int) -> tuple[Figure, list[Axes]]:
    """A panel for each instance, with its own scales."""
    return panels(2.2 if count == 1 else 1.4, count, shared=False)


def title(axes: Axes, text: str, letters: int = TITLE) -> None:
    """Say what one of several panels shows."""
    text = folded(text, letters)
    axes.set_title(text, loc="left", y=1, pad=3, size=SMALL, weight="bold", parse_math=False)
    grow(axes, TEXT_LINE * text.count("\n"))


def label(axis: Axis, text: str) -> None:
    """Say what an axis shows."""
    lines = folded(text, 44 if isinstance(axis, XAxis) else 28)
    axis.set_label_text(lines, size=FONT, color=style.INK, parse_math=False)


def grow(axes: Axes, inches: float) -> None:
    """Make the panel's figure taller."""
    figure = axes.figure.figure
    figure.set_figheight(figure.get_figheight() + inches)


def look(position: int) -> dict[str, Any]:
    """The colour, marker and dashes of the method at this place in the study."""
    return {
        "color": COLOURS[position % len(COLOURS)],
        "marker": MARKERS[position % len(MARKERS)],
        "linestyle": DASHES[position % len(DASHES)],
        "linewidth": 1.1,
        "markersize": 4,
    }


def name(standing: Standing, timed: bool = False) -> str:
    """The method, marked if it lacks some runs, or if a time that is shown is cached."""
    lacking = not (standing.complete or standing.only_bounds)
    marks = PARTIAL * lacking + CACHED * (timed and standing.cached)
    return standing.method + marks


def entries(standings: Iterable[Standing], lines: Mapping[str, Line2D]) -> list[tuple[Line2D, str]]:
    """For a legend: those of the methods that have a line, in the study's order."""
    return [(lines[s.method], name(s, timed=True)) for s in standings if s.method in lines]


def legend(figure: Figure, entries: Sequence[tuple[Line2D, str]]) -> None:
    """Below the panels, in as many columns as fit. The figure grows to make room."""
    names = [folded(text, LEGEND_NAME) for _, text in entries]
    longest = max(extent(text)[0] for text in names)
    columns = max(1, min(len(entries), int(72 * WIDTH / (0.6 * SMALL * longest + 4 * SMALL))))
    rows, folds = math.ceil(len(entries) / columns), sum(text.count("\n") for text in names)
    figure.set_figheight(figure.get_figheight() + 0.1 + 0.145 * rows + TEXT_LINE * folds)
    box = figure.legend(
        [line for line, _ in entries],
        [""] * len(entries),  # Matplotlib may drop a label that starts with an underscore
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=SMALL,
        columnspacing=1,
        handlelength=2.4,
        handletextpad=0.5,
        borderpad=0,
    )
    for text, words in zip(box.get_texts(), names, strict=True):
        text.set(text=words, parse_math=False)


def plotted_gap(statistics: Statistics, trial: Trial | None) -> float:
    """The least that the gap can be, in per cent if it is relative; NaN if runs are lacking."""
    span = trial.gap(statistics.relative) if trial else None
    return math.nan if span is None else span.least * (100 if statistics.relative else 1)


def gap_scale(statistics: Statistics, contest: Contest) -> float:
    """From a gap to the best known value, to the unit of the charts."""
    return 100 / contest.unit if statistics.relative and contest.unit else 1.0


def has_enough_seeds(contest: Contest) -> bool:
    """Whether a heuristic has enough runs on it to show their distribution."""
    return any(len(trial.runs) >= FEWEST_POINTS for trial in contest.heuristics.values())


def gap_words(statistics: Statistics, proven: bool, relative: bool | None = None) -> str:
    """What `plotted_gap` is on such instances."""
    relative = statistics.relative if relative is None else relative
    unit = "%" if relative else statistics.objective.symbol
    return f"gap to the {'optimum' if proven else 'best known'} ({unit})"


def gap_axis(
    axes: Axes, which: Literal["x", "y"], gaps: Sequence[float], reach: float = 300
) -> None:
    """From 0 up. Gaps of very different sizes get a scale that is logarithmic but for near 0.

    Its logarithmic part spans a factor of `reach`, rounded up to a power of ten.
    """
    positive = [gap for gap in gaps if gap > 0]
    top, axis = max(positive, default=1.0), getattr(axes, f"{which}axis")
    if positive and top > 30 * min(positive):
        linear = 10 ** math.floor(math.log10(max(min(positive), top / reach)))
        getattr(axes, f"set_{which}scale")("symlog", linthresh=linear, linscale=0.5)
        axis.set_minor_locator(NullLocator())
        axes.set(**{f"{which}lim": (-0.35 * linear, 1.4 * top)})
    else:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.set(**{f"{which}lim": (-0.05 * top, 1.06 * top)})
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:zg}"))
    axes.grid(axis=which, **GRID)


def share_axis(axes: Axes, words: str) -> None:
    """A vertical axis from 0 to 100%."""
    axes.set_ylim(-4, 104)
    axes.set_yticks([0, 25, 50, 75, 100])
    axes.grid(axis="y", **GRID)
    label(axes.yaxis, words)


def time_span(seconds: Iterable[float]) -> tuple[float, float]:
    """A little more than from the least of these times to the greatest that is finite."""
    times = [max(time, QUICKEST) for time in seconds if math.isfinite(time)] or [1.0]
    return min(times) / 1.3, max(1.3 * max(times), 10 * min(times))


def time_axis(axes: Axes, span: tuple[float, float], labelled: bool = True) -> None:
    """Seconds, across."""
    log_axis(axes, *span)
    axes.set_xlim(span)
    label(axes.xaxis, "time (s)" * labelled)


def rising_steps(
    axes: Axes, places: Floats, heights: Floats, span: tuple[float, float], position: int
) -> Line2D:
    """A method's line across the span: from 0, up to each height at its place."""
    levels = np.append(0, heights)
    xs = np.unique([*span, *np.maximum(places, span[0])])
    plain: dict[str, Any] = look(position) | {"marker": ""}
    axes.step(xs, levels[np.searchsorted(places, xs, side="right")], where="post", **plain)
    # Each method's markers have their own places, so that lines which coincide can be seen.
    xs = span[0] * (span[1] / span[0]) ** (0.31 - 0.04 * (position % 7) + np.arange(3) / 3)
    dots: dict[str, Any] = look(position) | {"linestyle": ""}
    axes.plot(xs, levels[np.searchsorted(places, xs, side="right")], **dots)
    return Line2D([], [], **look(position))


def parameter_axis(axes: Axes, values: Sequence[float]) -> None:
    """Across, for these ascending values; logarithmic if they crowd towards the low end."""
    least, most = values[0], values[-1]
    if least > 0 and most >= 8 * least and values[1] - least < (most - least) / (2 * len(values)):
        log_axis(axes, least, most)
    else:
        whole = all(value == int(value) for value in values)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=whole, steps=[1, 2, 5, 10]))


def log_axis(axes: Axes, least: float, most: float) -> None:
    """A logarithmic horizontal axis with plain numbers, and some of them however short it is."""
    margin = max(most / least, 4) ** 0.06
    least, most = least / margin, max(most * margin, 2.6 * least)
    axes.set(xscale="log", xlim=(least, most))
    steps = (1, 2, 5) if most < 60 * least else (1,)
    axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=7))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
