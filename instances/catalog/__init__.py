from workbench.instances.catalog.figures import published, published_optimum
from workbench.instances.catalog.groups import COLLECTIONS, group
from workbench.instances.catalog.listing import DEFAULT_GRAPHS, all_names, entries, entry, names

__all__ = [
    "COLLECTIONS",
    "DEFAULT_GRAPHS",
    "all_names",
    "entries",
    "entry",
    "group",
    "names",
    "published",
    "published_optimum",
]
