"""The heuristics for modularity and the other pair objectives, and the refinements.

A heuristic is `(objective, rng, deadline, *, its own options) -> Outcome`, and a refinement is
`(objective, partition, deadline) -> Partition`. Neither is given an isolated vertex.
"""

from workbench.methods.catalog.entry import Function, Kind, Serves, entry


@entry(
    "chl",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Split each community optimally in two, as long as that raises Q",
    cost="an NP-hard problem per split",
    reference="Cafieri, Hansen and Liberti, Phys. Rev. E 83, 056105 (2011)",
    citations=("cafieri2011",),
    options={
        "splitter": "prover",
        "cohesion": None,
        "edges": "cut",
        "symmetry": "full",
        "square": None,
    },
)
def _chl() -> Function:
    from workbench.heuristics.divisive.chl import chl

    return chl


@entry(
    "cnm",
    Kind.HEURISTIC,
    Serves.PAIRS,
    summary="Repeatedly merge the two communities whose merge gains most",
    cost="O(m·d) for a dendrogram of depth d",
    reference="Clauset, Newman and Moore, Phys. Rev. E 70, 066111 (2004)",
    citations=("clauset2004",),
)
def _cnm() -> Function:
    from workbench.heuristics.agglomerative.cnm import cnm

    return cnm


@entry(
    "greedy",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Make the same merges as cnm, but find each by scanning every pair",
    cost="O((m + n)·n)",
    reference="Newman, Phys. Rev. E 69, 066133 (2004)",
    citations=("newman2004fast",),
)
def _greedy() -> Function:
    from workbench.heuristics.agglomerative.greedy import greedy

    return greedy


@entry(
    "msg",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Multistep greedy: make several of the best merges in each round",
    cost="about O(m·d·log n) for a dendrogram of depth d",
    reference="Schuetz and Caflisch, Phys. Rev. E 77, 046112 (2008)",
    citations=("schuetz2008",),
    options={"l": None, "mover": False},
)
def _msg() -> Function:
    from workbench.heuristics.agglomerative.msg import msg

    return msg


@entry(
    "spectral",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Split by the signs of the modularity matrix's leading eigenvector",
    cost="O(m) per Lanczos step",
    reference="Newman, PNAS 103, 8577 (2006)",
    citations=("newman2006",),
    options={"eigensolver": "lanczos", "max_steps": None},
)
def _spectral() -> Function:
    from workbench.heuristics.divisive.spectral import spectral

    return spectral


@entry(
    "spectral-kl",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Spectral, with Kernighan–Lin passes after each split",
    cost="that of spectral, and about O(m·log n) per pass",
    reference="Newman, PNAS 103, 8577 (2006)",
    citations=("newman2006", "kernighan1970"),
    options={"eigensolver": "lanczos", "max_steps": None},
)
def _spectral_kl() -> Function:
    from workbench.heuristics.divisive.spectral_kl import spectral_kl

    return spectral_kl


@entry(
    "girvan-newman",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Repeatedly remove the edge of highest betweenness",
    cost="O(n·m²)",
    reference="Newman and Girvan, Phys. Rev. E 69, 026113 (2004)",
    citations=("newman2004finding",),
)
def _girvan_newman() -> Function:
    from workbench.heuristics.divisive.girvan_newman import girvan_newman

    return girvan_newman


@entry(
    "kl-divisive",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Split by Kernighan–Lin passes from random halves",
    cost="about O(m·log n) per pass",
    reference="after Newman, PNAS 103, 8577 (2006)",
    citations=("newman2006", "kernighan1970"),
    stochastic=True,
)
def _kl_divisive() -> Function:
    from workbench.heuristics.divisive.kl_divisive import kl_divisive

    return kl_divisive


@entry(
    "extremal",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Extremal optimisation: split by moving the least fit vertices",
    cost="O(k·log n) to move a vertex of k neighbours",
    reference="Duch and Arenas, Phys. Rev. E 72, 027104 (2005)",
    citations=("duch2005",),
    stochastic=True,
    options={"tau": None, "patience": 1.0, "tries": 4},
)
def _extremal() -> Function:
    from workbench.heuristics.divisive.extremal import extremal

    return extremal


@entry(
    "donetti-munoz",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Cluster the vertices' coordinates in the Laplacian's first eigenvectors",
    cost="the eigenvectors, and O(n²·D) for each dimension D",
    reference="Donetti and Muñoz, J. Stat. Mech. P10012 (2004)",
    citations=("donetti2004",),
    options={"dimensions": 20, "linkage": "complete", "distance": "angle"},
)
def _donetti_munoz() -> Function:
    from workbench.heuristics.agglomerative.donetti_munoz import donetti_munoz

    return donetti_munoz


@entry(
    "louvain",
    Kind.HEURISTIC,
    Serves.PAIRS,
    summary="Move single vertices, contract the communities, and repeat",
    cost="O(m) per sweep",
    reference="Blondel, Guillaume, Lambiotte and Lefebvre, J. Stat. Mech. P10008 (2008)",
    citations=("blondel2008",),
    stochastic=True,
    options={"sweeps": 100},
)
def _louvain() -> Function:
    from workbench.heuristics.local_search.louvain import louvain

    return louvain


@entry(
    "leiden",
    Kind.HEURISTIC,
    Serves.PAIRS,
    summary="Louvain with a refinement that keeps communities connected, repeated until stable",
    cost="about O(m) per iteration",
    reference="Traag, Waltman and van Eck, Sci. Rep. 9, 5233 (2019)",
    citations=("traag2019",),
    stochastic=True,
    options={"iterations": 50, "theta": 0.01},
)
def _leiden() -> Function:
    from workbench.heuristics.local_search.leiden import leiden

    return leiden


@entry(
    "combo",
    Kind.HEURISTIC,
    Serves.PAIRS,
    summary="Repeatedly make the best split, merge or transfer of vertices",
    cost="a few Kernighan–Lin passes for each pair that a step changes",
    reference="Sobolevsky, Campari, Belyi and Ratti, Phys. Rev. E 90, 012811 (2014)",
    citations=("sobolevsky2014",),
    stochastic=True,
    options={"tries": 4},
)
def _combo() -> Function:
    from workbench.heuristics.local_search.combo import combo

    return combo


@entry(
    "memetic",
    Kind.HEURISTIC,
    Serves.PAIRS,
    summary="Evolve a population of Leiden runs; the strongest method here",
    cost="a few Leiden iterations per generation",
    reference="after Biedermann, Henzinger, Schulz and Schuster, SEA 2018",
    citations=("biedermann2018", "traag2019"),
    stochastic=True,
    options={"generations": 100, "population": 8, "anytime": False},
)
def _memetic() -> Function:
    from workbench.heuristics.local_search.memetic import memetic

    return memetic


@entry(
    "tabu",
    Kind.HEURISTIC,
    Serves.PAIRS,
    summary="Tabu search over single moves, meant for dense signed weights",
    cost="O(n) per move, and O(n²) memory",
    reference="after Palubeckis, Ostreika and Tomkevičius, Sci. World J. 2014, 353101",
    citations=("palubeckis2014",),
    stochastic=True,
    options={"walks": 20, "anytime": False},
)
def _tabu() -> Function:
    from workbench.heuristics.local_search.tabu import tabu

    return tabu


@entry(
    "multilevel",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Minimise a balanced edge cut, and keep the number of parts with the best Q",
    cost="about O(m) for each number of parts tried",
    reference="Karypis and Kumar, SIAM J. Sci. Comput. 20, 359 (1998)",
    citations=("karypis1998",),
    stochastic=True,
    options={"imbalance": 0.03, "matching": "heavy-edge", "initial": "greedy-growing"},
)
def _multilevel() -> Function:
    from workbench.heuristics.cuts.for_modularity.multilevel import multilevel

    return multilevel


@entry(
    "graclus",
    Kind.HEURISTIC,
    Serves.MODULARITY,
    summary="Minimise the normalised cut, and keep the number of parts with the best Q",
    cost="about O(m) for each number of parts tried",
    reference="Dhillon, Guan and Kulis, IEEE Trans. PAMI 29, 1944 (2007)",
    citations=("dhillon2007",),
    stochastic=True,
    options={"objective": "normalized-cut", "initial": "bisection"},
)
def _graclus() -> Function:
    from workbench.heuristics.cuts.for_modularity.graclus import graclus

    return graclus


@entry(
    "moves",
    Kind.REFINEMENT,
    Serves.PAIRS,
    summary="Move single vertices, lowest degree first, as long as that gains",
    cost="O(m) per sweep",
    reference="Schuetz and Caflisch, Phys. Rev. E 77, 046112 (2008)",
    citations=("schuetz2008",),
)
def _moves() -> Function:
    from workbench.heuristics.refinements.moves import moves

    return moves


@entry(
    "kl",
    Kind.REFINEMENT,
    Serves.PAIRS,
    summary="Kernighan–Lin passes that move vertices to other or new communities",
    cost="about O(Σ k²·log n) per pass, for degrees k",
    reference="after Kernighan and Lin, Bell Syst. Tech. J. 49, 291 (1970)",
    citations=("kernighan1970",),
)
def _kl() -> Function:
    from workbench.heuristics.refinements.kl import kl

    return kl


@entry(
    "exact",
    Kind.REFINEMENT,
    Serves.PAIRS,
    summary="Optimally split each community, and each union of two adjacent ones",
    cost="an NP-hard problem per split",
    reference="after Cafieri, Hansen and Liberti, Discrete Appl. Math. 163, 65 (2014)",
    citations=("cafieri2014",),
)
def _exact() -> Function:
    from workbench.heuristics.refinements.exact import exact

    return exact
