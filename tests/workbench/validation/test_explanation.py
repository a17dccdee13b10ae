import json
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from workbench.cli.main import main
from workbench.instances.partition import Partition
from workbench.validation.misses.explanation import explain_miss

from oracles import from_networkx, graphs, q_of_each, resolutions

RING = from_networkx(nx.ring_of_cliques(3, 4))
CLIQUES = [0] * 4 + [1] * 4 + [2] * 4


@pytest.mark.parametrize(
    ("labels", "kind", "count", "step"),
    [
        ([0] * 8 + [2] * 4, "merged", 4, "split"),
        ([0, 0, 3, 3, *CLIQUES[4:]], "split", 2, "merge"),
        ([0, 0, 0, 1, *CLIQUES[4:]], "misplaced", 1, "move"),
    ],
)
def test_a_lone_mistake_costs_the_gap_and_one_step_mends_it(labels, kind, count, step):
    explained = wb.explain(RING, labels)
    (mistake,) = explained.mistakes
    gap = wb.modularity(RING, CLIQUES) - wb.modularity(RING, labels)
    assert (mistake.kind, len(mistake.vertices), explained.steps[0].kind) == (kind, count, step)
    assert [explained.gap, mistake.cost, explained.steps[0].gain] == pytest.approx([gap] * 3)


def neighbours(labels):
    """The labelings that one step of each kind reaches, the labeling itself included."""
    n, new = len(labels), labels.max() + 1
    moves = [np.where(np.arange(n) == v, c, labels) for v in range(n) for c in range(new + 1)]
    merges = [np.where(labels == a, b, labels) for a, b in combinations(range(new), 2)]
    subsets = (np.arange(2**n)[:, None] >> np.arange(n)) % 2 == 1
    splits = [np.where(s, new, labels) for s in subsets if len(set(labels[s])) == 1]
    return {"move": moves, "merge": [labels, *merges], "split": splits}


@given(graphs(most=8), resolutions, st.integers(0, 999))
def test_costs_add_up_and_steps_are_the_best_there_are(graph, resolution, seed):
    rng = np.random.default_rng(seed)
    found, other = (Partition(rng.integers(rng.integers(1, 5), size=graph.nodes)) for _ in "ab")
    explained = explain_miss(graph, found, other, resolution)
    q, other_q = q_of_each(graph, [found.labels, other.labels], resolution)
    assert explained.gap == pytest.approx(other_q - q, abs=1e-11)
    assert sum(m.cost for m in explained.mistakes) == pytest.approx(other_q - q, abs=1e-11)
    if explained.gap:
        gains = {step.kind: step.gain for step in explained.steps}
        for kind, reached in neighbours(found.labels).items():
            best = max(q_of_each(graph, reached, resolution).max() - q, 0)
            assert gains.get(kind, 0) == pytest.approx(best, abs=1e-10)
    for step in explained.steps:
        after = found.labels.copy()
        after[list(step.vertices)] = found.count if step.target is None else after[step.target]
        assert q_of_each(graph, [after], resolution)[0] - q == pytest.approx(step.gain, abs=1e-11)


def test_an_equally_good_partition_has_no_mistakes():
    explained = wb.explain("cycle:nodes=6", [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2])
    assert explained.lines() == ["The partition scores as much as the optimum."]


def test_many_mistakes_take_few_lines_whose_costs_still_add_up():
    graph = from_networkx(nx.ring_of_cliques(40, 5))
    found = Partition(np.random.default_rng(0).integers(6, size=200))
    explained = explain_miss(graph, found, Partition(np.arange(200) // 5), 1.0)
    lines = explained.lines()
    costs = [
        float(line.split()[-1].rstrip(".")) * (-1 if " back " in line else 1)
        for line in lines
        if " cost" in line or " back " in line
    ]
    assert len(lines) <= 10 < len(explained.mistakes)
    assert sum(costs) == pytest.approx(explained.gap, abs=1e-5)
    assert not explained.every_split_tried


def test_score_explains_and_gives_the_cuts(capsys, tmp_path):
    graph, partition = tmp_path / "g.txt", tmp_path / "p.json"
    graph.write_text("a b\nb c\na c\nc [red]\n[red] e\ne f\n[red] f\n")
    partition.write_text('[["a", "b", "c", "[red]"], ["e", "f"]]')
    outputs = []
    for flags in ([], ["--json"], ["--json", "--time-limit", "0"]):
        with pytest.raises(SystemExit):
            main(["score", str(graph), str(partition), *flags])
        outputs.append(capsys.readouterr().out)
    assert "Misplaced: vertex [red] is in the community that contains vertex c" in outputs[0]
    scored, unsolved = map(json.loads, outputs[1:])
    assert scored["explanation"]["mistakes"][0]["cost"] == pytest.approx(5 / 14 - 6 / 49)
    assert scored["cuts"] == pytest.approx(
        {
            "edge_cut": 2,
            "ratio_cut": 2 / 4 + 2 / 2,
            "normalized_cut": 2 / 10 + 2 / 4,
            "ratio_association": 8 / 4 + 2 / 2,
            "conductance": 2 / 4,
        }
    )
    assert unsolved["explanation"] is None
