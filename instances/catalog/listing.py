"""The catalog's entries: the networks for modularity, and the benchmarks for other objectives.

A network is a row of `networks.csv`. A benchmark instance is a row of `benchmarks.csv`, and what it
shares with others from the same place is a row of `origins.csv`.
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from workbench.instances.errors import unknown_name

HOST = "https://raw.githubusercontent.com"

FROM_NETWORKX = {
    "florentine": "florentine_families_graph",
    "davis": "davis_southern_women_graph",
    "karate": "karate_club_graph",
    "lesmis": "les_miserables_graph",
    "lesmis_weighted": "les_miserables_graph",
}

"""The names that need no download."""

SMALL_EXAMPLES = {
    "two_triangles": "1-2 1-3 2-3 3-4 4-5 4-6 5-6",
    "greedy_trap": "1-4 1-8 1-9 1-10 2-5 3-6 4-5 4-10 5-6 5-7 6-7 6-10 7-8 7-9",
}
"""Graphs made for the workbench, by their edges. They are small enough to enumerate."""

DEFAULT_GRAPHS = (*SMALL_EXAMPLES, *FROM_NETWORKX)
"""What `compare` takes when it is given no graph."""


@dataclass(frozen=True)
class Source:
    """A pinned file, and the `ReadOptions` that make it the graph of the literature.

    The `url` may be that of a zip archive which holds the file. It is empty if there is none.
    """

    file: str
    url: str
    sha256: str
    options: Mapping[str, Any]


@dataclass(frozen=True)
class CatalogEntry:
    """A named network. One that is built in has no `source`.

    Attributes:
        objective: The one that it is read for.
        group: For a benchmark instance or a small example, the one group that has it.
    """

    name: str
    nodes: int
    edges: int
    weighted: bool
    credit: str
    terms: str
    source: Source | None
    objective: str = "modularity"
    group: str | None = None

    @property
    def built_in(self) -> bool:
        """Whether it loads without a download."""
        return self.source is None


def entries() -> list[CatalogEntry]:
    """The networks for modularity, smallest first."""
    return [entry(name) for name in names()]


def names() -> list[str]:
    """The names of the networks for modularity, smallest first."""
    return list(by_name("networks.csv"))


def all_names() -> list[str]:
    """Every name that loads: the networks, the small examples and the benchmark instances."""
    return [*names(), *SMALL_EXAMPLES, *by_name("benchmarks.csv")]


def entry(name: str) -> CatalogEntry:
    """The entry of that name."""
    if name in SMALL_EXAMPLES:
        return _example(name)
    if row := by_name("networks.csv").get(name):
        return _network(row)
    if row := by_name("benchmarks.csv").get(name):
        return _benchmark(row)
    raise unknown_name("network", name, get_close_matches(name, all_names()) or names())


def is_archive(address: str) -> bool:
    """Whether what is there holds a network's file, and is not that file."""
    return address.lower().endswith(".zip")


def example_edges(name: str) -> list[list[int]]:
    """The edges of a small example, whose vertices count from 1."""
    return [[int(end) for end in edge.split("-")] for edge in SMALL_EXAMPLES[name].split()]


def _example(name: str) -> CatalogEntry:
    edges = example_edges(name)
    nodes, credit = max(map(max, edges)), "made for the workbench"
    return CatalogEntry(name, nodes, len(edges), False, credit, "built in", None, group="examples")


def _benchmark(row: dict[str, str]) -> CatalogEntry:
    origin = by_name("origins.csv")[row["origin"]]
    path = origin["place"] if is_archive(origin["place"]) else origin["place"] + row["file"]
    options = {
        "format": origin["format"] or None,
        "two_mode": origin["objective"] == "bipartite" or None,
        **dict.fromkeys(row["switches"].split(), True),
    }
    url = _address(origin, path) if origin["repository"] else ""
    return CatalogEntry(
        row["name"],
        int(row["nodes"]),
        int(row["edges"]),
        row["weighted"] == "yes",
        origin["credit"],
        origin["terms"],
        Source(f"{origin['group']}/{row['file']}", url, row["sha256"], options),
        origin["objective"],
        origin["group"],
    )


def _network(row: dict[str, str]) -> CatalogEntry:
    return CatalogEntry(
        row["name"],
        int(row["nodes"]),
        int(row["edges"]),
        row["weighted"] == "yes",
        row["credit"],
        row["terms"],
        None if row["name"] in FROM_NETWORKX else _source(row),
    )


def _source(row: dict[str, str]) -> Source:
    options = {
        "format": row["format"],
        "unweighted": row["weighted"] != "yes",
        "weight": row["weight"] or None,
        "symmetrize": row["symmetrize"] or None,
        "drop_loops": row["drop_loops"] == "yes" or None,
        "largest_component": row["largest_component"] == "yes",
    }
    return Source(row["file"], _address(row, row["path"]), row["sha256"], options)


def _address(row: dict[str, str], path: str) -> str:
    return f"{HOST}/{row['repository']}/{row['commit']}/{quote(path)}"


@cache
def table(file: str) -> list[dict[str, str]]:
    """The rows of a CSV file that is installed with the catalog, by column name."""
    with files("workbench.instances.catalog").joinpath(file).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@cache
def by_name(file: str) -> dict[str, dict[str, str]]:
    """The same rows, by their column `name`."""
    return {row["name"]: row for row in table(file)}
