"""The one place where listed pairs become a graph, of the kind that an objective takes."""

from dataclasses import replace
from itertools import compress

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import NO_EDGES, Arcs, counted
from workbench.instances.formats.edge_weights import EdgeValues, edge_values
from workbench.instances.formats.layers import layered, refuse_layers
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.lookalikes import first_alike
from workbench.instances.formats.matrices import is_total, not_a_vertex
from workbench.instances.formats.merging import merged_pairs
from workbench.instances.formats.numbers import are_numerals
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.sides import attributes_with_sides, ends_apart, sides_of
from workbench.instances.graph import Digraph, Graph
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.objectives.objective import Objective
from workbench.instances.runtime.arrays import Ints
from workbench.instances.spelling import spelled


def to_graph(
    arcs: Arcs, options: ReadOptions, title: str, objective: Objective, split: bool = True
) -> Graph:
    """Apply the rules and the options. Without `split`, only the objective asks for two sides."""
    takes = replace(objective, sides=objective.sides or bool(options.two_mode))
    arcs, values = _settled(arcs, options, takes, split)
    pairs, directed = merged_pairs(arcs, values, options, takes)
    if not pairs:
        raise InputError(NO_EDGES)
    if abs(pairs.weights).max() > np.finfo(float).max / (2 * len(pairs)):
        raise InputError("the weights are too large to add up; divide them by a constant")
    if not takes.weights and (pairs.weights != 1).any():
        raise InputError(
            f"{takes.name} takes no weights; give {spelled(unweighted=True)}, "
            f"or {spelled(objective='clique-partitioning')}"
        )
    graph = Graph.from_edges(arcs.names, *pairs.ends(), pairs.weights, title, directed)
    if takes.sides:
        graph = replace(graph, attributes=arcs.attributes, sides=sides_of(arcs, pairs))
    else:
        graph = replace(graph, attributes=attributes_with_sides(arcs), layers=arcs.layers)
    if options.largest_component:
        links = graph.adjacency + graph.layers.coupled(True) if graph.layers else graph.adjacency
        graph = graph.subgraph(_largest_component(links, arcs.notes))
    return replace(graph, reading=_reading(arcs, _summary(graph), options))


def to_digraph(arcs: Arcs, options: ReadOptions, title: str) -> Digraph:
    """The arcs that the objective `directed` reads, without weights or loops. There may be none."""
    bare = replace(options, unweighted=True, drop_loops=True, repeats="max")
    if options.symmetrize:
        bare = replace(bare, symmetrize=None, directed=False)
    takes = OBJECTIVES["directed"]
    arcs, values = _settled(arcs, bare, takes, split=True)
    pairs, directed = merged_pairs(arcs, values._replace(numbers=abs(values.numbers)), bare, takes)
    if pairs and not directed:
        arcs.notes.append("an undirected edge is an arc each way")
        pairs += pairs.reversed()
    matrix = sparse.csr_array((np.ones(len(pairs), bool), pairs.ends()), (len(arcs.names),) * 2)
    names, columns = arcs.names, arcs.attributes
    if options.largest_component and matrix.nnz:
        kept = _largest_component(matrix, arcs.notes).tolist()
        matrix, names = matrix[kept][:, kept], tuple(names[v] for v in kept)
        columns = {key: [column[v] for v in kept] for key, column in columns.items()}
    size = f"{counted(len(names), 'vertex', 'vertices')}, {counted(matrix.nnz, 'arc')}"
    return Digraph(matrix, names, title, _reading(arcs, size, options), columns)


def _settled(
    arcs: Arcs, options: ReadOptions, takes: Objective, split: bool
) -> tuple[Arcs, EdgeValues]:
    """The arcs with their final vertices, and their values."""
    check_size(len(arcs.names), len(arcs.tails), options)
    if options.relation is not None and not arcs.relations:
        raise InputError(f"it has no relations for {spelled(relation=...)} to choose from")
    if arcs.ends_only and arcs.sides is None and not arcs.matrix:
        arcs = _without_strays(_with_names_merged(arcs, options), options)
    if not takes.layered:
        refuse_layers(arcs, options)
    elif arcs.layers is None:
        if options.two_mode:
            raise InputError(f"{takes.name} takes no two-mode graph")
        arcs = layered(arcs, options)
    values = edge_values(arcs, options, signed=takes.negative and takes.arcs)
    if options.two_mode and arcs.ends_only and arcs.sides is None:
        arcs = ends_apart(arcs, values.numbers != 0, split)
    return arcs, values


def _with_names_merged(arcs: Arcs, options: ReadOptions) -> Arcs:
    ways = (
        f"{spelled(lookalikes='merge')} if they are one vertex",
        f"{spelled(lookalikes='keep')} if they are two",
    )
    if (firsts := first_alike(arcs.names, options.lookalikes, *ways)) is None:
        return arcs
    kept, number = np.unique(firsts, return_inverse=True)
    arcs.notes.append(f"{counted(len(firsts) - len(kept), 'other spelling')} of a name merged")
    names = tuple(arcs.names[v] for v in kept)
    return replace(arcs, names=names, tails=number[arcs.tails], heads=number[arcs.heads])


def _without_strays(arcs: Arcs, options: ReadOptions) -> Arcs:
    """A matrix that was melted into a list with its totals has them as a hub."""
    if ignored := set(options.ignored) - set(arcs.columns):
        kept = np.array([str(name) not in ignored for name in arcs.names])
        arcs, number = arcs.only(kept[arcs.tails] & kept[arcs.heads]), np.cumsum(kept) - 1
        names = tuple(compress(arcs.names, kept))
        arcs = replace(arcs, names=names, tails=number[arcs.tails], heads=number[arcs.heads])
    if arcs.columns and options.ignore != "none" and len(arcs.names) > 3:
        rows = np.bincount(arcs.tails, minlength=len(arcs.names))
        rows += np.bincount(arcs.heads, minlength=len(arcs.names))
        for name in compress(arcs.names, rows >= max(len(rows) / 4, 3)):
            if is_total(name):
                raise not_a_vertex(name, "is a hub, and named like totals", options)
    gaps = {"NA", "NaN", "nan"}.intersection(arcs.names) if options.ignore != "none" else set()
    if gaps and are_numerals({*arcs.names} - gaps):
        raise not_a_vertex(min(gaps), "may mark a missing id", options)
    return arcs


def _reading(arcs: Arcs, summary: str, options: ReadOptions) -> str:
    """The line on how the source was read."""
    return "; ".join(filter(None, [f"{arcs.format}, {summary}", *arcs.notes, options.flags()]))


def _largest_component(matrix: sparse.csr_array, notes: list[str]) -> Ints:
    """Its vertices, whatever the direction. Of equally large ones, the first that has an edge."""
    component = connected_components(matrix, directed=False)[1]
    sizes = np.bincount(component)
    sizes[np.setdiff1d(component, component[matrix.indices])] = 0
    largest = np.flatnonzero(component == sizes.argmax())
    if dropped := len(component) - len(largest):
        notes.append(f"{counted(dropped, 'vertex', 'vertices')} of other components dropped")
    return largest


def _summary(graph: Graph) -> str:
    parts = [counted(graph.nodes, "vertex", "vertices")]
    if graph.layers is not None:
        vertices, layers = (len(np.unique(numbers)) for numbers in graph.layers)
        parts = [f"{counted(vertices, 'vertex', 'vertices')} in {counted(layers, 'layer')}"]
    if graph.sides is not None:
        parts[-1] += f" ({np.count_nonzero(~graph.sides)} and {graph.sides.sum()} on two sides)"
    parts.append(counted(graph.edges, "arc" if graph.directed else "edge"))
    if graph.loops:
        parts[-1] += f" ({counted(graph.loops, 'loop')})"
    # An undirected loop is stored twice over. This spares `graph.weighted` its copy of every edge.
    doubled = 0 if graph.directed else graph.loops
    unit = graph.adjacency.nnz - doubled == np.count_nonzero(graph.adjacency.data == 1)
    unit = unit and np.count_nonzero(graph.adjacency.diagonal() == 2) == doubled
    parts.append("signed" if graph.signed else "unweighted" if unit else "weighted")
    if isolated := graph.nodes - len(graph.linked_vertices()):
        parts.append(f"{isolated} isolated")
    return ", ".join(parts)
