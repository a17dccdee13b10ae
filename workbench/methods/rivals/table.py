"""The rivals' names, apart from their code so that `workbench methods` imports nothing heavy."""

from functools import partial
from typing import NamedTuple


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
