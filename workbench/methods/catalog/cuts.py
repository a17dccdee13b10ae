"""The methods for the cut objectives.

A heuristic is `(problem, rng, deadline, *, its own options) -> Outcome`, and an exact method is
`(problem, deadline, start) -> Outcome`. Isolated vertices stay in, since they count towards sizes.
"""

from workbench.methods.catalog.entry import Function, Kind, Serves, entry


@entry(
    "multilevel",
    Kind.HEURISTIC,
    Serves.CUTS,
    summary="Coarsen by matchings, bisect recursively, and refine at each level",
    cost="about O(m) for a given number of parts",
    reference="Karypis and Kumar, SIAM J. Sci. Comput. 20, 359 (1998)",
    citations=("karypis1998",),
    stochastic=True,
    options={"matching": "heavy-edge", "initial": "greedy-growing", "tries": 1},
)
def _multilevel() -> Function:
    from workbench.heuristics.cuts.multilevel import multilevel

    return multilevel


@entry(
    "graclus",
    Kind.HEURISTIC,
    Serves.CUTS,
    summary="Multilevel, refined by weighted kernel k-means and local search",
    cost="about O(m) for a given number of parts",
    reference="Dhillon, Guan and Kulis, IEEE Trans. PAMI 29, 1944 (2007)",
    citations=("dhillon2007",),
    stochastic=True,
    own_objective="normalized-cut",
    options={"matching": "heavy-edge", "initial": None, "chain": 20, "tries": 1},
)
def _graclus() -> Function:
    from workbench.heuristics.cuts.graclus import graclus

    return graclus


@entry(
    "kl-swap",
    Kind.HEURISTIC,
    Serves.CUTS,
    summary="Swap pairs of vertices between random parts of fixed sizes",
    cost="about O(m·log n) per pass",
    reference="Kernighan and Lin, Bell Syst. Tech. J. 49, 291 (1970)",
    citations=("kernighan1970",),
    stochastic=True,
    options={"tries": 1},
)
def _kl_swap() -> Function:
    from workbench.heuristics.cuts.kl_swap import kl_swap

    return kl_swap


@entry(
    "fiedler",
    Kind.HEURISTIC,
    Serves.CUTS,
    summary="Sort by the Laplacian's second eigenvector, and cut at the given size",
    cost="one eigenvector",
    reference="Fiedler, Czech. Math. J. 23, 298 (1973)",
    citations=("fiedler1973",),
    bisects=True,
)
def _fiedler() -> Function:
    from workbench.heuristics.cuts.fiedler import fiedler

    return fiedler


@entry(
    "sweep",
    Kind.HEURISTIC,
    Serves.CUTS,
    summary="Sort by the second eigenvector, and take the best cut, with Cheeger's bounds",
    cost="one eigenvector",
    reference="Shi and Malik, IEEE Trans. PAMI 22, 888 (2000)",
    citations=("shi2000",),
    bisects=True,
    own_objective="conductance",
)
def _sweep() -> Function:
    from workbench.heuristics.cuts.sweep import sweep

    return sweep


@entry(
    "mincut",
    Kind.HEURISTIC,
    Serves.CUTS,
    summary="The global minimum cut, whatever the sizes",
    cost="O(m·log n) per round; usually a few rounds, and n at worst",
    reference="Nagamochi, Ono and Ibaraki, Math. Program. 67, 325 (1994)",
    citations=("nagamochi1994",),
    bisects=True,
)
def _mincut() -> Function:
    from workbench.heuristics.cuts.mincut import mincut

    return mincut


@entry("enumerate", Kind.EXACT, Serves.CUTS, "Try every partition, for any objective")
def _enumerate() -> Function:
    from workbench.models.exhaustive.cut_enumeration import solve

    return solve


@entry("mip", Kind.EXACT, Serves.CUTS, "The edge cut at given sizes, as a MIP on HiGHS")
def _mip() -> Function:
    from workbench.models.mip.drivers.cuts import solve

    return solve
