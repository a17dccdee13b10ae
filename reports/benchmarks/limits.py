"""The prover under limits: its agreement with brute force, and its times on real networks.

`limits.py agreement` writes the first page and `limits.py times` the second; the default is both.
A number after `times` replaces the limit of 120 seconds.
"""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import workbench as wb
from workbench.instances import catalog

from measuring import REPORTS, table, write_page

sys.path.append(str(REPORTS.parent / "tests" / "support"))
from limit_oracle import (
    Truth,
    check_method,
    check_mutants,
    check_optima,
    check_resumed,
    check_unaided,
    crowded_problem,
    listing_seed,
    random_problem,
)

PROBLEMS, EVERY, MUTANTS = 2000, 10, 25
"""The slower checks take every tenth problem."""
NAMED = {"karate": 8, "dolphins": 10, "polbooks": 20, "football": 10}
MOST_VERTICES = 200


def agreement() -> Iterator[list[object]]:
    """Any disagreement raises an error."""
    counts: Counter[str] = Counter()
    rng = random.Random(0)
    for seed in range(PROBLEMS):
        truth = Truth.of(random_problem(seed))
        counts["problems for the prover, with its certificate"] += 1
        counts["of these, infeasible"] += not len(truth.merits)
        outcome = check_unaided(truth, seed)
        counts["of these, with branching"] += outcome.details.get("search_nodes", 0) > 1
        if seed % EVERY == seed // EVERY % EVERY:
            counts["problems for lists of optima, checkpoints, enumerate, dp, pairs and xtp"] += 1
            check_optima(truth, within=0.03 * (seed // EVERY % 3))
            for model in ("enumerate", "dp", "pairs"):
                check_method(truth, model)
            with TemporaryDirectory() as folder:
                check_resumed(truth, seed, Path(folder) / "proof")
            check_method(Truth.of(random_problem(seed, 6, "modularity")), "xtp")
            fates = check_mutants(truth, seed, rng, MUTANTS)
            counts["mutated certificates that were refused"] += fates["refused"]
            counts["mutated certificates that gave a true bound"] += fates["true"]
            crowded, settings = (
                Truth.of(crowded_problem(seed // EVERY, 9)),
                listing_seed(seed // EVERY),
            )
            check_unaided(crowded, settings)
            counts["dense problems of 9 vertices for the list of communities and its cuts"] += 1
            fates = check_mutants(crowded, settings, rng, MUTANTS)
            counts["mutated certificates that were refused"] += fates["refused"]
            counts["mutated certificates that gave a true bound"] += fates["true"]
    return ([what, f"{count:,}"] for what, count in counts.items())


def row(name: str, seconds: float, certificate: bool = False, **limits: Any) -> list[object]:
    """One proof on one thread, in processor seconds."""
    graph, began = wb.load(name), time.process_time()
    best = wb.solve(graph, time_limit=seconds, threads=1, certificate=certificate, **limits)
    proven = best.status.startswith("optimal")
    gap = "proven" if proven else f"{(best.bound - best.q) / best.q:.2%}"
    spent, nodes = time.process_time() - began, best.details["search_nodes"]
    return [name, graph.nodes, max(limits.values()), f"{best.q:.6f}", gap, nodes, f"{spent:.1f}"]


def easy_networks() -> dict[str, Any]:
    """The catalog's small networks that are proven in a second, with their optima."""
    small = [name for name in catalog.names() if catalog.entry(name).nodes <= MOST_VERTICES]
    easy = {}
    for name in small:
        graph, began = wb.load(name), time.process_time()
        best = wb.solve(graph, time_limit=5, threads=1)
        if best.status == "optimal" and time.process_time() - began <= 1:
            easy[name] = best
    return easy


def times(seconds: float) -> list[str]:
    """The three tables."""
    for limits in {}, {"max_size": 12, "min_communities": 5}:  # loads the kernels
        wb.solve("karate", **limits)
    easy, rest = easy_networks(), ["Q", "gap", "search nodes", "processor seconds"]
    halved = {name: max(map(len, best.communities)) // 2 for name, best in easy.items()}
    more = {name: len(best.communities) + 1 for name, best in easy.items()}
    by_size = ["network", "vertices", "most in a community", *rest]
    return [
        "Where a run ends at its limit with fewer processor seconds than that, other work was "
        "sharing the cores.",
        "## Four limits on size\n\nThe time limit is 60 wall seconds. Each time includes "
        "writing a certificate and checking it.",
        table(
            by_size,
            (row(name, 60, certificate=True, max_size=most) for name, most in NAMED.items()),
        ),
        "## Half the largest community\n\nThese are the catalog's networks of up to "
        f"{MOST_VERTICES} vertices whose free optimum is proven in a processor second. "
        f"The time limit is {seconds:g} wall seconds.",
        table(by_size, (row(name, seconds, max_size=most) for name, most in halved.items())),
        "## Exactly one community more than the free optimum",
        table(
            ["network", "vertices", "communities", *rest],
            (row(name, seconds, min_communities=k, max_communities=k) for name, k in more.items()),
        ),
    ]


if __name__ == "__main__":
    part, *given = sys.argv[1:] or ["both"]
    command = " ".join(["python reports/benchmarks/limits.py", *sys.argv[1:]])
    if part != "times":
        write_page(
            "limits_agreement",
            "Constrained optima against brute force",
            command,
            "The problems have up to 8 vertices, under nine objectives, with loops, components, "
            "isolated vertices and signs. Each constraint is present by chance. The prover starts "
            "badly and has no local search. Every answer agreed with a plain list of "
            "all partitions.",
            table(["what", "count"], agreement()),
        )
    if part != "agreement":
        seconds = float(given[0]) if given else 120.0
        write_page("limits", "Proofs under limits on size and number", command, *times(seconds))
