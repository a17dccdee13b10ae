"""What the name of a column says about its role: an end, a weight, a sign, a layer or none."""

import re
from collections.abc import Sequence
from itertools import pairwise

from workbench.instances.formats.arcs import Column
from workbench.instances.formats.numbers import is_number

WEIGHT = re.compile(
    r"(?:(?:edge|link|tie|arc|e)[\W_]*)?(?:weights?|w|wt|wgt|gewicht|poids|peso)(?:\s*[(\[:].*)?",
    re.I,
)
SIGN = re.compile(r"(?:(?:edge|link|tie|arc)[\W_]*)?(?:signs?|polarity|valence)", re.I)
LAYER = re.compile(
    r"(?:(?:source|target|from|to)[\W_]*)?layer[\W_]*(?:id|name|from|to|[12])?", re.I
)
TIME = re.compile(
    r"(?:(?:start|end|first|last|unix|created?)[\W_]*)?(?:time[\W_]*(?:stamp|step|set)?|date(?:time)?)"
    r"|ts?|year|month|week|day|wave|start|end|created(?:_at)?",
    re.I,
)
ROW_NUMBER = re.compile(r"|#|index|row|no\.?|nr\.?|edge.?id|unnamed: \d+", re.I)
BYSTANDER = re.compile(
    rf"{TIME.pattern}|{ROW_NUMBER.pattern}|(?:.*[\W_])?(?:id|key)|suid|(?:shared.)?name|notes?|comments?"
    r"|selected|(?:adj\w*[\W_]*)?(?:p|q(?=.))(?:[\W_]*val(?:ue)?s?)?(?:[\W_]*adj\w*)?|fdr"
    r"|(?:source|target)[\W_](?:community|label|name|type|group|class)",
    re.I,
)
"""An id, a time, a name or a p-value, which says nothing about an edge's weight."""
KIND = re.compile(r"(?:edge[\W_]*)?(?:type|label|kind|interaction|relation(?:ship)?)|edge", re.I)

CHOICE = re.compile(
    r"(?i)(?<![a-z])(?:neighbou?r|adjacen|target|friend|choice|nomin|alter|pick)"
    r"|^(?:first|second|third|\d(?:st|nd|rd|th))$"
)
"""A column of a survey, in which each person names another."""

END_NAMES = [
    *(("source", head) for head in ("target", "destination", "dest")),
    *(("src", head) for head in ("dst", "dest", "tgt", "trg")),
    *(("sender", head) for head in ("receiver", "recipient")),
    *(("row", head) for head in ("column", "col")),
    ("from", "to"),
    ("origin", "destination"),
    ("ego", "alter"),
    ("tail", "head"),
    ("pre", "post"),
    ("quelle", "ziel"),
    ("von", "nach"),
]
FILLER = re.compile(r"[\W_]|node|vertex|name|id", re.I)
NUMBERED = re.compile(r"(.+?)[\W_]*([012ab])", re.I)
TWINS = {("u", "v"), ("i", "j"), ("node", "node"), ("vertex", "vertex")}


def named_ends(row: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names say that they are an edge's ends, such as `Source` and `Target`."""
    exact = [cell.lower() for cell in row]
    for names in exact, [FILLER.sub("", cell) for cell in exact if len(row) < 1000]:
        for tail, head in END_NAMES:
            if tail in names and head in names:
                return names.index(tail), names.index(head)
    return None


def paired_ends(row: Sequence[str]) -> tuple[int, int] | None:
    """Neighbouring columns named like `gene1` and `gene2`, or `i` and `j`, with no third."""
    names = [cell.lower()[:60] for cell in row[:20]]
    for at, pair in enumerate(pairwise(names)):
        left, right = (None if is_number(name) else NUMBERED.fullmatch(name) for name in pair)
        if left and right and left[1] == right[1] and left[2] + right[2] in ("01", "12", "ab"):
            stem = pair[0][:-1]
            if sum(name[:-1] == stem for name in names) == 2 and "layer" not in stem:
                return at, at + 1
        elif pair in TWINS:
            return at, at + 1
    return None


def is_header(row: Sequence[str]) -> bool:
    """Whether the row names an edge table's columns beyond doubt."""
    if {"name", "interaction"} <= {cell.lower().removeprefix("shared ") for cell in row[:50]}:
        return True  # Cytoscape's
    return bool(named_ends(row)) or any(len(c) > 3 and WEIGHT.fullmatch(c) for c in row[2:])


def lists_vertices(row: Sequence[str]) -> bool:
    """Whether the row heads a table of vertices, as Gephi exports beside that of the edges."""
    return [name.lower() for name in row[:2]] in (["id", "label"], ["id", "name"])


def has_role(name: str) -> bool:
    """Whether the name is that of something about an edge, and so not of an end or a vertex."""
    roles = WEIGHT, SIGN, LAYER, TIME, KIND
    return len(name) > 2 and any(role.fullmatch(name) for role in roles)


def is_counting(cells: Column) -> bool:
    """Whether the cells count from 0 or 1, as pandas and R number rows and columns."""
    return any(
        all(str(cell) == str(at) for at, cell in enumerate(cells, first)) for first in (0, 1)
    )
