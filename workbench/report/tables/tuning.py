"""The table of the options that were tried on the tuning instances."""

from workbench.instances.formatting import counted, percent_text, rate_text, time_text
from workbench.report.summary import gap_in
from workbench.report.tables.model import PARTIAL, STOPPED, Cell, Table, number
from workbench.study.statistics.overall import Statistics


def tuning_table(statistics: Statistics) -> Table:
    """Each method's variants, the chosen one first."""
    tuning, rows = statistics.tuning, []

    def gap_text(gap: float) -> str:
        return percent_text(gap, gap) if tuning.relative else gap_in(statistics.objective, gap, gap)

    for variants in tuning.variants.values():
        for place, (note, standing) in enumerate(variants):
            marks = PARTIAL * (not standing.complete) + STOPPED * bool(standing.stopped)
            rows.append(
                [
                    Cell(note.label, bold=not place, marks=marks),
                    Cell("" if place else "chosen"),
                    number(tuning.mean_gap(standing), gap_text),
                    number(standing.hit_rate, rate_text),
                    number(standing.seconds("mean"), time_text),
                ]
            )
    return Table(
        "tuning",
        f"Options on {counted(len(tuning.contests), 'tuning instance', 'tuning instances')}",
        "The chosen options have the fewest runs without a partition. Ties go to the smallest "
        "mean gap, and then to the shortest time, on the instances where none of the tied failed. "
        "Gaps are measured from the best known value, and a hit is a run that reaches it. The "
        "other tables leave out these instances, and the options that were not chosen.",
        "lrrrr",
        ["method", "choice", "mean gap", "hits", "seconds"],
        rows,
    )
