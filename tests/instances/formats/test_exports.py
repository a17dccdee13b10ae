"""The graphs in tests/exports and tests/readings, as other tools write them.

An `ok` row gives its figures with its options, a `refuse` row is refused, and an `either` row does
one or the other. A `doubt` row is `ok`; without its options it gives the same figures, or else a
refusal that names the first option.
"""

import csv
import shlex
from pathlib import Path

import pytest

from workbench import solve
from workbench.instances.errors import InputError
from workbench.instances.load import load

TESTS = Path(__file__).parents[2]
ROWS = [
    {**row, "path": TESTS / folder / row["file"]}
    for folder, table in [("exports", "graphs.csv"), ("readings", "expected.csv")]
    for row in csv.DictReader((TESTS / folder / table).read_text().splitlines())
]
ADVICE = {
    "sign_in_label_a.gexf": "--sign label",
    "sign_binary_a.csv": "--sign sign",
    "correlation_column_a.csv": "--weight value",
    "count_column_a.csv": "--weight visits",
    "row_column_header_a.csv": "--weight cor",
    "stack_header_a.csv": "--weight 3",
    "effort_column_a.csv": "--ignore 'Num. of hosts sampled'",
    "small_matrix_a.txt": "--format matrix",
    "signed_arcs_a.csv": "--directed",
    "contacts_a.dat": "--columns 2,3",
    "relations_a.paj": "--relation 'yes or no'",
    "look_alike_a.csv": "--lookalikes merge",
    "ragged_neighbours_a.csv": "--format adjlist",
    "interlayer_a.edges": "--columns 1,3 --weight 5 --drop-loops",
    "dl_arcs_a.dl": "--objective directed",
    "json_graph_arcs_a.json": "--objective directed",
    "repeats_a.csv": "--repeats sum",
    "unknown_header_a.csv": "--header",
    "sign_unasked_a.csv": "--objective signed",
    "signs_in_value_a.csv": "--sign value",
}
"""What the refusal of each file must advise."""


def keywords(flags):
    options = (shlex.split(flag) for flag in flags.split("--")[1:])
    return {name.replace("-", "_"): value[0] if value else True for name, *value in options}


def holds(row, flags):
    options = keywords(flags)
    graph = load(row["path"], **options)
    if (graph.nodes, graph.edges) != (int(row["nodes"]), int(row["edges"])):
        return False
    best = solve(graph, objective=options.get("objective", "modularity"), model="enumerate")
    return best.value == pytest.approx(float(row.get("max_q") or row["value"]), abs=1e-8)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_outcome(row, caplog):
    flags = row["options"]
    if advice := ADVICE.get(row["file"]):
        assert row["outcome"] in ("either", "refuse")
        with pytest.raises(InputError, match=advice):
            load(row["path"], **keywords(flags))
        flags += f" {advice}"
    if row["outcome"] == "refuse":
        assert advice and load(row["path"], **keywords(flags)).edges
    else:
        assert holds(row, flags)
    assert not caplog.text


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row["outcome"] == "doubt"], ids=lambda row: row["file"]
)
def test_a_doubtful_file_is_read_rightly_or_the_option_is_named(row):
    try:
        assert holds(row, "")
    except InputError as error:
        assert row["options"].split()[0] in str(error)
