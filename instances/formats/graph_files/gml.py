"""GML: nested lists of keys and values, `graph [ node [ id 1 ] edge [ source 1 target 2 ] ]`."""

import html
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import (
    Arcs,
    as_columns,
    index_of_ids,
    look_up,
    on_lines,
    shown,
)
from workbench.instances.formats.limits import check_depth
from workbench.instances.formats.numbers import typed
from workbench.instances.formats.options import ReadOptions

TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]\n]|[^\s\[\]"]+')
KEY = re.compile(r"[^\W\d][\w.:-]*")
ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,32});")
STRUCTURE = {"graph", "node", "edge", "id", "source", "target", "directed", "multigraph"}


class Block(NamedTuple):
    """A list in brackets: the keys that lead to it, and its plain values, still in quotes."""

    path: tuple[str, ...]
    line: int
    values: dict[str, str]


def parse_gml(text: str, options: ReadOptions) -> Arcs:
    """The one graph of a GML file."""
    graphs: list[Block] = []
    nodes: list[Block] = []
    edges: list[Block] = []
    wanted = {("graph",): graphs, ("graph", "node"): nodes, ("graph", "edge"): edges}
    for block in _blocks(text, options):
        if block.path in wanted:
            wanted[block.path].append(block)
        elif block.path[-1] in ("node", "edge"):
            raise InputError(f"line {block.line}: this {block.path[-1]} is not directly in a graph")
    if len(graphs) != 1:
        raise InputError(f"expected one `graph [ ... ]`, found {len(graphs)}")
    ids = [_text(node.values.pop("id", None)) for node in nodes]
    index = index_of_ids(ids, on_lines([node.line for node in nodes]))
    place = on_lines([edge.line for edge in edges])
    tails, heads = (
        look_up([_text(edge.values.pop(end, None)) for edge in edges], index, place)
        for end in ("source", "target")
    )
    edge_data, node_data = (as_columns([b.values for b in blocks]) for blocks in (edges, nodes))
    return Arcs(
        "GML",
        tuple(index),
        tails,
        heads,
        place,
        columns={key: list(map(_text, column)) for key, column in edge_data.items()},
        directed=_flag(graphs[0], "directed"),
        repeats="sum" if _flag(graphs[0], "multigraph") else None,
        attributes={key: list(map(_value, column)) for key, column in node_data.items()},
    )


def _blocks(text: str, options: ReadOptions) -> Iterator[Block]:
    """Each list, when it closes. The stack is explicit, so that depth cannot overflow Python's."""
    stack, key, line = [Block((), 1, {})], None, 1
    for match in TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif key is None and token == "]" and len(stack) > 1:
            yield stack.pop()
        elif key is None:
            if not KEY.fullmatch(token):
                raise InputError(f"line {line}: expected a key, found {shown(token)}")
            key = token.lower() if token.lower() in STRUCTURE else token
        elif token == "[":
            check_depth(len(stack), line, options)
            stack.append(Block((*stack[-1].path[-2:], key), line, {}))
            key = None
        elif token == "]" or key in ("node", "edge"):
            raise InputError(f"line {line}: {shown(key)} has no value")
        elif key in STRUCTURE and key in stack[-1].values:
            raise InputError(f"line {line}: {shown(key)} is given twice")
        else:
            stack[-1].values[key], key = token, None
            line += token.count("\n")
    if len(stack) > 1:
        raise InputError(f"line {stack[-1].line}: the file ends before this list is closed")


def _text(token: str | None) -> str | None:
    if token is None or token[0] != '"':
        return token
    return ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1]).strip()


def _value(token: str | None) -> Any:
    return _text(token) if token is None or token[0] == '"' else typed(token)


def _flag(graph: Block, key: str) -> bool:
    value = _text(graph.values.get(key))
    if value is not None and value.lower() not in ("0", "1", "false", "true"):
        raise InputError(f"line {graph.line}: `{key}` must be 0 or 1, not {shown(value)}")
    return value is not None and value.lower() in ("1", "true")
