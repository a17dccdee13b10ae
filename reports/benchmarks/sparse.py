"""The search on the cycle LP: on large signed networks, on generated ones, and against brute force.

The networks are not in the catalog. Their files must be in a folder that `WORKBENCH_DATA` lists.
"""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay, KDTree

import workbench as wb

from measuring import REPORTS, table, write_page

sys.path.append(str(REPORTS.parent / "tests" / "support"))
from cycle_checks import check_cycle_sittings, check_cycles, check_mutations, signed_problem

SIGNS = {"directed": True, "unweighted": True}
NETWORKS = (
    ("signed/bitcoinalpha.csv", SIGNS, {2: 1098, None: ""}),
    ("signed/Bitcoin_OTC_trust.csv", SIGNS, {2: 1644, None: ""}),
    ("signed/WikiVote.csv", SIGNS, {2: 15045, None: ""}),
    ("multicut/cremi-c.txt.gz", {}, {None: ""}),
    ("multicut/fib25.txt.gz", {}, {None: ""}),
)
"""Each file, how it is read, and for each cap the published optimum."""
COLUMNS = ["vertices", "edges", "communities", "frustration", "gap", "search nodes", "seconds"]
COLUMNS += ["to verify", "certificate, MB"]
LIMIT, GENERATED_LIMIT = 600, 30
SMALL, MUTATED, RESUMED = 2000, 200, 100


def proven(graph: wb.Graph, cap: int | None, limit: float) -> list[object]:
    """The `COLUMNS`. A certificate that does not verify raises."""
    with TemporaryDirectory() as folder:
        path, began = Path(folder) / "proof", time.process_time()
        options: dict[str, Any] = {"max_communities": cap, "certificate": path, "time_limit": limit}
        best = wb.solve(graph, objective="frustration", threads=1, **options)
        solved, verdict = time.process_time(), wb.verify(graph, path)
        seconds, size = (solved - began, time.process_time() - solved), path.stat().st_size
    assert verdict.valid, verdict.statement
    gap = "proven" if verdict.optimal else f"{1 - best.bound / best.value:.3%}"
    found = [f"{best.value:.12g}", gap, best.details["search_nodes"]]
    costs = [*(f"{each:.1f}" for each in seconds), f"{size / 1e6:.1f}"]
    return [graph.nodes, graph.edges, cap or "any", *found, *costs]


def networks() -> Iterator[list[object]]:
    """Those of other people."""
    folders = [Path(each) for each in os.environ.get("WORKBENCH_DATA", "").split(os.pathsep)]
    for file, reading, published in NETWORKS:
        path = next((each / file for each in folders if (each / file).is_file()), Path(file))
        graph = wb.load(path, objective="frustration", **reading)
        for cap, value in published.items():
            yield [f"`{path.name}`", *proven(graph, cap, LIMIT), value]


def camps(nodes: int, noise: float) -> wb.Graph:
    """A network with hubs and triangles, a tenth of it hostile, and this share of wrong signs."""
    rng = np.random.default_rng(0)
    tails, heads = np.array(nx.powerlaw_cluster_graph(nodes, 5, 0.5, seed=0).edges).T
    camp = rng.random(nodes) < 0.1
    friends = (camp[tails] == camp[heads]) ^ (rng.random(len(tails)) < noise)
    return wb.Graph.from_edges(nodes, tails, heads, np.where(friends, 1.0, -1.0))


def segments(nodes: int, noise: float) -> wb.Graph:
    """Neighbouring points in a cube. A weight is ±1, for the same segment or not, plus noise."""
    rng = np.random.default_rng(0)
    points = rng.random((nodes, 3))
    segment = KDTree(points[: nodes // 15]).query(points)[1]
    start, heads = Delaunay(points).vertex_neighbor_vertices
    tails = np.arange(nodes).repeat(np.diff(start))
    tails, heads = tails[tails < heads], heads[tails < heads]
    weights = np.where(segment[tails] == segment[heads], 1, -1) + rng.normal(0, noise, len(tails))
    return wb.Graph.from_edges(nodes, tails, heads, weights.round(6))


def generated() -> Iterator[list[object]]:
    """Of the same two kinds, from easy to hard."""
    for make, noise, cap in (
        (camps, 0.08, None),
        (camps, 0.08, 2),
        (segments, 0.6, None),
        (segments, 0.9, None),
        (segments, 1.2, None),
    ):
        yield [
            f"{make.__name__}, noise {noise}",
            *proven(make(10_000, noise), cap, GENERATED_LIMIT),
        ]


def agreement() -> Iterator[list[object]]:
    """A disagreement raises, so a row is written only if there was none."""
    for cap in None, 2:
        kinds = [{record["kind"] for record in check_cycles(seed, cap)} for seed in range(SMALL)]
        counts = [sum(kind in each for each in kinds) for kind in ("rows", "dominant", "split")]
        valid = sum(check_mutations(seed, cap, 30) for seed in range(MUTATED))
        with TemporaryDirectory() as folder:
            for seed in range(RESUMED):
                check_cycle_sittings(signed_problem(seed, cap), Path(folder) / str(seed))
        yield [cap or "any", SMALL, *counts, 30 * MUTATED, valid, RESUMED]


if __name__ == "__main__":
    checks = ["communities", "graphs that agree", "proven by cycles", "reduced", "branched"]
    checks += ["changed certificates", "still valid", "resumed"]
    agreed = table(checks, agreement())  # first, so that no other row pays for loading kernels
    write_page(
        "sparse",
        "Large signed networks",
        "make benchmark-sparse",
        "The least frustration, by [the cycle search](../docs/large-graphs.md#the-cycle-search) on "
        "one thread, with no value supplied. Times are processor seconds, and those of `solve` "
        "include writing and checking the certificate. The other core was busy.",
        "## Real networks",
        table(["file", *COLUMNS, "published"], networks()),
        "The published optima are from Aref, Dinh, Rezapour and Diesner, Sci. Rep. (2020). For the "
        "other rows no earlier proof was found. With real weights, a proof is to within 1e-8 of "
        "all the positive weight. These commands prove a row and check the proof. Leave out "
        "`--max-communities 2` for any number, and the two reading flags for cremi-c and fib25.",
        "```sh\nworkbench solve FILE --directed --unweighted --objective frustration "
        "--max-communities 2 --certificate proof.gz\n"
        "workbench verify FILE proof.gz --directed --unweighted\n```",
        "The first three are SNAP's data. Bitcoin Alpha is [in the catalog](../docs/graphs.md), "
        "and the other two are in `teaching/PyNetworkshop/` of the GitHub repository "
        "saref/saref.github.io. The last two are the CREMI and FIB-25 connectomics data, from "
        "`realworld/` in lizhenchen/DGRL_solve_multicut, as edge lists rounded to six decimals.",
        "## Generated networks",
        "`camps` has hubs, two hostile groups and a share of wrong signs. `segments` joins "
        "neighbouring points in a cube by ±1, plus normal noise. The time limit was "
        f"{GENERATED_LIMIT} s.",
        table(["graph", *COLUMNS], generated()),
        "## Against brute force",
        "On graphs of up to 13 vertices, with the thresholds lowered so that the cycle search "
        "takes them, each certified optimum is that of the subset DP, or of trying all pairs of "
        "sides. The weights are whole, decimal, real, widely spread, or forbidding up to 1e18. No "
        "changed certificate that was still valid proved a false bound. The resumed proofs were "
        "stopped every few rounds.",
        agreed,
    )
