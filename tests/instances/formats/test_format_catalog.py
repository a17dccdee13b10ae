"""One entry in the table of formats is all that a format needs."""

import subprocess
import sys

import pytest

from workbench.instances.formats.catalog import FORMAT_OF, FORMATS, Format, function_at
from workbench.instances.load import graph_files, load


@pytest.mark.parametrize("format", FORMATS.values(), ids=FORMATS)
def test_an_entry_names_real_functions_and_has_its_endings_to_itself(format):
    assert callable(function_at(format.parser)) and callable(
        function_at(format.parser, format.guess)
    )
    assert all(FORMAT_OF[ending] is format for ending in format.endings.split())


@pytest.mark.parametrize(
    ("sign", "name", "options"),
    [
        ({"banner": "^% rings"}, "a.txt", {}),
        ({"signature": r"\A\s*3 3\n"}, "a.txt", {}),
        ({"hint": ""}, "a.rings", {}),
        ({}, "a.txt", {"format": "rings"}),
    ],
)
def test_a_new_entry_is_read(tmp_path, monkeypatch, sign, name, options):
    """This text is a triangle in METIS, which by itself could also be an edge list."""
    (path := tmp_path / name).write_text("% rings\n3 3\n2 3\n1 3\n1 2\n")
    rings = Format("rings", ".rings", FORMATS["metis"].parser, **sign)
    monkeypatch.setitem(FORMATS, "metis", Format("metis", "", rings.parser))
    assert load(path, header=False).reading.startswith("edge list")
    monkeypatch.setitem(FORMATS, "rings", rings)
    monkeypatch.setitem(FORMAT_OF, ".rings", rings)
    assert load(path, **options).reading.startswith("METIS, 3 vertices, 3 edges")
    assert graph_files(tmp_path) == [path]


def test_the_reading_options_import_no_parser():
    code = "import sys, workbench.instances.formats.options; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
