"""A vertex and then its neighbours: adjacency lists, a survey's choices, LGL and SIF."""

import re

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import (
    ArcList,
    Arcs,
    as_columns,
    check_count,
    chosen_relation,
    counted,
    listed,
    shown,
)
from workbench.instances.formats.detect import TextSample
from workbench.instances.formats.numbers import all_numbers, is_number, whole_number, worded_lines
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import CHOICE, named_ends
from workbench.instances.formats.tables.delimited import split_off_dictionaries
from workbench.instances.formats.tables.layout import SPACE, split, stated_separator
from workbench.instances.spelling import spelled

NETWORKX_HEADING = re.compile(r"#.*\n# GMT .*\n#")
AFTER_VERTEX = re.compile(r":(?!\S)|->")
NO_ROW = re.compile(r"```\w*|sep=.")  # a fence of Markdown's, or a hint for Excel
NO_ANSWER = {"NA", "N/A", "NaN", "nan", "-"}
TITLE = 20  # rows at most
Rows = list[tuple[int, list[str]]]
"""The number and the cells of each line."""
SAMPLE = 200  # lines that show the separator
FRACTION = re.compile(r"-?\d*\.\d+(?:[eE][-+]?\d+)?")
KIND_TITLE = re.compile(r"(?:interaction|relation(?:ship)?|edge)(?:.?type)?|type", re.I)


def parse_adjlist(text: str, options: ReadOptions) -> Arcs:
    """Also `a: b, c` and `a -> b c`, and a survey's table of each person's choices."""
    text, dictionaries, _ = split_off_dictionaries(text)
    marks = {None: "#%", "none": ""}.get(options.comments, options.comments or "")
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if number > options.skip_rows and line.strip() and line.lstrip()[0] not in marks
        if not NO_ROW.fullmatch(line)
    ]
    if dictionaries:
        return _multiline(lines, dictionaries)
    marked = all(AFTER_VERTEX.search(line) for _, line in lines)

    def cells(line: str, separator: str) -> list[str]:
        *vertex, rest = AFTER_VERTEX.split(line, maxsplit=1) if marked else [line]
        return [*(name.strip() for name in vertex), *split(rest, separator)]

    if options.separator:
        separator = stated_separator(options.separator)
    else:
        present = [mark for mark in "\t;," if any(mark in line for _, line in lines[:SAMPLE])]
        samples = {s: [cells(line, s) for _, line in lines[:SAMPLE]] for s in [*present, SPACE]}
        separator = max(samples, key=lambda mark: _fit(samples[mark]))
    return adjacency_arcs([(number, cells(line, separator)) for number, line in lines], options)


def looks_like_adjlist(sample: TextSample) -> bool:
    """By the file's name, or by the three comments that NetworkX writes above it."""
    known = sample.named == "adjlist" or NETWORKX_HEADING.match(sample.text)
    return bool(known) and not sample.options.columns


def adjacency_arcs(rows: Rows, options: ReadOptions) -> Arcs:
    """From the cells of each line. A blank cell is no neighbour."""
    rows = _below_header([row for row in rows if any(row[1])], options)
    listed = {cells[0] for _, cells in rows}
    blank = {"", *(NO_ANSWER - listed)}
    listing = ArcList()
    for number, (vertex, *cells) in rows:
        if not vertex:
            raise InputError(f"line {number}: neighbours, but no vertex before them")
        names = [name for cell in cells for name in _names_in(cell, listed)]
        listing.link(vertex, [name for name in names if name not in blank], number)
    # An edge may stand on the lines of both its ends. Twice on one line, it is a repeat.
    once = len(set(zip(listing.tails, listing.heads, strict=True))) == len(listing.tails)
    return listing.arcs("adjacency list", ends_only=True, repeats="max" if once else None)


def _below_header(rows: Rows, options: ReadOptions) -> Rows:
    """A header, which a survey's table usually has, shares no name with the rows below it."""
    if options.header is False or len(rows) < 2:
        return rows
    for at in reversed(range(1 if options.header else min(TITLE, len(rows) - 1))):
        header, body = rows[at][1], rows[at + 1 :]
        named = len(header) > 1 and any(map(CHOICE.search, header))
        if named and all(_stands_alone(cells, body) for _, cells in rows[: at + 1]):
            return _choices(header, body, options)
    (line, first), *body = rows
    if not options.header and (
        len(first) < 2 or all_numbers(first) or not _stands_alone(first, body)
    ):
        return rows
    stems = {name.rstrip("0123456789") for name in first[1:]}  # as in `who, f1, f2`
    names = {cell for _, cells in body for cell in cells} - NO_ANSWER
    if options.header or all_numbers(names) or (len(first) > 2 and len(stems) == 1):
        return body
    cause = f"line {line}: {listed(first)} may be the names of the columns"
    raise AmbiguousError(cause, f"{spelled(header=True)} if so", spelled(header=False))


def _stands_alone(row: list[str], below: Rows) -> bool:
    names = set(row) - {""}
    return all(names.isdisjoint(cells) for _, cells in below)


def _choices(header: list[str], body: Rows, options: ReadOptions) -> Rows:
    """The vertex is in the column that has most of the names that were chosen."""
    choices = [at for at, name in enumerate(header) if CHOICE.search(name)]
    others = [at for at in range(len(header)) if at not in choices] or [choices.pop(0)]
    full = [(number, cells + [""] * (len(header) - len(cells))) for number, cells in body]
    chosen = {cells[at] for _, cells in full for at in choices} - {""}
    vertex = max(others, key=lambda at: len(chosen.intersection(cells[at] for _, cells in full)))
    vertices = {cells[vertex] for _, cells in full if not is_number(cells[vertex])}
    naming = [at for at in others if at != vertex and vertices & {cells[at] for _, cells in full}]
    if options.ignore == "none":
        choices += naming
    elif unknown := [header[at] for at in naming if header[at] not in options.ignored]:
        ways = f"{spelled(ignore='none')} if they are neighbours", spelled(ignore=",".join(unknown))
        raise AmbiguousError(f"the column {shown(unknown[0])} names vertices too", *ways)
    kept = [vertex, *(at for at in choices if header[at] not in options.ignored)]
    return [(n, [cells[at] for at in kept] + cells[len(header) :]) for n, cells in full]


def _fit(rows: list[list[str]]) -> tuple[int, int]:
    """How many neighbours have a line of their own, and how many lines are split at all."""
    listed = {row[0] for row in rows if row}
    known = sum(name in listed for row in rows for c in row[1:] for name in _names_in(c, listed))
    return known, sum(len(row) > 1 for row in rows)


def _names_in(cell: str, listed: set[str]) -> list[str]:
    """One cell may hold the whole list, with a separator of its own."""
    if cell in listed:
        return [cell]
    for mark in ";,|":
        names = [name.strip() for name in cell.split(mark)]
        if len(names) > 1 and (not listed.isdisjoint(names) or all_numbers(names)):
            return names
    words = cell.split()
    return words if listed.issuperset(words) or all_numbers(words) else [cell]


def _multiline(lines: list[tuple[int, str]], dictionaries: dict[int, dict[str, object]]) -> Arcs:
    """NetworkX's other form: `vertex count`, then that many lines of `neighbour {data}`."""
    listing, at = ArcList(), 0
    while at < len(lines):
        first, line = lines[at]
        vertex, _, word = line.strip().rpartition(" ")
        count = whole_number(word, f"line {first}")
        neighbours = lines[at + 1 : at + 1 + count]
        check_count(len(neighbours), count, "neighbours", first)
        listing.vertex(vertex)
        for number, neighbour in neighbours:
            listing.link(vertex, [neighbour.strip()], number)
        at += 1 + count
    columns = as_columns([dictionaries.get(number, {}) for number in listing.lines])
    return listing.arcs("adjacency list", columns=columns, ends_only=True)


def parse_lgl(text: str, options: ReadOptions) -> Arcs:
    """LGL, as igraph writes it: `# vertex`, then a line of `neighbour [weight]` for each."""
    listing, weights, vertex = ArcList(), [], None
    for number, words in worded_lines(re.sub("(?m)^#", "# ", text), "%"):
        if words[0] == "#" and len(words) == 2:
            listing.vertex(vertex := words[1])
        elif vertex is None or len(words) > 2 or words[0] == "#":
            raise InputError(
                f"line {number}: expected `# vertex`, or `neighbour [weight]` below it"
            )
        else:
            listing.link(vertex, words[:1], number)
            weights.append(words[1] if words[1:] else None)
    return listing.arcs("LGL", columns={"weight": weights} if any(weights) else {}, ends_only=True)


def looks_like_lgl(sample: TextSample) -> bool:
    """Without its name, it passes for an edge list with comments."""
    return sample.named == "lgl" and sample.text.lstrip().startswith("#")


def parse_sif(text: str, options: ReadOptions) -> Arcs:
    """`source kind target ...`. In a file with a tab only tabs separate, for names with spaces."""
    separator = "\t" if re.search(r"\S *\t+ *\S", text) else None
    if separator is None:
        text = text.replace(" interacts with ", " interacts_with ")  # Cytoscape's default kind
    rows = [
        (number, [word.strip() for word in line.split(separator) if word.strip()])
        for number, line in enumerate(text.split("\n"), 1)
        if number > options.skip_rows and line.strip() and not line.startswith("#")
    ]
    if rows and options.header is not False and (options.header or _is_headed(rows)):
        del rows[0]
    _refuse_weights([words for _, words in rows])
    listing = ArcList()
    ties: dict[tuple[str, str, str], None] = {}
    for number, (source, *rest) in rows:
        if len(rest) == 1:
            raise InputError(f"line {number}: {shown(source)} has a kind of tie, but no target")
        new = {(source, rest[0], target): None for target in rest[1:]}
        listing.link(source, [tie[2] for tie in new if tie not in ties], number)  # SIF is a set
        ties |= new
    kinds = [kind for _, kind, _ in ties]
    arcs, distinct = listing.arcs("SIF", ends_only=True, relations=True), list(dict.fromkeys(kinds))
    arcs.columns["sign" if "-1" in distinct and set(distinct) <= {"1", "+1", "-1"} else "kind"] = (
        kinds
    )
    if options.relation is not None:
        return arcs.only(np.array(kinds, object) == distinct[chosen_relation(distinct, options)])
    if len(distinct) > 1:
        arcs.notes.append(f"{counted(len(distinct), 'kind')} of tie: {listed(distinct)}")
    return arcs


def _is_headed(rows: list[tuple[int, list[str]]]) -> bool:
    top = rows[0][1]
    titled = len(top) > 2 and KIND_TITLE.fullmatch(top[1]) and len(rows) > 1
    return bool(named_ends(top) or (titled and all(top[1] not in words for _, words in rows[1:])))


def _refuse_weights(rows: list[list[str]]) -> None:
    """A last column of fractions, or of numbers beside names, would become vertices."""
    width = len(rows[0]) if rows else 0
    if width not in (3, 4) or any(len(row) != width or not is_number(row[-1]) for row in rows):
        return
    if any(FRACTION.fullmatch(row[-1]) for row in rows) or (
        width == 4 and not any(is_number(row[0]) or is_number(row[2]) for row in rows)
    ):
        columns = {"columns": "1,3", "weight": "4"} if width == 4 else {}
        raise InputError(
            f"SIF has no weights, but the {'fourth' if width == 4 else 'third'} column seems to "
            f"hold some; give {spelled(format='edgelist', **columns)}"
        )


def looks_like_sif(sample: TextSample) -> bool:
    """Only the name tells. With the option `columns`, or with two columns, it is an edge list."""
    wide = any(len(line.split()) > 2 for line in sample.head.split("\n"))
    return sample.named == "sif" and wide and not sample.options.columns
