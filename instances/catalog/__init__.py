"""The named networks: what they are, where they come from, and what has been published on them.

Loading one is left to `loading`, so that listing them needs no NumPy.
"""

from workbench.instances.catalog.figures import Published, published, published_optimum
from workbench.instances.catalog.groups import COLLECTIONS, GROUPS, group
from workbench.instances.catalog.listing import (
    BUILT_IN,
    DEFAULT_GRAPHS,
    CatalogEntry,
    all_names,
    entries,
    entry,
    names,
)

__all__ = [
    "BUILT_IN",
    "COLLECTIONS",
    "DEFAULT_GRAPHS",
    "GROUPS",
    "CatalogEntry",
    "Published",
    "all_names",
    "entries",
    "entry",
    "group",
    "names",
    "published",
    "published_optimum",
]
