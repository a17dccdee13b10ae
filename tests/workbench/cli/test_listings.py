"""`methods` and `instances` import no method, so they repeat what the code declares."""

import subprocess
import sys
from inspect import signature

import pytest

from workbench.instances.catalog.generated import GENERATED
from workbench.instances.generators.registry import GENERATORS
from workbench.instances.objectives.catalog import PAIRS
from workbench.methods.catalog import CUT_HEURISTICS, HEURISTICS, REFINEMENTS
from workbench.methods.options import defaults_of
from workbench.methods.rivals.table import RIVALS

PROBE = """
import contextlib, sys
from workbench.cli.main import main
for words in (["--help"], ["compare", "--help"], ["methods"], ["instances"]):
    with contextlib.suppress(SystemExit):
        main(words)
    print(sorted({"numpy", "pandas", "rich"} & set(sys.modules)), file=sys.stderr)
"""


@pytest.mark.parametrize(
    "entry",
    [*HEURISTICS.values(), *REFINEMENTS.values(), *CUT_HEURISTICS.values()],
    ids=lambda one: one.name,
)
def test_an_entry_has_the_options_of_its_function(entry):
    assert entry.options == defaults_of(entry.function())


def test_the_generators_are_listed_with_their_options():
    assert {name: options for name, (_, options) in GENERATED.items()} == {
        name: {key: each.default for key, each in signature(make).parameters.items()}
        for name, make in GENERATORS.items()
    }


def test_leidenalg_is_listed_for_every_objective_but_the_cuts():
    assert set(RIVALS["leidenalg"].objectives) == {one.name for one in PAIRS}


def test_the_help_and_the_listings_import_nothing_heavy():
    done = subprocess.run([sys.executable, "-c", PROBE], capture_output=True, text=True, check=True)
    assert done.stderr.splitlines() == ["[]"] * 4
