"""`info`: a graph, as it was read."""

from workbench.cli import flags
from workbench.cli.console import print_fields, print_json


def info(
    source: flags.GraphSource,
    objective: flags.ObjectiveName = "modularity",
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Describe a graph, to check that it was read as you meant.

    Example:
      workbench info my.gml --largest-component
    """
    graph = flags.read_graph(source, reading, objective)
    fields = {
        "instance": graph.title,
        "nodes": graph.nodes,
        "edges": graph.edges,
        "loops": graph.loops,
        "weighted": graph.weighted,
        "directed": graph.directed,
        "signed": graph.signed,
        "two_mode": graph.sides is not None,
        "total_weight": float(graph.edge_list()[2].sum()),
        "components": int(graph.components().max()) + 1,
        "isolated": graph.nodes - len(graph.linked_vertices()),
        "fingerprint": graph.fingerprint,
    }
    if as_json:
        print_json({**fields, "attributes": list(graph.attributes), "reading": graph.reading})
    else:
        print_fields({**fields, "attributes": ", ".join(graph.attributes) or None})
