"""The expected time to the optimum, and what the reports say of equal time."""

from dataclasses import replace

import numpy as np
import pytest

from workbench.instances.status import Status
from workbench.report.charts import selection
from workbench.report.page.document import report_html
from workbench.report.tables.selection import study_tables
from workbench.study.statistics.anytime import Effort, effort_of
from workbench.study.statistics.overall import Statistics

from records import OPEN, claiming, failure, instance, record
from reporting import csv_rows, markdown_tables, on_terminal

PROOF = claiming("dp", (9, 0.5, 0.5), status="optimal")


def restarted(method, value, restarts, at_best, seed):
    counters = {"restarts": restarts, "restarts_at_best": at_best}
    return claiming(method, (1, 0.1), (2, value), seed=seed, seconds=5, limit=5, counters=counters)


RUNS = [restarted("a", 0.5, 100, 10, 0), restarted("a", 0.4, 60, 7, 1)]
RUNS += [restarted("b", 0.4, 3, 3, seed) for seed in (0, 1)]
RACE = record(instance(PROOF, *RUNS, name="x"), instance(PROOF, *RUNS, name="y"))


def effort(*runs):
    return effort_of(Statistics(record(instance(PROOF, *runs))).contests[0].heuristics["a"])


def test_each_restart_is_an_attempt_and_only_those_at_the_optimum_are_hits():
    a, b, *_ = csv_rows(RACE, "time-to-optimum")
    # From a table of χ²: 9.591 and 36.781 with 20 and 22 degrees of freedom, and 7.378 with 2.
    figures = [160, 10, 10, 1, 20 / 36.781, 20 / 9.591]
    assert [float(cell) for cell in list(a.values())[4:]] == pytest.approx(figures, rel=1e-4)
    assert (b["hits"], b["expected_seconds"], b["expected_seconds_high"]) == ("0", "", "")
    assert float(b["expected_seconds_low"]) == pytest.approx(20 / 7.378, rel=1e-4)
    assert markdown_tables(RACE)["time-to-optimum"].splitlines()[2:4] == [
        "| x | a | 160 | 10 | **1.00** | 0.544–2.09 |",
        "| x | b | 6 | 0 |  | ≥ 2.71 |",
    ]


def test_a_single_run_counts_until_it_first_reaches_the_optimum():
    hit = claiming("a", (1, 0.4), (4, 0.5), seconds=10)
    miss = claiming("a", (1, 0.3), (2, 0.4), seconds=7)
    assert effort(hit, miss, claiming("a", (3, 0.5))) == (3, 2, 4 + 7 + 3)
    killed = replace(failure("a"), status=Status.TIME_LIMIT, time_limit=60)
    assert effort(hit, killed) == (2, 1, 64)
    assert effort(hit, failure("a")) is None
    assert "time-to-optimum" not in markdown_tables(record(OPEN))


@pytest.mark.parametrize("chance", [0.002, 0.02, 0.3, 1])
@pytest.mark.parametrize("shape", [1, 1000], ids=["exponential times", "equal times"])
def test_the_interval_covers_the_true_time(chance, shape):
    rng, attempts = np.random.default_rng(0), 200
    hits, seconds = rng.binomial(attempts, chance, 1000), rng.gamma(attempts * shape, size=1000)
    ends = [
        Effort(attempts, k, time / shape).interval for k, time in zip(hits, seconds, strict=True)
    ]
    covered = np.mean([low <= 1 / chance <= (high or np.inf) for low, high in ends])
    assert covered >= 0.94 and (chance != 0.02 or covered < 0.995)


def test_the_reports_say_that_methods_were_restarted():
    said, tables = "restarted with fresh seeds for 5 s", markdown_tables(RACE)
    assert all(said in tables[name] for name in ("summary", "gaps", "seeds", "values"))
    assert "| restarts |" in tables["summary"] and "| 80 |" in tables["seeds"]
    captions = [caption for _, caption, _ in selection._figures(Statistics(RACE))]
    assert captions and all(said in caption for caption in captions)
    assert said in on_terminal(RACE) and "0.544–2.09" in on_terminal(RACE)
    statistics = Statistics(RACE)
    assert "0.544–2.09" in report_html(statistics, study_tables(statistics), [])
    plain = record(instance(PROOF, claiming("a", (3, 0.5))))
    assert "restart" not in markdown_tables(plain)["summary"] + on_terminal(plain)
