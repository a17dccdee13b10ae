"""Matrix Market: a banner, the size, then `row column [value]` lines or all values by column."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, check_count, on_lines, shown
from workbench.instances.formats.catalog import FORMATS
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.matrices import as_two_mode
from workbench.instances.formats.numbers import (
    is_zero,
    one_to,
    positions,
    whole_number,
    worded_lines,
)
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.sides import on_two_sides

BANNER = re.compile(str(FORMATS["mtx"].banner))
KNOWN = {
    "matrix",
    "coordinate",
    "array",
    "real",
    "double",
    "integer",
    "unsigned-integer",
    "pattern",
}
Lines = Iterator[tuple[int, list[str]]]


def parse_matrix_market(text: str, options: ReadOptions) -> Arcs:
    """Without a banner, the file is taken for a general matrix in coordinates."""
    banner = BANNER.search(text)
    kind = set(banner[1].lower().split()) if banner else set()
    if unknown := kind - KNOWN - {"general", "symmetric"}:
        raise InputError(f"line 1: a {shown(min(unknown))} matrix is not a graph's")
    lines = worded_lines(text, "%#")
    first, words = next(lines, (1, []))
    if len(words) != (2 if "array" in kind else 3):
        raise InputError(f"line {first}: expected the size, as `rows columns entries`")
    n, columns, *entries = (whole_number(word, f"line {first}") for word in words)
    check_size(max(n, columns), sum(entries), options)
    symmetric = "symmetric" in kind
    if n != columns and (symmetric or not options.two_mode):
        raise InputError(
            f"line {first}: the matrix is {n} by {columns}, not square; give {as_two_mode()}"
        )
    if "array" in kind:
        arcs, values = _array(lines, n, columns, symmetric, first)
    else:
        widths = (2, 3) if "pattern" in kind or not banner else (3,)
        arcs, values = _coordinates(lines, n, columns, widths)
        check_count(len(arcs.tails), entries[0], "entries", first)
    arcs.matrix, arcs.directed = True, False if symmetric else None
    if values:
        arcs.columns = {"weight": np.array(values, dtype=object)}
        arcs = arcs.only(np.array([not is_zero(value) for value in values]))
    if n != columns:
        return on_two_sides(arcs, arcs.names, one_to(columns))
    return replace(arcs, ends_only=not symmetric)


def _coordinates(
    lines: Lines, n: int, columns: int, widths: tuple[int, ...]
) -> tuple[Arcs, list[str]]:
    cells, numbers = [], []
    for number, words in lines:
        if len(words) not in widths:
            raise InputError(f"line {number}: expected {widths[0]} numbers, found {len(words)}")
        widths = (len(words),)
        cells += words
        numbers.append(number)
    place, width = on_lines(numbers), widths[0]
    tails, heads = positions(cells[::width], n, place), positions(cells[1::width], columns, place)
    return Arcs("Matrix Market", one_to(n), tails, heads, place), cells[2::3] if width == 3 else []


def _array(
    lines: Lines, n: int, columns: int, symmetric: bool, first: int
) -> tuple[Arcs, list[str]]:
    cells = [(word, number) for number, words in lines for word in words]
    check_count(len(cells), n * (n + 1) // 2 if symmetric else n * columns, "entries", first)
    heads, tails = np.triu_indices(n) if symmetric else np.divmod(np.arange(n * columns), n)
    place = on_lines([number for _, number in cells])
    return Arcs("Matrix Market", one_to(n), tails, heads, place), [word for word, _ in cells]
