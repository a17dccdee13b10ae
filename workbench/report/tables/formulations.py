"""The tables of a paper on formulations: each run, and each formulation across the instances."""

from collections.abc import Iterator
from operator import neg, pos

from workbench.instances.formatting import counted, percent_text, time_text
from workbench.report.tables.instances import instance_cell, proof_cell
from workbench.report.tables.model import (
    CACHED,
    STOPPED,
    Cell,
    Table,
    count,
    number,
    with_best,
    with_best_of_columns,
)
from workbench.study.statistics.formulations import (
    NODES_SHIFT,
    SECONDS_SHIFT,
    Formulation,
    binding_rows,
    final_gap,
    root_bound,
    root_gap,
)
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Trial, mean_of_all

HEADINGS = [
    *("instance", "method", "variables", "constraints", "root bound", "root gap"),
    *("after cuts", "rounds", "rows added", "nodes", "seconds", "final gap", "outcome"),
]


def compared_trials(statistics: Statistics) -> Iterator[tuple[int, Trial]]:
    """The compared runs on each instance where a model ran, each with the instance's position."""
    yardstick = {one.standing.method: one.yardstick for one in statistics.formulations}
    for position, contest in enumerate(statistics.contests):
        trials = [t for t in contest.trials if t.method in yardstick and t.status != "skipped"]
        if not all(yardstick[trial.method] for trial in trials):
            yield from ((position, trial) for trial in trials)


def models_table(statistics: Statistics) -> Table:
    """A row for each instance and formulation."""
    rows = [
        [instance_cell(position, trial.instance), *_run_cells(trial)]
        for position, trial in compared_trials(statistics)
    ]
    caption = (
        "Variables and constraints are counted as the solver gets them. The root bound is the "
        "optimum of the continuous relaxation, or the bound that a function returned in place of a "
        "model. The root gap is its distance from the best known value, relative to that value; a "
        "formulation that was solved under a cap on the number of communities is measured against "
        "its own best value. Where a built-in method adds cutting planes beyond its formulation's "
        "constraints, the bound after cuts is that of the relaxation with them. Rounds are the "
        "solves between which rows were added, and nodes are search nodes. The final gap is "
        "between the run's own value and its own bound. The outcome is the run's status and, for a "
        "user's formulation, whether it agrees with the prover."
    )
    table = Table("models", "Formulations by instance", caption, "ll" + "r" * 11, HEADINGS, rows)
    return table.without_empty_columns()


def formulations_table(statistics: Statistics) -> Table:
    """A row for each formulation, on the instances that all of them tried."""
    formulations = [
        one for one in statistics.formulations if one.common and not one.standing.only_bounds
    ]
    rows = with_best_of_columns(
        list(map(_mean_cells, formulations)), [None, pos, neg, neg, neg, None]
    )
    instances = counted(len(formulations[0].common) if formulations else 0, "instance", "instances")
    caption = (
        "The table covers the instances on which every formulation ran. Seconds and search nodes "
        f"are geometric means, shifted by {SECONDS_SHIFT:g} s and {NODES_SHIFT:g} nodes, and the "
        "root gap is an arithmetic mean. A run that did not finish, or whose formulation was "
        "found wrong, counts with its time limit. A formulation with a cap on the number of "
        "communities counts as solved when it is optimal under that cap. The search nodes "
        "and the root gap are shown only if every run reports them. Built-in formulations start "
        "from a heuristic's partition unless warm_start is off, and a user's does not."
    )
    headings = ["method", "solved", "seconds", "search nodes", "root gap", "found wrong"]
    table = Table("formulations", f"Formulations on {instances}", caption, "lrrrrr", headings, rows)
    return table.without_empty_columns()


def roots_table(statistics: Statistics) -> Table:
    """The gap of each bound on each instance."""
    standings = [one.standing for one in statistics.formulations if not one.yardstick]
    gaps = [{trial.contest: trial for trial in standing.trials} for standing in standings]
    rows = []
    for position, contest in enumerate(statistics.contests):
        instance, best = contest.instance, contest.instance.best
        value = number(best.value if best else None, instance.objective.text)
        cells = with_best([_gap_cell(trials.get(contest)) for trials in gaps], neg)
        rows.append([instance_cell(position, instance), value, proof_cell(instance), *cells])
    if len(rows) > 1:
        means = [mean_of_all(row[3 + k].key for row in rows) for k in range(len(standings))]
        cells = with_best([number(mean, _share_text) for mean in means], neg)
        rows.append([Cell("mean"), Cell(), Cell(), *cells])
    caption = (
        "How far each root bound, or each bound that a function returned, is from the optimum, "
        "relative to the optimum. Where that is not proven, the best known value stands for it. A "
        "formulation with a cap on the number of communities can fall below it. Bold marks the "
        "least gap."
    )
    headings = ["instance", f"best {statistics.objective.symbol}", "proof"]
    headings += [standing.method for standing in standings]
    return Table("roots", "Root gaps", caption, "l" + "r" * (len(headings) - 1), headings, rows)


def binding_table(statistics: Statistics) -> Table:
    """A row for each relaxation and family of constraints."""
    rows = [
        [Cell(method), Cell(family), *map(count, counts)]
        for method, family, *counts in binding_rows(statistics.exact)
    ]
    caption = (
        "The rows of each family of constraints at the relaxation's last optimum, summed over the "
        "instances. A tight row has no slack, and the bound rests on those with a non-zero dual. "
        "Where a relaxation has several optima, the counts are those of one."
    )
    headings = ["method", "family", "rows", "tight", "non-zero dual"]
    return Table("binding", "Constraints that bind", caption, "llrrr", headings, rows)


def _gap_cell(trial: Trial | None) -> Cell:
    if trial is None:
        return Cell("not run", tone="skipped")
    if trial.refuted:
        return Cell(trial.verdict, tone="failed")
    if (gap := root_gap(trial)) is None:
        ended = trial.status == "done" or trial.solved
        return Cell("n/a") if ended else Cell(trial.status, tone=f"status {trial.status}")
    return number(gap, _share_text)


def _run_cells(trial: Trial) -> list[Cell]:
    whole, value = "{:,.0f}".format, trial.instance.objective.text
    return [
        Cell(trial.method, tone="failed" if trial.refuted else ""),
        number(trial.detail("model_variables"), whole),
        number(trial.detail("model_constraints"), whole),
        number(root_bound(trial), value),
        number(root_gap(trial), _share_text),
        number(trial.detail("bound_after_cuts"), value),
        number(trial.detail("rounds"), whole),
        number(trial.detail("rows_added"), whole),
        number(trial.detail("search_nodes"), whole),
        number(trial.seconds, time_text, CACHED * trial.cached),
        number(final_gap(trial), _share_text),
        _outcome(trial),
    ]


def _outcome(trial: Trial) -> Cell:
    if trial.refuted:
        return Cell(trial.verdict, bold=True, tone="failed")
    capped = trial.status == "optimal_for_cap"
    status = f"optimal for cap {trial.best.cap}" if capped else trial.status
    if trial.only_bounds and trial.answer and not trial.instance.answers(trial.answer):
        status += f" for cap {trial.answer.cap}" if trial.answer.cap else ""
    words = status, "stalled" * ("stalled" in trial.details), trial.verdict
    return Cell(", ".join(filter(None, words)), tone=f"status {trial.status}")


def _mean_cells(formulation: Formulation) -> list[Cell]:
    trials = formulation.common
    solved, refuted = sum(t.solved for t in trials), sum(t.refuted for t in trials)
    stopped = STOPPED * any(trial.stopped for trial in trials)
    nodes = number(formulation.search_nodes, "{:,.1f}".format, stopped)
    root = number(formulation.root_gap, _share_text)
    return [
        Cell(formulation.standing.method),
        Cell(f"{solved:,}/{len(trials):,}", solved),
        number(formulation.seconds, time_text, CACHED * any(trial.cached for trial in trials)),
        # A wrong model's tight root and small tree are no merit.
        *(cell._replace(key=None) if refuted else cell for cell in (nodes, root)),
        count(refuted)._replace(tone="failed", bold=True) if refuted else Cell(key=0),
    ]


def _share_text(share: float) -> str:
    return f"{share:.2%}" if share < 0 else percent_text(share, share)
