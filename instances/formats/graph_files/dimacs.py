"""DIMACS: `p edge n m`, then `e u v [w]` for an edge or `a u v [w]` for an arc."""

from dataclasses import replace

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, Column, check_count, on_lines, shown
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import one_to, positions, whole_number, worded_lines
from workbench.instances.formats.options import ReadOptions


def parse_dimacs(text: str, options: ReadOptions) -> Arcs:
    """Vertex weights (`n`) are skipped. The PACE dialect leaves out the `e`."""
    content = worded_lines(text, "cC%#")
    first, words = next(content, (1, []))
    if len(words) != 4 or words[0].lower() != "p":
        raise InputError(f"line {first}: expected `p edge vertices edges`")
    n, m = (whole_number(word, f"line {first}") for word in words[2:])
    check_size(n, m, options)
    ends, weights, one_way, lines = [], [], [], []
    for number, words in content:
        kind, *rest = ["e", *words] if words[0].isdigit() else [words[0].lower(), *words[1:]]
        if kind in ("e", "a") and len(rest) in (2, 3):
            ends += rest[:2]
            weights.append(rest[2] if rest[2:] else None)
            one_way.append(kind == "a")
            lines.append(number)
        elif kind != "n":
            raise InputError(f"line {number}: expected `e u v`, found {shown(' '.join(words))}")
    place = on_lines(lines)
    tails, heads = (positions(ends[end::2], n, place) for end in (0, 1))
    # Files that list each edge both ways disagree on whether m counts it once or twice.
    if len(lines) != 2 * m or np.count_nonzero(tails < heads) != m:
        check_count(len(lines), m, "edges", first)
    columns: dict[str, Column] = {"weight": weights} if any(weights) else {}
    return Arcs("DIMACS", one_to(n), tails, heads, place, columns, directed=np.array(one_way, bool))


def parse_pace(text: str, options: ReadOptions) -> Arcs:
    """The dialect of the PACE challenges: `p cep n m`, then `u v` for an edge."""
    return replace(parse_dimacs(text, options), format="PACE")
