"""How like an optimum a miss is, against how near it comes in value."""

from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.report.charts import column
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.standings import Standing


def miss_points(statistics: Statistics, standing: Standing) -> list[tuple[float, float]]:
    """The gap and the AMI of each different miss of a heuristic."""
    points = {  # rounded, so that partitions which mirror each other are one point
        (float(f"{column.gap_scale(statistics, trial.contest) * gap:.9g}"), round(ami, 9))
        for trial in standing.trials
        for gap, ami in trial.misses
    }
    return sorted(points)


@style.house_style()
def similarity_against_gap(statistics: Statistics) -> Figure:
    """A point for each miss, of which there must be one."""
    figure, (axes,) = column.panels(2.4)
    points = {one.method: miss_points(statistics, one) for one in statistics.heuristics}
    gaps, amis = zip(*(point for each in points.values() for point in each), strict=True)
    size, entries = 4 if len(gaps) <= 100 else 2.8, []
    for position, standing in enumerate(statistics.heuristics):
        if its_points := points[standing.method]:
            look = column.look(position)
            look |= {"linestyle": "", "markersize": size, "mew": 0}
            (dots,) = axes.plot(*zip(*its_points, strict=True), alpha=0.75, **look)
            entries.append((dots, column.name(standing)))
    column.log_axis(axes, min(gaps), max(gaps))
    axes.set_ylim(min(0.5, min(amis) - 0.04), 1.02)
    axes.grid(**column.GRID)
    column.label(axes.xaxis, column.gap_words(statistics, proven=True))
    column.label(axes.yaxis, "AMI with the nearest optimum")
    column.legend(figure, entries)
    return figure
