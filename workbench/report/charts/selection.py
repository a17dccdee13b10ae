"""Which charts a study gets, with their captions and their files."""

import re
from collections.abc import Callable, Iterable, Iterator, Sized
from functools import partial
from itertools import chain
from typing import NamedTuple

from matplotlib.figure import Figure

from workbench.drawing.style import ACCENT, as_file, house_style
from workbench.instances.formatting import counted
from workbench.methods.names import unique_names
from workbench.report.charts import anytime, column, distribution, proofs
from workbench.report.charts.heat_map import heat_map
from workbench.report.charts.trend import option_figure, trend_figure, trends
from workbench.report.drawings import Drawings, record_key
from workbench.report.summary import group_text, restarting, unlisted
from workbench.report.tables.model import CACHED, MARKS, PARTIAL
from workbench.study.statistics.anytime import target_gap
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.standings import Standing

DPI = 300

Drawn = tuple[str, str, Callable[[], Figure]]
"""A name, a caption, and the call that draws the figure."""

UNTIMED = "gap-heat-map", "gap-distribution", "seed-spread", "similarity-gap"
"""These show no time."""


class Chart(NamedTuple):
    """A figure, drawn. `name` is the stem of its files."""

    name: str
    caption: str
    pdf: bytes
    png: bytes


def study_charts(statistics: Statistics, drawings: Drawings) -> list[Chart]:
    """Those that have something to show. `folder.CHARTS` lists their names."""
    record, charts = statistics.record, []
    keys = {timed: record_key(record, timed, statistics.methods) for timed in (False, True)}
    for name, caption, draw in _figures(statistics):
        paths = f"figures/{name}.pdf", f"figures/{name}.png"
        render = partial(_rendered, draw, incomplete=bool(record.missing))
        charts.append(
            Chart(name, caption, *drawings.draw(paths, keys[name not in UNTIMED], render))
        )
    return charts


@house_style()
def _rendered(draw: Callable[[], Figure], incomplete: bool) -> tuple[bytes, bytes]:
    figure = draw()
    if incomplete:
        figure.suptitle("incomplete study", size=column.FONT, color=ACCENT, weight="bold")
    png = as_file(figure, "png", DPI)
    figure.set_layout_engine("none")  # the layout is slow, and is now done
    return as_file(figure, "pdf", DPI), png


def _figures(statistics: Statistics) -> Iterator[Drawn]:
    if any(trial.results for standing in statistics.heuristics for trial in standing.trials):
        kinds = _gap_figures, _miss_figures, _time_figures, _trend_figures
        ending = f" {restarting(statistics.record)}".rstrip() + _left_out(statistics.heuristics)
        for name, caption, figure in chain.from_iterable(kind(statistics) for kind in kinds):
            yield name, caption + ending, figure
    yield from _option_figures(statistics)
    yield from _exact_figures(statistics)


def _left_out(standings: Iterable[Standing]) -> str:
    lacking = not all(standing.complete for standing in standings)
    return f" {PARTIAL} {MARKS[PARTIAL]}" * lacking


def _cached(standings: Iterable[Standing]) -> str:
    cached = any(standing.cached for standing in standings)
    return f" {CACHED} {MARKS[CACHED]}" * cached


def _several_timed(standings: Iterable[Standing]) -> bool:
    return sum(standing.timed for standing in standings) > 1


def _selected(statistics: Statistics, shown: Sized, which: str) -> str:
    """Why these instances have panels, unless all do."""
    return f" The panels show the instances {which}." * (len(shown) < len(statistics.contests))


def _gap_figures(statistics: Statistics) -> Iterator[Drawn]:
    group = statistics.groups[0]  # the proven instances, unless there are none
    caption = (
        "The gap of each heuristic on each instance, averaged over the seeds. A white cell has a "
        "gap of 0, and in a hatched cell a run gave no partition or was not made."
    )
    if len(statistics.groups) > 1:
        caption += (
            " The instances below the line have no proven optimum, so their gaps may be larger."
        )
    if len(statistics.contests) > 1:
        yield "gap-heat-map", caption, partial(heat_map, statistics)

    scope = group_text(group)
    caption = (
        f"The gaps on {scope}. Each dot is an instance, and the box shows the median and the "
        "quartiles."
    )
    if len(group.contests) >= column.FEWEST_POINTS:
        yield "gap-distribution", caption, partial(distribution.distribution, statistics, group)
    if sum(standing.seconds("mean") is not None for standing in group.standings) > 1:
        caption = f"Mean gap against mean time on {scope}. The lower left is best."
        if lacking := [one.method + PARTIAL for one in group.standings if not one.complete]:
            caption += f" Not shown: {', '.join(lacking)}."
        yield (
            "quality-time",
            caption + _cached(group.standings),
            partial(distribution.quality_against_time, statistics, group),
        )
    if contests := distribution.most_spread(statistics):
        caption = (
            "The spread of the gap over the seeds. Each dot is a run, and the box shows the "
            "median and the quartiles. Heuristics that gave the same value for every seed are "
            "left out."
        )
        caption += _selected(statistics, contests, "with the widest spread")
        yield "seed-spread", caption, partial(distribution.seed_spread, statistics, contests)


def _miss_figures(statistics: Statistics) -> Iterator[Drawn]:
    points = {
        point
        for one in statistics.heuristics
        for point in distribution.miss_points(statistics, one)
    }
    if len(points) >= column.FEWEST_POINTS:
        caption = (
            "Similarity against gap. Each point is a partition that misses a proven optimum, and "
            "its height is its adjusted mutual information (AMI) with the nearest optimal "
            "partition. One at the lower left is nearly optimal in value, and yet unlike any "
            f"optimum. {unlisted(statistics.contests)}"
        )
        yield (
            "similarity-gap",
            caption.strip(),
            partial(distribution.similarity_against_gap, statistics),
        )


def _time_figures(statistics: Statistics) -> Iterator[Drawn]:
    runs = max(standing.runs for standing in statistics.heuristics)
    if _several_timed(statistics.heuristics) and runs >= column.FEWEST_POINTS:
        caption = (
            "The share of runs that have reached the quality in the panel's title by each time. "
            "Every instance has the same weight. A run that does not record its progress counts "
            "from the time at which it ends."
        )
        yield "time-profile", caption, partial(anytime.quality_profile, statistics)
    if not (contests := anytime.traced(statistics)):
        return
    which = "with the longest runs"
    caption = (
        "The gap against time. Each line is the median over the seeds, and its band lies between "
        "the quartiles. The marker shows where the last run "
        f"ends.{_selected(statistics, contests, which)}"
    )
    yield "convergence", caption, partial(anytime.convergence, statistics, contests)
    seeded = filter(column.has_enough_seeds, contests)
    if targets := {one: gap for one in seeded if (gap := target_gap(one)) is not None}:
        caption = (
            "Time to target: the share of the seeds that have reached the target by each time. "
            "The target is the best value that some heuristic reaches with more than half of its "
            "seeds."
        )
        caption += _selected(statistics, targets, which)
        yield "time-to-target", caption, partial(anytime.time_to_target, statistics, targets)


def _option_figures(statistics: Statistics) -> Iterator[Drawn]:
    tuning = statistics.tuning
    varied, kind = tuning.varied(), "tuning instance" if statistics.tuned else "instance"
    scope = counted(len(tuning.contests), kind, f"{kind}s")
    stems = _file_stems(f"gap by option {option}" for option in varied)
    for stem, (option, families) in zip(stems, varied.items(), strict=True):
        caption = f"The mean gap on {scope} at each value of the option {option}."
        if any(set(families) & set(others) for key, others in varied.items() if key != option):
            caption += " Each dot is one setting of the other options, and the line is their mean."
        caption += _left_out(one.standing for name in families for one in tuning.families[name])
        yield stem, caption, partial(option_figure, statistics, option, families)


def _exact_figures(statistics: Statistics) -> Iterator[Drawn]:
    marks = _left_out(statistics.solving) + _cached(statistics.solving)
    enough = len(statistics.contests) >= column.FEWEST_POINTS
    if enough and _several_timed(statistics.solving) and not _several_timed(statistics.heuristics):
        caption = (
            "Performance profile: the share of the instances that an exact method solves within a "
            "multiple of the fastest time."
        )
        yield "time-profile", caption + marks, partial(proofs.time_profile, statistics.solving)
    if enough and statistics.compares_solves:
        caption = (
            "The number of instances that each formulation solves within a given time per "
            "instance. A formulation with a cap on the number of communities counts when it is "
            "optimal under that cap. A run in which the formulation was found wrong never counts."
        )
        yield "solved-time", caption + marks, partial(proofs.solved_against_time, statistics)
    contests = proofs.with_bound_traces(statistics)
    if contests and (statistics.formulations or not statistics.methods):
        caption = (
            "The best value (solid) and the bound (dashed) against time, for each method that "
            "records them."
        )
        caption += _selected(statistics, contests, "with the longest runs")
        yield "bounds", caption + marks, partial(proofs.bounds_against_time, statistics, contests)


def _file_stems(titles: Iterable[str]) -> list[str]:
    return unique_names([re.sub(r"[^a-z0-9]+", "-", title.lower()) for title in titles])


def _trend_figures(statistics: Statistics) -> Iterator[Drawn]:
    found = trends(statistics)
    several = len({trend.family for trend in found} - {""}) > 1
    fixed = ["" if t.resolution is None else f" at resolution {t.resolution:g}" for t in found]
    words = (
        f"gap by {trend.family * several} {trend.parameter}{at}"
        for trend, at in zip(found, fixed, strict=True)
    )
    names = _file_stems(words)
    for name, trend, at in zip(names, found, fixed, strict=True):
        caption = f"The mean gap{at} over the instances with each value of {trend.parameter}."
        if not all(c.proven for step in trend.steps.values() for c in step):
            caption += (
                " A hollow marker includes an instance without a proven optimum, so the gap may "
                "be larger."
            )
        yield name, caption, partial(trend_figure, statistics, trend)
