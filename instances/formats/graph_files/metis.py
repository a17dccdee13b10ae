"""METIS: `n m [fmt [ncon]]`, then line v lists the neighbours of vertex v."""

import re
from itertools import dropwhile

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Arcs, Column, check_count, on_lines, shown
from workbench.instances.formats.detect import COMMENT, HEAD, TextSample
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import one_to, positions, whole_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.spelling import spelled

HEADER = re.compile(r"\s*(\d{1,18})[ \t]+\d+(?:[ \t]+[01]{1,3}(?:[ \t]+\d+)?)?[ \t]*$", re.M)


def parse_metis(text: str, options: ReadOptions) -> Arcs:
    """A blank line is a vertex without neighbours."""
    numbered = enumerate(map(str.strip, text.removesuffix("\n").split("\n")), 1)
    content = ((number, line) for number, line in numbered if not line.startswith(("%", "#")))
    (first, header), *rows = list(dropwhile(lambda row: not row[1], content)) or [(1, "")]
    n, m, skipped, step = _header(header.split(), f"line {first}")
    check_size(n, m, options)
    while len(rows) > n and not rows[-1][1]:
        rows.pop()
    listed, degrees = [], []
    for number, line in rows:
        words = line.split()
        if len(words) < skipped or (len(words) - skipped) % step:
            raise InputError(f"line {number}: a weight that the header announces is missing")
        listed += words[skipped:]
        degrees.append((len(words) - skipped) // step)
    # Editors strip the blank lines of isolated vertices from the end; the count of edges tells.
    if len(rows) > n or sum(degrees) < 2 * m - n or (len(rows) < n and sum(degrees) != 2 * m):
        check_count(len(rows), n, "vertex lines", first)
    place = on_lines(np.repeat([number for number, _ in rows], degrees))
    tails, heads = np.repeat(np.arange(len(rows)), degrees), positions(listed[::step], n, place)
    if len(heads) + np.count_nonzero(tails == heads) != 2 * m:  # a loop may be listed once
        check_count(len(heads), 2 * m, "ends of edges", first)
    columns: dict[str, Column] = {"weight": listed[1::2]} if step == 2 else {}
    return Arcs("METIS", one_to(n), tails, heads, place, columns, directed=True)


def looks_like_metis(sample: TextSample) -> bool:
    """METIS has no signature, but an edge list hardly ever passes its checks by chance."""
    text, head, named, options = sample
    if not (header := HEADER.match(head)):
        return False
    n, lines = int(header[1]), head.split("\n")[: -1 if len(text) > HEAD else None]
    widths = [width for line in lines if (width := len(line.split()))]
    regular = len(set(widths)) == 1
    rows = text.rstrip().count("\n") - len(COMMENT.findall(text) if "%" in text else ())
    if named == "metis":
        return not regular or rows <= n
    if regular and not n <= rows <= n + 20:
        return False
    if not regular:  # no edge list either, so a huge header is the thing to report
        check_size(n, 0, options)
    try:
        arcs = parse_metis(text, options)
    except InputError:
        return False
    pairs = set(zip(arcs.tails.tolist(), arcs.heads.tolist(), strict=True))
    if not pairs or any((head, tail) not in pairs or head == tail for tail, head in pairs):
        return False
    if regular:
        raise AmbiguousError(
            "this may be METIS or an edge list", spelled(format="metis"), spelled(format="edgelist")
        )
    return True


def _header(words: list[str], where: str) -> tuple[int, int, int, int]:
    """Vertices, edges, the words before a line's neighbours, and the words a neighbour."""
    if not 2 <= len(words) <= 4:
        raise InputError(f"{where}: a METIS header is `vertices edges [fmt [ncon]]`")
    n, m, *rest = (whole_number(word, where) for word in words)
    code = f"{rest[0] if rest else 0:03}"
    if not re.fullmatch("[01]{3}", code):
        raise InputError(f"{where}: unknown METIS fmt {shown(words[2])}")
    sizes, vertex_weights, edge_weights = map(int, code)
    return n, m, sizes + vertex_weights * (rest[1] if rest[1:] else 1), 1 + edge_weights
