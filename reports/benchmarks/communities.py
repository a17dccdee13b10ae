"""Proofs for density and the map equation, and a census of Infomap."""

import numpy as np

import workbench as wb
from workbench.instances import catalog

from measuring import table, write_page

FIVE = ("karate", "dolphins", "lesmis", "polbooks", "football")
TARGET_SECONDS, REACH_SECONDS = 300, 10


def networks(most: int) -> list[str]:
    entries = sorted(map(catalog.entry, catalog.names()), key=lambda entry: entry.nodes)
    return [entry.name for entry in entries if entry.nodes <= most]


def proofs(objective: str, names: list[str]) -> str:
    def row(name: str) -> list[object]:
        limit = TARGET_SECONDS if name in FIVE else REACH_SECONDS
        best = wb.solve(name, "branch-and-price", objective=objective, time_limit=limit, threads=1)
        bound = "proven" if best.status == "optimal" else f"{best.bound:.6f}"
        figures = f"{best.value:.6f}", bound, best.details["nodes"], f"{best.seconds:.1f}"
        return [name, best.graph.nodes, *figures]

    return table(["network", "vertices", "best", "bound", "nodes", "seconds"], map(row, names))


def census() -> str:
    found = wb.census("infomap", 7, jobs=0, objective="map-equation")
    lines = [table(found.sizes[0]._fields, found.sizes)]
    cases = {"fails": found.smallest[0], "fails in every try": found.smallest_always}
    for how, case in cases.items():
        if case is not None:
            edges = ", ".join(f"{u}–{v}" for u, v, _ in zip(*case.graph.edge_list(), strict=True))
            lines.append(
                f"The smallest graph on which it {how} has the edges {edges}. It gives "
                f"{case.value:.6f} bits, and the optimum is {case.better_value:.6f}."
            )
    return "\n\n".join(lines)


@wb.community_objective
def own(size, inside, degree, total):
    return (4 * inside - degree) / size**0.8


def own_objective(nodes: int) -> list[object]:
    tails, heads = np.triu_indices(nodes, 1)
    weights = np.random.default_rng(0).random(len(tails))
    best = wb.solve(wb.Graph.from_edges(nodes, tails, heads, weights), objective=own)
    return [nodes, best.method, best.status, f"{best.seconds:.1f}"]


def main() -> None:
    write_page(
        "communities",
        "Density, the map equation and your own sum over communities",
        "make benchmark-communities",
        "Each run had one thread. The machine was busy, and gave it about a third of a core.",
        "## Your own function",
        "A sum over communities in plain Python, on a complete graph with random weights.",
        table(["vertices", "method", "status", "seconds"], map(own_objective, (18, 20))),
        "## Infomap on every small connected graph",
        census(),
        "## Proofs for density",
        proofs("density", list(FIVE)),
        "## Proofs for the map equation",
        f"The limit is {TARGET_SECONDS} s for {', '.join(FIVE)}, and {REACH_SECONDS} s for the "
        "others. Until the first node is solved, the bound is the walk's entropy rate.",
        proofs("map-equation", networks(500)),
        peers=["highspy", "infomap"],
    )


if __name__ == "__main__":
    main()
