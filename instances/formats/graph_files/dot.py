"""Graphviz DOT: `graph { a -- b [weight=2] }`, with chains, subgraphs and default attributes."""

import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import ArcList, Arcs, as_columns, shown
from workbench.instances.formats.limits import check_depth, check_size
from workbench.instances.formats.options import ReadOptions

Attributes = dict[str, str]

TOKEN = re.compile(
    r"""(?P<blank>\s+|//.*|\#.*|/\*(?s:.*?)(?:\*/|\Z))
    |"(?P<quoted>(?:[^"\\]++|\\(?s:.))*+)"
    |(?P<bare>-?\.?[\w\x80-\U0010ffff][\w.\x80-\U0010ffff]*+(?:(?<=\d[eE])[-+]\d+)?)
    |(?P<mark>--|->|.)""",
    re.VERBOSE,
)
KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
DRAWING = re.compile(
    r".+color|font.*|arrow.*|(?:head|tail|label).+|style|key|pos|lp|dir|constraint"
)
NAME, END = "a name", "the end of the file"


class Token(NamedTuple):
    """Its kind is NAME, END, a keyword or a punctuation mark."""

    kind: str
    text: str
    line: int


@dataclass
class DotSubgraph:
    """Its vertices, and its defaults above those of its parent. A named one can be reopened."""

    defaults: dict[str, ChainMap[str, str]]
    members: dict[str, None] = field(default_factory=dict)
    children: dict[str, "DotSubgraph"] = field(default_factory=dict)

    def child(self, name: str | None) -> "DotSubgraph":
        """The subgraph of that name, or a new one."""
        new = DotSubgraph({kind: values.new_child() for kind, values in self.defaults.items()})
        return new if name is None else self.children.setdefault(name, new)


def parse_dot(text: str, options: ReadOptions) -> Arcs:
    """The one graph of a DOT file, which is a multigraph unless it is strict."""
    parser = _DotParser(text, options)
    parser.graph()
    columns = as_columns(parser.edge_data)
    arrows = np.array(columns.get("dir", [None] * len(parser.edge_data)), object)
    arcs = parser.listing.arcs("DOT", attributes=as_columns(parser.node_data), repeats="sum")
    arcs.columns = {key: column for key, column in columns.items() if not DRAWING.fullmatch(key)}
    arcs.directed = parser.directed & (arrows != "none") & (arrows != "both")
    back, ends = arrows == "back", (arcs.tails, arcs.heads)
    arcs.tails, arcs.heads = np.where(back, ends[::-1], ends)
    return arcs


def _tokens(text: str) -> Iterator[Token]:
    at, line = 0, 1
    while match := TOKEN.match(text, at):
        end = match.end()
        if match.lastgroup == "quoted":
            yield Token(NAME, match["quoted"].replace("\\\n", "").replace('\\"', '"'), line)
        elif match.lastgroup == "bare":
            yield Token(match[0].lower() if match[0].lower() in KEYWORDS else NAME, match[0], line)
        elif match[0] == "<":
            end = _end_of_html(text, at, line)
            yield Token(NAME, text[at + 1 : end - 1], line)
        elif match.lastgroup == "mark":
            yield Token(match[0], match[0], line)
        at, line = end, line + text.count("\n", at, end)
    yield Token(END, "", line)


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        if not (depth := depth + (1 if bracket[0] == "<" else -1)):
            return bracket.end()
    raise InputError(f"line {line}: this < is never closed")


class _DotParser:
    """A method for each rule of the grammar. `token` is the next one that has not been used."""

    def __init__(self, text: str, options: ReadOptions) -> None:
        self.options, self._tokens = options, _tokens(text)
        self.token = next(self._tokens)
        self.strict = self.directed = False
        self.listing = ArcList()
        self.node_data: list[Attributes] = []
        self.edge_data: list[Attributes] = []
        self._data_of_pair: dict[tuple[str | None, ...], Attributes] = {}

    def graph(self) -> None:
        self.strict = self._skip("strict")
        self.directed = self._take("graph", "digraph").kind == "digraph"
        self._skip(NAME)
        self._block(DotSubgraph({"node": ChainMap(), "edge": ChainMap()}), depth=1)
        self._skip(";")
        self._take(END)

    def _block(self, scope: DotSubgraph, depth: int) -> None:
        """The statements between braces."""
        check_depth(depth, self._take("{").line, self.options)
        while not self._skip("}"):
            if self.token.kind in ("graph", "node", "edge"):
                kind, values = self._take(self.token.kind).kind, self._attributes()
                if kind != "graph":
                    scope.defaults[kind].update(values)
            elif not self._skip(";"):
                scope.members |= dict.fromkeys(self._statement(scope, depth))

    def _statement(self, scope: DotSubgraph, depth: int) -> list[str]:
        line, of_subgraph = self.token.line, self.token.kind in ("subgraph", "{")
        groups = [self._vertices(scope, depth)]
        while self.token.kind in ("--", "->"):
            self._take("->" if self.directed else "--")
            groups.append(self._vertices(scope, depth))
        own = self._attributes()
        for name in groups[0] if len(groups) == 1 and not of_subgraph else ():
            self.node_data[self.listing.index[name]].update(own)
        for tails, heads in pairwise(groups):
            check_size(0, len(self.edge_data) + len(tails) * len(heads), self.options)
            for tail in tails:
                for head in heads:
                    self._edge(tail, head, dict(scope.defaults["edge"]), own, line)
        return [name for group in groups for name in group]

    def _vertices(self, scope: DotSubgraph, depth: int) -> list[str]:
        """Those of a subgraph, or of a list of names. `name = value` has none."""
        if self.token.kind in ("subgraph", "{"):
            named = self._skip("subgraph") and self.token.kind == NAME
            inner = scope.child(self._name() if named else None)
            self._block(inner, depth + 1)
            return list(inner.members)
        names: list[str] = []
        while not names or self._skip(","):
            names.append(self._name())
            if self._skip("="):
                self._name()
                return []
            while self._skip(":"):  # a port, which is where on the vertex to draw the edge
                self._name()
            if self.listing.vertex(names[-1]) == len(self.node_data):
                self.node_data.append(dict(scope.defaults["node"]))
        return names

    def _edge(self, tail: str, head: str, default: Attributes, own: Attributes, line: int) -> None:
        """An edge that is named again is the same edge, in a strict graph or under one key."""
        ends = (tail, head) if self.directed or tail < head else (head, tail)
        pair = (*ends, None if self.strict else own.get("key"))
        if pair in self._data_of_pair:
            self._data_of_pair[pair].update(own)
            return
        self.listing.link(tail, [head], line)
        self.edge_data.append(default | own)
        if self.strict or "key" in own:
            self._data_of_pair[pair] = self.edge_data[-1]

    def _attributes(self) -> Attributes:
        found = {}
        while self._skip("["):
            while not self._skip("]"):
                key = self._name()
                found[key] = self._name() if self._skip("=") else "true"
                self._skip(",", ";")
        return found

    def _name(self) -> str:
        parts = [self._take(NAME).text]
        while self._skip("+"):
            parts.append(self._take(NAME).text)
        return "".join(parts)

    def _take(self, *kinds: str) -> Token:
        token = self.token
        if not self._skip(*kinds):
            found = END if token.kind == END else shown(token.text)
            raise InputError(f"line {token.line}: expected {' or '.join(kinds)}, found {found}")
        return token

    def _skip(self, *kinds: str) -> bool:
        if found := self.token.kind in kinds:
            self.token = next(self._tokens, self.token)
        return found
