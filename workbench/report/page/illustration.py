"""The slow part of a drill-down, which only some get: drawings, and each miss explained."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from workbench.drawing.partition import drawable
from workbench.drawing.style import WIDTH, as_file
from workbench.instances.matching import match
from workbench.instances.partition import Partition
from workbench.report import summary
from workbench.report.drawings import Drawings, figure_key
from workbench.report.html import data_address
from workbench.report.page.figures import hierarchy_figure, partition_figure, with_hierarchies
from workbench.report.result_figure import overview_figure
from workbench.study.runs import Run
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest, Trial
from workbench.validation.misses.explanation import explain_miss

MOST_ILLUSTRATED, MOST_PANELS = 10, 100
"""Instances that are illustrated, and their drawings in all. These keep the page quick to make."""

MOST_MISSES, MOST_NAMED = 3, 60
"""The commonest misses of a method that are shown, and the vertices that are named in each."""


class Picture(NamedTuple):
    """A figure as the source of an image, and its share of the page's width in per cent."""

    source: str
    width: int


class Miss(NamedTuple):
    """Runs that gave the same partition short of the best, and how it differs from the nearest."""

    runs: list[Run]
    gap: str
    vertices: int
    names: list[str]
    explanation: list[str]


class Illustration(NamedTuple):
    """The figures and misses of one instance. `more_misses` counts the runs left out."""

    partitions: Picture | None
    overview: Picture | None
    hierarchies: Picture | None
    misses: list[Miss]
    more_misses: int


def worth_illustrating(statistics: Statistics) -> list[Contest]:
    """The instances on which the heuristics fall furthest short."""

    def shortfall(contest: Contest) -> float:
        gaps = (trial.gap(statistics.relative) for trial in contest.heuristics.values())
        return sum(gap.least for gap in gaps if gap)

    room = min(MOST_ILLUSTRATED, max(1, MOST_PANELS // (1 + len(statistics.methods))))
    candidates = [contest for contest in statistics.contests if contest.instance.best]
    return sorted(candidates, key=shortfall, reverse=True)[:room]


def illustrate(contest: Contest, stem: str, drawings: Drawings) -> Illustration:
    """For an instance that is `worth_illustrating`."""
    instance, best = contest.instance, contest.instance.best
    small = drawable(instance.graph) and instance.graph.layers is None
    kinds = [_missed(trial) for trial in contest.heuristics.values()]
    key = figure_key([instance], False, [trial.method for trial in contest.trials])

    def picture(name: str, draw: Callable[..., Figure], *subject: object) -> Picture:
        path = f"figures/instances/{stem}-{name}.svg"
        (svg,) = drawings.draw([path], key, lambda: [as_file(draw(*subject), "svg")])
        points = float(svg.partition(b' width="')[2].partition(b"pt")[0])
        return Picture(data_address("svg+xml", svg), round(100 * points / 72 / WIDTH))

    return Illustration(
        picture("partitions", partition_figure, contest) if small else None,
        None if small else picture("overview", overview_figure, best, summary.best_label(instance)),
        picture("hierarchies", hierarchy_figure, contest) if with_hierarchies(contest) else None,
        [miss for each in kinds for miss in _misses(contest, each[:MOST_MISSES])],
        sum(len(runs) for each in kinds for runs in each[MOST_MISSES:]),
    )


def _missed(trial: Trial) -> list[list[Run]]:
    """The runs that fall short, gathered by partition, the commonest first."""
    alike: dict[Partition, list[Run]] = defaultdict(list)
    for run in trial.runs:
        if run.result and trial.instance.gap_range(run.result.value)[0]:
            alike[run.result.partition].append(run)
    return sorted(alike.values(), key=len, reverse=True)


def _misses(contest: Contest, kinds: list[list[Run]]) -> Iterator[Miss]:
    instance, graph = contest.instance, contest.instance.graph
    for runs in kinds:
        found = runs[0].result
        assert found is not None and instance.best is not None
        nearest = contest.optima.nearest(found.partition)
        target = nearest.partition if nearest else instance.best.partition
        moved = graph.linked_vertices()[match(graph, target, found.partition).moved]
        lines = []
        if nearest and instance.objective.is_modularity and not instance.constraints:
            lines = list(explain_miss(graph, found.partition, target, instance.resolution).lines())
        gap = summary.gap_in(instance.objective, *instance.gap_range(found.value))
        names = [str(graph.names[v]) for v in moved[:MOST_NAMED].tolist()]
        yield Miss(runs, gap, len(moved), names, lines)
