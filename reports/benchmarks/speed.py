"""The heuristics beside igraph's, one thread each, and their growth to 2.5 million edges."""

import random
import resource
from collections.abc import Iterator
from functools import partial
from statistics import mean, median
from typing import Any

import workbench as wb
from workbench.instances.runtime.threads import limit_threads

from measuring import LARGE, capped, table, timed, to_igraph, write_page

SEEDS = 10
REPEATS = 7
CAP = 60
SIZES = (41_000, 410_000)
GENERATED = "lfr:nodes={},degree=12.2,mixing=0.3"


def by_igraph(method: str, network: Any, seed: int = 0) -> float:
    """The Q of igraph's counterpart of one of our methods."""
    random.seed(seed)
    found = {
        "cnm": lambda: network.community_fastgreedy().as_clustering(),
        "spectral": network.community_leading_eigenvector,
        "girvan-newman": lambda: network.community_edge_betweenness().as_clustering(),
        "louvain": network.community_multilevel,
        "leiden": partial(network.community_leiden, "modularity", n_iterations=-1),
    }[method]
    with limit_threads(1):
        return found().modularity


def deterministic() -> Iterator[list[object]]:
    """A run of under a second is repeated, and its median time taken."""
    contests = [("cnm", LARGE), ("spectral", LARGE), ("girvan-newman", ("jazz", "email"))]
    for method, names in contests:
        for name in names:
            graph = wb.load(name)
            network, (first, ours) = to_igraph(graph), timed(wb.run, method, graph)
            if ours < 1:
                ours = median(timed(wb.run, method, graph)[1] for _ in range(REPEATS))
            q, theirs = capped(max(CAP, 3 * ours), by_igraph, method, network)
            if q is not None and theirs < 1:
                theirs = median(timed(by_igraph, method, network)[1] for _ in range(REPEATS))
            if q is not None:
                peer = [f"{q:.4f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"]
            elif theirs > 0:
                peer = ["", f"> {theirs:.0f}", f"< {ours / theirs:.3f}"]
            else:
                peer = ["", "failed", ""]
            yield [method, name, f"{first.q:.4f}", f"{ours:.3f}", *peer]


def stochastic() -> Iterator[list[object]]:
    """Means over the seeds."""
    for method in ("louvain", "leiden"):
        for name in LARGE:
            graph = wb.load(name)
            network = to_igraph(graph)
            ours = [timed(wb.run, method, graph, seed=seed) for seed in range(SEEDS)]
            theirs = [timed(by_igraph, method, network, seed) for seed in range(SEEDS)]
            q, seconds = mean(run.q for run, _ in ours), mean(taken for _, taken in ours)
            peer_q, peer_seconds = map(mean, zip(*theirs, strict=True))
            peer = [f"{peer_q:.4f}", f"{peer_seconds:.3f}", f"{seconds / peer_seconds:.2f}"]
            yield [method, name, f"{q:.4f}", f"{seconds:.3f}", *peer]


def at_size(method: str, nodes: int) -> tuple[int, float, float, float]:
    """Edges, Q, seconds, and this process's peak memory in GB, the generator's included."""
    with limit_threads(1):
        found = wb.run(method, GENERATED.format(nodes))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return found.graph.edges, found.q, found.seconds, peak


def growth() -> Iterator[list[object]]:
    """Each run has a fresh process."""
    for method in ("cnm", "msg", "louvain", "leiden"):
        small, (edges, q, seconds, peak) = (capped(900, at_size, method, n)[0] for n in SIZES)
        times = [f"{small[2]:.2f}", f"{seconds:.1f}", f"{seconds / small[2]:.0f}×"]
        yield [method, f"{edges:,}", f"{q:.4f}", *times, f"{peak:.2f}"]


if __name__ == "__main__":
    columns = ["method", "network", "Q", "seconds", "igraph's Q", "igraph's seconds", "time ratio"]
    for warming in ("cnm", "spectral", "girvan-newman", "louvain", "leiden"):
        wb.run(warming, "jazz")
    with limit_threads(1):
        write_page(
            "speed",
            "The heuristics' speed",
            "make benchmark-speed",
            "## Beside igraph, one thread each",
            "On both sides the time is that of the whole call on a graph that is already loaded, "
            "including the scoring. The time ratio is our time divided by igraph's. A time "
            "marked > means that igraph was stopped there.",
            table(columns, deterministic()),
            f"For the stochastic heuristics, the figures are means over {SEEDS} seeds. igraph's "
            "Leiden is iterated until it is stable.",
            table(columns, stochastic()),
            f"## From {SIZES[0]:,} to {SIZES[1]:,} vertices",
            f"The graphs are `{GENERATED.format('N')}` for the two sizes N. The edges, Q and "
            "memory are those of the larger graph. Growth is the time on the larger graph "
            "divided by that on the smaller.",
            table(["method", "edges", "Q", "small, s", "large, s", "growth", "peak GB"], growth()),
            peers=["igraph"],
        )
