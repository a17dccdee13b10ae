"""graph6: the vertex count, then the upper triangle by columns, six bits to a character.

sparse6 has a colon, the same count, and then a list of edges.
"""

import re
from functools import partial

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, check_count
from workbench.instances.formats.detect import HEAD, TextSample
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import Numerals, worded_lines
from workbench.instances.formats.options import ReadOptions
from workbench.instances.runtime.arrays import Ints

CODE = re.compile(r"(?:>>graph6<<)?(?:~~([?-~]{6})|~([?-~]{3})|([?-}]))([?-~]*)")
SPARSE = re.compile(r"(?:>>sparse6<<)?:")


def _parts(word: str) -> tuple[int, int, str] | None:
    """The vertex count, the characters that it calls for, and the characters that follow."""
    if not (match := CODE.fullmatch(word)):
        return None
    digits = reversed(match[1] or match[2] or match[3])
    n = sum((ord(digit) - 63) << 6 * power for power, digit in enumerate(digits))
    return n, (n * (n - 1) // 2 + 5) // 6, match[4]


def is_graph6(line: str) -> bool:
    """Whether the line is a whole graph6 code."""
    parts = _parts(line)
    return parts is not None and parts[1] == len(parts[2])


def looks_like_graph6(sample: TextSample) -> bool:
    """A code may be two letters long, so the ending of any stricter format speaks against it."""
    words = sample.head.split(maxsplit=1)
    coded = bool(words) and (is_graph6(words[0]) or len(words[0]) == HEAD)
    likely = sample.named == "graph6" or (coded and sample.named in (None, "csv"))
    lines = sample.head.split("\n")
    return likely and all(re.fullmatch(r"[:&]?[?-~]*", line.strip()) for line in lines)


def parse_graph6(text: str, options: ReadOptions) -> Arcs:
    """Vertices are numbered from 0, as nauty and NetworkX do."""
    codes = [(number, word) for number, words in worded_lines(text, "#%") for word in words]
    if len(codes) != 1:
        raise InputError(f"expected one graph6 code, found {len(codes)}; keep one graph in a file")
    line, code = codes[0]
    listed = SPARSE.match(code)
    if (parts := _parts(code[listed.end() :] if listed else code)) is None:
        raise InputError(f"line {line}: not graph6 or sparse6 (digraph6 is not supported)")
    n, length, body = parts
    check_size(n, 0, options)
    arcs = partial(Arcs, names=Numerals(range(n)), place=lambda _: f"line {line}", directed=False)
    if listed:
        tails, heads = _sparse_edges(code)
        return arcs("sparse6", tails=tails, heads=heads, repeats="sum")
    check_count(len(body), length, "characters", line)
    sixes = np.frombuffer(body.encode(), np.uint8) - np.uint8(63)
    used = np.flatnonzero(sixes)
    character, bit = np.nonzero(np.unpackbits(sixes[used, None], axis=1)[:, 2:])
    cells = 6 * used[character] + bit
    if (cells >= n * (n - 1) // 2).any():
        raise InputError(f"line {line}: the graph6 code has bits beyond its last vertex")
    column_starts = np.cumsum(np.arange(n)) - np.arange(n)
    heads = np.searchsorted(column_starts, cells, side="right") - 1
    tails = cells - column_starts[heads]
    return arcs("graph6", tails=tails, heads=heads)


def _sparse_edges(code: str) -> Ints:
    from networkx import from_sparse6_bytes

    return np.array(list(from_sparse6_bytes(code.encode()).edges()), np.int64).reshape(-1, 2).T
