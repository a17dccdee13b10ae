"""Sets of named networks that a study can ask for at once."""

from collections.abc import Callable

from workbench.instances.catalog.figures import published, published_optimum
from workbench.instances.catalog.listing import CatalogEntry, all_names, entries, entry
from workbench.instances.errors import unknown_name

NETWORK_GROUPS: dict[str, Callable[[CatalogEntry], bool]] = {
    "built-in": lambda one: one.built_in,
    "chl": lambda one: any(row.method == "divisive CHL" for row in published(one.name)),
    "published-optimum": lambda one: published_optimum(one.name) is not None,
    "small": lambda one: one.nodes <= 200,
    "medium": lambda one: 200 < one.nodes <= 2_000,
    "large": lambda one: one.nodes > 2_000,
    "all": lambda one: True,
}
"""These choose among the networks for modularity."""

COLLECTIONS = (
    "examples",
    "pace2021",
    "cplib",
    "two-mode",
    "pollination",
    "directed",
    "signed",
    "multilayer",
    "citation",
)
"""Each other entry is in one of these."""


def group(name: str) -> list[str]:
    """The names of the group's networks, smallest first."""
    if name in NETWORK_GROUPS:
        return [one.name for one in entries() if NETWORK_GROUPS[name](one)]
    if name in COLLECTIONS:
        return [member for member in all_names() if entry(member).group == name]
    raise unknown_name("group", name, [*NETWORK_GROUPS, *COLLECTIONS])
