"""A certificate holds its constraints, and its partition must keep to them."""

import json

import pytest

import workbench as wb
from workbench.instances.graph import Graph
from workbench.instances.problem import Problem
from workbench.models.checker.verifying import verify_certificate

# The certificate numbers the path's vertices the other way round.
PATH = Graph.from_edges("dcba", [0, 1, 2], [1, 2, 3])
CLAIM = {"kind": "modularity-certificate", "version": 3, "value": [1, 6], "bound": [5, 18]}
GRAPH = {
    **{"kind": "graph", "objective": "modularity", "resolution": [1, 1], "names": list("abcd")},
    **{"tails": [0, 1, 2], "heads": [1, 2, 3], "weights": [1, 1, 1], "unit": [1, 1]},
    **{"dual_unit": [1, 1], "partition": [0, 0, 1, 1], "parts": [0, 0, 0, 0]},
}


def written(folder, **constraints):
    records = CLAIM, GRAPH | {"constraints": list(constraints), **constraints}, {"kind": "plain"}
    (path := folder / "path.cert").write_text("".join(json.dumps(r) + "\n" for r in records))
    return path


def test_verify_takes_the_constraints_from_the_certificate(tmp_path):
    path = written(tmp_path, max_communities=2, apart=[0, 2])
    verdict = wb.verify(PATH, path)
    assert verdict.constraints == "at most 2 communities and 1 pair apart"
    assert f"no partition with {verdict.constraints} scores more" in verdict.statement
    assert "at most 2 communities" in verify_certificate(Problem(PATH), path.read_bytes()).statement
    assert not verify_certificate(Problem(PATH), path.read_bytes())


@pytest.mark.parametrize(
    ("constraints", "fault"),
    [
        ({"max_communities": 1}, "has 2 communities"),
        ({"apart": [0, 1]}, "joins 'a' and 'b'"),
        ({"together": [0, 2]}, "separates 'a' and 'c'"),
        ({"others": 1}, "unknown constraint"),
    ],
)
def test_the_partition_must_keep_to_them(tmp_path, constraints, fault):
    verdict = wb.verify(PATH, written(tmp_path, **constraints))
    assert not verdict and fault in verdict.statement
