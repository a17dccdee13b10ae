"""Each command's flags, its JSON fields, and the columns of its CSV files."""

import csv
import json
import re
import tomllib
from pathlib import Path

import pytest

FLAGS = tomllib.loads(Path(__file__).with_name("flags.toml").read_text("utf-8"))
OUTPUTS = tomllib.loads(Path(__file__).with_name("outputs.toml").read_text("utf-8"))


def fields_in(value, prefix=""):
    """The path of each field, as in `intervals.low`. Lists are passed through."""
    if isinstance(value, list):
        return {path for item in value for path in fields_in(item, prefix)}
    if not isinstance(value, dict):
        return set()
    nested = (fields_in(item, f"{prefix}{key}.") for key, item in value.items())
    return {prefix + key for key in value}.union(*nested)


def rows_of(path):
    return list(csv.reader(Path(path).read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("name", FLAGS["commands"])
def test_a_command_keeps_its_flags(name, command):
    shown = FLAGS["commands"][name].split()
    if name in FLAGS["read_graphs"]:
        shown += FLAGS["reading"].split()
    assert set(shown) <= set(re.findall(r"--[\w-]+", command(f"{name} --help")))


@pytest.mark.parametrize("line", OUTPUTS)
def test_a_command_keeps_its_fields_and_columns(line, command, samples):
    released = dict(OUTPUTS[line])
    Path("known.txt").write_text("a a\nh h\n")
    Path("truth.txt").write_text("b b\n")
    Path("parts.txt").write_text("a b\nc d e\nf g h\n")
    printed = command(line)

    if "json" in released:
        assert not set(released.pop("json").split()) - fields_in(json.loads(printed))
    for name, words in released.items():
        if name.endswith(".json"):
            assert not set(words.split()) - fields_in(json.loads(Path(name).read_text("utf-8")))
        else:
            assert set(words.split()) <= set(rows_of(name)[0]), name
    if "report/provenance.json" in released:
        assert json.loads(Path("report/provenance.json").read_text("utf-8"))["format"] == 1


def test_a_hierarchy_is_a_linkage_matrix_without_a_header(command, samples):
    command("run cnm kite.txt --hierarchy tree.csv")
    rows = [[float(cell) for cell in row] for row in rows_of("tree.csv")]
    assert [len(row) for row in rows] == [4] * 7 and rows[-1][3] == 8


def test_a_sweep_has_a_column_for_each_interval(command, samples):
    command("sweep kite.txt --from 0.1 --to 1 --out sweep.csv")
    assert rows_of("sweep.csv")[0] == ["vertex", "1/10 to 28/171", "28/171 to 28/39", "28/39 to 1"]
