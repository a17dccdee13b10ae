"""Pairs of a vertex of one graph and a vertex of another, as a caller or a file gives them."""

import logging
from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

from workbench.instances.errors import InputError, within
from workbench.instances.formats.partitions.text_layouts import VertexRows
from workbench.instances.formats.read import read_text
from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Ints
from workbench.instances.vertex_names import Roll, some_names

log = logging.getLogger("workbench")

HEADER = ("first", "second", "squares")


def read_pairs(first: Graph, second: Graph, source: Any, what: str, strict: bool) -> Ints:
    """Two rows of vertex numbers. Unless `strict`, a pair with an unknown vertex is left out."""
    rolls = Roll(first), Roll(second)
    if isinstance(source, str | PathLike):
        what, text = fspath(source), read_text(Path(source).expanduser())
        with within(what):
            source = _rows(rolls, text, what)
    with within(what):
        pairs = _listed(source)
        numbers = [(rolls[0].find(u), rolls[1].find(v)) for u, v in pairs]
        strangers = [at for at, pair in enumerate(numbers) if None in pair]
        if strangers and (strict or len(strangers) == len(pairs)):
            at = strangers[0]
            side = numbers[at].index(None)
            graph = rolls[side].graph
            raise InputError(
                f"pair {at + 1}: unknown vertex {pairs[at][side]!r:.80}; "
                f"the ids in {graph.title} are {some_names(graph.names)}"
            )
        if strangers:
            log.warning("%s: %d of the pairs name unknown vertices", what, len(strangers))
        found = np.array(list(dict.fromkeys(pair for pair in numbers if None not in pair))).T
        for graph, side_of in zip((first, second), found, strict=True):
            if (times := np.bincount(side_of)).max() > 1:
                twice = graph.names[int(times.argmax())]
                raise InputError(f"vertex {twice!r:.80} of {graph.title} is in more than one pair")
    return found


def _listed(source: Any) -> list[tuple[Any, ...]]:
    if hasattr(source, "itertuples"):
        source = source.itertuples(index=False)
    elif isinstance(source, Mapping) or hasattr(source, "iloc"):
        source = source.items()
    if not isinstance(source, Iterable):
        raise InputError(f"expected pairs, a dictionary or a file, not {type(source).__name__}")
    pairs = [
        tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else (pair,)
        for pair in source
    ]
    for number, pair in enumerate(pairs, start=1):
        if len(pair) != 2:
            raise InputError(f"pair {number}: expected a vertex of each graph, not {pair!r:.80}")
    if not pairs:
        raise InputError("there are no pairs")
    return pairs


def _rows(rolls: tuple[Roll, Roll], text: str, origin: str) -> list[list[str]]:
    """The first two cells of each row. A first row that names no vertex is a header."""
    left, right = (VertexRows(roll, text) for roll in rolls)
    rows = left.rows
    if rows and tuple(rows[0]) == HEADER:
        rows = rows[1:]
    elif len(rows) > 1 and not (left.is_vertex(rows[0][0]) or any(map(right.is_vertex, rows[0]))):
        log.info("%s: skipped %.80r as a header", origin, rows[0])
        rows = rows[1:]
    return [[left.name(row[0]), *map(right.name, row[1:2])] for row in rows]
