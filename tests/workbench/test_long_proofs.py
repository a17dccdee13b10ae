"""`start` and `checkpoint` as a user meets them."""

import errno
import hashlib
import json
import os
import signal
import sys
import time

import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.instances.errors import InputError
from workbench.models.prover.checkpoints.file import claimed, write_records
from workbench.models.prover.constraints import constrained

from studies import finish, start, wait_until

RING = "cycle:nodes=12"
THIRDS = [0] * 4 + [1] * 4 + [2] * 4


@pytest.fixture
def saved(tmp_path):
    wb.solve("karate", checkpoint=tmp_path / "saved")
    return tmp_path / "saved"


@pytest.mark.parametrize("model", ["prover", "enumerate", "dp", "xtp", "pairs", "bipartition"])
def test_the_answer_is_never_worse_than_the_start(model):
    graph = wb.load(nx.gnm_random_graph(12, 20, seed=5))
    best = wb.solve(graph, max_communities=2 if model == "bipartition" else None)
    assert wb.solve(graph, model, start=best.communities, time_limit=0).q == best.q


@pytest.mark.parametrize(
    "asked",
    [{}, {"certificate": True}, {"max_communities": 3}, {"together": [(0, 33)], "apart": [(0, 1)]}],
    ids=str,
)
def test_a_start_goes_with_certificates_constraints_and_a_checkpoint(asked, tmp_path, monkeypatch):
    graph, more = nx.karate_club_graph(), {"checkpoint": tmp_path / "saved", "time_limit": 0}
    best = wb.solve(graph, **asked)
    monkeypatch.setattr(constrained, "repaired", lambda problem, labels, fallback: fallback)
    assert wb.solve(graph, **asked, **more).q < best.q
    assert wb.solve(graph, **asked, **more, start=best.membership).q == best.q
    assert wb.solve(graph, **asked, **more).q == best.q


def test_the_command_reads_a_start_in_any_layout(tmp_path, capsys):
    best = wb.solve("karate")
    (tmp_path / "start.json").write_text(json.dumps(best.communities))
    with pytest.raises(SystemExit):
        main(
            ["solve", "karate", "--start", str(tmp_path / "start.json"), "--time-limit=0", "--json"]
        )
    assert json.loads(capsys.readouterr().out)["q"] == best.q


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"max_communities": 2}, "has 3 communities, and the limit is 2"),
        ({"modules": 2}, "has 3 communities, and the limit is 2"),
        ({"model": "bipartition"}, "has 3 communities, and the limit is 2"),
        ({"together": [(3, 4)]}, "separates 3 and 4, which must be together"),
        ({"apart": [(2, 3)]}, "joins 2 and 3, which must be apart"),
        ({"cohesion": "strong"}, "puts 0 in a community that is not strong"),
        ({"model": "pairs", "warm_start": False}, "warm start is turned off"),
        ({"start": THIRDS[1:]}, "start: .*11"),
        ({"model": lambda graph: None}, "start is an option of .*, not of <lambda>"),
        ({"model": "dp", "checkpoint": "saved"}, "checkpoint is an option of prover, not of dp"),
        ({"checkpoint": 3}, "checkpoint takes the path of a file"),
        ({"checkpoint": "saved", "certificate": "./saved"}, "name the same file"),
    ],
)
def test_what_cannot_be_done_is_refused(asked, message):
    with pytest.raises(InputError, match=message):
        wb.solve(nx.cycle_graph(12), **{"start": THIRDS} | asked)


def test_the_same_command_again_replaces_its_certificate_but_no_other_file(tmp_path):
    def code(certificate, *more):
        files = "--checkpoint", tmp_path / "saved", "--certificate", tmp_path / certificate
        with pytest.raises(SystemExit) as stop:
            main(["solve", RING, *map(str, files), *more])
        return stop.value.code

    (tmp_path / "notes").write_text("mine")
    assert [code("proof", "--time-limit=0"), code("proof"), code("notes")] == [0, 0, 2]
    assert wb.verify(RING, tmp_path / "proof").optimal


def test_a_users_model_gets_an_option_named_start_through_options():
    def build(graph, start):
        return wb.pyomo_model(graph, start)

    assert wb.solve("path:nodes=4", build, options={"start": "pairs"}).q == pytest.approx(1 / 6)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"graph": RING}, r"another graph \(karate\)"),
        ({"objective": "potts"}, "the objective modularity, not potts"),
        ({"resolution": 2}, "the resolution 1, not 2"),
        ({"max_communities": 3}, "a proof without constraints"),
    ],
)
def test_a_checkpoint_is_refused_for_another_problem(saved, asked, message):
    before = saved.read_bytes()
    with pytest.raises(InputError, match=message):
        wb.solve(**{"graph": "karate"} | asked, checkpoint=saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


def test_the_same_constraints_may_come_in_another_order(tmp_path):
    def solve(together, apart):
        return wb.solve(
            nx.cycle_graph(12), together=together, apart=apart, checkpoint=tmp_path / "c"
        )

    first = solve([(0, 5, 9)], [(1, 2), (3, 4)])
    assert solve([(9, 0), (5, 9)], [(4, 3), (1, 2)]).q == first.q
    with pytest.raises(InputError, match="other constraints"):
        solve([(0, 5, 9)], [(1, 2)])


def test_a_damaged_or_foreign_file_is_refused_and_kept(saved):
    whole, rng = saved.read_bytes(), np.random.default_rng(0)
    later = whole[:-32].replace(b"checkpoint 2", b"checkpoint 3")
    cases = [
        (b"", "not a checkpoint"),
        (b"1 2\n2 3\n", "not a checkpoint"),
        (later + hashlib.sha256(later).digest(), "format 3 needs a later version"),
        (whole + b"\n", "damaged"),
        *((whole[:end], "damaged") for end in (24, 40, len(whole) // 2, len(whole) - 1)),
    ]
    for at in (3, *rng.integers(24, len(whole), 10), len(whole) - 1):
        cases.append((whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :], "damaged"))
    write_records(saved, [b"no record of ours"])
    for content, message in [*cases, (saved.read_bytes(), "cannot be understood")]:
        saved.write_bytes(content)
        with pytest.raises(InputError, match=message):
            wb.solve("karate", checkpoint=saved)
        assert saved.read_bytes() == content


@pytest.mark.skipif(sys.platform == "win32", reason="it takes no lock there")
def test_a_place_that_is_taken_or_cannot_be_written_is_refused_before_the_work(saved):
    def solve(place):
        wb.solve("karate", checkpoint=place, watch=lambda _: pytest.fail("the work began"))

    with claimed(saved), pytest.raises(InputError, match="another run is using"):
        solve(saved)
    with pytest.raises(InputError, match="cannot write"):
        solve(saved / "below a file")
    with pytest.raises(InputError, match="a folder"):
        solve(saved.parent)


def test_a_full_disk_loses_neither_the_answer_nor_the_last_checkpoint(
    tmp_path, monkeypatch, caplog
):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    wb.solve("karate", checkpoint=tmp_path / "saved", time_limit=0)
    before = (tmp_path / "saved").read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    assert wb.solve("karate", checkpoint=tmp_path / "saved").status == "optimal"
    assert "could not be saved: No space left" in caplog.text
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]


def test_a_list_of_optima_follows_a_proof_from_a_checkpoint(tmp_path, caplog):
    asked = {"all_optima": True, "checkpoint": tmp_path / "saved"}
    wb.solve(RING, **asked, time_limit=0)
    assert len(wb.solve(RING, **asked).optima) == 7  # 4 rotations of thirds, and 3 of quarters
    assert "not the list" in caplog.text


ALWAYS_SAVING = """
from workbench.cli.main import main
from workbench.models.prover import prove
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
prove.SECONDS_BETWEEN_LOOKS, Checkpoint.due = 0, True
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
def test_after_a_kill_at_any_moment_the_proof_goes_on_to_the_same_value(tmp_path):
    """The command is made to save at every step, so that a kill often comes during a write."""
    graph, saved = "erdos-renyi:nodes=45,degree=6", tmp_path / "saved"
    rng, bound = np.random.default_rng(0), np.inf

    def stamp():
        return saved.exists() and saved.stat().st_mtime_ns

    for stop in (signal.SIGTERM, signal.SIGKILL):
        before = stamp()
        process = start(tmp_path, "solve", graph, "--checkpoint", saved, script=ALWAYS_SAVING)
        wait_until(lambda: stamp() != before)  # noqa: B023
        time.sleep(rng.uniform(0, 0.1))
        process.send_signal(stop)
        finish(process, 130 if stop == signal.SIGTERM else -stop)
        earlier, bound = bound, wb.solve(graph, checkpoint=saved, time_limit=0).bound
        assert bound <= earlier
    found = wb.solve(graph, checkpoint=saved, certificate=True)
    assert (found.status, found.q) == ("optimal", wb.solve(graph).q) and bound >= found.q
    assert list(tmp_path.iterdir()) == [saved]
