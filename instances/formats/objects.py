"""Graphs that are already in memory. Their vertices keep the caller's own objects as names."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, Cells, as_columns, between, index_of_ids, look_up
from workbench.instances.formats.graph_files.adjacency_lists import adjacency_arcs
from workbench.instances.formats.matrices import array_arcs
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import named_ends, paired_ends
from workbench.instances.formats.tables.columns import column_arcs
from workbench.instances.formats.tables.table import CellTable, cell_arcs, matrix_in
from workbench.instances.graph import Graph
from workbench.instances.spelling import spelled


def object_arcs(source: Any, options: ReadOptions) -> tuple[Arcs, str]:
    """The arcs of a graph, a matrix or a data frame, and its own name if it has one."""
    if _is_a(source, "networkx", "Graph"):
        return _networkx(source), str(source.name)
    if _is_a(source, "igraph", "Graph"):
        return _igraph(source), str(source["name"]) if "name" in source.attributes() else ""
    if _is_a(source, "pandas", "DataFrame"):
        return _frame(source, options), ""
    if isinstance(source, np.ndarray) and source.ndim == 2 and options.format == "edgelist":
        return column_arcs(list(np.asarray(source).T), None, _row, options), ""
    if sparse.issparse(source) or isinstance(source, np.ndarray):
        if source.ndim != 2:
            raise InputError(f"shape {source.shape} is not that of a matrix")
        return array_arcs(source, range(source.shape[0]), range(source.shape[1]), options), ""
    layers = f"; if it holds a graph for each layer, give {spelled(objective='multilayer')}"
    raise InputError(
        f"cannot make a graph of a {type(source).__name__}; give a path, a name, "
        "a NetworkX or igraph graph, a matrix or a data frame"
        + layers
        * isinstance(source, list | tuple | Mapping)
    )


def graph_arcs(graph: Graph) -> Arcs:
    """A loaded graph's edges again, for more options to be applied."""
    tails, heads, weights = graph.edge_list()
    place = between(graph.names, tails, heads)
    return Arcs(
        "graph",
        graph.names,
        tails,
        heads,
        place,
        {"weight": weights},
        directed=graph.directed,
        attributes=graph.attributes,
        sides=graph.sides,
        layers=graph.layers,
    )


def _is_a(source: object, package: str, kind: str) -> bool:
    """An object cannot come from a package that nobody has imported."""
    return package in sys.modules and isinstance(source, getattr(sys.modules[package], kind))


def _row(entry: int) -> str:
    return f"row {entry}"


def _networkx(network: Any) -> Arcs:
    names, edges = tuple(network), list(network.edges(data=True))
    index = {name: position for position, name in enumerate(names)}
    tails, heads = (look_up([edge[end] for edge in edges], index, _row) for end in (0, 1))
    return Arcs(
        "NetworkX graph",
        names,
        tails,
        heads,
        between(names, tails, heads),
        as_columns([data for _, _, data in edges]),
        directed=network.is_directed(),
        repeats="sum" if network.is_multigraph() else None,
        from_library=True,
        attributes=as_columns([data for _, data in network.nodes(data=True)]),
    )


def _igraph(network: Any) -> Arcs:
    """Any igraph graph may have parallel edges, and igraph's own modularity counts each."""
    attributes = {key: network.vs[key] for key in network.vs.attributes()}
    names: Sequence[Hashable] = range(network.vcount())
    if "name" in attributes:
        names = tuple(index_of_ids(attributes.pop("name"), lambda at: f"vertex {at}"))
    tails, heads = np.array(network.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    return Arcs(
        "igraph graph",
        names,
        tails,
        heads,
        between(names, tails, heads),
        {key: network.es[key] for key in network.es.attributes()},
        directed=network.is_directed(),
        repeats="sum",
        from_library=True,
        attributes=attributes,
    )


def _frame(frame: Any, options: ReadOptions) -> Arcs:
    """An edge table or a matrix, by the rules for tables in files."""
    index, labels = frame.index, frame.columns.tolist()
    headed = labels != list(range(len(labels)))
    if options.format == "adjlist":  # its ids become text, as in a file
        cells = _cells(frame if index.name is None else frame.reset_index())
        rows = [[str(cell).removesuffix(".0") for cell in row] for row in cells]
        return adjacency_arcs(list(enumerate(rows)), replace(options, header=False))
    if not frame.empty and index.nlevels == frame.columns.nlevels == 1:
        named = index.dtype.kind not in "iu" or index.name or frame.columns.name
        named = named or (headed and set(map(str, index)) == set(map(str, labels)))
        cells = _cells(frame.reset_index(names="", allow_duplicates=True) if named else frame)
        top = [np.fromiter([""] * bool(named) + labels, object)] * bool(named or headed)
        lines = np.fromiter([""] * len(top) + index.tolist(), object)
        table = CellTable(np.vstack([*top, cells]), lines, "row")
        if found := matrix_in(table, replace(options, header=bool(top))):
            return cell_arcs(found, options, (tuple(index), tuple(labels)))
    header = [str(label).strip() for label in labels]
    if None not in index.names and set(index.names).isdisjoint(labels):  # as after `groupby`
        stated = set(map(str.strip, (options.columns or "").split(","))) & set(index.names)
        if stated or not (options.columns or named_ends(header) or paired_ends(header)):
            frame, header, headed = frame.reset_index(), [*map(str, index.names), *header], True
    try:
        columns = list(_cells(frame).T)
        return column_arcs(columns, header * headed, lambda row: f"row {index[row]}", options)
    except TypeError as error:
        raise InputError(f"a vertex must be hashable: {error}") from error


def _cells(frame: Any) -> Cells:
    """As objects, so that a column of floats does not turn another's integers into floats."""
    cells = frame.astype(object).where(frame.notna(), "").to_numpy(copy=True)
    for at, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            stripped = (cell.strip() if isinstance(cell, str) else cell for cell in cells[:, at])
            cells[:, at] = np.fromiter(stripped, object, len(cells))
    return cells
