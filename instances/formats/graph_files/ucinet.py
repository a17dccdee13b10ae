"""UCINET's DL: a header such as `dl n=5 format=edgelist1 labels: ...`, then `data:`.

Every layout gives the cells of a matrix, so a listed pair is an arc. Labels ignore case.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import (
    Arcs,
    Column,
    check_count,
    chosen_relation,
    look_up,
    on_lines,
    shown,
)
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import is_zero, one_to, positions, whole_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.sides import on_two_sides
from workbench.instances.runtime.arrays import Ints

Rows = list[tuple[int, list[str]]]

WORD = re.compile(r'"\s*+([^"\n]+)"|([^\s,]+)')
MISSING = re.compile(r"(?<![^\s,])1(?:\.0*)?[eE]\+?0*38\b")  # how UCINET writes a missing value
DATA = re.compile(r"\bdata\s*:", re.I)
PHRASE = re.compile(
    r"""\b(?:(?P<of>row|col|column|matrix|level)\s+)?labels\s*(?:(?P<embedded>embedded):?|:)
    |\b(?P<key>n[rcm]?(?=\s*=)|format\b|diagonal(?=\s*=))[\s=]+(?P<value>\w+)
    |\bdiagonal\s+(?P<diagonal>present|absent)\b|(?P<bare>\bembedded\b):?|"[^"\n]*" """,
    re.I | re.VERBOSE,
)
SHORT = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el": "edgelist",
    "nl": "nodelist",
}
LAYOUT = re.compile(r"fullmatrix|(?:upper|lower)half|(?:edge|node)list[12]?")


@dataclass
class Header:
    """What is declared above the data. The keys of `labels` and `embedded` are row, col, matrix."""

    values: dict[str, str] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)

    def count(self, key: str) -> int:
        """The value of nr, nc or nm."""
        word = self.values.get(key) or ("1" if key == "nm" else self.values.get("n"))
        if word is None:
            raise InputError("the DL header needs `n = vertices`, or `nr` and `nc`")
        return whole_number(word, f"the header's {key}")

    @property
    def layout(self) -> str:
        """The full name of its format."""
        word = self.values.get("format", "fm")
        word = SHORT[word[:2]] + word[2:] if word[:2] in SHORT else word
        if not LAYOUT.fullmatch(word):
            raise InputError(f"the DL format {shown(word)} is not supported")
        return word

    @property
    def two_mode(self) -> bool:
        """Whether the rows and the columns are different things."""
        rows, columns = ({*map(str.upper, self.labels.get(side, ()))} for side in ("row", "col"))
        differ = rows and columns and rows != columns and "n" not in self.values
        return self.layout[-1] == "2" or self.count("nr") != self.count("nc") or bool(differ)


def parse_ucinet(text: str, options: ReadOptions) -> Arcs:
    """The only matrix, or the one that the option `relation` names."""
    if not (data := DATA.search(text)):
        raise InputError("a DL file needs `data:` after its header")
    header, first = _header(text[: data.start()]), text.count("\n", 0, data.end()) + 1
    check_size(max(header.count("nr"), header.count("nc")), 0, options)
    if not 0 < (matrices := header.count("nm")) < len(text):
        raise InputError(f"the file cannot hold the {matrices} matrices of its header")
    lines = enumerate(MISSING.sub("NA", text[data.end() :]).split("\n"), first)
    rows = [(number, words) for number, line in lines if (words := _words(line))]
    names = header.labels.get("matrix", [])
    chosen = chosen_relation(names if len(names) == matrices else one_to(matrices), options)
    read = _from_lists if "list" in header.layout else _from_matrix
    arcs, columns = read(header, rows, chosen, first)
    arcs.relations = True
    if not header.two_mode and (columns == arcs.names or "list" in header.layout):
        return arcs
    index = {str(name).upper(): at for at, name in enumerate(arcs.names)}
    labels = [name.upper() for name in columns]
    if header.two_mode or ("n" not in header.values and index.keys() != set(labels)):
        return on_two_sides(replace(arcs, matrix=False), arcs.names, columns)
    arcs.heads = look_up(labels, index, lambda _: "the column labels")[arcs.heads]
    return arcs


def _words(text: str) -> list[str]:
    return [(quoted or bare).strip() for quoted, bare in WORD.findall(text)]


def _header(text: str) -> Header:
    header = Header()
    start, colon, rest = text.partition(":")
    text = re.sub(r"(?i)\b(n[rcm]?)[ \t]+(?=\d)", r"\1=", start) + colon + rest  # as in `dl n 4`
    phrases = [match for match in PHRASE.finditer(text) if match[0][0] != '"']
    for phrase, end in zip(phrases, [*(p.start() for p in phrases[1:]), len(text)], strict=False):
        owner = (phrase["of"] or "").lower().replace("column", "col").replace("level", "matrix")
        owners = [owner] if owner else ["row", "col"]
        if phrase["key"] or phrase["diagonal"]:
            value = phrase["value"] or phrase["diagonal"]
            header.values[(phrase["key"] or "diagonal").lower()] = value.lower()
        elif phrase["embedded"] or phrase["bare"]:
            header.embedded.update(owners)
        else:
            for side in owners:
                header.labels[side] = _labels(text[phrase.end() : end], header.count(f"n{side[0]}"))
    return header


def _labels(text: str, count: int) -> list[str]:
    """A label with a space needs no quotes if each has a line of its own."""
    words, lines = _words(text), [line.strip(' \t"') for line in text.strip().split("\n")]
    return lines if len(words) != count == len(lines) else words


def _names(header: Header, side: str, found: Sequence[str] = ()) -> Sequence[str]:
    """The labels of the rows or the columns, and otherwise their numbers."""
    count = header.count(f"n{side[0]}")
    labels = found or header.labels.get(side)
    if not (labels or header.two_mode):
        labels = header.labels.get("row") or header.labels.get("col")
    if not labels:
        return one_to(count)
    if len(labels) != count or len(set(labels)) < count:
        raise InputError(f"expected {count} different labels, found {len(set(labels))}")
    return tuple(labels)


def _from_matrix(header: Header, rows: Rows, chosen: int, first: int) -> tuple[Arcs, Sequence[str]]:
    """The lines may break anywhere. Also gives the names of the columns."""
    height, width = header.count("nr"), header.count("nc")
    gap = int(header.values.get("diagonal") == "absent")
    above, beside = width * ("col" in header.embedded), int("row" in header.embedded)
    half = header.layout != "fullmatrix"
    if (half or gap) and height != width:
        raise InputError("only a square matrix has a diagonal")
    size = above + height * (beside - gap) + (height * (width + 1) // 2 if half else height * width)
    words = [word for _, row in rows for word in row]
    check_count(len(words), size * header.count("nm"), "entries", first)
    if not size:
        raise InputError("the matrix has no entries")
    part = slice(chosen * size, (chosen + 1) * size)
    cells = np.array(words[part], object)
    lines = np.repeat([number for number, _ in rows], [len(row) for _, row in rows])[part]
    # Column -1 of each row is its label.
    row, column = np.ogrid[:height, -1:width]
    inside = {"upperhalf": column >= row, "lowerhalf": column <= row}.get(header.layout, True)
    written = np.where(column < 0, beside, inside & ((column != row) | (not gap)))
    tails, heads = np.nonzero(written)
    labels, body = cells[:above].tolist(), cells[above:]
    kept = (heads > 0) & np.array([not is_zero(word) for word in body], bool)
    kept &= header.two_mode | (tails != heads - 1) | (body != "NA")
    names = _names(header, "row", body[heads == 0].tolist() or labels * (not header.two_mode))
    place = on_lines(lines[above:][kept])
    arcs = Arcs("UCINET DL", names, tails[kept], heads[kept] - 1, place, matrix=True)
    arcs.columns = {"weight": body[kept]}
    labelled = labels or header.two_mode or "col" in header.labels
    return arcs, _names(header, "col", labels) if labelled else names


def _from_lists(header: Header, rows: Rows, chosen: int, first: int) -> tuple[Arcs, Sequence[str]]:
    """A line of `!` ends a matrix. Also gives the names of the columns."""
    tails, heads, weights, lines, alone, matrix = [], [], [], [], [], 0
    for number, (tail, *rest) in rows:
        matrix += tail == "!"
        if tail == "!" or matrix != chosen:
            continue
        if header.layout.startswith("edge"):
            if len(rest) > 2:
                raise InputError(f"line {number}: expected two vertices and at most a weight")
            weights += [rest[1] if rest[1:] else None] * bool(rest)
            rest = rest[:1]
        alone += [tail] * (not rest)
        tails += [tail] * len(rest)
        heads += rest
        lines += [number] * len(rest)
    place = on_lines(lines)
    notes: dict[str, None] = {}

    def numbered(side: str, ends: list[str], seen: list[str]) -> tuple[Sequence[str], Ints]:
        count = header.count(f"n{side[0]}")
        if not ({side} if header.two_mode else {"row", "col"}) & header.embedded:
            return _names(header, side), positions(ends, count, place)
        spellings: dict[str, str] = {}
        for name in (*header.labels.get(side, ()), *seen):
            spellings.setdefault(name.upper(), name)
        names = list(spellings.values())
        if len(names) > count:
            check_count(len(names), count, "vertices", first)
        index = {name: at for at, name in enumerate(spellings)}
        if len(names) < count:
            notes[f"{count - len(names)} of the header's {count} vertices are never named"] = None
        return tuple(names), look_up([end.upper() for end in ends], index, place)

    both = [end for pair in zip(tails, heads, strict=True) for end in pair] + alone
    names, starts = numbered("row", tails, tails + alone if header.two_mode else both)
    columns, ends = numbered("col", heads, heads if header.two_mode else both)
    data: dict[str, Column] = {"weight": weights} if any(weights) else {}
    return Arcs(
        "UCINET DL", names, starts, ends, place, data, directed=True, notes=[*notes]
    ), columns
