"""The heuristics for the cut objectives.

Each is `(objective, rng, deadline, *, its own options) -> Outcome`, for a `CutObjective`. Isolated
vertices stay in, since they count towards sizes.
"""

from functools import partial

from workbench.methods.catalog.entry import Entry

_Cut = partial(Entry, kind="cut")

HEURISTICS = (
    _Cut(
        "multilevel",
        "heuristics.cuts.multilevel:multilevel",
        "Coarsen by matchings, bisect recursively, and refine at each level",
        cost="about O(m) for a given number of parts",
        reference="Karypis and Kumar, SIAM J. Sci. Comput. 20, 359 (1998)",
        citations=("karypis1998",),
        stochastic=True,
        options={"matching": "heavy-edge", "initial": "greedy-growing", "tries": 1},
    ),
    _Cut(
        "graclus",
        "heuristics.cuts.graclus:graclus",
        "Multilevel, refined by weighted kernel k-means and local search",
        cost="about O(m) for a given number of parts",
        reference="Dhillon, Guan and Kulis, IEEE Trans. PAMI 29, 1944 (2007)",
        citations=("dhillon2007",),
        stochastic=True,
        own_objective="normalized-cut",
        options={"matching": "heavy-edge", "initial": None, "chain": 20, "tries": 1},
    ),
    _Cut(
        "kl-swap",
        "heuristics.cuts.kl_swap:kl_swap",
        "Swap pairs of vertices between random parts of fixed sizes",
        cost="about O(m·log n) per pass",
        reference="Kernighan and Lin, Bell Syst. Tech. J. 49, 291 (1970)",
        citations=("kernighan1970",),
        stochastic=True,
        options={"tries": 1},
    ),
    _Cut(
        "fiedler",
        "heuristics.cuts.fiedler:fiedler",
        "Sort by the Laplacian's second eigenvector, and cut at the given size",
        cost="one eigenvector",
        reference="Fiedler, Czech. Math. J. 23, 298 (1973)",
        citations=("fiedler1973",),
        bisects=True,
    ),
    _Cut(
        "sweep",
        "heuristics.cuts.sweep:sweep",
        "Sort by the second eigenvector, and take the best cut, with Cheeger's bounds",
        cost="one eigenvector",
        reference="Shi and Malik, IEEE Trans. PAMI 22, 888 (2000)",
        citations=("shi2000",),
        bisects=True,
        own_objective="conductance",
        objectives=("ratio-cut", "normalized-cut", "ratio-association", "conductance"),
    ),
    _Cut(
        "mincut",
        "heuristics.cuts.mincut:mincut",
        "The global minimum cut, whatever the sizes",
        cost="O(m·log n) per round; usually a few rounds, and n at worst",
        reference="Nagamochi, Ono and Ibaraki, Math. Program. 67, 325 (1994)",
        citations=("nagamochi1994",),
        balances=False,
        bisects=True,
    ),
)
