"""The one place where listed pairs become a graph, of the kind that an objective takes."""

import logging
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.digraph import Digraph
from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import NO_EDGES, Arcs, Doubt, counted, shown
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.merging import merged_pairs
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.sides import attributes_with_sides, ends_apart, sides_of
from workbench.instances.formats.tables.totals import is_total
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY, OBJECTIVES
from workbench.instances.objectives.objective import Objective
from workbench.instances.runtime.arrays import Ints

log = logging.getLogger("workbench")


def to_graph(
    arcs: Arcs, options: ReadOptions, title: str, origin: str, objective: Objective = MODULARITY
) -> Graph:
    """Apply the rules and the options. Warnings call the source `origin`."""
    arcs, notes = _checked(arcs, options)
    takes = replace(objective, sides=objective.sides or bool(options.two_mode))
    pairs, directed = merged_pairs(arcs, options, takes, notes)
    if not pairs:
        raise InputError(NO_EDGES)
    if abs(pairs.weights).max() > np.finfo(float).max / (2 * len(pairs)):
        raise InputError("the weights are too large to add up; divide them by a constant")
    if not takes.weights and (pairs.weights != 1).any():
        raise InputError(
            f"{takes.name} takes no weights; give --unweighted, or --objective clique-partitioning"
        )
    graph = Graph.from_edges(arcs.names, *pairs.ends(), pairs.weights, title, directed)
    if takes.sides:
        graph = replace(graph, attributes=arcs.attributes, sides=sides_of(arcs, pairs, notes))
    else:
        graph = replace(graph, attributes=attributes_with_sides(arcs))
    notes += _doubts_on_totals(graph)
    if options.largest_component:
        graph = graph.subgraph(_largest_component(graph.adjacency, notes))
    return replace(
        graph, reading=_reading(f"{arcs.format}, {_summary(graph)}", notes, options, origin)
    )


def to_digraph(arcs: Arcs, options: ReadOptions, title: str, origin: str) -> Digraph:
    """The arcs that the objective `directed` reads, without weights or loops. There may be none."""
    arcs, notes = _checked(arcs, options)
    bare = replace(options, unweighted=options.weight is None, drop_loops=True, repeats="max")
    if options.symmetrize:
        bare = replace(bare, symmetrize=None, directed=False)
    pairs, directed = merged_pairs(arcs, bare, OBJECTIVES["directed"], notes)
    if pairs and not directed:
        notes.append("an undirected edge is an arc each way")
        pairs += pairs.reversed()
    matrix = sparse.csr_array((np.ones(len(pairs), bool), pairs.ends()), (len(arcs.names),) * 2)
    names, columns = arcs.names, arcs.attributes
    if options.largest_component and matrix.nnz:
        kept = _largest_component(matrix, notes).tolist()
        matrix, names = matrix[kept][:, kept], tuple(names[v] for v in kept)
        columns = {key: [column[v] for v in kept] for key, column in columns.items()}
    size = f"{counted(len(names), 'vertex', 'vertices')}, {counted(matrix.nnz, 'arc')}"
    reading = _reading(f"{arcs.format}, {size}", notes, options, origin)
    return Digraph(matrix, names, title, reading, columns)


def _checked(arcs: Arcs, options: ReadOptions) -> tuple[Arcs, list[str]]:
    """The arcs with the vertices that the options give them, and the notes so far."""
    check_size(len(arcs.names), len(arcs.tails), options)
    if options.relation is not None and not arcs.relations:
        raise InputError("it has no relations for --relation to choose from")
    if options.two_mode and arcs.ends_only and arcs.sides is None:
        arcs = ends_apart(arcs)
    return arcs, list(arcs.notes)


def _doubts_on_totals(graph: Graph) -> list[str]:
    """Totals that stand first in a matrix, or as rows of an edge list, pass for a hub."""
    ties = np.diff(graph.adjacency.indptr)
    busiest = np.flatnonzero(ties >= max(ties.max(), graph.nodes / 2))
    hubs = [graph.names[v] for v in busiest.tolist()]
    doubt = "is joined to most vertices and named like a row of totals; if it is one, delete it"
    return [Doubt(f"{shown(name)} {doubt}") for name in hubs if graph.nodes > 3 and is_total(name)]


def _reading(summary: str, notes: list[str], options: ReadOptions, origin: str) -> str:
    """The line on how the source was read. Each doubt in it is also a warning."""
    for note in notes:
        if isinstance(note, Doubt):
            log.warning("%s: %s", origin, note)
    return "; ".join(filter(None, [summary, *notes, options.flags()]))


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
