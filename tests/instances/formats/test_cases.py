"""The files in tests/cases, whole and damaged."""

import csv
import gzip
import random
import re

import pytest
from best_modularity import best_q

from workbench.instances.errors import InputError
from workbench.instances.load import load

from oracles import CASES

ROWS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
GOOD = [row["file"] for row in ROWS if row["outcome"] == "ok"]
TEXT = [name for name in GOOD if not name.endswith((".gz", ".xlsx"))]
CAUSES = {
    "negative_weight.csv": "line 5: negative weight",
    "weight_not_a_number.csv": "line 4: the weight 'strong' is not a number",
    "no_edges.net": "the graph has no edges",
    "truncated.mtx": r"line 2: fewer entries \(6\) than the header declares \(9\)",
    "gml_unknown_node.gml": "line 9: an edge names the undeclared vertex '12'",
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_expected_outcome(row):
    path, options = (
        CASES / row["file"],
        {"lookalikes": "keep"} if row["outcome"] == "either" else {},
    )
    if row["outcome"] == "refuse":
        with pytest.raises(InputError, match=f"^{re.escape(str(path))}: {CAUSES[path.name]}"):
            load(path)
    else:
        graph = load(path, **options)
        assert (graph.nodes, graph.edges) == (int(row["nodes"]), int(row["edges"]))
        assert best_q(graph) == pytest.approx(float(row["max_q"]), abs=1e-11)
        assert f"{graph.nodes} vertices, {graph.edges} edges" in graph.reading


@pytest.mark.parametrize("name", GOOD)
def test_content_decides_the_format(read, name):
    content, expected = (CASES / name).read_bytes(), load(CASES / name).fingerprint
    for other in "bare", "a.csv", "a.gml", "a.net", "a.mtx", "a.graph", "a.xlsx", "a.g6":
        assert read(content, other).fingerprint == expected, other
    if not name.endswith(".gz"):
        assert read(gzip.compress(content), name + ".gz").fingerprint == expected


@pytest.mark.parametrize("name", TEXT)
def test_encoding_and_line_ends_do_not_matter(read, name):
    text, expected = (CASES / name).read_text("utf-8-sig"), load(CASES / name).fingerprint
    for encoding in "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252":
        for end in "\n", "\r\n", "\r":
            content = (text + "\n\n").replace("\n", end).encode(encoding)
            assert read(content, name).fingerprint == expected, (encoding, end)


def damaged(content, rng):
    at, to = sorted(rng.randrange(len(content)) for _ in range(2))
    junk = rng.choice([*b'"[]<>{},;\t \n#%*-09e.\0\xff'])
    return rng.choice(
        [
            content[:at],
            content[at:],
            content[:at] + content[to:],
            content[:to] + content[at:],
            content[:at] + bytes([junk]) + content[at + 1 :],
            content[:at] + bytes([junk]) * rng.choice([1, 30, 5000]) + content[at:],
        ]
    )


@pytest.mark.parametrize("name", GOOD)
def test_a_damaged_copy_gives_a_graph_or_one_line(read, name):
    rng = random.Random(name)
    for _ in range(40):
        try:
            said = read(damaged((CASES / name).read_bytes(), rng), name).reading
        except InputError as error:
            said = str(error)
            assert name in said
        assert said.isprintable()


@pytest.mark.parametrize(
    "name", [name for name in GOOD if re.search(r"\.(gml|graph|graphml|gexf|mtx|col|gz)$", name)]
)
def test_a_format_that_can_tell_refuses_a_file_cut_short(read, name):
    content = (CASES / name).read_bytes()
    for length in range(2, len(content) - 2, 3):
        with pytest.raises(InputError):
            read(content[:length], name)
