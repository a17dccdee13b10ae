"""Graphs in JSON: lists of nodes and of links, however a library wraps them.

This covers NetworkX's node-link, adjacency and Cytoscape forms, D3, Cytoscape.js, graphology,
vis.js and the JSON Graph Format. It also reads a pandas table of edges, and an object that gives
the neighbours of each vertex.
"""

import json
import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.instances.errors import InputError, NoGraphError
from workbench.instances.formats.arcs import Arcs, as_columns, index_of_ids, look_up
from workbench.instances.formats.limits import check_depth
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import named_ends
from workbench.instances.formats.tables.columns import column_arcs

Record = dict[str, Any]

NO_GRAPH = "this is JSON, but it holds no graph: expected `nodes`, and `links` or `edges`"
NOT_A_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++')
WRAPPERS = ("data", "attributes", "metadata")
ID_KEYS = ("id", "key", "name", "label")


def parse_json(text: str, options: ReadOptions) -> Arcs:
    """The one graph of a JSON file."""
    data = _unwrapped(_loaded(text, options))
    if isinstance(data, dict) and isinstance(data.get("nodes"), list | dict):
        return _node_link(data)
    if (pairs := _pairs(data)) is not None:
        ends = (_text(end) for pair in pairs for end in pair[:2])
        return _node_link({**data, "nodes": list(dict.fromkeys(ends))})
    if table := _edge_table(data):
        header, columns = table
        cells = [np.array([_text(cell) or "" for cell in column], object) for column in columns]
        arcs = column_arcs(cells, header, _numbered("edge"), options)
        declared = _directed(data) if isinstance(data, dict) else None
        return replace(
            arcs, format="JSON edge list", directed=arcs.directed if declared is None else declared
        )
    try:
        return _node_link(_from_neighbours(data))
    except InputError:
        if _resembles_graph(data):
            raise
        raise NoGraphError(NO_GRAPH) from None


def _resembles_graph(data: Any) -> bool:
    """Whether any part is a list of nodes or edges, or the neighbours of some vertices."""
    if isinstance(data, list):
        pairs = bool(data) and all(isinstance(row, list) and len(row) in (2, 3) for row in data)
        return pairs or any(map(_resembles_graph, data))
    if not isinstance(data, dict):
        return False
    rows = {key: row for key, row in data.items() if isinstance(row, list | dict)}
    named = rows.keys() & {"nodes", "vertices", "edges", "links", "elements", "adjacency"}
    linked = any(len(row) > 1 and any(_text(end) in rows for end in row) for row in rows.values())
    is_edge = {"source", "target"} <= data.keys()
    return bool(named) or linked or is_edge or any(map(_resembles_graph, rows.values()))


def _loaded(text: str, options: ReadOptions) -> Any:
    """The value, or the list of them if there is one on each line."""
    brackets = np.frombuffer(NOT_A_BRACKET.sub("", text).encode(), np.uint8)
    depths = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
    check_depth(int(depths.max(initial=0)), 1, options)
    try:
        if np.count_nonzero(depths == 0) > 1:
            text = "[" + re.sub(r"\}(?=[ \t]*\n\s*\{)", "},", text) + "]"
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from error
    except ValueError as error:
        raise InputError("not valid JSON: a number is too long") from error


def _unwrapped(data: Any) -> Any:
    """The object with the nodes and the edges, together with what the outer one declares."""
    if isinstance(data, list) and data and all(_has(item, "data", dict) for item in data):
        data = {"elements": data}
    if _has(data, "graphs", list):
        if len(data["graphs"]) != 1:
            raise InputError(f"expected one graph, found {len(data['graphs'])}")
        data = {"graph": data["graphs"][0]}
    if _has(data, "elements", list):
        items = _records(data["elements"], "element")
        edges, nodes = ([i for i in items if ("source" in i) == edge] for edge in (True, False))
        return {**data, "nodes": nodes, "edges": edges}
    # The JSON Graph Format is directed unless it says otherwise.
    for key, default in ("elements", {}), ("graph", {"directed": True}):
        if _has(data, key, dict) and "nodes" not in data and {"nodes", "edges"} & set(data[key]):
            return {**default, **data, **data[key]}
    return data


def _node_link(data: Record) -> Arcs:
    listed = data["nodes"]
    if isinstance(listed, dict):
        bodies = _records(list(listed.values()), "node")
        listed = [{**body, "id": key} for key, body in zip(listed, bodies, strict=True)]
    nodes = _records([node if isinstance(node, dict) else {"id": node} for node in listed], "node")
    key = next((key for key in ID_KEYS if any(key in node for node in nodes)), None)
    ids = [_text(node.pop(key, None)) if key else str(at) for at, node in enumerate(nodes)]
    index = index_of_ids(ids, _numbered("node"))
    edges = _edges(data, ids)
    tail, head = ("source", "target") if "from" not in edges[0] else ("from", "to")
    ends = [[edge.pop(end, None) for edge in edges] for end in (tail, head)]
    tails, heads = _positions(ends, index)
    declared = {**data, **data["options"]} if _has(data, "options", dict) else data
    directed: Any = _directed(declared)
    one_way = [_directed(edge) for edge in edges]
    if any(flag is not None for flag in one_way):
        directed = np.array([bool(directed) if flag is None else flag for flag in one_way], bool)
    unused = {"directed", "undirected"}
    return Arcs(
        "JSON",
        tuple(index),
        tails,
        heads,
        _numbered("edge"),
        {name: column for name, column in as_columns(edges).items() if name not in unused},
        directed=directed,
        repeats="sum" if True in (declared.get("multigraph"), declared.get("multi")) else None,
        attributes=as_columns(nodes),
    )


def _edges(data: Record, ids: list[str | None]) -> list[Record]:
    edges: Any = next((data[key] for key in ("links", "edges") if data.get(key)), [])
    if _has(data, "adjacency", list) and len(data["adjacency"]) == len(ids):
        place = {name: at for at, name in enumerate(ids)}
        for at, row in enumerate(data["adjacency"]):
            for edge in _records(row, "neighbour"):
                head = _text(edge.pop("id", None))
                if data.get("directed") or place.get(head, at) >= at:  # else it is listed twice
                    edges.append({**edge, "source": ids[at], "target": head})
    if not (isinstance(edges, list) and edges):
        raise InputError(NO_GRAPH)
    if _pairs(data):
        return [dict(zip(("source", "target", "weight"), edge, strict=False)) for edge in edges]
    return _records(edges, "edge")


def _pairs(data: Any) -> list[list[Any]] | None:
    """The edges, if each is a list of two ends and perhaps a weight."""
    edges: list[Any] = next((data[key] for key in ("links", "edges") if _has(data, key, list)), [])
    listed = edges and all(isinstance(edge, list) and len(edge) in (2, 3) for edge in edges)
    return edges if listed else None


def _positions(ends: list[list[Any]], index: dict[Hashable, int]) -> Any:
    """Links name their ends by id. In D3's older form, where no id is a number, by position."""
    by_position = all(type(end) is int for side in ends for end in side)
    if by_position and not any(str(name).lstrip("-").isdigit() for name in index):
        index = {str(at): at for at in range(len(index))}
    named = ([_text(e.get("id") if isinstance(e, dict) else e) for e in side] for side in ends)
    return [look_up(side, index, _numbered("edge")) for side in named]


def _directed(record: Record) -> bool | None:
    if isinstance(record.get("directed"), int):
        return bool(record["directed"])
    if isinstance(record.get("undirected"), int):
        return not record["undirected"]
    return {"directed": True, "mixed": True, "undirected": False}.get(
        str(record.get("type")).lower()
    )


def _edge_table(data: Any) -> tuple[list[str], list[list[Any]]] | None:
    """The header and the columns, from any way in which pandas writes a table with named ends."""
    if isinstance(data, dict):
        if _has(data, "columns", list) and _has(data, "data", list):
            rows = (row if isinstance(row, list) else [] for row in data["data"])
            data = [dict(zip(map(str, data["columns"]), row, strict=False)) for row in rows]
        elif named_ends(list(data)) and all(isinstance(c, list | dict) for c in data.values()):
            columns = [c if isinstance(c, dict) else dict(enumerate(c)) for c in data.values()]
            return list(data), [list(map(c.get, max(columns, key=len))) for c in columns]
        else:
            lists = (data[key] for key in ("links", "edges", "data") if _has(data, key, list))
            data = next(lists, list(data.values()))
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        table = as_columns(data) if named_ends(list(data[0])) else {}
        return (list(table), list(table.values())) if table else None
    return None


def _from_neighbours(data: Any) -> Record:
    """`{"a": ["b", "c"], ...}` or `{"a": {"b": {"weight": 2}}, ...}`, with every vertex a key."""
    if not (isinstance(data, dict) and all(isinstance(row, list | dict) for row in data.values())):
        raise InputError(NO_GRAPH)
    edges, multigraph = [], False
    for tail, row in data.items():
        links: Any = row.items() if isinstance(row, dict) else [(head, {}) for head in row]
        for head, value in links:
            if _text(head) not in data:
                raise InputError(NO_GRAPH)
            own = value if isinstance(value, dict) else {"weight": value}
            keyed = own and all(isinstance(each, dict) for each in own.values())  # a multigraph's
            for each in own.values() if keyed else [own]:
                edges.append({**each, "source": tail, "target": _text(head)})
            multigraph |= bool(keyed)
    if all(len(row) < 2 for row in data.values()):  # the community of each vertex, perhaps
        raise InputError(NO_GRAPH)
    return {"nodes": list(data), "edges": edges, "directed": True, "multigraph": multigraph}


def _records(items: Any, what: str) -> list[Record]:
    """Each object, with the fields of its wrapper as its own."""
    if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
        raise InputError(f"each {what} must be a JSON object, in a list")
    for item in items:
        for key in WRAPPERS:
            if _has(item, key, dict):
                item.update({**item.pop(key), **item})
    return items


def _has(data: Any, key: str, kind: type) -> bool:
    return isinstance(data, dict) and isinstance(data.get(key), kind)


def _text(value: Any) -> str | None:
    """An id as any other file would have it. NetworkX writes a tuple as a list."""
    if isinstance(value, str):
        return value.strip().encode(errors="replace").decode()  # JSON can hold half a character
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return None if value is None else str(tuple(value) if isinstance(value, list) else value)


def _numbered(what: str) -> Any:
    return lambda entry: f"{what} {entry + 1}"
