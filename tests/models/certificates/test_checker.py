"""The checker on proofs written by hand, wrong proofs, and files that are no proofs."""

import copy
import gzip
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from workbench import solve
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.models.checker.duals import LARGEST
from workbench.models.checker.reading import Invalid

from checking import followed, verdict_of
from prover_checks import content_of, records_of

ROOT = Path(__file__).parents[3]
DAVIS = (ROOT / "tests/samples/certificate-v1-davis.gz").read_bytes()
EXAMPLE = re.search("```json\n(.*?)```", (ROOT / "docs/certificates.md").read_text("utf-8"), re.S)
EXAMPLE = EXAMPLE[1].encode()

# Over 36, W has the trace −10, and ab = cd = 4, bc = 2, ac = bd = −2, ad = −1. The optimum is 6.
PATH = Graph.from_edges("abcd", [0, 1, 2], [1, 2, 3])
CLAIM, GRAPH, CASES, MERGE, PLAIN = records_of(EXAMPLE)
TWINS = MERGE | {"dominated": [], "twins": [0, 1], "ratios": [2, 1]}
EMPTY = {"kind": "empty"}
PACKING = {"kind": "packing", "shift": 20, "centres": [0, 1, 2, 3], "cells": [0, 1, 2, 3]}
NO_FLOWS = {"kind": "flows", "cells": [], "edges": [], "amounts": []}


def bound_of(*steps, graph=PATH, record=GRAPH):
    return followed(content_of([record, *steps]), graph).bound


def branch(u, v):
    return {"kind": "branch", "pair": [u, v]}


def cut(vertices, numbers, least, multiplier):
    fields = {"vertices": vertices, "numbers": numbers, "multipliers": [multiplier]}
    return PLAIN | fields | {"lengths": [len(vertices)], "least": [least], "cut_shift": 20}


def tree(cells, edges, multiplier):
    fields = {"cells": cells, "edges": edges, "multipliers": [multiplier]}
    return {"kind": "trees", "terminals": len(cells), "lengths": [len(edges)]} | fields


def test_the_example_in_the_docs():
    verdict = verdict_of(PATH, EXAMPLE)
    assert (verdict.optimal, verdict.q, verdict.bound, verdict.tolerance) == (True, 1 / 6, 1 / 6, 0)
    assert verdict.statement.endswith("Q = 1/6 (0.166666667), and no partition scores more.")


def test_the_samples_of_version_1_stay_valid():
    assert verdict_of(load("davis"), DAVIS).q == pytest.approx(0.336006, abs=1e-6)
    assert {r["kind"] for r in records_of(DAVIS)} >= {"fix", "branch", "bound"}
    packing = (ROOT / "tests/samples/certificate-v1-karate-packing.gz").read_bytes()
    verdict = verdict_of(load("karate"), packing)
    assert verdict.valid and 0.419790 < verdict.bound < 0.6


def test_the_sample_of_version_2_stays_valid():
    content = (ROOT / "tests/samples/certificate-v2-frustration.gz").read_bytes()
    tails, heads = np.triu_indices(12, 1)
    weights = np.where((tails * heads + tails) % 11 == 3, -999, (tails**2 + 3 * heads**3) % 13 - 4)
    graph = Graph.from_edges(12, tails, heads, weights)
    verdict = verdict_of(graph, content)
    assert verdict.optimal and "<td" in verdict._repr_html_()
    assert verdict.value == solve(graph, "dp", objective="frustration").value
    assert {r["kind"] for r in records_of(content)} >= {"merge", "repel", "fix", "branch", "bound"}


def test_parts_may_not_divide_what_the_null_model_joins():
    # Under signed modularity, a gains by joining c, with which it has no edge.
    graph = Graph.from_edges("abcd", [0, 2], [1, 3], [-1, -1])
    two = {"tails": [0, 2], "heads": [1, 3], "weights": [-1, -1], "parts": [0, 0, 1, 1]}
    record = GRAPH | two | {"objective": "signed", "partition": [0, 1, 2, 3]}
    with pytest.raises(Invalid, match="null model joins two parts"):
        bound_of(CASES, PLAIN, CASES, PLAIN, graph=graph, record=record)
    with pytest.raises(Invalid, match="only for modularity"):
        bound_of(PACKING, NO_FLOWS, graph=graph, record=record | {"parts": [0] * 4})
    with pytest.raises(Invalid, match="takes no negative weights"):
        bound_of(CASES, PLAIN, graph=graph, record=record | {"objective": "modularity"})


def test_bounds_worked_by_hand():
    assert bound_of(CASES, PLAIN) == bound_of(PACKING, NO_FLOWS) == Fraction(10, 36)
    # With b and c together, ab and cd fall to 2: −10 + 2·(2 + 2 + 2). Apart: −10 + 2·(4 + 4).
    assert bound_of(CASES, branch(1, 2), PLAIN, PLAIN) == Fraction(6, 36)
    # 2/36 times the triangle ab + bc − ac ≤ 1 takes bc away, and 4/36 on its path does too.
    assert bound_of(CASES, cut([0, 1, 2], [1, -1, 1], 1, 2**21 // 36)) == Fraction(6, 36)
    assert bound_of(PACKING, tree([0, 2], [0, 1], 2**22 // 36), NO_FLOWS) == Fraction(6, 36)


def test_what_a_fixing_excludes_stays_in_the_bound():
    fix = PLAIN | {"kind": "fix", "together": [], "apart": []}
    assert bound_of(CASES, fix | {"together": [0, 1]}, PLAIN) == Fraction(6, 36)
    # Neither of these follows. What is left scores at most 2, and the optimum is excluded.
    assert bound_of(CASES, fix | {"together": [1, 2]}, PLAIN) == Fraction(6, 36)
    assert bound_of(CASES, fix | {"apart": [0, 1]}, PLAIN) == Fraction(10, 36)


def test_the_largest_numbers_do_not_overflow():
    # V·Vᵀ has no negative entry, so the bound is far above 1, which is then all that is proven.
    for value in (LARGEST, -LARGEST, 2**32, 2**25):
        assert bound_of(CASES, PLAIN | {"rank": 4, "factor": [value] * 10}) == 1
    assert bound_of(CASES, cut([0, 1], [255, 255], 510, LARGEST)) == 1
    many = {"cells": [0, 2] * 9000, "lengths": [2] * 9000, "edges": [0, 1] * 9000}
    with pytest.raises(Invalid, match="loads are too large"):
        bound_of(PACKING, tree([0, 2], [], 0) | many | {"multipliers": [LARGEST] * 9000}, NO_FLOWS)


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        ([CASES, branch(1, 2), PLAIN], "ends before every case"),
        ([CASES, branch(1, 2), PLAIN, EMPTY], "said to be empty"),
        ([CASES, branch(1, 1), PLAIN, EMPTY], "with itself"),
        ([CASES, branch(1, -1), PLAIN, PLAIN], "from 0 to 3"),
        ([CASES, {"kind": "branch", "pair": [0, 2, 1, 3]}, PLAIN, PLAIN], "exactly one pair"),
        ([CASES, PLAIN, PLAIN], "more records"),
        ([CASES, cut([0, 1, 2], [1, -1, 1], 2, 5)], "cut is not a valid"),
        ([CASES, cut([0, 1, 1], [1, 1, 1], 3, 5)], "must ascend"),
        ([CASES, cut([0, 1, 2], [1, -1, 1], 1, -5)], "multipliers must be from 0"),
        ([CASES, cut([0, 1, 2], [1, -1, 1], 1, 2**64)], "multipliers must be from 0"),
        ([CASES, PLAIN | {"rank": 10**30}], "rank must be"),
        ([CASES, PLAIN | {"cut_shift": 10**12}], "cut_shift must be"),
        ([CASES, MERGE | {"dominated": [1, 2]}, PLAIN], "merging 1 and 2"),
        ([CASES, MERGE | {"twins": [1, 2], "ratios": [1, 1]}, PLAIN], "merging 1 and 2"),
        # Once a must be apart from c, it may not be able to move to b.
        ([CASES, branch(0, 2), PLAIN, MERGE, PLAIN], "merging 0 and 1"),
        # Once b must be apart from d, a can move to b, but b perhaps not to a.
        ([CASES, branch(1, 3), PLAIN, TWINS], "merging 0"),
        ([CASES, TWINS | {"ratios": [2, -1]}, PLAIN], "ratio is negative"),
        # At b, the positive weights are 4 and 2, and bd is only −2.
        ([CASES, {"kind": "repel", "pairs": [1, 3]}, PLAIN], "apart is not justified"),
        ([PACKING, tree([0, 3], [0, 2], 5), NO_FLOWS], "does not join"),
        ([PACKING, tree([0, 2], [0, 1], -5), NO_FLOWS], "multipliers must be from 0"),
        ([PACKING | {"cells": [0, 0, 2, 3]}, NO_FLOWS], "cell is empty"),
    ],
)
def test_a_wrong_proof_is_invalid(steps, fault):
    verdict = verdict_of(PATH, content_of([CLAIM, GRAPH, *steps]))
    assert not verdict and fault in verdict.statement
    assert (verdict.optimal, verdict.q, verdict.bound) == (False, None, None)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"parts": [0, 0, 1, 1]}, "joins two parts"),
        ({"objective": "magic"}, "unknown objective"),
        ({"objective": "bipartite"}, "needs a two-mode graph"),
        ({"objective": "frustration", "resolution": [2, 1]}, "has no resolution"),
        ({"dual_unit": [-1, 1]}, "must be positive"),
        ({"resolution": [-1, 1]}, "at least 0"),
        ({"resolution": [10**400, 1]}, "too large"),
        ({"resolution": [1, 0]}, "denominator"),
        ({"resolution": [2, 1]}, "not the Q claimed"),
        ({"partition": [0, 0, 0, 1]}, "not the Q claimed"),
        ({"names": ["a", "b", "c", "c"]}, "other names"),
        ({"tails": [0, 0, 2], "heads": [1, 1, 3]}, "other edges"),
        ({"weights": [-1, -1, -1], "unit": [-1, 1]}, "no common factor"),
        ({"weights": [1, 0, 1]}, "another weight"),
    ],
)
def test_a_wrong_account_of_the_graph_is_invalid(change, fault):
    verdict = verdict_of(PATH, content_of([CLAIM, GRAPH | change, CASES, PLAIN]))
    assert not verdict.valid and fault in verdict.statement


def test_a_tie_justifies_no_merge():
    # At γ = 3/2, the middle of a path of three is as well off with either end, but not with both.
    three = {"names": list("abc"), "tails": [0, 1], "heads": [1, 2], "weights": [1, 1]}
    record = GRAPH | three | {"resolution": [3, 2], "partition": [0] * 3, "parts": [0] * 3}
    graph = Graph.from_edges("abc", [0, 1], [1, 2])
    with pytest.raises(Invalid, match="merging 1 and 0"):
        bound_of(CASES, MERGE | {"dominated": [1, 1, 0, 2]}, PLAIN, graph=graph, record=record)


def test_a_community_may_not_span_two_parts():
    # Scored part by part, one community of both edges would seem to have Q = 1/2, and not 0.
    two = {"tails": [0, 2], "heads": [1, 3], "weights": [1, 1], "parts": [0, 0, 1, 1]}
    graph, record = Graph.from_edges("abcd", [0, 2], [1, 3]), GRAPH | two | {"partition": [0] * 4}
    with pytest.raises(Invalid, match="two parts"):
        bound_of(CASES, PLAIN, CASES, PLAIN, graph=graph, record=record)


@pytest.mark.parametrize("keys", [["q"], ["bound"], ["q", "bound"]])
@pytest.mark.parametrize("change", [Fraction(2, 178**2), Fraction(1, 10**40)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_claim_that_is_too_low_or_too_high_is_invalid(keys, change, sign):
    records = records_of(DAVIS)
    for key in keys:
        records[0][key] = (Fraction(*records[0][key]) + sign * change).as_integer_ratio()
    assert "claimed" in verdict_of(load("davis"), content_of(records)).statement


@pytest.mark.parametrize("change", ["moved", "added", "removed", "heavier", "barely heavier"])
def test_a_graph_that_differs_in_one_edge_is_refused_even_if_the_file_is_patched(change):
    davis, records = load("davis"), records_of(DAVIS)
    edges = [[u, v, 10**12] for u, v in zip(records[1]["tails"], records[1]["heads"], strict=True)]
    first = {
        "moved": [[0, 1, 10**12]],
        "added": [edges[0], [0, 1, 10**12]],
        "removed": [],
        "heavier": [[*edges[0][:2], 2 * 10**12]],
        "barely heavier": [[*edges[0][:2], 10**12 + 1]],
    }[change]
    tails, heads, weights = map(list, zip(*first, *edges[1:], strict=True))
    other = Graph.from_edges(davis.names, tails, heads, np.array(weights) / 10**12)
    assert "it is for a graph" in verdict_of(other, DAVIS).statement

    divisor = int(np.gcd.reduce(weights))
    records[1] |= {"tails": tails, "heads": heads, "weights": [w // divisor for w in weights]}
    records[1]["unit"] = [divisor, 10**12]
    verdict = verdict_of(other, content_of(records))
    assert not verdict.valid and "it is for a graph" not in verdict.statement


def test_another_resolution_than_the_one_expected():
    assert verdict_of(PATH, EXAMPLE, resolution=1.0).valid
    assert not verdict_of(PATH, EXAMPLE, resolution=2.0).valid


UNREADABLE = {
    "empty": b"",
    "text": b"a b\nb c\n",
    "binary": bytes(range(256)),
    "pickle": b"\x80\x04K\x01.",
    "nested": b"[" * 200_000,
    "cut short": DAVIS[:-9],
    "damaged": DAVIS[:500] + b"\0\0" + DAVIS[502:],
    "bomb": gzip.compress(EXAMPLE + b" " * 10**7),
    "later version": content_of([CLAIM | {"version": 4}]),
    "true for a version": content_of([CLAIM | {"version": True}]),
    "endless digits": EXAMPLE.replace(b"[1,6]", b"[1," + b"6" * 10**5 + b"]"),
    **{
        f"{value!r} in a list": content_of([CLAIM, GRAPH, CASES, branch(0, value), PLAIN, PLAIN])
        for value in (True, 1.0, float("nan"), float("inf"), None, "1", [1])
    },
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_what_is_not_a_certificate_is_unreadable(name):
    with pytest.raises(InputError):
        verdict_of(PATH, UNREADABLE[name])


def test_a_deep_tree_needs_no_deep_stack():
    steps = [branch(1, 2), PLAIN, *[branch(1, 2), EMPTY] * 1500, PLAIN]
    assert bound_of(CASES, *steps) == Fraction(1, 6)


def test_a_short_file_cannot_ask_for_endless_work():
    n = 3000
    ring, record = load(f"cycle:nodes={n}"), copy.deepcopy(GRAPH)
    tails, heads, _ = (array.tolist() for array in ring.edge_list())
    record |= {"names": list(map(str, ring.names)), "tails": tails, "heads": heads}
    record |= {"weights": [1] * n, "partition": [0] * n, "parts": [0] * n}
    with pytest.raises(InputError, match="far more work"):
        bound_of(CASES, *[branch(0, 1)] * 1000, graph=ring, record=record)


def test_the_checker_loads_no_other_model_and_no_solver():
    script = "import sys, workbench.models.checker.verifying; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    models = {name.split(".")[2] for name in loaded if name.startswith("workbench.models.")}
    assert models == {"checker"} and not {"highspy", "pyomo", "pyscipopt"} & set(loaded)
