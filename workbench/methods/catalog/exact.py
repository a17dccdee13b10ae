"""The exact methods for modularity and the other pair objectives.

Each is `(objective, deadline, start) -> Outcome`, with keywords for the options that it takes.
"""

from workbench.methods.catalog.entry import Function, Kind, Serves, entry

COMPARED = ("prover", "enumerate", "dp", "xtp", "pairs")
"""Those that a study runs if it names none."""
OF_A_SOLVER = ("solver", "solver_options", "log", "warm_start")


@entry(
    "prover",
    Kind.EXACT,
    Serves.PAIRS,
    summary="Branch and bound on a semidefinite relaxation",
    citations=("agarwal2008", "groetschel1990", "wen2010"),
    takes=(
        *("gap", "max_communities", "together", "apart"),
        *("certificate", "all_optima", "checkpoint", "scheduler"),
    ),
)
def _prover() -> Function:
    from workbench.models.prover.prove import prove

    return prove


@entry(
    "enumerate",
    Kind.EXACT,
    Serves.PAIRS,
    summary="Try all Bell(n) partitions",
    takes=("all_optima",),
    most_vertices=13,
)
def _enumerate() -> Function:
    from workbench.models.exhaustive.enumeration import solve_by_enumeration

    return solve_by_enumeration


@entry(
    "dp",
    Kind.EXACT,
    Serves.PAIRS,
    summary="Dynamic programming over subsets",
    takes=("all_optima",),
    most_vertices=18,
)
def _dp() -> Function:
    from workbench.models.exhaustive.subset_dp import solve_by_dp

    return solve_by_dp


@entry(
    "xtp",
    Kind.EXACT,
    Serves.MODULARITY,
    summary="The Xu–Tsoka–Papageorgiou MIQP on HiGHS",
    citations=("xu2007",),
    takes=("modules", "cohesion", "max_communities", "symmetry", "square", *OF_A_SOLVER),
    most_edges=100,
)
def _xtp() -> Function:
    from workbench.models.mip.drivers.xtp import solve_xtp

    return solve_xtp


@entry(
    "bipartition",
    Kind.EXACT,
    Serves.MODULARITY,
    summary="The best two communities, by the Cafieri–Hansen–Liberti MIQP",
    citations=("cafieri2011",),
    takes=("edges", "symmetry", "square", *OF_A_SOLVER),
)
def _bipartition() -> Function:
    from workbench.models.mip.drivers.bipartition import solve_bipartition

    return solve_bipartition


@entry(
    "pairs",
    Kind.EXACT,
    Serves.PAIRS,
    summary="The pair formulation on HiGHS, with triangle and star cuts",
    citations=("groetschel1989",),
    takes=("all_optima", "rows", *OF_A_SOLVER),
    most_vertices=120,
)
def _pairs() -> Function:
    from workbench.models.mip.drivers.pairs import solve_pairs

    return solve_pairs
