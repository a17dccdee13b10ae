"""Tables of edges and of vertices."""

import logging
from collections.abc import Iterator

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.spreadsheet import csv_cells, spreadsheet_safe
from workbench.instances.formats.writers.contents import Contents, refuse_texts
from workbench.instances.vertex_names import some_names

log = logging.getLogger("workbench")


def edge_table(contents: Contents) -> Iterator[str]:
    """Gephi's table of edges, with the community of each end in columns that Cytoscape imports."""
    ids, weighted = csv_cells(contents.ids, contents.verbatim), contents.graph.weighted
    changed = [name for name in contents.ids if spreadsheet_safe(name) != name]
    if changed and not contents.verbatim:
        log.warning(
            "a spreadsheet would run %s, so an apostrophe goes in front; --verbatim omits it",
            some_names(changed),
        )
    labels = [] if contents.partition is None else contents.partition.labels.tolist()
    yield (
        "Source,Target,Type"
        + ",Weight" * weighted
        + (",source_community,target_community" if labels else "")
    )
    for u, v, weight in contents.edges():
        row = f"{ids[u]},{ids[v]},{contents.edge_type.title()}" + f",{weight}" * weighted
        yield f"{row},{labels[u]},{labels[v]}" if labels else row


def vertex_table(contents: Contents) -> Iterator[str]:
    """Gephi's table of vertices."""
    yield ",".join(csv_cells(["Id", "Label", *contents.columns], contents.verbatim))
    cells = [csv_cells(texts, contents.verbatim) for texts in (contents.ids, contents.labels)]
    for kind, texts in contents.columns.values():
        cells.append(csv_cells((t or "" for t in texts), contents.verbatim or kind != "string"))
    yield from map(",".join, zip(*cells, strict=True))


def edge_list(contents: Contents) -> Iterator[str]:
    """Two ids and any weight on each line, between spaces."""
    if contents.partition is not None:
        raise InputError("an edge list cannot hold communities; write GraphML, GEXF or CSV instead")
    ids, weighted = contents.ids, contents.graph.weighted
    refuse_texts(ids, r"""[\s,;|#"]|^[%*<{\[]""", "an edge list", "GraphML, GEXF or CSV")
    # SNAP's heading, so that no reader need guess at a matrix, a header or timestamps.
    if contents.graph.directed:
        yield "# Directed graph"
    yield f"# Nodes: {len(contents.graph.linked_vertices())} Edges: {contents.graph.edges}"
    yield "# source target" + " weight" * weighted
    for u, v, weight in contents.edges():
        yield f"{ids[u]} {ids[v]} {weight}" if weighted else f"{ids[u]} {ids[v]}"


def warn_of_lone_vertices(contents: Contents, remedy: str = "GraphML and GEXF keep them") -> None:
    """Say which vertices a table of edges leaves out."""
    lone = np.setdiff1d(np.arange(contents.graph.nodes), contents.graph.linked_vertices())
    if len(lone):
        names = some_names([contents.ids[v] for v in lone])
        log.warning("a table of edges leaves out isolated vertices (%s); %s", names, remedy)
