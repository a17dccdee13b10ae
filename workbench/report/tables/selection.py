"""Which tables a study gets."""

from workbench.report.summary import restarting
from workbench.report.tables.formulations import (
    binding_table,
    formulations_table,
    models_table,
    roots_table,
)
from workbench.report.tables.instances import (
    effort_table,
    gaps_table,
    has_seeds,
    seeds_table,
    values_table,
)
from workbench.report.tables.methods import exact_table, standings_table, tuning_table
from workbench.report.tables.model import Table
from workbench.report.tables.significance import pairs_table, ranks_table
from workbench.study.statistics.overall import Statistics

NAMES = (
    *("summary", "unproven", "tuning", "gaps", "roots", "formulations", "models", "binding"),
    *("seeds", "time-to-optimum", "ranks", "tests", "exact", "values"),
)
OF_WHOLE_RUNS = "summary", "unproven", "tuning", "gaps", "seeds", "ranks", "tests", "values"
"""Under equal time, their captions say what a heuristic's run is."""


def study_tables(statistics: Statistics) -> list[Table]:
    """Those of `NAMES` that have something to say, in that order."""
    tables = [standings_table(statistics, group) for group in statistics.groups]
    if statistics.tuned:
        tables.append(tuning_table(statistics))
    if statistics.methods:
        tables.append(gaps_table(statistics))
    if statistics.has_relaxations:
        tables.append(roots_table(statistics))
    if statistics.compares_solves:
        tables.append(formulations_table(statistics))
    tables += [models_table(statistics), binding_table(statistics)]
    if has_seeds(statistics):
        tables.append(seeds_table(statistics))
    tables.append(effort_table(statistics))
    if len({contest.instance.name for contest in statistics.contests}) > 1:
        tables += [ranks_table(statistics.comparison), pairs_table(statistics.comparison)]
    tables += [exact_table(statistics), values_table(statistics)]
    restarted = restarting(statistics.record)
    return [
        table._replace(caption=f"{table.caption} {restarted}")
        if restarted and table.name in OF_WHOLE_RUNS
        else table
        for table in tables
        if table.rows
    ]
