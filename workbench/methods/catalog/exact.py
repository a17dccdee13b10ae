"""The exact methods. Each is `(problem, options, deadline, *, its variants) -> Outcome`."""

from functools import partial
from typing import TYPE_CHECKING

from workbench.methods.catalog.entry import ONLY_MODULARITY, Entry

if TYPE_CHECKING:
    from workbench.instances.problem import Problem

CONSTRAINTS = (
    *("min_size", "max_size", "min_communities", "max_communities"),
    *("connected", "together", "apart"),
)
LISTING = ("all_optima", "within")
OF_A_SOLVER = ("solver", "solver_options", "log", "warm_start", "root_only")


def _over_vertices(most: int, problem: "Problem") -> str | None:
    vertices = len(problem.graph.linked_vertices())
    return f"{vertices} vertices; practical up to {most}" if vertices > most else None


def _over_edges(most: int, problem: "Problem") -> str | None:
    edges = problem.graph.edges
    return f"{edges} edges; practical up to {most}" if edges > most else None


def _too_many_partitions(problem: "Problem") -> str | None:
    from workbench.methods.exact.cuts import too_many_partitions

    return too_many_partitions(problem)


def _too_many_edges(problem: "Problem") -> str | None:
    edges, parts = problem.graph.edges, problem.objective.parameters["parts"]
    most = {2: 450, 3: 160, 4: 100}.get(parts, 50)
    return f"{edges} edges in {parts} parts; practical up to {most}" if edges > most else None


PROVER = Entry(
    "prover",
    "methods.exact.prover:solve",
    "Branch and bound on a semidefinite relaxation",
    citations=("agarwal2008", "groetschel1990", "wen2010"),
    takes=(*CONSTRAINTS, "start", "gap", "certificate", "checkpoint", "scheduler", *LISTING),
)
ENUMERATE = Entry(
    "enumerate",
    "methods.exact.exhaustive:enumerate_partitions",
    "Try all Bell(n) partitions",
    takes=(*CONSTRAINTS, "start", *LISTING),
    impractical=partial(_over_vertices, 13),
)
DP = Entry(
    "dp",
    "methods.exact.exhaustive:dp",
    "Dynamic programming over subsets",
    takes=(*CONSTRAINTS, "start", *LISTING),
    impractical=partial(_over_vertices, 18),
)
XTP = Entry(
    "xtp",
    "methods.exact.formulations:xtp",
    "The Xu–Tsoka–Papageorgiou MIQP on HiGHS",
    objectives=ONLY_MODULARITY,
    citations=("xu2007",),
    takes=(*CONSTRAINTS, "cohesion", "start", "modules", "symmetry", "square", *OF_A_SOLVER),
    impractical=partial(_over_edges, 100),
)
BIPARTITION = Entry(
    "bipartition",
    "methods.exact.formulations:bipartition",
    "The best two communities, by the Cafieri–Hansen–Liberti MIQP",
    objectives=ONLY_MODULARITY,
    citations=("cafieri2011",),
    takes=("start", "edges", "symmetry", "square", *OF_A_SOLVER),
)
PAIRS = Entry(
    "pairs",
    "methods.exact.formulations:pairs",
    "The pair formulation on HiGHS, with triangle and star cuts",
    citations=("groetschel1989",),
    takes=(*CONSTRAINTS, "start", "rows", *LISTING, *OF_A_SOLVER),
    impractical=partial(_over_vertices, 120),
)
OWN_MODEL = Entry(
    "your own model",
    "methods.exact.users_model:solve",
    "A Pyomo model that a user's function builds, or a bound that it computes",
    takes=(*CONSTRAINTS, "modules", *OF_A_SOLVER),
)

ANY_CUT = Entry("exact", "", "The optimum, by enumerate or by mip, whichever suits", kind="cut")
ENUMERATE_CUTS = Entry(
    "enumerate",
    "methods.exact.cuts:enumerate_cuts",
    "Try every partition, for any objective",
    kind="cut",
    impractical=_too_many_partitions,
)
CUT_MIP = Entry(
    "mip",
    "methods.exact.formulations:edge_cut",
    "The edge cut at given sizes, as a MIP on HiGHS",
    kind="cut",
    objectives=("edge-cut",),
    impractical=_too_many_edges,
)

EXACT = (PROVER, ENUMERATE, DP, XTP, BIPARTITION, PAIRS, ANY_CUT, ENUMERATE_CUTS, CUT_MIP)
GENERAL = {"pairs": PROVER, "cut": ANY_CUT}
"""What `auto` stands for in a study, by the kind of objective."""
COMPARED = {"pairs": (PROVER, ENUMERATE, DP, XTP, PAIRS), "cut": (ENUMERATE_CUTS, CUT_MIP)}
"""Those that a study runs if it names none."""
