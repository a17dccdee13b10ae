"""Every example in the manual runs, and prints what its page shows."""

import logging
import math
import os
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

from workbench.cli import console

from examples import agrees, run_page

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """As a reader's shell has it."""
    monkeypatch.setattr(console, "SECONDS_BETWEEN_LINES", math.inf)  # no progress, however slow
    for attribute in ("handlers", "level", "propagate"):  # which a command sets
        log = logging.getLogger("workbench")
        monkeypatch.setattr(log, attribute, getattr(log, attribute))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    yield
    for file in tmp_path.glob("*.py"):  # several pages have a mine.py
        sys.modules.pop(file.stem, None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_page(page, empty_folder):
    run_page(page.read_text("utf-8"), page.relative_to(ROOT))


def test_the_example_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "docs/example.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600)
    shown = [one.get("data", {}) for cell in notebook.cells for one in cell.get("outputs", [])]
    pages = "".join(each.get("text/html", "") for each in shown)
    assert all(word in pages for word in ("optimal", "0.56668", "AMI", "propagation"))
    assert any("image/png" in each for each in shown)


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```\nworkbench info karate\n```", "nothing runs"),
        ("```toml\nseeds = 3\n```", "nothing runs"),
        ("```toml\n# a.toml\nseeds = 3\n```", "no later block"),
        ("```sh\nworkbench info absent.gml\n```", "exits with 2"),
        ("```sh\nfalse | cat\n```", "exits with 1"),
        ("<!-- exit: 1 -->\n```sh\ntrue\n```", "no command exits"),
        ("```console\n$ workbench info karate\n...\nvertices 35\n...\n```", "prints"),
        ("```python\n>>> 1 + 1\n3\n```", "prints"),
        ("```python\ndef test_it():\n    assert 0, 'called'\n```", "called"),
        ("<!-- not run: hours -->\n```sh\nsrun workbench solve a --treads 2\n```", "--treads"),
        ("<!-- not run: hours -->\n```sh\nworkbench analyze kores a\n```", "kores"),
        ("<!-- not run: hours -->\n```text\nworkbench solve a\n```", "`sh` blocks"),
        ("```sh\ntrue", "odd fence"),
    ],
)
def test_a_wrong_page_fails(page, complaint, empty_folder):
    with pytest.raises(Exception, match=complaint):
        run_page(page, "page.md")


def test_only_times_and_spacing_may_differ():
    shown = "after 3 s\nmethod    Q  seconds  runs\ncnm    0.38    0.002     5\n\nseconds  0.1"
    assert agrees(
        shown, shown.replace("3 s", "14 s").replace("0.002", "<0.001").replace("0.1", "2")
    )
    for right, wrong in [("0.38", "0.39"), (" 5", " 6"), ("cnm", "chl"), ("0.1", "0.1\nmore")]:
        assert not agrees(shown, shown.replace(right, wrong))
    assert agrees("...\nb 1\n...", "b 1\nc 2") and not agrees("...\nb 1\n...", "b 12")
