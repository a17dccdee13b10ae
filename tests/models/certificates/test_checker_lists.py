"""The records `list`, `strike` and `price`: by hand, forged, and against all subsets."""

import json
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from subsets import pricing_problem, sets_of

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.models.checker import communities, sets
from workbench.models.checker.communities import FINE, MOST_GRAINS
from workbench.models.checker.reading import Invalid
from workbench.models.prover.search.settings import Settings

from checking import followed, verdict_of
from objective_oracle import values_of
from oracles import from_networkx
from prover_checks import certify_any, content_of, labelings_of, optimum_by_dp, records_of

ROOT = Path(__file__).parents[3]

# Over 36, W has the trace −10, and 2·W is ab = cd = 8, bc = 4, ac = bd = −4, ad = −2. The optimum
# is 6. The certificate's partition is worse, at −10, so that it hides no bound that is too low.
PATH = Graph.from_edges("abcd", [0, 1, 2], [1, 2, 3])
GRAPH = {
    **{"kind": "graph", "objective": "modularity", "resolution": [1, 1], "names": list("abcd")},
    **{"tails": [0, 1, 2], "heads": [1, 2, 3], "weights": [1, 1, 1], "unit": [1, 1]},
    **{"dual_unit": [1, 1], "partition": [0, 1, 2, 3], "parts": [0, 0, 0, 0]},
}
LIST = {
    **{"kind": "list", "grain": [1, 36], "order": [0, 1, 2, 3], "weights": [8, -4, -2, 4, -4, 8]},
    **{"covers": [0, 3, 3], "ceilings": [0, 2], "prices": [4, 4, 4, 4], "slack": 4, "steps": 99},
}
NO_DUAL = {"rank": 0, "factor_shift": 0, "factor": [], "cut_shift": 0} | {
    key: [] for key in ("lengths", "vertices", "numbers", "least", "multipliers")
}


def bound_of(*steps):
    return 36 * followed(content_of([GRAPH, {"kind": "cases"}, *steps]), PATH).bound


def price(*prices):
    return {"kind": "price", "prices": [each * FINE for each in prices]}


def strike(slack, *prices):
    return price(*prices) | {"kind": "strike", "slack": slack * FINE}


def branch(u, v):
    return {"kind": "branch", "pair": [u, v]}


def test_bounds_worked_by_hand():
    # The list is ab, cd, bc and the single vertices. Any other partition is at most 1.
    assert bound_of(LIST, price(4, 4, 4, 4)) == bound_of(LIST, price(6, 2, 2, 6)) == 6
    # With b and c together the best is −2, and apart it is 6.
    assert bound_of(LIST, branch(1, 2), price(4, 4, 4), price(0, 8, 8, 0)) == 6
    # Dear prices leave an empty list, on which any prices hold. What is off the list still counts.
    assert bound_of(LIST | {"prices": [9] * 4, "slack": 0}, price(-9, -9, -9, -9)) == 24
    assert bound_of(LIST, strike(0, 5, 5, 4, 4), price(-9, -9, 4, 4)) == 6
    reordered = LIST | {"order": [1, 0, 3, 2], "weights": [8, -4, 4, -2, -4, 8]}
    assert bound_of(reordered, price(8, 0, 4, 4)) == 6


@pytest.mark.parametrize(
    ("forged", "message"),
    [
        ({"grain": [0, 1]}, "grain must be positive"),
        ({"grain": [-1, 36]}, "grain must be positive"),
        ({"grain": [1, 37]}, "rounded down"),
        ({"order": [0, 1, 2, 2]}, "repeats a vertex"),
        ({"order": [0, 1, 2, -1]}, "order must be from 0 to 3"),
        ({"order": [0, 2, 1, 3]}, "rounded down"),
        ({"weights": [7, -4, -2, 4, -4, 8]}, "rounded down"),
        ({"weights": [8, -4, -3, 4, -4, 8]}, "rounded down"),
        ({"weights": [8, -4, -2, 4, -4, MOST_GRAINS // 2]}, "weights are too large"),
        ({"weights": [8 + 2**32, -4, -2, 4, -4, 8]}, "weights must be from"),
        ({"ceilings": [0, 1]}, "ceiling for 2 vertices is too low"),
        ({"covers": [-1, 3, 3]}, "ceiling for 1 vertices is too low"),
        ({"covers": [9, 9, 9], "ceilings": [-1, 0]}, "ceilings must be from 0"),
        ({"covers": [0, MOST_GRAINS, 1]}, "covers are too large"),
        ({"covers": [9] * 10, "ceilings": [0] * 4}, "too many ceilings"),
        ({"prices": [4, 4, 4, 3]}, "a community is worth more than the prices"),
        ({"prices": [-1, 9, 4, 4]}, "a community is worth more than the prices"),
        ({"prices": [MOST_GRAINS, MOST_GRAINS, 4, 4]}, "prices or covers are too large"),
        ({"slack": -1}, "slack must be from 0"),
        ({"steps": 5}, "more steps than it says"),
    ],
    ids=str,
)
def test_a_forged_list_is_refused(forged, message):
    with pytest.raises(Invalid, match=message):
        bound_of(LIST | forged, price(4, 4, 4, 4))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([price(4, 4, 4, 4)], "expected a record"),
        (
            [LIST, price(4, 4, 4, 4) | {"prices": [4 * FINE] * 3 + [4 * FINE - 1]}],
            "is worth more than the prices",
        ),
        ([LIST, strike(9, 4, 4, 4, 3), price(4, 4, 4, 4)], "is worth more than the prices"),
        ([LIST, strike(-1, 4, 4, 4, 4), price(0, 0, 0, 0)], "slack must be from 0"),
        ([LIST, strike(2, 5, 5, 4, 4), price(0, 0, 4, 4)], "is worth more than the prices"),
        ([LIST, price(*[2**38] * 4)], "prices must be from"),
        ([LIST, branch(0, 1), price(7, 4, 4), price(4, 4, 4, 4)], "is worth more than the prices"),
        ([LIST, {"kind": "empty"}], "said to be empty"),
        ([LIST, {"kind": "merge", "dominated": [0, 1], "twins": [], "ratios": []}], "expected"),
        ([LIST, {"kind": "repel", "pairs": []}], "expected"),
        ([LIST, NO_DUAL | {"kind": "fix", "together": [0, 1], "apart": []}], "expected"),
        ([LIST, LIST], "expected"),
        ([LIST, strike(0, 4, 4, 4, 4)], "before every case is closed"),
    ],
)
def test_a_forged_step_on_a_list_is_refused(steps, message):
    with pytest.raises(Invalid, match=message):
        bound_of(*steps)


@pytest.mark.parametrize("number", [float("nan"), float("-inf"), 4.0, True, None])
def test_only_whole_numbers_are_read(number):
    for key, value in LIST.items():
        forged = [*value[:-1], number] if isinstance(value, list) else number
        with pytest.raises(InputError):
            bound_of(LIST | {key: forged}, price(4, 4, 4, 4))


def test_a_list_that_would_fill_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(communities, "MOST_ENTRIES", 4 * 4)
    with pytest.raises(Invalid, match="too long"):
        bound_of(LIST, price(4, 4, 4, 4))


@pytest.mark.parametrize(("size", "total"), [(1, 0), (9, 200), (10, MOST_GRAINS), (70, 2**20)])
def test_the_search_finds_what_trying_every_set_finds(size, total, monkeypatch):
    monkeypatch.setattr(sets, "SETS_PER_LOOK", 7)
    for seed in range(4):
        given = pricing_problem(seed, size, total, limited=seed % 2)
        search = sets.Sets(given.weight, *given.room, 2**40, lambda: None)
        for k, ceiling in enumerate(given.ceilings[1:], 1):
            if ceiling:
                with pytest.raises(Invalid, match="too low"):
                    search.prove(given.covers[k, :k], ceiling - 1)
            search.prove(given.covers[k, :k], ceiling)
        found, profits = search.gaining(given.prices, given.least, 2**20, given.weight)
        assert sorted(zip(sets_of(found), profits.tolist(), strict=True)) == given.wanted


def lowered(record, rng):
    """Change a record so that it claims more, or in a way that should not matter."""
    key = rng.choice([key for key, value in record.items() if key != "kind" and value != []])
    if not isinstance(record[key], list):
        record[key] = rng.choice([0, record[key] // 2, 2 * record[key]])
    elif rng.random() < 0.3:
        rng.shuffle(record[key])
    else:
        for at in rng.sample(range(len(record[key])), rng.choice([1, len(record[key])])):
            record[key][at] -= rng.choice([1, abs(record[key][at]) // rng.choice([1, 3, 50])])


def test_whatever_is_accepted_is_true():
    rng, fates, kinds = random.Random(0), Counter(), set()
    settings = Settings(rules=(), most_rounds=2, relaxation="set-partitioning")
    for seed in range(6):
        weights = np.random.default_rng(seed).integers(1, 50, 28) * rng.choices([1, -1], k=28)
        graph = Graph.from_edges(8, *np.triu_indices(8, 1), weights)
        asked = find_objective(["clique-partitioning", "signed"][seed % 2])
        best = values_of(graph, asked, labelings_of(8)).max()
        _, *proof = records_of(certify_any(graph, asked, settings).certificate)
        proof[0]["partition"] = list(range(8))
        kinds |= {record["kind"] for record in proof}
        for _ in range(80):
            records = json.loads(json.dumps(proof))
            lowered(rng.choice([r for r in records[2:3] * 3 + records[2:] if len(r) > 1]), rng)
            try:
                bound = followed(content_of(records), graph).bound
            except Invalid:
                fates["refused"] += 1
            else:
                assert bound >= best - 1e-12, records
                fates["accepted"] += 1
    assert min(fates["accepted"], fates["refused"]) > 50
    assert kinds >= {"list", "strike", "price", "branch"}


def test_the_sample_stays_valid():
    graph = from_networkx(nx.circulant_graph(13, [1, 5]))
    content = (ROOT / "tests/samples/certificate-v2-listed.gz").read_bytes()
    verdict = verdict_of(graph, content)
    assert verdict.optimal and verdict.q == pytest.approx(optimum_by_dp(graph))
    assert {r["kind"] for r in records_of(content)} >= {"list", "strike", "price", "branch"}
