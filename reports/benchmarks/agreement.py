"""The prover against independent solvers, on more graphs than the tests have time for."""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np

import workbench as wb
from workbench.execution.pools import open_workers
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.threads import limit_threads
from workbench.methods.exact.core import heuristic_start
from workbench.models.checker.verifying import verify_certificate
from workbench.models.prover.prove import ProverSetup
from workbench.models.prover.search.settings import Settings

from measuring import REPORTS, table, to_igraph, write_page

sys.path.append(str(REPORTS.parent / "tests" / "support"))
from sittings import RELAXATIONS, check_sittings, forced

from objective_oracle import NAMES
from oracles import random_graph
from prover_checks import (
    PROVER_SETTINGS,
    certify_any,
    check_against_enumeration,
    check_prover,
    linked,
    optimum_by_dp,
)

SMALL, MEDIUM, OF_ANY_OBJECTIVE, BOTH_BOUNDS = 10_000, 200, 2_000, 60
RESUMED = {1: 500, 2: 40}
"""Graphs for each bound, by the number of threads."""
RESOLUTIONS = (0.1, 0.5, 1.0, 1.0, 1.0, 2**0.5, 2.0, 5.0)


def small(seed: int) -> int:
    """Up to 16 vertices, with any weights, loops and components. Returns the search's nodes."""
    rng = np.random.default_rng([1, seed])
    graph, resolution = random_graph(seed, most=16, least=4), float(rng.choice(RESOLUTIONS))
    settings = PROVER_SETTINGS[seed % len(PROVER_SETTINGS)]
    return check_prover(graph, resolution, settings, optimum_by_dp(graph, resolution))


def medium(seed: int) -> int:
    """20 to 30 vertices, which are too many for a search that adds no inequality."""
    nodes = 20 + seed // 2 % 16
    # igraph needs many minutes for some denser graphs of 30 vertices.
    edges = nodes + 4 + seed % 5 * 3
    graph = wb.load(nx.gnm_random_graph(nodes, edges, seed=seed))
    best = to_igraph(graph).community_optimal_modularity().modularity
    return check_prover(graph, 1.0, Settings(most_rounds=3 if seed % 2 else None), best)


def any_objective(seed: int) -> int:
    """Up to 9 vertices: the optimum, its certificate and a list, also under constraints."""
    return check_against_enumeration(NAMES[1 + seed % 8], seed // 8, most=9)


def both_bounds(seed: int) -> int:
    """24 to 33 vertices with weak communities, and whole or real weights of either sign."""
    rng, size = np.random.default_rng([4, seed]), 24 + seed % 10
    asked = find_objective(("modularity", "signed", "clique-partitioning")[seed % 3])
    tails, heads = np.nonzero(np.triu(rng.random((size, size)) < 0.3, 1))
    weights = rng.uniform(0.5, 2, len(tails)) if seed % 2 else np.ones(len(tails))
    weights *= rng.choice([1] if asked.is_modularity else [1, -1], len(tails))
    graph, values = linked(wb.Graph.from_edges(size, tails, heads, weights)), []
    # From a bad partition, nearly every set of vertices would be listed.
    sitting = ProverSetup(known=heuristic_start(Problem(graph, asked), Deadline()))
    for relaxation in ("semidefinite", "set-partitioning"):
        outcome = certify_any(graph, asked, Settings(relaxation=relaxation), setup=sitting)
        verdict = verify_certificate(Problem(graph, asked), outcome.certificate)
        assert verdict.optimal, verdict.statement
        values.append(verdict.value)
    assert abs(values[0] - values[1]) <= verdict.tolerance, values
    return outcome.details["search_nodes"]


def resumed(relaxation: str, threads: int, seed: int) -> int:
    """With this bound forced, stopped at random moments, and certified at the end."""
    graph = linked(random_graph(seed, most=16, least=10))
    settings = forced(relaxation, seed)
    if threads > 1:  # only a search that branches gives the workers anything to do
        graph = wb.load(nx.gnm_random_graph(16, 44 + seed % 20, seed=seed))
        graph, settings = linked(graph), forced(relaxation, 2 * seed + 1)
    with TemporaryDirectory() as folder, limit_threads(threads), open_workers(threads) as workers:
        path, optimum = Path(folder) / "saved", optimum_by_dp(graph)
        return check_sittings(graph, path, settings, optimum, seed, workers=workers)[0]


def rows() -> Iterator[list[object]]:
    """A disagreement raises, so a row is written only if there was none."""
    trials = (
        ("subset DP", "4–16", small, SMALL),
        ("igraph", "20–35", medium, MEDIUM),
        ("enumeration", "2–9", any_objective, OF_ANY_OBJECTIVE),
        ("the other bound", "24–33", both_bounds, BOTH_BOUNDS),
        *(
            (f"subset DP; {name}, threads: {n}", "up to 16", partial(resumed, name, n), count)
            for name in RELAXATIONS
            for n, count in RESUMED.items()
        ),
    )
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for oracle, sizes, check, count in trials:
            nodes = list(pool.map(check, range(count), chunksize=4))
            yield [oracle, sizes, len(nodes), sum(size > 1 for size in nodes), max(nodes)]


if __name__ == "__main__":
    write_page(
        "agreement",
        "The prover against independent solvers",
        "make benchmark-agreement",
        "Each search starts from a bad partition and has no local search, and half of them are "
        "made to branch early. The bound is compared with the true optimum after every step. The "
        "small graphs have weights from 1e-9 to 1e12, loops and components, at resolutions from "
        "0.1 to 5; on them each reduction and fixing are switched on and off, under each bound.",
        "The first two rows are for modularity. The third takes the other eight objectives in "
        "turn, with the same switches, on graphs with loops, components, isolated vertices or only "
        "negative weights. It compares the optimum, its certificate, and the list of optima or "
        "near-optima; and the optimum and the list under random constraints.",
        "The fourth row has graphs that are too large for enumeration and have weak communities. "
        "Each is proven from a heuristic's partition, once by the semidefinite bound and once by "
        "set partitioning. Both certificates must verify, with the same optimum.",
        "In the other rows one bound is forced, on one thread or two. Each proof is stopped at "
        "random moments and goes on from its checkpoint. Its bound must never rise, nor fall below "
        "the optimum, and its one certificate must verify.",
        table(["oracle", "vertices", "graphs that agree", "branched", "most nodes"], rows()),
        peers=["igraph"],
    )
