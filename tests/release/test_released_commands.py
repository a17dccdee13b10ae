"""Each command's arguments and flags, its JSON fields, and the columns of its CSV files."""

import csv
import json
import re
import tomllib
from pathlib import Path

import pytest

FLAGS = tomllib.loads(Path(__file__).with_name("flags.toml").read_text("utf-8"))
OUTPUTS = tomllib.loads(Path(__file__).with_name("outputs.toml").read_text("utf-8"))
METHODS = tomllib.loads(Path(__file__).with_name("methods.toml").read_text("utf-8"))


def help_entries(text, heading):
    """The name and the description of each entry under a heading of the help."""
    section = text.partition(f"\n{heading}:\n")[2].partition("\n\n")[0]
    for entry in re.split(r"^  (?=\S)", section, flags=re.M)[1:]:
        name, _, description = entry.replace("\n", " ").partition("  ")
        yield name, " ".join(description.split())


def arguments_in(text):
    """In order, with `?` after an optional one and `...` after one that repeats."""
    usage = text.partition("\n\n")[0]
    for name, description in help_entries(text, "Arguments"):
        name = name.split()[0]
        repeats = re.search(rf"{re.escape(name)}[]}}]?\.\.\.", usage)
        yield name + "..." * bool(repeats) + "?" * ("required]" not in description)


def flags_in(text):
    """Each spelling, in the notation of flags.toml."""
    for name, description in help_entries(text, "Options"):
        words = name.replace(", ", " ").replace(" / ", " ").split()
        default = re.search(r"\[default: ([^];]*)", description)
        value = "" if words[-1].startswith("-") else "=" + (default[1] if default else "")
        required = "!" * ("required]" in description)
        yield from (word + value + required for word in words if word.startswith("-"))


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
def test_a_command_keeps_its_arguments_and_flags(name, command):
    released = FLAGS["commands"][name]
    text = command(f"{name} --help")

    shapes = [re.sub(r"[^.?]+", "X", word) for word in arguments_in(text)]
    wanted = [re.sub(r"[^.?]+", "X", word) for word in released.get("arguments", "").split()]
    assert shapes[: len(wanted)] == wanted
    assert all(shape.endswith("?") for shape in shapes[len(wanted) :])

    flags = set(flags_in(text))
    pinned = {"-h", "--help", *released.get("flags", "").split()}
    pinned |= set(FLAGS["reading"].split() if released.get("reading") else ())
    assert {flag for flag in flags if flag.endswith("!")} <= pinned, "a new required flag"
    # The help may come to show a default that it did not.
    assert not pinned - flags - {re.sub("=.*", "=", flag) for flag in flags}


@pytest.mark.parametrize("line", OUTPUTS)
def test_a_command_keeps_its_fields_and_columns(line, command, samples):
    released = dict(OUTPUTS[line])
    Path("known.txt").write_text("a a\nh h\n")
    Path("truth.txt").write_text("b b\n")
    Path("parts.txt").write_text("a b\nc d e\nf g h\n")
    printed = command(line)

    if "--json" in line:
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


@pytest.mark.parametrize("kind", METHODS)
def test_the_methods_and_generators_keep_their_names_and_options(kind, command):
    listed = json.loads(command("instances --json" if kind == "generators" else "methods --json"))
    defaults = {
        entry["name"]: {k: "none" if v is None else v for k, v in entry.get("options", {}).items()}
        for entry in listed[kind]
    }
    for name, options in METHODS[kind].items():
        assert {key: defaults[name].get(key) for key in options} == options, name
