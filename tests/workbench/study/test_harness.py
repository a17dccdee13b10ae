import math
import signal
import threading
from dataclasses import replace

import pytest

import workbench as wb
from workbench.instances.catalog import group
from workbench.instances.catalog.loading import load_named
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY, find_objective
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.methods import runner
from workbench.options.studies import Execution
from workbench.study.plan import published_optimum_of

from studies import TRIANGLES, conduct, runs_of


def whole(network):
    return [set(network)]


def outcomes(instance):
    return [(run.method, run.seed, run.status) for run in instance.runs]


def test_gaps_to_the_optimum_of_two_triangles():
    (one,) = conduct(["cnm", whole], exact=["dp"], seeds=[0, 1]).instances
    assert outcomes(one) == [("dp", None, "optimal")] + [
        (method, seed, "done") for method in ("cnm", "whole") for seed in (0, 1)
    ]
    assert one.optimum == pytest.approx(5 / 14)
    assert [one.relative_gap(result.q) for result in one.results] == [0, 0, 0, 1, 1]


def test_each_resolution_is_an_instance():
    objectives = [find_objective(resolution=resolution) for resolution in (0, 1, 1.0, 2)]
    record = conduct(["cnm"], exact=["dp"], objectives=objectives)
    assert [one.optimum for one in record.instances] == pytest.approx([1, 5 / 14, 6 / 7 - 1])
    assert len({one.label for one in record.instances}) == 3


def test_impractical_and_refused_methods_are_skipped_with_a_reason():
    ring = Graph.from_edges(400, range(400), [*range(1, 400), 0])
    for exact in (None, ["enumerate"]):
        (one,) = conduct([whole], [ring], exact=exact, time_limit=0.05).instances
        run = next(run for run in one.runs if run.method == "enumerate")
        assert run.status == "skipped" and "400" in run.reason
        assert one.runs[-1].status == "done"


def test_a_failure_is_a_row_and_the_rest_go_on(monkeypatch):
    def solver(*_, **__):
        raise MemoryError

    monkeypatch.setattr(runner, "solve_problem", solver)
    methods = [lambda g: 1 / 0, lambda g: exit(3), lambda g: [{"a"}], whole]
    runs = runs_of(conduct(methods, exact=["dp"]))
    assert [run.status for run in runs] == ["failed"] * 4 + ["done"]
    causes = ["MemoryError", "ZeroDivisionError", "SystemExit", "no valid partition"]
    assert all(cause in run.reason for cause, run in zip(causes, runs, strict=False))
    assert len({run.method for run in runs}) == 5
    assert "1 / 0" in runs[1].output and "calling.py" not in runs[1].output


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"methods": [whole, "cmn"]}, "unknown method"),
        ({"methods": [whole, 3]}, "a name or a function"),
        ({"methods": ["nowhere.py:f"]}, "no such file"),
        ({"methods": ["no_such_module:f"]}, "no such module"),
        ({"methods": ["networkx:louvain_comunities"]}, "unknown function"),
        ({"methods": ["mine.py"]}, "file.py:function"),
        ({"methods": []}, "nothing to compare"),
        ({"exact": ["xpt"]}, "xtp"),
        ({"time_limit": math.nan}, "time limit"),
        ({"memory_limit": 0}, "memory limit"),
        ({"partitions": {"short": Partition([0, 1])}}, "2 labels"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(request_, message, tmp_path):
    with pytest.raises(InputError, match=message):
        conduct(**{"methods": [whole]} | request_, folder=tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "settings", [{"jobs": -1}, {"threads": 1.5}, {"jobs": 2, "scheduler": "a"}]
)
def test_a_bad_execution_is_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Execution(**settings)


def test_names_are_made_unique():
    def cnm(network):
        return whole(network)

    both = conduct([cnm, "cnm", "cnm"], [TRIANGLES] * 2).instances
    assert [one.name for one in both] == ["two", "two-2"]
    found = [(run.method, run.result.q > 0) for run in both[1].runs]
    assert found == [("cnm-2", False), ("cnm", True)]


def test_a_partition_made_elsewhere_is_scored():
    given = {"paper": Partition([0, 0, 0, 1, 1, 1])}
    (one,) = conduct([], partitions=given, objectives=[find_objective(resolution=2)]).instances
    assert outcomes(one) == [("paper", None, "done")]
    assert one.best.q == pytest.approx(6 / 7 - 1) and one.optimum is None
    with pytest.raises(InputError, match="one graph"):
        wb.compare([TRIANGLES] * 2, partitions=given)


def test_nothing_starts_after_ctrl_c():
    def press(network):
        signal.raise_signal(signal.SIGINT)
        return whole(network)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with graceful_interrupt():
            record = conduct([press, whole])
    finally:
        signal.signal(signal.SIGINT, previous)
    assert [outcomes(one) for one in record.instances] == [[("press", None, "done")]]
    assert record.missing == 1


def test_what_cannot_go_to_a_worker_runs_here():
    lock, seen = threading.Lock(), []

    def locking(network):
        with lock:
            seen.append(list(network))
        return whole(network)

    assert runs_of(conduct([locking], execution=Execution(jobs=2)))[0].status == "done"
    objects = Graph.from_edges([object(), object()], [0], [1])
    conduct([lambda g: seen.append(list(g)) or whole(g)], [objects], execution=Execution())
    assert seen == [list("abcdef"), list(objects.names)]


def test_certificates_and_all_optima_are_part_of_a_study():
    square = Graph.from_edges(4, [0, 1, 2, 3], [1, 2, 3, 0])
    (one,) = conduct(["cnm"], [square], certificates=True, optima=10).instances
    assert one.verified and one.runs[0].result.certificate
    assert set(one.optima) == {Partition(p) for p in ([0] * 4, [0, 0, 1, 1], [0, 1, 1, 0])}


def test_a_cut_is_measured_downwards():
    def alternating(network, parts):
        return [vertex % parts for vertex in range(len(network))]

    objectives = [find_objective("edge-cut", parts=2)]
    (one,) = conduct([alternating, whole], exact=["auto"], objectives=objectives).instances
    assert (one.optimum, one.conflicts) == (1, [])
    assert (one.gap(one.results[1].value), one.relative_gap(one.results[1].value)) == (4, 4)
    assert "1 parts, not 2" in one.runs[-1].reason


def test_a_published_optimum_belongs_to_the_catalogs_graph_alone():
    karate = load_named("karate")
    assert published_optimum_of(karate, MODULARITY) == pytest.approx(0.41979, abs=1e-4)
    assert published_optimum_of(karate, find_objective(resolution=2.0)) is None
    tails, heads, _ = karate.edge_list()
    reweighted = Graph.from_edges(karate.names, tails, heads, 1 + tails, "karate")
    assert published_optimum_of(reweighted, MODULARITY) is None
    assert published_optimum_of(replace(TRIANGLES, title="dolphins"), MODULARITY) is None


def test_the_groups_of_the_catalog():
    assert len(group("chl")) == 11 and "karate" in group("chl")
    assert group("small") + group("medium") + group("large") == group("all")
