"""The exact methods on the named networks, beside igraph and the published times."""

from collections.abc import Iterator
from math import isnan
from typing import Any

import workbench as wb
from workbench.instances import catalog

from measuring import capped, table, to_igraph, write_page

IGRAPH_CAP = 120
RACED = ["karate", "davis", "dolphins", "lesmis", "polbooks"]
RACE_COLUMNS = ["network", "vertices", "Q", "prover", "pairs", "igraph", "published"]
REACH_COLUMNS = ["network", "vertices", "edges", "Q", "gap", "search nodes"]
LIMIT = 120
LEFT_OUT = {"celegansneural_weighted", "hep_th", "as_22july06"}


def by_igraph(network: Any) -> float:
    """The optimum, by igraph's integer program."""
    return network.community_optimal_modularity().modularity


def race() -> Iterator[list[object]]:
    """The prover and the pair model against igraph's integer program."""
    for name in RACED:
        graph = wb.load(name)
        ours, pairs = wb.solve(graph, "prover"), wb.solve(graph, "pairs", time_limit=LIMIT)
        found, seconds = capped(IGRAPH_CAP, by_igraph, to_igraph(graph))
        if isnan(seconds) or (found is not None and abs(found - ours.q) > 1e-9):
            raise RuntimeError(f"{name}: igraph gives {found}, the prover {ours.q}")
        more = "> " if found is None else ""
        times = [f"{ours.seconds:.3f}", f"{pairs.seconds:.2f}", f"{more}{seconds:.2f}"]
        leads = [f"{more}{seconds / each.seconds:.0f}×" for each in (ours, pairs)]
        published = _published(name, "exact", "seconds")
        yield [name, graph.nodes, f"{ours.q:.6f}", *times, published, *leads]


def reach() -> Iterator[list[object]]:
    """The prover on the rest of the catalog."""
    for name in catalog.names():
        if name not in {*LEFT_OUT, *RACED}:
            graph = wb.load(name)
            best = wb.solve(graph, "prover", time_limit=LIMIT)
            gap = "proven" if best.status == "optimal" else f"{best.bound / best.q - 1:.2%}"
            found = [f"{best.q:.6f}", gap, best.details["search_nodes"], f"{best.seconds:.2f}"]
            yield [name, graph.nodes, graph.edges, *found, _published(name, "exact", "seconds")]


def chl() -> Iterator[list[object]]:
    """Divisive CHL wherever a figure is published."""
    for name in catalog.names():
        if figure := _published(name, "divisive CHL", "q"):
            found = wb.run("chl", name, time_limit=LIMIT)
            ours = [found.status, f"{found.q:.5f}", figure, f"{found.seconds:.2f}"]
            yield [name, *ours, _published(name, "divisive CHL", "seconds")]


def enumeration() -> Iterator[list[object]]:
    """Partitions a second."""
    for nodes in (12, 13, 14):
        best = wb.solve(f"erdos-renyi:nodes={nodes},degree=6", "enumerate")
        visited = best.details["partitions_visited"]
        yield [nodes, f"{visited:,}", f"{best.seconds:.3f}", f"{visited / best.seconds / 1e6:.0f}"]


def _published(name: str, method: str, field: str) -> object:
    rows = [row for row in catalog.published(name) if row.method.startswith(method)]
    return next((getattr(row, field) for row in rows if getattr(row, field)), "")


if __name__ == "__main__":
    for model in ("prover", "pairs"):  # so that no row pays for the imports
        wb.solve("davis", model)
    write_page(
        "exact",
        "Exact methods on the named networks",
        "make benchmark-exact",
        "Times are in seconds. The prover is not told the optimum, and its times include the "
        "heuristic that supplies its first partition. The published times of proofs are those of "
        "column generation on CPLEX in 2010 (Aloise et al., Phys. Rev. E 82, 046112).",
        "## Beside igraph",
        "`pairs` is the pair formulation on HiGHS. igraph's `community_optimal_modularity` was "
        f"stopped at {IGRAPH_CAP} s. A lead is igraph's time divided by ours.",
        table([*RACE_COLUMNS, "prover's lead", "pairs' lead"], race()),
        "## The prover on the other networks",
        f"The time limit was {LIMIT} s. A gap is (bound − Q)/Q.",
        table([*REACH_COLUMNS, "seconds", "published seconds"], reach()),
        "## Divisive CHL",
        "The published figures are from Cafieri, Hansen and Liberti, Phys. Rev. E 83, 056105.",
        table(["network", "status", "Q", "published Q", "seconds", "published seconds"], chl()),
        "## Enumeration",
        table(["vertices", "partitions", "seconds", "million partitions a second"], enumeration()),
        peers=["igraph", "highspy"],
    )
