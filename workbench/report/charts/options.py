"""The gap against an option that a study varies."""

import math
from collections import defaultdict
from numbers import Real
from statistics import fmean
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.labels import folded
from workbench.report.charts import column
from workbench.study.statistics.overall import Statistics


@style.house_style()
def option_figure(statistics: Statistics, option: str, families: list[str]) -> Figure:
    """A line for each method through its mean gap at each value, with a dot for each variant."""
    tuning = statistics.tuning
    figure, (axes,) = column.panels(2.2)
    notes = [variant.note for family in families for variant in tuning.families[family]]
    places = _place_values(axes, [note.options.get(option) for note in notes])
    entries, everything = [], []
    for family in families:
        gaps = defaultdict(list)
        for note, standing in tuning.families[family]:
            gap = tuning.mean_gap(standing)
            # NaN, so that the line breaks at a value where some setting has no mean.
            shown = math.nan if gap is None else gap * (100 if tuning.relative else 1)
            gaps[places[repr(note.options.get(option))]].append(shown)
        look, xs = column.look(list(tuning.families).index(family)), sorted(gaps)
        dots = [(x, gap) for x in xs for gap in gaps[x]]
        everything += [gap for _, gap in dots]
        if len(dots) > len(xs):
            axes.plot(*zip(*dots, strict=True), "o", color=look["color"], ms=2.5, mew=0, alpha=0.5)
        (line,) = axes.plot(xs, [fmean(gaps[x]) for x in xs], **look)
        partial = not all(variant.standing.complete for variant in tuning.families[family])
        entries.append((line, family + column.PARTIAL * partial))
    proven = all(contest.proven for contest in tuning.contests)
    column.gap_axis(axes, "y", everything)
    column.label(axes.xaxis, option)
    column.label(axes.yaxis, f"mean {column.gap_words(statistics, proven, tuning.relative)}")
    column.legend(figure, entries)
    return figure


def _place_values(axes: Axes, values: list[Any]) -> dict[str, float]:
    """Where each value, by its `repr`, lies: numbers at themselves, anything else side by side."""
    if all(isinstance(v, Real) and not isinstance(v, bool) and math.isfinite(v) for v in values):
        column.parameter_axis(axes, sorted(set(values)))
        return {repr(value): value for value in values}
    words = {repr(v): "default" if v is None else folded(v, 20) for v in values}
    crowded = len(words) * max(map(len, words.values())) > 40
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(words)), list(words.values()), parse_math=False, **slant)
    column.grow(axes, 0.6 if crowded else 0)
    axes.set_xlim(-0.4, len(words) - 0.6)
    return {key: place for place, key in enumerate(words)}
