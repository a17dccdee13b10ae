"""The memetic search against VieClus, repeated Leiden and published values."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from multiprocessing import get_context

import workbench as wb
from workbench.instances import catalog

from measuring import LARGE, table, timed, to_igraph, write_page
from speed import by_igraph

SHORT, LONG = 10, 60


def memetic(name: str, seconds: float) -> tuple[float, float]:
    """Q, and the seconds taken."""
    found = wb.run("memetic", name, time_limit=seconds, anytime=True)
    return found.q, found.seconds


def vieclus(name: str, seconds: float) -> tuple[float, float]:
    """Q by our scorer, and the seconds taken: VieClus may run well past its limit."""
    from vieclus import cluster

    graph = wb.load(name)
    start, neighbour = graph.adjacency.indptr.tolist(), graph.adjacency.indices.tolist()
    arrays = [1] * graph.nodes, start, [1] * len(neighbour), neighbour
    (_, labels), taken = timed(cluster, *arrays, time_limit=seconds)
    return wb.modularity(graph, wb.Partition(labels)), taken


def repeated_leiden(name: str, seconds: float) -> float:
    """The best Q of igraph's Leiden over as many seeds as fit."""
    network, best = to_igraph(wb.load(name)), -1.0
    end = time.perf_counter() + seconds
    for seed in count():
        best = max(best, by_igraph("leiden", network, seed))
        if time.perf_counter() > end:
            break
    return best


def contest(seconds: float) -> Iterator[list[object]]:
    """The two run at the same time, on a core each."""
    for name in LARGE:
        with ProcessPoolExecutor(2, get_context("spawn")) as pool:
            runs = [pool.submit(method, name, seconds) for method in (memetic, vieclus)]
            (ours, _), (theirs, taken) = (run.result() for run in runs)
        if seconds == SHORT:
            other = f"{repeated_leiden(name, seconds):.6f}"
        else:
            record = max(catalog.published(name), key=lambda row: row.q)
            other = f"{record.q:.{record.decimals}f} ({record.method.split()[0]})"
        yield [name, f"{ours:.6f}", f"{theirs:.6f}", f"{taken:.0f}", other]


if __name__ == "__main__":
    columns = ["network", "memetic", "VieClus", "VieClus's seconds"]
    write_page(
        "anytime",
        "The memetic search under a time limit",
        "make benchmark-anytime",
        "Each cell is the modularity Q that a method reached in the time given. `memetic` and "
        "VieClus make one run each, with seed 0, at the same time and on a core each. VieClus "
        "can overrun its time limit, so the seconds that it took are shown. igraph's Leiden runs "
        "with as many seeds as fit in the time, and its best Q counts.",
        f"## {SHORT} seconds",
        table([*columns, "best of igraph's Leiden"], contest(SHORT)),
        f"## {LONG} seconds",
        table([*columns, "best in our catalog"], contest(LONG)),
        "The last column has the best figure that the catalog lists, with its method. Later papers "
        "report higher ones, so it is no record.",
        peers=["igraph", "vieclus"],
    )
