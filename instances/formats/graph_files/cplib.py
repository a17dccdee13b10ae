"""CP-Lib, for clique partitioning: n, then the weights above the diagonal, row by row."""

import re

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, check_count, on_lines
from workbench.instances.formats.detect import TextSample
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import is_zero, one_to, whole_number, worded_lines
from workbench.instances.formats.options import ReadOptions

OPENING = re.compile(r"\s*(\d{1,9})[ \t]*\n[-+\d\s]+\Z", re.ASCII)
WIDEST_EDGE_LIST = 4


def parse_cplib(text: str, options: ReadOptions) -> Arcs:
    """The lines may break anywhere. A pair of weight 0 is no edge."""
    rows = list(worded_lines(text, "#%"))
    if not rows:
        raise InputError("expected the number of vertices")
    first, (count, *weights) = rows[0][0], [word for _, words in rows for word in words]
    n = whole_number(count, f"line {first}")
    check_size(n, n * (n - 1) // 2, options)
    check_count(len(weights), n * (n - 1) // 2, "weights", first)
    lines = np.repeat([number for number, _ in rows], [len(words) for _, words in rows])[1:]
    linked = np.array([not is_zero(weight) for weight in weights], bool)
    tails, heads = (ends[linked] for ends in np.triu_indices(n, 1))
    column = np.array(weights, object)[linked]
    place = on_lines(lines[linked])
    return Arcs("CP-Lib", one_to(n), tails, heads, place, {"weight": column}, directed=False)


def looks_like_cplib(sample: TextSample) -> bool:
    """The count of weights must fit, on lines that are no edge list and no lower triangle."""
    if not (opening := OPENING.match(sample.head)):
        return False
    n = int(opening[1])
    widths = [len(words) for _, words in worded_lines(sample.text, "#%")][1:]
    if n < 3 or sum(widths) != n * (n - 1) // 2 or widths == list(range(1, n)):
        return False
    return widths == list(range(n - 1, 0, -1)) or widths[0] > WIDEST_EDGE_LIST
