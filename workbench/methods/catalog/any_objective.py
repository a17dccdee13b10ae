"""The methods for sums over communities, and for any function of a partition."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from workbench.methods.catalog import heuristics
from workbench.methods.catalog.entry import Entry
from workbench.methods.catalog.exact import CONSTRAINTS

if TYPE_CHECKING:
    from workbench.instances.problem import Problem

KINDS = ("communities", "partition")


def _namesake(module: str, name: str, summary: str, *options: str) -> Entry:
    """The local search of this name for sums over pairs, with some of its options."""
    entry = next(each for each in heuristics.HEURISTICS if each.name == name)
    return replace(
        entry,
        address=f"heuristics.any_objective.{module}:{name}",
        summary=summary,
        kind="communities",
        constrained="",
        cost="",
        options={key: entry.options[key] for key in options},
    )


def _over(most: int, problem: "Problem") -> str | None:
    vertices = problem.graph.nodes
    return f"{vertices} vertices; practical up to {most}" if vertices > most else None


PLAIN = Entry(
    "plain",
    "heuristics.any_objective.plain:plain",
    "Move vertices and merge communities, scoring every candidate afresh",
    kind="partition",
    constrained="heuristics.any_objective.plain:limited",
    cost="about m calls of the objective per sweep",
    stochastic=True,
    options={"kicks": 20},
)
HEURISTICS = (
    _namesake(
        "multilevel", "louvain", "Move single vertices, contract the communities, and repeat"
    ),
    _namesake(
        "multilevel", "leiden", "Louvain with a refinement, repeated until stable", "iterations"
    ),
    _namesake(
        "multilevel",
        "memetic",
        "Evolve a population of Leiden runs",
        "generations",
        "population",
        "anytime",
    ),
    _namesake(
        "walks", "combo", "Repeatedly make the best split, merge or transfer of vertices", "tries"
    ),
    _namesake("walks", "tabu", "Tabu search over single moves", "walks", "anytime"),
    replace(PLAIN, kind="communities"),
    PLAIN,
)

_exact = partial(Entry, kind="communities", takes=("start", *CONSTRAINTS))
ENUMERATE = _exact(
    "enumerate",
    "methods.exact.any_objective:enumerate_partitions",
    "Try all Bell(n) partitions",
    impractical=partial(_over, 12),
)
DP = _exact(
    "dp",
    "methods.exact.any_objective:dp",
    "Dynamic programming over subsets",
    never=("map-equation",),
    impractical=partial(_over, 20),
)
BRANCH_AND_PRICE = _exact(
    "branch-and-price",
    "methods.exact.any_objective:solve_by_columns",
    "Column generation with exact pricing, and branching on pairs",
    objectives=("density", "map-equation"),
    citations=("sato2019",),
    takes=("start", "max_size", "together", "apart"),
    impractical=partial(_over, 200),
)
SUITABLE = _exact("exact", "", "The optimum, by whichever of these suits")
ENUMERATE_ANY = replace(ENUMERATE, kind="partition", impractical=partial(_over, 10))

EXACT = (BRANCH_AND_PRICE, ENUMERATE, DP, SUITABLE, ENUMERATE_ANY)
GENERAL = {"communities": SUITABLE, "partition": ENUMERATE_ANY}
COMPARED = {"communities": (BRANCH_AND_PRICE, ENUMERATE, DP), "partition": (ENUMERATE_ANY,)}
