"""Branch and price against enumeration, on seeded graphs."""

import sys
from pathlib import Path

import workbench as wb
from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.runtime.clock import Deadline
from workbench.models.branch_and_price.search import branch_and_price

from measuring import table, write_page

sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
from community_oracle import seeded_graph

GRAPHS = 1_000


def row(objective: str) -> list[object]:
    agree = single = unconnected = branched = 0
    for seed in range(GRAPHS):
        graph = seeded_graph(seed, 9)
        best = wb.solve(graph, "enumerate", objective=objective)
        scorer, alone = best.problem.scorer, wb.Partition(range(graph.nodes))
        found = branch_and_price(scorer, UNCONSTRAINED, alone, Deadline())
        merit = scorer.score(best.partition)
        reached = merit - scorer.score(found.partition) <= found.details["tolerance"]
        agree += reached and found.bound >= merit
        single += best.partition.count == 1
        branched += found.details["nodes"] > 1
        if Constraints(connected=True).fault(graph, best.partition):
            connected = wb.solve(graph, "enumerate", objective=objective, connected=True)
            unconnected += abs(connected.value - best.value) > 1e-9
    return [objective, GRAPHS, agree, single, unconnected, branched]


if __name__ == "__main__":
    header = ["objective", "graphs", "agree", "one community", "not connected", "branched"]
    write_page(
        "communities_agreement",
        "Branch and price against enumeration",
        "make benchmark-communities_agreement",
        "The graphs have 3 to 9 vertices, and some have weights, loops or isolated vertices. "
        "Branch and price starts from singletons. It agrees if it proves the optimum within its "
        "tolerance, with a valid bound. "
        "Two columns count the graphs whose best partition is one community, "
        "and those on which every optimum has a community that is not connected.",
        table(header, map(row, ("density", "map-equation"))),
        peers=["highspy"],
    )
