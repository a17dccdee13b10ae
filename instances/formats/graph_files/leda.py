"""LEDA, as igraph writes it: `LEDA.GRAPH`, the types of data, the vertices, then the edges."""

import re

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, check_count, on_lines
from workbench.instances.formats.numbers import one_to, positions, whole_number
from workbench.instances.formats.options import ReadOptions

ROW = re.compile(r"(?:(\d+)\s+(\d+)\s+\d+\s+)?\|\{(.*)\}\|")
DIRECTED = {"-1": True, "-2": False}


def parse_leda(text: str, options: ReadOptions) -> Arcs:
    """A vertex's data is its label, and an edge's is its weight."""
    numbered = enumerate(map(str.strip, text.split("\n")), 1)
    lines = [(number, line) for number, line in numbered if line and line[0] != "#"][3:]
    directed = DIRECTED[lines.pop(0)[1]] if lines and lines[0][1] in DIRECTED else True
    nodes = _rows(lines, "vertices")
    edges = _rows(lines[1 + len(nodes) :], "edges")
    if rest := lines[2 + len(nodes) + len(edges) :]:
        raise InputError(f"line {rest[0][0]}: more edges than the header declares")
    place, names = on_lines(list(edges)), one_to(len(nodes))
    tails, heads = (
        positions([e[end] or "0" for e in edges.values()], len(names), place) for end in (1, 2)
    )
    weights, labels = ([row[3] or None for row in rows.values()] for rows in (edges, nodes))
    arcs = Arcs("LEDA", names, tails, heads, place, directed=directed)
    arcs.columns = {"weight": weights} if any(weights) else {}
    arcs.attributes = {"label": labels} if any(labels) else {}
    return arcs


def _rows(lines: list[tuple[int, str]], what: str) -> dict[int, re.Match[str]]:
    """A count, and then that many rows, by their line numbers."""
    if not lines:
        raise InputError(f"the file ends before its {what}")
    first, count = lines[0][0], whole_number(lines[0][1], f"line {lines[0][0]}")
    rows = {number: row for number, line in lines[1 : 1 + count] if (row := ROW.fullmatch(line))}
    check_count(len(rows), count, what, first)
    return rows
