"""The literature's optimum, for a graph that is the very one that the literature used."""

from workbench.instances import catalog
from workbench.instances.catalog.download import at_hand
from workbench.instances.catalog.loading import load_named
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.objective import Objective


def published_optimum_of(graph: Graph, objective: Objective) -> float | None:
    """A title proves nothing: a user's file may share it, and read options alter the graph."""
    value = catalog.published_optimum(graph.title, objective.name)
    if value is None or objective.resolution != 1:
        return None
    source = catalog.entry(graph.title).source
    if source is not None and not at_hand(source):  # it would be, had this graph come from it
        return None
    try:
        original = load(load_named(graph.title), objective=objective.name)
        return value if original.fingerprint == graph.fingerprint else None
    except InputError:  # the catalog's copy is unreadable, so this graph did not come from it
        return None
