"""The accuracy and speed of trawling, GraphClust and alignment. About three minutes.

The first two are timed as a user meets them: a command, from its start, on files.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import quadratic_assignment
from sklearn.metrics import adjusted_mutual_info_score

import workbench as wb

from measuring import table, timed, write_page

ARCS, PLANTED = 1_000_000, 200
BACKGROUNDS = {  # the vertices, and the exponent a in the chance rank^−a that an arc ends at one
    "uniform, 100,000 vertices": (100_000, 0.0),
    "uniform, 10,000 vertices": (10_000, 0.0),
    "power law, 200,000 vertices": (200_000, 0.6),
}

GRAPHS_EACH, NODES, EDGES = 1_000, 50, 150
GENERATORS = {
    "Erdős–Rényi": lambda seed: nx.gnm_random_graph(NODES, EDGES, seed),
    "Watts–Strogatz": lambda seed: nx.watts_strogatz_graph(NODES, 6, 0.1, seed),
    # A complete start on 7 vertices makes the edges exactly 3 a vertex.
    "Barabási–Albert": lambda seed: nx.barabasi_albert_graph(NODES, 3, seed, nx.complete_graph(7)),
}

COPIES = [("email", seed) for seed in range(8)] + [("jazz", 0), ("celegans_metabolic", 0)]
KEPT, KNOWN = 0.9, 0.1


def command(*words: object) -> tuple[Any, float, float]:
    """Its JSON, wall seconds and peak gigabytes."""
    began = time.perf_counter()
    line = [sys.executable, "-m", "workbench", *map(str, words), "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return answer, time.perf_counter() - began, peak / 1e9


def trawling(folder: Path) -> Iterator[list[object]]:
    """Blocks of four fans and four centres, on random vertices of a random graph."""
    command("analyze", "trawl", "karate", "--s", 2, "--t", 2)  # compiles
    for name, (nodes, exponent) in BACKGROUNDS.items():
        rng = np.random.default_rng(0)
        chance = np.arange(1, nodes + 1) ** -exponent
        ends = [rng.choice(nodes, 2 * ARCS, p=rng.permutation(chance) / chance.sum()) for _ in "th"]
        keys = np.unique((ends[0] * nodes + ends[1])[ends[0] != ends[1]])
        blocks = rng.choice(nodes, (PLANTED, 2, 4), replace=False)
        planted = (blocks[:, 0, :, None] * nodes + blocks[:, 1, None, :]).ravel()
        keys = np.r_[planted, rng.permutation(np.setdiff1d(keys, planted))][:ARCS]
        np.savetxt(folder / "arcs.txt", np.transpose(np.divmod(rng.permutation(keys), nodes)), "%d")

        answer, seconds, peak = command("analyze", "trawl", folder / "arcs.txt", "--s", 4, "--t", 4)
        fans = {frozenset(one["centres"]): set(one["fans"]) for one in answer["bicliques"]}
        found = sum(set(f) <= fans.get(frozenset(c), set()) for f, c in blocks.astype(str).tolist())
        if not answer["complete"]:
            raise RuntimeError(f"{name}: the search was stopped by {answer['stopped_by']}")
        counts = [f"{answer['arcs']:,}", f"{found} of {PLANTED}", answer["count"] - found]
        yield [name, *counts, f"{seconds:.1f}", f"{peak:.2f}"]


def clustering(folder: Path) -> Iterator[list[object]]:
    """Each graph in a file of its own, in a shuffled order."""
    command("cluster-graphs", "karate", "petersen", "--clusters", 2)  # compiles
    makers = list(GENERATORS.values())
    kinds = np.random.default_rng(0).permutation(np.repeat(range(len(makers)), GRAPHS_EACH))
    folder.mkdir()
    for seed, kind in enumerate(kinds):
        network = makers[kind](seed)
        if (len(network), network.size()) != (NODES, EDGES):
            raise RuntimeError(f"generator {kind} gave {network}")
        nx.write_gml(network, folder / f"{seed:05}.gml")
    for flags in ("", "--distance inner-product --svd 5"):
        answer, seconds, _ = command("cluster-graphs", folder, "--clusters", 3, *flags.split())
        ami = adjusted_mutual_info_score(kinds, answer["labels"])
        name = f"`{flags}`" if flags else "the defaults"
        yield [name, f"{len(kinds):,}", f"{ami:.3f}", f"{seconds:.1f}"]


def noisy_copy(graph: wb.Graph, rng: np.random.Generator) -> tuple[wb.Graph, np.ndarray]:
    """A share `KEPT` of the edges, and the new number of each vertex."""
    tails, heads, _ = graph.edge_list()
    kept, number = (
        rng.permutation(graph.edges)[: round(KEPT * graph.edges)],
        rng.permutation(graph.nodes),
    )
    return wb.Graph.from_edges(graph.nodes, number[tails[kept]], number[heads[kept]]), number


def alignment() -> Iterator[list[object]]:
    """The accuracy on the pairs that are not known, and the seconds."""
    wb.align("karate", "karate", {0: 0})  # compiles
    on_email = []
    for name, seed in COPIES:
        rng, graph = np.random.default_rng(seed), wb.load(name, drop_loops=True)
        (first, here), (second, there) = noisy_copy(graph, rng), noisy_copy(graph, rng)
        pairs = rng.permutation(np.column_stack([here, there]))
        known, hidden = np.split(pairs, [round(KNOWN * graph.nodes)])
        ours = [wb.align(first, second, known, how, truth=hidden) for how in ("squares", "forest")]
        options = {"maximize": True, "partial_match": known, "rng": rng}
        matrices = first.adjacency.toarray(), second.adjacency.toarray()
        theirs, seconds = timed(quadratic_assignment, *matrices, options=options)
        rival = np.mean(theirs.col_ind[hidden[:, 0]] == hidden[:, 1])
        cells = [f"{found.accuracy:.1%} in {found.seconds:.1f} s" for found in ours]
        lead = f"{round((ours[0].accuracy - rival) * len(hidden)):+}"
        yield [name, seed, *cells, f"{rival:.1%} in {seconds:.1f} s", lead]
        if name == "email":
            on_email.append([ours[0].accuracy, ours[1].accuracy, rival])
    means = np.mean(on_email, axis=0)
    yield ["email", "mean", *(f"{mean:.2%}" for mean in means), ""]


def main() -> None:
    """Write the page."""
    with TemporaryDirectory() as folder:
        header = ["background", "arcs", "planted found", "others", "seconds", "GB"]
        trawled = table(header, trawling(Path(folder)))
        header = ["flags", "graphs", "AMI", "seconds"]
        clustered = table(header, clustering(Path(folder) / "graphs"))
    aligned = table(["graph", "seed", "squares", "forest", "SciPy", "lead"], alignment())
    write_page(
        "structure",
        "Trawling, graph sets and alignment",
        "make benchmark-structure",
        "## Trawling",
        f"{PLANTED} copies of K(4,4) are planted in a random directed graph, and `workbench "
        "analyze trawl FILE --s 4 --t 4` looks for them. *Others* counts its further answers. "
        "The time and memory are those of the whole command, including its start and the reading "
        "of the file.",
        trawled,
        "## GraphClust",
        f"`workbench cluster-graphs FOLDER --clusters 3` is given graphs of {NODES} vertices and "
        f"{EDGES} edges from three generators: Erdős–Rényi, Watts–Strogatz and Barabási–Albert. "
        "AMI is the adjusted mutual information between its clusters and the generators, which "
        "is 1 if they agree.",
        clustered,
        "## Alignment",
        f"The two graphs are relabelled copies of one network, and each keeps {KEPT:.0%} of its "
        f"edges. Our two methods and SciPy's `quadratic_assignment` are told {KNOWN:.0%} of the "
        "true pairs, and each cell gives the share of the other pairs that is found. The *lead* "
        "is how many more of them `squares`, the default, finds than SciPy.",
        "Most errors of all three are among vertices that the edges cannot tell apart. One seed "
        "is therefore partly luck, and the mean is the better guide.",
        aligned,
        peers=["networkx", "scikit-learn"],
    )


if __name__ == "__main__":
    main()
