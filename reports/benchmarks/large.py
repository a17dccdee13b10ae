"""Proofs and bounds on thousands of vertices.

The runs are long, so each is kept in `results/large.json`. Name some to repeat only those.
"""

import json
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pytest
from scipy.sparse.csgraph import breadth_first_order

import workbench as wb
from workbench.instances.runtime.files import write_atomically

from measuring import REPORTS, table, write_page

sys.path.append(str(REPORTS.parent / "tests" / "support"))
from chain_checks import check_chain

from prover_checks import large_graph_proofs, large_graph_steps

KEPT = REPORTS.parent / "results" / "large.json"
GRAPHS = 2000
RUNS = {
    "ring-of-cliques:cliques=500,size=5": {"time_limit": 60, "certified": True},
    "citeseer": {"time_limit": 60, "certified": True},
    "bitcoin_alpha": {"time_limit": 120, "objective": "signed", "gap": 0.1},
    "power": {"time_limit": 60, "gap": 0.03},
    "hep_th": {"time_limit": 60, "gap": 0.03},
    "pgp": {"time_limit": 60, "gap": 0.03},
    "4000 of condmat2003_main": {"time_limit": 60, "gap": 0.03},
    "4000 of pubmed": {"time_limit": 60, "gap": 0.03},
    "4000 of as_22july06": {"time_limit": 60, "gap": 0.03},
    "pubmed": {"time_limit": 120},
    "condmat2003_main": {"time_limit": 120},
}
THIN = {
    name: {"time_limit": 60, "certified": True}
    for name in (
        "ring-of-cliques:cliques=5000,size=5",
        "ring-of-cliques:cliques=10000,size=5",
        "cycle:nodes=10000",
        "cycle:nodes=50000",
        "path:nodes=50000",
        "grid:rows=2,columns=25000",
        "grid:rows=8,columns=2000",
    )
}
PACKED = {
    "lfr:nodes=30000,mixing=0.3": {"time_limit": 15},
    "grid:rows=320,columns=320": {"time_limit": 15},
}
HEADER = ["network", "objective", "gap asked for", "value", "bound", "gap", "seconds"]


def graph_of(name: str) -> object:
    """For "N of NAME", the first N vertices in a breadth-first search from the middle one."""
    size, _, whole = name.partition(" of ")
    if not whole:
        return name
    graph = wb.load(whole)
    near = breadth_first_order(graph.adjacency, graph.nodes // 2, return_predecessors=False)
    return graph.subgraph(np.sort(near[: int(size)]))


def run(name: str, certified: bool = False, **options: object) -> list[object]:
    """On a clock that counts only this process's time, so that a busy machine matters less."""
    with TemporaryDirectory() as folder, patch("time.perf_counter", time.process_time):
        certificate = Path(folder) / "proof.gz" if certified else None
        found = wb.solve(graph_of(name), threads=1, certificate=certificate, **options)
    gap = "proven" if found.status == "optimal" else f"{found.bound / found.value - 1:.2%}"
    asked = options.get("objective", "modularity"), f"{options.get('gap', 0):.0%}"
    return [name, *asked, f"{found.value:.6f}", f"{found.bound:.6f}", gap, f"{found.seconds:.0f}"]


def agreement() -> dict[str, int]:
    """A disagreement raises."""
    steps: Counter[str] = Counter()
    for seed in range(GRAPHS):
        proofs = large_graph_proofs(seed, pytest.MonkeyPatch())
        steps.update(set().union(*(large_graph_steps(each.certificate) for _, each in proofs)))
    return steps


def chain_agreement() -> dict[str, int]:
    """So does one on rings, chains and strips."""
    events: Counter[str] = Counter()
    while events["bounded"] < GRAPHS:
        events.update(check_chain(events["drawn"], pytest.MonkeyPatch()))
        events["drawn"] += 1
    return events


if __name__ == "__main__":
    runs, checks = RUNS | THIN | PACKED, {"agreement": agreement, "chains": chain_agreement}
    for name in sys.argv[1:] or [*runs, *checks]:
        result = checks[name]() if name in checks else run(name, **runs[name])
        kept = (json.loads(KEPT.read_text()) if KEPT.exists() else {}) | {name: result}
        KEPT.parent.mkdir(exist_ok=True)
        write_atomically(KEPT, json.dumps(kept))
    steps, chains = Counter(kept.get("agreement")), Counter(kept.get("chains"))
    write_page(
        "large",
        "Proofs and bounds on thousands of vertices",
        "make benchmark-large",
        "Each run has one thread. Its limit and its time are in processor seconds, taken while "
        "other programs kept both cores busy. A run stops at the gap that it was asked for. Each "
        "proof has a certificate, and its time includes writing and checking that:",
        "```sh\nworkbench solve NAME --threads 1 --certificate proof.cert.gz\n"
        "workbench verify NAME proof.cert.gz\n```",
        table(HEADER, [kept[name] for name in RUNS if name in kept]),
        '"4000 of" a network is the first 4,000 vertices in a breadth-first search of it.',
        "## Rings, chains and strips",
        table(HEADER, [kept[name] for name in THIN if name in kept]),
        "## Where only the packing gives a bound",
        "The first graph's core is too large for the semidefinite bound, and the second has too "
        "many vertices. The trivial bound is above 0.999 on both.",
        table(HEADER, [kept[name] for name in PACKED if name in kept]),
        "## Agreement with the subset DP",
        f"With the size thresholds lowered, each of {GRAPHS:,} seeded graphs of up to 12 vertices "
        "is proven, and then given the low-rank bound alone. Seven objectives take turns. Every "
        "optimum agreed, and no bound of the prover or the checker was below it. The table counts "
        "the graphs whose certificates have each step.",
        table(
            ["merges before any bound", "bonds", "low-rank bound", "with a negative square"],
            [[steps[key] for key in ("contract", "bonds", "squares", "negative")]],
        ),
        "Seeded rings, chains and strips of up to 12 vertices were drawn, under five objectives, "
        f"until the search over arcs had beaten the trivial bound on {GRAPHS:,}. None of its "
        "bounds was below the optimum, nor any that the checker accepted with other rails put in.",
        table(
            ["drawn", "bounded", "proven", "other rails accepted", "refused"],
            [[chains[key] for key in ("drawn", "bounded", "proven", "accepted", "refused")]],
        ),
    )
