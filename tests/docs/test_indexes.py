import json
import re
import runpy
from pathlib import Path

import pytest

import workbench as wb
from workbench.cli.main import app
from workbench.instances import catalog

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/**/*.md")),
    *sorted(ROOT.glob("reports/**/*.md")),
]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
        path, _, anchor = target.partition("#")
        file = page.parent / path if path else page
        assert file.exists(), target
        assert not anchor or anchor in anchors(file), target


def test_nothing_is_left_out_of_the_indexes():
    readme, commands = ((ROOT / name).read_text() for name in ("README.md", "docs/commands.md"))
    pages = [page.relative_to(ROOT).as_posix() for page in ROOT.glob("docs/**/*.md")]
    assert [page for page in pages if page not in readme] == []
    names = [command.callback.__name__.replace("_", "-") for command in app.registered_commands]
    assert [name for name in names if f"`{name}" not in commands] == []


def test_the_reference_is_what_the_docstrings_give():
    written = runpy.run_path(str(ROOT / "docs/write_reference.py"))["page"]()
    assert (ROOT / "docs/python.md").read_text("utf-8") == written, "run `make reference`"
    public = [*wb.__all__, *wb.analysis.__all__, *wb.testing.__all__]
    assert [name for name in public if not re.search(rf"### (\w+\.)?{name}\n", written)] == []


EXAMPLES = re.findall(
    r"^\| `workbench (solve .*)` \|.*\| (\S+) \|$", (ROOT / "docs/objectives.md").read_text(), re.M
)


def marked(command, value):
    needs_a_file = catalog.entry(command.split()[1]).source is not None
    return pytest.param(command, value, marks=[pytest.mark.catalog] if needs_a_file else [])


@pytest.mark.parametrize(("command", "value"), [marked(*example) for example in EXAMPLES])
def test_the_example_of_each_objective_gives_its_value(command, value, capsys):
    app([*command.split(), "--json"], standalone_mode=False)
    answer = json.loads(capsys.readouterr().out)
    assert answer["status"].startswith("optimal")
    assert answer["value"] == pytest.approx(float(value), abs=5e-7)
