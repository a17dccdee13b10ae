"""The census of cnm on 9 vertices, and the hunt against the census and against random sampling.

It takes about six minutes on two cores.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

import workbench as wb
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.runtime.clock import Deadline
from workbench.methods.method import resolve_method
from workbench.report.failures.wording import size_table
from workbench.validation.counterexamples.referee import OutOfTime, Referee
from workbench.validation.counterexamples.small_graphs import random_connected

from measuring import table, timed, write_page

NODES, SMALL, LARGE = 9, 8, 14
SECONDS, SEEDS = 15, range(3)
COUNTS = {7: 853, 8: 11_117, 9: 261_080}


def hunts(worst_gap: float) -> Iterator[list[object]]:
    """On a size whose worst gap the census knows."""
    for seed in SEEDS:
        found = wb.hunt("cnm", SMALL, seed=seed, time_limit=SECONDS, jobs=2)
        gap = found.worst.gap if found.worst else 0.0
        yield [seed, f"{found.graphs:,}", f"{gap:.6f}", "yes" if gap >= worst_gap - 1e-12 else "no"]


def races() -> Iterator[list[object]]:
    """Both sides run in this process, and judge a graph with the same code."""
    for seed in SEEDS:
        found = wb.hunt("cnm", LARGE, seed=seed, time_limit=SECONDS, jobs=0)
        gaps = sampled_gaps(seed)
        hunted = [f"{found.graphs:,}", f"{found.worst.gap if found.worst else 0:.6f}"]
        yield [seed, *hunted, f"{len(gaps):,}", f"{max(gaps):.6f}"]


def sampled_gaps(seed: int) -> list[float]:
    """Of random connected graphs of every density, drawn as the hunt draws its first."""
    referee = Referee(resolve_method("cnm"), None, MODULARITY, None)
    rng = np.random.default_rng(seed)
    gaps, deadline = [], Deadline(SECONDS)
    with suppress(OutOfTime):
        while True:
            gaps.append(next(referee.attempts(random_connected(LARGE, rng), deadline)).gap)
    return gaps


if __name__ == "__main__":
    wb.census("cnm", 6, jobs=0)  # compiles
    census, seconds = timed(wb.census, "cnm", NODES, jobs=2)
    sizes = {size.nodes: size for size in census.sizes}
    if any(sizes[nodes].graphs != count for nodes, count in COUNTS.items() if nodes <= NODES):
        raise RuntimeError(f"the census has the wrong number of graphs: {census.sizes}")
    worst = max(size.worst_gap for size in census.sizes if size.nodes <= SMALL)
    write_page(
        "census",
        "The speed of the census and the hunt",
        "make benchmark-census",
        f"## `cnm` on every connected graph of up to {NODES} vertices",
        f"The [census](../docs/counterexamples.md) took **{seconds:.0f} s** with two workers. "
        "That includes starting them, generating the graphs and finding each optimum. `cnm` ran "
        f"on each graph in {census.tries} vertex orders, which is the default, and in more if it "
        "missed the optimum in all of them.",
        table(*size_table(census)),
        f"## The hunt on {SMALL} vertices",
        "A hunt searches for the graph on which the heuristic's gap is largest. Each has "
        f"{SECONDS} s and two workers. The largest gap that the census found up to this size is "
        f"{worst:.6f}. A hunt also varies the vertex order, so it can find a larger one.",
        table(["seed", "graphs", "gap", "reaches the census"], hunts(worst)),
        f"## The hunt on {LARGE} vertices, against random sampling",
        f"The hunt and the sampling each have {SECONDS} s on one core. The hunt keeps a tenth of "
        "that for making its counterexample smaller. A sampled graph is a random tree with "
        "further random edges, at any density. Each gap is the largest that was found.",
        table(["seed", "graphs hunted", "gap", "graphs sampled", "gap"], races()),
    )
