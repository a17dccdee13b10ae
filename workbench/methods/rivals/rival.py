"""The rivals' names, finding one without importing its library, and loading that."""

import importlib
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from typing import NamedTuple

from workbench.execution.watch import watched
from workbench.instances.errors import InputError
from workbench.instances.objectives.objective import Objective
from workbench.methods.user.functions import IMPORT_SECONDS, Addressed, UserFunction, user_code
from workbench.methods.user.sources import checksum_of


class Library(NamedTuple):
    """The module here that calls it, the packages that it needs, and its key in the references."""

    module: str
    packages: tuple[str, ...]
    citation: str


class RivalEntry(NamedTuple):
    """A method of a library.

    Attributes:
        function: Its name in the library's module here.
        objectives: Those that it serves.
        told: Whether the function takes the objective's name before the graph. As a keyword,
            that would pass for an option of the method.
    """

    library: Library
    function: str
    summary: str
    citation: str
    objectives: tuple[str, ...] = ("modularity",)
    told: bool = False


_IGRAPH = partial(RivalEntry, Library("of_igraph", ("igraph",), "csardi2006"))
_NETWORKX = partial(RivalEntry, Library("of_networkx", ("networkx",), "hagberg2008"))
_LEIDENALG = partial(RivalEntry, Library("of_leidenalg", ("leidenalg", "igraph"), "traag2019"))
_INFOMAP = partial(RivalEntry, Library("of_infomap", ("infomap",), "rosvall2008"))
_FOR_INFOMAP = ("modularity", "map-equation")
_WITH_ARCS = ("modularity", "directed")
_ALL = (
    *(*_WITH_ARCS, "bipartite", "signed", "signed-asymmetric", "multilayer", "potts"),
    *("clique-partitioning", "frustration", "cluster-editing"),
)

RIVALS = {
    "igraph-leiden": _IGRAPH("leiden", "Leiden", "traag2019", (*_WITH_ARCS, "potts"), told=True),
    "igraph-louvain": _IGRAPH("louvain", "Louvain, there called multilevel", "blondel2008"),
    "igraph-fastgreedy": _IGRAPH("fastgreedy", "Clauset, Newman and Moore", "clauset2004"),
    "igraph-leading-eigenvector": _IGRAPH("eigenvector", "Newman's spectral splits", "newman2006"),
    "igraph-edge-betweenness": _IGRAPH("betweenness", "Girvan and Newman", "newman2004finding"),
    "igraph-walktrap": _IGRAPH("walktrap", "Merging by short random walks", "pons2006"),
    "igraph-infomap": _IGRAPH("infomap", "The map equation", "rosvall2008", _WITH_ARCS),
    "igraph-label-propagation": _IGRAPH("propagation", "Label propagation", "raghavan2007"),
    "networkx-louvain": _NETWORKX("louvain", "Louvain", "blondel2008", _WITH_ARCS),
    "networkx-greedy": _NETWORKX("greedy", "Clauset, Newman and Moore", "clauset2004", _WITH_ARCS),
    "networkx-label-propagation": _NETWORKX("propagation", "Label propagation", "raghavan2007"),
    "infomap": _INFOMAP("two_level", "Two levels, by its authors", "rosvall2008", _FOR_INFOMAP),
    "leidenalg": _LEIDENALG("leiden", "Leiden, by its authors", "traag2019", _ALL, told=True),
}


@dataclass(frozen=True, kw_only=True)
class Rival(Addressed):
    """A method's `code`. It is run, timed and killed like a user's function.

    Attributes:
        version: That of each package that it needs. The checksum covers them.
    """

    objective: str
    version: str
    citations: tuple[str, ...]

    def load(self) -> UserFunction:
        """Import its library."""
        entry = RIVALS[self.name]
        with watched(IMPORT_SECONDS, foreign=True), user_code(self.name):
            function = getattr(importlib.import_module(self.place), entry.function)
        return partial(function, self.objective) if entry.told else function


def find_rival(name: str, objective: Objective) -> Rival | None:
    """None if no rival has that name. One that is missing or does not suit is an InputError."""
    if (entry := RIVALS.get(name)) is None:
        return None
    if objective.name not in entry.objectives:
        raise InputError(
            f"{name} works only with {', '.join(entry.objectives)}; not with {objective.name}"
        )
    module, packages, citation = entry.library
    try:
        version = ", ".join(f"{package} {metadata.version(package)}" for package in packages)
    except metadata.PackageNotFoundError as error:
        raise InputError(f"{name} is not installed; run: pip install {packages[0]}") from error
    return Rival(
        f"{__package__}.{module}",
        name,
        checksum_of({"version": version.encode()}),
        objective=objective.name,
        version=version,
        citations=tuple(dict.fromkeys([entry.citation, citation])),
    )
