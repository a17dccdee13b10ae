"""Proofs in several sittings, held to the optimum of the DP or of the enumeration."""

import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from sittings import MODULARITY, RELAXATIONS, certified, check_sittings, forced, sit

import workbench as wb
from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.models.mip.solvers.highs import LinearProgram
from workbench.models.prover.checkpoints import checkpoint
from workbench.models.prover.encoding import FORMS, decoded, encoded
from workbench.models.prover.relaxations.inequalities import Inequalities
from workbench.models.prover.relaxations.semidefinite import Iterate
from workbench.models.prover.search import records

from objective_oracle import NAMES, random_instance, values_of
from oracles import from_networkx, random_graph
from prover_checks import labelings_of, linked, optimum_by_dp
from running import keeps_to

SAMPLES = Path(__file__).parents[2] / "samples"
TANGLE = from_networkx(nx.gnm_random_graph(15, 42, seed=3))


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_a_proof_that_is_stopped_at_random_ends_at_the_optimum(relaxation, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "CACHE_KIB", 1)
    counts = []
    for seed in range(8):
        graph = linked(random_graph(seed, most=14, least=10)) if seed else TANGLE
        settings, optimum = forced(relaxation, seed + 1), optimum_by_dp(graph)
        counts.append(check_sittings(graph, tmp_path / str(seed), settings, optimum, seed))
    assert np.max(counts, axis=0).min() > 1  # some proof branched, and some was stopped


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_so_does_one_under_constraints(relaxation, tmp_path):
    labelings = labelings_of(8)
    for seed in range(4):
        graph = from_networkx(nx.gnm_random_graph(8, 15, seed=seed))
        # Only the semidefinite relaxation is ever chosen under a cap.
        cap = 2 * (seed % 2) if relaxation == "semidefinite" else 0
        constraints = Constraints(cap, ((0, 1 + seed),), ((6, 7), (0, 5)))
        allowed = labelings[[keeps_to(constraints, labels) for labels in labelings]]
        best, settings = values_of(graph, MODULARITY, allowed).max(), forced(relaxation, seed)
        check_sittings(graph, tmp_path / str(seed), settings, best, seed, constraints=constraints)


@pytest.mark.parametrize("name", NAMES[1:])
def test_so_does_one_of_any_objective(name, tmp_path):
    for seed in range(3):
        graph, asked = random_instance(name, seed, most=8)
        if not asked.on(graph).indifferent().any():
            best = asked.merit(values_of(graph, asked, labelings_of(graph.nodes))).max()
            settings = forced("semidefinite", seed)
            check_sittings(graph, tmp_path / str(seed), settings, best, seed, asked)


def test_sittings_that_are_shorter_than_a_round_still_end_the_proof(tmp_path):
    graph, settings = from_networkx(nx.petersen_graph()), forced("semidefinite", 0)
    bounds = [sit(graph, tmp_path / "saved", 8, settings).bound for _ in range(60)]
    assert bounds[-1] == pytest.approx(optimum_by_dp(graph), abs=1e-9)


def test_the_lp_goes_on_from_its_basis(tmp_path, monkeypatch):
    bases, start_from = [], LinearProgram.start_from

    def noted(program, columns, rows):
        bases.append((columns.tolist(), rows.tolist()))
        start_from(program, columns, rows)

    monkeypatch.setattr(LinearProgram, "start_from", noted)
    graph, settings = from_networkx(nx.cycle_graph(60)), forced("lp", 2)
    sit(graph, tmp_path / "whole", 12, settings)
    whole, bases[:] = bases[:], []
    for _ in range(3):
        sit(graph, tmp_path / "parted", 7, settings)
    assert len(whole) > 2 and whole[2] in bases


def test_a_certificate_of_an_open_gap_covers_the_earlier_sittings(tmp_path):
    graph, settings = from_networkx(nx.gnm_random_graph(40, 160, 0)), forced("semidefinite", 1)
    bounds = [sit(graph, tmp_path / "saved", 20, settings).bound for _ in range(3)]
    verdict = certified(graph, tmp_path / "saved", settings, seconds=0)
    assert verdict.valid and not verdict.optimal
    step = 2 / (2 * graph.edges) ** 2  # the checker rounds down to a value that Q can take
    assert bounds[0] > verdict.bound == pytest.approx(bounds[-1], abs=step)


def test_steps_that_nobody_asked_for_are_dropped_when_they_grow(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(checkpoint, "UNASKED_PROOFS", 0)
    settings = forced("semidefinite", 1)
    sit(TANGLE, tmp_path / "unasked", 60, settings)
    assert "none can be made later" in caplog.text
    with pytest.raises(InputError, match="no longer holds the steps that a certificate needs"):
        wb.solve(TANGLE, checkpoint=tmp_path / "unasked", certificate=True)
    assert wb.solve(TANGLE, checkpoint=tmp_path / "unasked").status == "optimal"

    certified(TANGLE, tmp_path / "asked", settings, seconds=0)
    sit(TANGLE, tmp_path / "asked", 60, settings)
    assert certified(TANGLE, tmp_path / "asked", settings).optimal


FORMAT_2 = {
    "inequalities": "start vertex number multiplier",
    "dual": "factor inequalities limit_rows",
    "limit rows": "family centre numbers multiplier",
    "unfit": "pairs",
    "basis": "pairs idle column_basis row_basis seconds",
    "iterate": "y z inequalities due basis limit_rows penalty",
    "bounding": "dual value",
    "fixing": "dual apart group together bonds loss",
    "merges": "pairs ratios group",
    "repulsions": "pairs",
    "generation": "grain weight known prices tau cuts",
    "plan": "order covers ceilings",
    "cases": "chosen open",
    "listing": "generation fallback most_steps plan proven cases slack found steps",
    "listed": "grain weight prices plan slack steps crowds multipliers",
    "pool": "members values prices grain constant cuts",
    "pricing": "prices value slack cuts",
    "size cuts": "sizes atoms tables sides",
    "cells": "cell centre size share first_cell first_pair",
    "packing": "start variable coefficient gain multiplier",
    "trees": "cells packing",
    "squares": "shift stars multiplier core start vertex number mixing steering factor coarseness "
    "negative",
    "witness": "bound proof",
    "prices": "cells anchor rows rounds",
    "refined": "number bounds prices",
    "stars": "vertices multiplier",
    "signed graph": "nodes tail head weight two_sides",
    "signed reduction": "graph paid group switched root rounds",
    "cycle rows": "sizes lengths literals",
    "cycle dual": "rows multipliers loss",
    "cycle relaxation": "cut rows multipliers idle",
    "cycle search": "graph grain reduction relaxation proof proof_size root path losses least "
    "finished hop rounds visited",
    "embedding": "vectors offsets stars rounds",
    "large": "best plan refined embedding",
    "proof": "steps pair",
    "arc_search": "rails cell mass cost knee links starts loss cuts size",
}


def test_the_stored_classes_have_the_fields_of_the_format():
    """If this fails, the format has changed: it needs a new number, a migration and a sample."""
    assert {form.name: " ".join(form.fields) for form in FORMS.values()} == FORMAT_2


@pytest.mark.parametrize("scale", [1e-200, 1.0, 1e200])
def test_numbers_come_back_exactly_and_a_rounded_start_nearly(scale):
    rng = np.random.default_rng(0)
    arrays = [
        *(np.array([0, sign * 2**bits]) for bits in (6, 7, 15, 31, 62) for sign in (1, -1)),
        *(np.array([1.0, last]) for last in (2.0, 0.5, np.inf, 2.0**40)),
        scale * rng.normal(size=(3, 5)).T,
        rng.random((3, 3)) < 0.5,
        np.zeros((4, 0)),
    ]
    back = decoded(encoded({"arrays": arrays, "id": 2**500, "bound": -np.inf}))
    assert (back["id"], back["bound"]) == (2**500, -np.inf)
    for given, found in zip(arrays, back["arrays"], strict=True):
        assert found.dtype == given.dtype and np.array_equal(found, given)
    z = scale * np.cov(rng.normal(size=(30, 9)))
    exact, rounded = (encoded(Iterate(z, z, Inequalities.none()), each) for each in (False, True))
    assert np.array_equal(decoded(exact).z, z) and len(rounded) < 0.6 * len(exact)
    assert np.allclose(decoded(rounded).z, z, rtol=1e-6, atol=0)


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("checkpoint-v1-*.ck")), ids=lambda p: p.stem)
def test_a_checkpoint_of_format_1_goes_on_to_a_certificate(sample, tmp_path):
    """The graph is a random one with a pendant vertex, beside a triangle.

    Each sample is the first sitting that reaches four search nodes with one bound forced:

        graph, name = wb.load(SAMPLES / "checkpoint-v1.txt"), "semidefinite"
        path = SAMPLES / f"checkpoint-v1-{name}.ck"
        for looks in range(1000):
            path.unlink(missing_ok=True)
            if sit(graph, path, looks, forced(name, 1)).details["search_nodes"] >= 4:
                break

    `pool` has set partitioning forced. So has `listing`, which is instead the first sitting that
    stops with a part of the list, when `set_partitioning.search.MOST_FOUND` is 50.
    """
    graph, saved = wb.load(SAMPLES / "checkpoint-v1.txt"), shutil.copy(sample, tmp_path)
    before = wb.solve(graph, checkpoint=saved, time_limit=0)
    assert before.status == "time_limit"
    assert before.details["search_nodes"] > (0 if "listing" in sample.stem else 2)
    after = wb.solve(graph, checkpoint=saved, certificate=tmp_path / "proof")
    assert after.details["sittings"] == 3 and wb.verify(graph, tmp_path / "proof").optimal
    assert before.bound > after.q == pytest.approx(optimum_by_dp(graph), abs=1e-12)
