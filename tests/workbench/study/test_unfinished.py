"""A higher time limit goes on with a proof. The limits here are counted, not timed."""

import pickle
from contextlib import nullcontext

import pytest
from deadlines import AfterLooks

import workbench as wb
from workbench.execution.pools import ThisProcess
from workbench.methods import task
from workbench.options.studies import Execution
from workbench.study import harness
from workbench.study.merging import merged

from studies import conduct, runs_of

KARATE = wb.load("karate")


@pytest.fixture
def sit(monkeypatch, tmp_path):
    """The run of a study whose clock allows so many looks, and `told`: the seconds that it got."""

    def carry_out(limit, looks, folder="out", execution=None):
        def deadline(seconds):
            carry_out.told = seconds
            return AfterLooks(looks)

        monkeypatch.setattr(task, "Deadline", deadline)
        place = tmp_path / folder
        record = conduct([], [KARATE], place, execution, exact=["prover"], time_limit=limit)
        return runs_of(record)[0]

    return carry_out


class Elsewhere(ThisProcess):
    """A cluster's worker gets a copy of the call, and must need no path of the study's."""

    def replies(self, calls):
        for call, reply in super().replies(calls):
            assert b"checkpoints" not in pickle.dumps(call.arguments)
            yield call, reply


@pytest.mark.parametrize("scheduler", [None, "a mock"])
def test_the_sittings_add_up_and_a_finished_proof_leaves_nothing(
    sit, tmp_path, monkeypatch, scheduler
):
    if scheduler:
        monkeypatch.setattr(harness, "open_pool", lambda *_: nullcontext(Elsewhere()))
    execution = Execution(scheduler=scheduler) if scheduler else None
    first = sit(1000, 8, execution=execution).result
    assert first.status == "time_limit" and len(list(tmp_path.glob("out/checkpoints/*"))) == 1
    second = sit(2000, 1, execution=execution).result
    assert sit.told == pytest.approx(2000 - first.seconds, abs=0.05) and sit.told < 2000
    assert second.bound == first.bound and second.seconds > first.seconds
    last = sit(3000, 10**6, execution=execution).result
    assert last.status == "optimal" and last.details["sittings"] == 3
    times = [step.seconds for step in last.steps]
    assert last.steps[: len(first.steps)] == first.steps and times == sorted(times)
    assert second.seconds < times[-1] <= last.seconds
    assert not (tmp_path / "out/checkpoints").exists()


def test_a_lower_limit_takes_no_credit_for_the_longer_run_and_spares_it(sit):
    first = sit(1000, 8).result
    assert sit(1e-9, 1).result.bound > first.bound and sit.told == 1e-9
    assert sit(2000, 1).result.bound == first.bound


def test_a_merged_store_goes_on_too(sit, tmp_path):
    first = sit(1000, 8).result
    with merged([tmp_path / "out"], tmp_path / "all"):
        pass
    assert sit(2000, 1, "all").result.bound == first.bound


@pytest.mark.parametrize("order", [("short", "long"), ("long", "short")])
def test_merging_keeps_the_proof_that_got_further(sit, tmp_path, order):
    short, long = sit(1000, 3, "short").result, sit(1000, 8, "long").result
    assert long.bound < short.bound and long.value == short.value
    with merged([tmp_path / name for name in order], tmp_path / "all") as record:
        assert runs_of(record)[0].result.bound == long.bound
    assert sit(2000, 1, "all").result.bound == long.bound
    assert sit(3000, 10**6, "all").status == "optimal"
    with merged([tmp_path / name for name in order], tmp_path / "all") as record:
        assert runs_of(record)[0].status == "optimal"


def test_a_checkpoint_leaves_the_folder_with_its_graph_and_comes_back(sit, tmp_path):
    first = sit(1000, 8).result
    conduct(["cnm"], folder=tmp_path / "out")
    assert not (tmp_path / "out/checkpoints").exists()
    assert sit(2000, 1).result.bound == first.bound


def test_a_damaged_checkpoint_is_named_and_kept_and_the_proof_begins_again(sit, tmp_path, caplog):
    sit(1000, 8)
    (saved,) = tmp_path.glob("out/checkpoints/*")
    saved.write_bytes(damaged := saved.read_bytes()[:-1])
    assert sit(2000, 10**6).status == "optimal" and sit.told == 2000
    assert saved.name in caplog.text and saved.read_bytes() == damaged
