"""The public functions' parameters, and the attributes of what they return."""

import ast
import inspect
import re
import tomllib
from operator import attrgetter
from pathlib import Path

import pytest

import workbench as wb
from workbench.instances import catalog
from workbench.report.result_figure import overview_figure, result_figure

SIGNATURES = Path(__file__).with_name("signatures.txt").read_text("utf-8").strip().split("\n\n")
METHODS = tomllib.loads(Path(__file__).with_name("methods.toml").read_text("utf-8"))
ATTRIBUTES = tomllib.loads(Path(__file__).with_name("attributes.toml").read_text("utf-8"))
PATH = "path:nodes=6"
CLASSES = ["Dendrogram", "Graph", "InputError", "Partition", "Result", "testing.CheckFailed"]
READING = {
    **dict.fromkeys(["format", "weight", "missing_weight", "symmetrize", "directed", "repeats"]),
    **dict.fromkeys(["columns", "header", "separator", "decimal", "comments", "encoding", "sheet"]),
    **dict.fromkeys(["unweighted", "largest_component", "drop_loops", "no_limits"], False),
    "skip_rows": 0,
}
CHANGED_DEFAULTS = {"drop_loops": None}  # each has its upgrade step in CHANGELOG.md


def attributes_in_the_reference():
    """By where each class is found. Another test holds that page to the classes themselves."""
    page, found = (Path(__file__).parents[2] / "docs/python.md").read_text("utf-8"), {}
    for heading, text in re.findall(r"^####? (.*)\n((?:(?!#).*\n)*)", page, re.M):
        listed = "".join(re.findall(r"^Attributes: (?:.+\n)+", text, re.M))
        tabled = re.findall(r"^\| `(\w+)", text.partition("| Attribute |")[2], re.M)
        found[heading.split(", in ")[-1]] = {*tabled, *re.findall(r"`(\w+)`", listed)}
    return found


def parameters_of(signature):
    """Those of a signature that is written as in Python."""
    arguments = ast.parse(f"def f({signature.partition('(')[2]}: ...").body[0].args
    function = ast.Expression(ast.Lambda(arguments, ast.Constant(None)))
    code = compile(ast.fix_missing_locations(function), "signatures.txt", "eval")
    return inspect.signature(eval(code)).parameters


def options_of(kind, name):
    return {key: None if value == "none" else value for key, value in METHODS[kind][name].items()}


@pytest.mark.parametrize("signature", SIGNATURES, ids=lambda text: text.partition("(")[0])
def test_a_function_keeps_its_parameters(signature):
    released = parameters_of(signature)
    now = inspect.signature(attrgetter(signature.partition("(")[0])(wb)).parameters
    for position, (name, old) in enumerate(released.items()):
        if old.kind is old.VAR_KEYWORD:
            assert any(new.kind is old.kind for new in now.values())
            continue
        assert now[name].kind == old.kind, name
        assert CHANGED_DEFAULTS.get(name, old.default) in (now[name].default, ...), name
        assert old.kind is old.KEYWORD_ONLY or list(now).index(name) == position, name
    for new in (now[name] for name in now.keys() - released.keys()):
        assert new.default is not new.empty or new.kind in (new.VAR_KEYWORD, new.VAR_POSITIONAL)


def test_the_public_names_are_exported():
    names = [text.partition("(")[0] for text in SIGNATURES]
    for path in CLASSES + [name for name in names if name.islower()]:
        module, _, name = path.rpartition(".")
        home = getattr(wb, module) if module else wb
        assert name in home.__all__ and getattr(home, name).__name__ == name
    assert all(hasattr(wb, name) for name in wb.__all__)


def test_the_returned_objects_keep_their_attributes():
    now = attributes_in_the_reference()
    for heading, names in ATTRIBUTES.items():
        assert set(names.split()) <= now[heading.split(", in ")[-1]], heading


def test_the_classes_are_those_of_what_is_returned():
    found, best = wb.run("cnm+kl", PATH), wb.solve(PATH, all_optima=True)
    assert all(isinstance(result, wb.Result) for result in (found, best, wb.cut(PATH)))
    assert isinstance(found.graph, wb.Graph) and isinstance(found.partition, wb.Partition)
    assert isinstance(wb.run("cnm", PATH).dendrogram, wb.Dendrogram)
    assert best.partition == best.optima[0] and best.status == "optimal"
    assert issubclass(wb.InputError, ValueError)
    assert issubclass(wb.testing.CheckFailed, AssertionError)


def test_the_documented_details_stay():
    assert "unrefined_q" in wb.run("cnm+kl", PATH).details
    assert {"tolerance", "optima_complete"} <= set(wb.solve(PATH, all_optima=True).details)
    assert {"lambda2", "cheeger_lower", "cheeger_upper"} <= set(wb.cut(PATH, "sweep").details)


def test_the_records_that_the_manual_unpacks_or_prints_keep_their_order():
    assert tuple(wb.landscape(PATH, ["cnm"]).ranks[0]) == ("cnm", pytest.approx(0.26), 2)
    found = wb.cluster_graphs([PATH, "wheel:nodes=6"], 2, size=3)
    trait = found.clusters[0].traits[0]
    assert tuple(trait) == (trait.substructure, trait.inside, trait.outside)


def test_load_keeps_its_options_and_their_defaults(tmp_path):
    file = tmp_path / "edges.txt"
    file.write_text("a b 2\nb c 1\nc c 1\nx y 3\n")
    assert wb.load(file, **READING).fingerprint == wb.load(file).fingerprint
    with pytest.raises(wb.InputError):
        wb.load(file, no_such_option=None)


@pytest.mark.parametrize("name", [k for k, options in METHODS["heuristics"].items() if options])
def test_run_passes_on_a_heuristics_options(name):
    assert wb.run(name, PATH, seed=0, options=options_of("heuristics", name)).status == "done"


@pytest.mark.parametrize("name", [k for k, options in METHODS["cuts"].items() if options])
def test_cut_passes_on_a_methods_options(name):
    assert wb.cut(PATH, name, seed=0, **options_of("cuts", name)).status == "done"


def test_the_table_of_a_comparison_keeps_its_columns(samples):
    outputs = tomllib.loads(Path(__file__).with_name("outputs.toml").read_text("utf-8"))
    (columns,) = (
        one["report/results.csv"] for one in outputs.values() if "report/results.csv" in one
    )
    released = [c for c in columns.split() if c not in ("partition", "output", "certificate")]
    table = wb.compare("kite.txt", ["cnm"], exact="dp", jobs=0)
    assert list(table.columns[: len(released)]) == released
    table = wb.compare(PATH, ["cnm"], exact="dp", jobs=0)
    assert table["generator_nodes"].tolist() == [6, 6]


def test_a_heuristics_option_is_a_keyword_of_run():
    assert wb.run("msg", PATH, l=2, mover=True).status == "done"


@pytest.mark.parametrize("name", METHODS["generators"])
def test_a_generator_keeps_its_options_and_their_defaults(name):
    given = {k: v for k, v in options_of("generators", name).items() if v is not None}
    spec = ",".join(f"{key}={value}" for key, value in given.items())
    assert wb.load(f"{name}:{spec}".rstrip(":")).fingerprint == wb.load(name).fingerprint


def test_the_catalog_gives_the_published_figures():
    assert catalog.published_optimum("dolphins") == 0.528519
    assert any(one.proven and one.q == 0.528519 for one in catalog.published("dolphins"))


def test_the_overview_of_a_result_can_be_saved(tmp_path):
    overview_figure(wb.run("leiden", PATH), "path: leiden").savefig(tmp_path / "path.png", dpi=20)
    assert result_figure(wb.run("cnm", PATH), "matrix").axes[0].images
    assert (tmp_path / "path.png").read_bytes().startswith(b"\x89PNG")
