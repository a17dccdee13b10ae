"""The sizes in docs/models.md are those that the code applies."""

import re
from pathlib import Path

from workbench.instances.load import load
from workbench.instances.problem import Problem
from workbench.methods.catalog import EXACT
from workbench.models.exhaustive import enumeration, subset_dp
from workbench.models.mip.drivers import bipartition, pairs, xtp

PAGE = (Path(__file__).parents[2] / "docs/models.md").read_text("utf-8")
ROWS = re.findall(r"^\| \[`(\w+)`\].* \| ([^|]+) \| ([^|]+) \|$", PAGE, re.MULTILINE)


def test_the_practical_sizes_are_those_of_compare():
    def left_out(name, size, unit):
        nodes = size + (unit == "edges")
        return bool(EXACT[name].impractical(Problem(load(f"path:nodes={nodes}"))))

    limited = {name: text.split() for name, text, _ in ROWS if text[0].isdigit()}
    assert set(limited) == {name for name, entry in EXACT.items() if entry.impractical}
    for name, (most, unit) in limited.items():
        assert left_out(name, int(most) + 1, unit) and not left_out(name, int(most), unit)


def test_the_greatest_sizes_are_those_of_the_methods():
    assert {name: greatest for name, _, greatest in ROWS} == {
        "xtp": f"{xtp.MOST_TERMS:,} terms",
        "bipartition": f"{bipartition.MOST_EDGES:,} edges",
        "pairs": f"{pairs.MOST_VERTICES:,} vertices",
        "enumerate": f"{enumeration.MOST_VERTICES} vertices",
        "dp": f"{subset_dp.MOST_VERTICES} vertices",
    }
