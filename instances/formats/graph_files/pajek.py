"""Pajek: `*Vertices n`, then sections of arcs, edges, neighbour lists or a matrix."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import (
    Arcs,
    check_count,
    chosen_relation,
    index_of_ids,
    look_up,
    on_lines,
    shown,
)
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import (
    is_zero,
    one_to,
    positions,
    whole_number,
    whole_numbers,
)
from workbench.instances.formats.options import ReadOptions
from workbench.instances.runtime.arrays import Flags, Ints

LABEL = re.compile(r'\S+\s+(?:"((?:[^"\\]|\\.)*+)"(?!\S)|"(.*?)"(?!\S)|(\S+))')
ESCAPE = re.compile(r'\\([\\"])')
NO_WEIGHT = re.compile(r"[cpwsal]|ap|l[prca]|lphi|fos|font|[ahk][12]|\[.*", re.I)  # drawing, times
INFOMAP = ("links", "bipartite")  # which do not say whether they hold arcs
LINKS = {"arcs", "edges", "arcslist", "edgeslist", "matrix", *INFOMAP}
RELATION = re.compile(r':\s*(\d+)\s*(?:"(.*)"|(\S.*))?')
ENTITY = re.compile(r"&#(?:\d{1,7}|[xX][\da-fA-F]{1,6});")
VERTEX_DATA = {"partition", "vector", "permutation", "cluster", "hierarchy"}


@dataclass
class Section:
    """A `*Keyword` line and the numbered lines below it."""

    keyword: str
    arguments: list[str]
    line: int
    relation: str = ""
    relation_name: str = ""
    rows: list[tuple[int, str]] = field(default_factory=list)


Link = tuple[str, str, str | None, int, str, str]  # tail, head, weight, line, relation, keyword


def parse_pajek(text: str, options: ReadOptions) -> Arcs:
    """The one network of a .net or .paj file."""
    vertices, *sections = _sections(text)
    counts = [whole_number(word, f"line {vertices.line}") for word in vertices.arguments[:2]]
    check_size(counts[0] if counts else 0, 0, options)
    groups = [_matrix(s, counts) if s.keyword == "matrix" else _links(s) for s in sections]
    every = [link for group in groups for link in group]
    names = {link[4]: link[4] or "none" for link in every}
    names |= {s.relation: s.relation_name for s in sections if s.relation_name}
    links: list[Any] = _of_relation(every, names, options)
    tails, heads, weights, lines, relations, keywords = (
        [link[part] for link in links] for part in range(6)
    )
    nowhere = np.empty(0, np.int64)
    arcs = Arcs("Pajek", (), nowhere, nowhere, on_lines(lines), relations=True)
    arcs.repeats = "sum" if options.relation == "all" else None
    arcs.columns = {"weight": weights} if any(weights) else {}
    if options.relation is None and len(set(relations)) > 1:
        if len(set(names.values())) < len(names):  # then only their numbers tell them apart
            names = {number: number or "none" for number in names}
        declared = dict.fromkeys([*(s.relation for s in sections if s.relation in names), *names])
        arcs.layer_names = [names[number] for number in declared]
        arcs.columns["layer"] = [names[number] for number in relations]
    arcs.matrix = set(keywords) == {"matrix"}
    if not (arcs.matrix or set(keywords) == {"links"}):
        arcs.directed = np.array([word.startswith(("arcs", "matrix")) for word in keywords], bool)
    _set_vertices(arcs, vertices, counts[0] if counts else None, tails, heads)
    arcs.sides = _sides(arcs, counts, sections)
    return arcs


def _of_relation(links: list[Link], names: dict[str, str], options: ReadOptions) -> list[Link]:
    """The links of the relation with the stated name or number; all, if none is stated."""
    if options.relation is None or (options.relation == "all" and "all" not in names.values()):
        return links
    wanted = str(options.relation)
    if wanted not in names:
        wanted = list(names)[chosen_relation(list(names.values()), options)]
    return [link for link in links if link[4] == wanted]


def _sides(arcs: Arcs, counts: list[int], sections: list[Section]) -> Flags | None:
    """`*Vertices n k` puts k on the first side. Infomap's `*Bipartite k` starts the second at k."""
    starts = [counts[1] + 1] if counts[1:] and 0 < counts[1] < counts[0] else []
    for section in sections:
        if section.keyword == "bipartite":
            starts = [whole_number(word, f"line {section.line}") for word in section.arguments[:1]]
    if not starts:
        return None
    return np.fromiter(map(int, map(str, arcs.names)), np.int64, len(arcs.names)) >= starts[0]


def _sections(text: str) -> list[Section]:
    """*Vertices and the sections of links. A project file's partitions and vectors are left out."""
    sections: list[Section] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("*"):
            keyword, *arguments = line[1:].partition("%")[0].lower().split() or [""]
            sections.append(Section(keyword.partition(":")[0], arguments, number))
            if relation := RELATION.search(line):
                sections[-1].relation = relation[1]
                sections[-1].relation_name = relation[2] or relation[3] or ""
            elif name := re.search(r'"(.+)"', line):
                sections[-1].relation_name = name[1]
        elif line and line[0] not in "%#" and sections:
            sections[-1].rows.append((number, line))
    network, previous = [], ""
    for section in sections:
        if section.keyword in LINKS or (
            section.keyword == "vertices" and previous not in VERTEX_DATA
        ):
            network.append(section)
        elif section.keyword not in {"network", "vertices", "description", *VERTEX_DATA}:
            raise InputError(f"line {section.line}: unknown section {shown('*' + section.keyword)}")
        previous = section.keyword
    if network and network[0].keyword in INFOMAP:
        network.insert(0, Section("vertices", [], network[0].line))
    if not network or network[0].keyword != "vertices":
        raise InputError("a Pajek file must begin with *Vertices")
    for section in network[1:]:
        if section.keyword == "vertices":
            raise InputError(f"line {section.line}: a second network; keep one in a file")
    _number_relations(network[1:])
    return network


def _number_relations(sections: list[Section]) -> None:
    """If none has a number, each name is still a relation, and so is each of several matrices."""
    if any(section.relation for section in sections):
        return
    numbers: dict[str | int, str] = {}
    for section in sections:
        if section.relation_name or (section.keyword == "matrix" and len(sections) > 1):
            key = section.relation_name or section.line
            section.relation = numbers.setdefault(key, str(len(numbers) + 1))


def _links(section: Section) -> list[Link]:
    links: list[Link] = []
    for number, line in section.rows:
        words = line.partition("%")[0].split()
        relation = words.pop(0)[:-1] if words[0].endswith(":") and words[1:] else section.relation
        where = number, relation, section.keyword
        if section.keyword.endswith("list"):
            links += [(words[0], head, None, *where) for head in words[1:]]
        elif len(words) < 2:
            raise InputError(f"line {number}: an edge needs two vertices")
        else:
            weighted = len(words) > 2 and not NO_WEIGHT.fullmatch(words[2])
            links.append((words[0], words[1], words[2] if weighted else None, *where))
    return links


def _matrix(section: Section, counts: list[int]) -> list[Link]:
    """A two-mode network's matrix has a row for each vertex of the first mode."""
    cells = [(word, number) for number, line in section.rows for word in line.split()]
    n = counts[0] if counts else len(section.rows)
    first_mode = counts[1] if counts[1:] and counts[1] < n and len(cells) != n * n else 0
    width = n - first_mode
    check_count(len(cells), (first_mode or n) * width, "matrix entries", section.line)
    where = section.relation, "matrix"
    return [
        (str(at // width + 1), str(at % width + first_mode + 1), word, number, *where)
        for at, (word, number) in enumerate(cells)
        if not is_zero(word)
    ]


def _set_vertices(
    arcs: Arcs, section: Section, count: int | None, tails: Sequence[str], heads: Sequence[str]
) -> None:
    """The vertices are 1 to `count`, unless the lines that list them show that to be wrong."""
    place = on_lines([number for number, _ in section.rows])
    listed: list[int] = whole_numbers([row.split()[0] for _, row in section.rows], place).tolist()
    index_of_ids(listed, place)
    ids: Sequence[int]
    if count is not None and all(1 <= vertex <= count for vertex in listed):
        ids, arcs.names = range(1, count + 1), one_to(count)
        arcs.tails, arcs.heads = (positions(ends, count, arcs.place) for ends in (tails, heads))
    else:
        numbers: list[Ints] = [whole_numbers(ends, arcs.place) for ends in (tails, heads)]
        ids = listed or np.union1d(*numbers).tolist()
        arcs.names, index = tuple(map(str, ids)), index_of_ids(ids, place)
        arcs.tails, arcs.heads = (look_up(ends.tolist(), index, arcs.place) for ends in numbers)
        if count not in (None, len(ids)):
            arcs.notes.append(f"*Vertices says {count}, but {len(ids)} are listed")
    matches = zip(listed, (LABEL.match(row) for _, row in section.rows), strict=True)
    if labels := {vertex: _label(match) for vertex, match in matches if match}:
        arcs.attributes = {"label": list(map(labels.get, ids))}


def _label(match: re.Match[str]) -> str:
    """Pajek writes a letter such as ñ as `&#241;`, and NetworkX a quotation mark as `\\"`."""
    label = match[match.lastindex or 0] if match[1] is None else ESCAPE.sub(r"\1", match[1])
    return ENTITY.sub(lambda entity: html.unescape(entity[0]), label)
