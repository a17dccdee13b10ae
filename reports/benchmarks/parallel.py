"""One thread against two, and one Dask worker against two, on proofs that take long.

Given the names of networks, it only prints their table of one thread against two.
"""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from distributed import LocalCluster

import workbench as wb

from measuring import table, write_page

SEARCHES: list[tuple[str, dict[str, Any]]] = [
    ("erdos-renyi:nodes=45,degree=20", {"max_communities": 5}),
    ("erdos-renyi:nodes=56,degree=20,seed=1", {"max_communities": 3}),
    ("planted:groups=4,size=25,mixing=0.5,seed=30", {}),
]
ROOTS = ("celegans_metabolic", "polblogs")


def proven(graph: str, options: dict[str, Any]) -> tuple[float, int, float]:
    """The optimum, the search nodes and the seconds."""
    best = wb.solve(graph, **options)
    if not best.status.startswith("optimal"):
        raise RuntimeError(f"{graph}: the optimum is not proven ({best.status})")
    return round(best.value, 9), best.details["search_nodes"], best.seconds


def on_a_cluster(graph: str, options: dict[str, Any], workers: int) -> tuple[float, int, float]:
    """As `proven`, on workers of one thread each."""
    with LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        wb.solve("dolphins", scheduler=cluster.scheduler_address)  # the workers import the package
        return proven(graph, {**options, "scheduler": cluster.scheduler_address})


def two_at_once(graph: str, options: dict[str, Any]) -> float:
    """The mean seconds of two separate proofs that run at the same time."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        return sum(run[2] for run in pool.map(proven, [graph] * 2, [options] * 2)) / 2


def searches() -> Iterator[list[object]]:
    """A row for each search."""
    for graph, options in SEARCHES:
        runs = [proven(graph, {**options, "threads": threads}) for threads in (1, 2)]
        runs += [on_a_cluster(graph, options, workers) for workers in (1, 2)]
        values, nodes, seconds = zip(*runs, strict=True)
        if len(set(values)) > 1:
            raise RuntimeError(f"{graph}: the optima differ: {values}")
        machine = 2 * seconds[0] / two_at_once(graph, {**options, "threads": 1})
        name = " ".join([graph, *(f"{key}={value}" for key, value in options.items())])
        cells = *_compared(*seconds[:2]), *_compared(*seconds[2:]), f"{machine:.2f}"
        yield [f"`{name}`", nodes[0], nodes[1], *cells]


def roots(graphs: Sequence[str]) -> Iterator[list[object]]:
    """A row for each network."""
    wb.solve("diseasome")  # so that no row pays for the imports
    for graph in graphs:
        one, two = (proven(graph, {"threads": threads}) for threads in (1, 2))
        yield [graph, one[1], *_compared(one[2], two[2])]


def _compared(one: float, two: float) -> tuple[str, str, str]:
    return f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"


if __name__ == "__main__":
    threads = ["1 thread", "2 threads", "speed-up"]
    if sys.argv[1:]:
        table(["network", "search nodes", *threads], roots(sys.argv[1:]))
        sys.exit()
    write_page(
        "parallel",
        "The prover on two cores",
        "make benchmark-parallel",
        "Times are wall seconds of a whole proof, with the start of any processes. "
        "[The manual](../docs/long-proofs.md#many-cores) says how the work is shared.",
        "## Long searches",
        "The Dask scheduler and its workers run on the same machine as the command. The last "
        "column is the speed-up from running two separate one-thread proofs at once, which is "
        "about the most that this machine can give.",
        table(
            [
                *("graph", "search nodes", "on 2 threads", *threads),
                *("1 worker", "2 workers", "speed-up", "two separate proofs"),
            ],
            searches(),
        ),
        "## Slow roots",
        table(["network", "search nodes", *threads], roots(ROOTS)),
        peers=["distributed"],
    )
