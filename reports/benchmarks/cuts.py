"""`multilevel` beside METIS, and `graclus` beside scikit-learn. It takes about two minutes."""

import multiprocessing
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pymetis
from sklearn.cluster import spectral_clustering

import workbench as wb
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.runtime.threads import limit_threads

from measuring import table, timed, write_page

GRID = "grid:rows={0},columns={0}"
NETWORKS = ("power", "pgp", "as_22july06", "condmat2003_main", GRID.format(1000))
PARTS = (2, 16, 64)
SEEDS = range(5)
SIDES = (250, 500, 1000, 2000)


def by_metis(graph: wb.Graph, parts: int, seed: int, recursive: bool) -> tuple[float, float, int]:
    """The cut, the seconds, and the largest part."""
    index, matrix = pymetis.zero_copy_dtype(), graph.adjacency
    adjacency = pymetis.CSRAdjacency(matrix.indptr.astype(index), matrix.indices.astype(index))
    options = pymetis.Options(seed=seed + 1, ufactor=30)
    found, seconds = timed(
        pymetis.part_graph, parts, adjacency, recursive=recursive, options=options
    )
    partition = wb.Partition(np.asarray(found.vertex_part))
    return (
        find_objective("edge-cut", parts=parts).score(graph, partition),
        seconds,
        partition.sizes().max(),
    )


def against_metis() -> Iterator[list[object]]:
    """The runs alternate, so that both sides meet the same machine."""
    for name in NETWORKS:
        graph = wb.load(name)
        assert not (graph.weighted or graph.loops), "METIS is given neither"
        for parts in PARTS:
            runs = []
            for seed in SEEDS:
                ours = wb.cut(graph, "multilevel", parts=parts, seed=seed)
                runs.append((ours.cut, ours.seconds, *by_metis(graph, parts, seed, parts <= 8)))
            cut, seconds, rival, its_seconds, _ = map(geometric_mean, zip(*runs, strict=True))
            largest = find_objective("edge-cut", parts=parts).limits(graph.nodes).max()
            over = sum(run[-1] > largest for run in runs)
            cuts = [f"{cut:.1f}", f"{rival:.1f}", f"{cut / rival:.3f}"]
            times = [f"{seconds:.4f}", f"{its_seconds:.4f}", f"{seconds / its_seconds:.2f}"]
            yield [name, parts, *cuts, *times, over]


def against_scikit_learn() -> Iterator[list[object]]:
    """Each of scikit-learn's ways to round the eigenvectors."""
    graph, objective = wb.load("pgp"), find_objective("normalized-cut", parts=64)
    ours = [wb.cut(graph, "graclus", parts=64, seed=seed) for seed in SEEDS]
    seconds = geometric_mean(run.seconds for run in ours)
    yield ["graclus", f"{geometric_mean(run.cut for run in ours):.3f}", f"{seconds:.3f}", ""]
    for rounding in ("kmeans", "discretize", "cluster_qr"):
        runs = []
        for seed in SEEDS[:3]:
            choices = {"n_clusters": 64, "assign_labels": rounding, "random_state": seed}
            labels, taken = timed(spectral_clustering, graph.adjacency, **choices)
            runs.append((objective.score(graph, wb.Partition(labels)), taken))
        cut, taken = map(geometric_mean, zip(*runs, strict=True))
        yield [f"scikit-learn, {rounding}", f"{cut:.3f}", f"{taken:.2f}", f"{taken / seconds:.0f}×"]


def memory(side: int) -> list[object]:
    """What 64 parts of a grid add to the resident memory, at the peak. Linux only."""

    def status(field: str) -> int:
        return 1024 * int(Path("/proc/self/status").read_text().split(field)[1].split()[0])

    wb.cut(GRID.format(100), parts=64)
    graph = wb.load(GRID.format(side))
    Path("/proc/self/clear_refs").write_text("5")  # forget the generator's peak
    before = status("VmRSS:")
    wb.cut(graph, parts=64)
    added = status("VmHWM:") - before
    return [f"{graph.nodes:,}", f"{graph.edges:,}", f"{added / 1e6:.0f}", added // graph.edges]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for warming in ("multilevel", "graclus"):
        wb.cut("email", warming, parts=4)
    cuts, times = ["cut", "METIS's", "ratio"], ["seconds", "METIS's", "ratio"]
    pool = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with limit_threads(1), pool:
        write_page(
            "cuts",
            "The cut heuristics beside METIS and scikit-learn",
            "make benchmark-cuts",
            "## Edge cut: `multilevel` and METIS",
            f"The figures are geometric means over {len(SEEDS)} seeds, on one thread, at 3% "
            "imbalance. A ratio is our figure divided by METIS's. METIS runs as pymetis does by "
            "default: by recursive bisection for up to 8 parts, and by its k-way method for "
            "more. On both sides the times leave out converting the graph and scoring the cut. "
            "The last column counts the runs in which METIS made a part larger than the limit, "
            "which `multilevel` never does.",
            table(["network", "parts", *cuts, *times, "oversized"], against_metis()),
            "## Normalised cut of pgp in 64 parts: `graclus` and spectral clustering",
            f"The figures are geometric means, over {len(SEEDS)} seeds for `graclus` and 3 for "
            "scikit-learn. scikit-learn has a row for each of its ways to turn eigenvectors into "
            "parts.",
            table(["method", "normalised cut", "seconds", "slower by"], against_scikit_learn()),
            "## Memory of `multilevel`",
            "This is the most memory that a fresh process needs, beyond the graph itself, to cut "
            "a square grid into 64 parts and score the cut.",
            table(
                ["vertices", "edges", "MB", "bytes per edge"],
                (pool.apply(memory, [side]) for side in SIDES),
            ),
            peers=["pymetis", "scikit-learn"],
        )
