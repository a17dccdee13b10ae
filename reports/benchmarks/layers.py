"""Proofs on networks with layers, and the heuristics' distance from them."""

import sys
import time

import numpy as np

import workbench as wb

from measuring import table, write_page

SEEDS = 20
METHODS = ("leidenalg", "louvain", "leiden", "memetic")
DRIFTING = "temporal:size=10,layers=5,degree=6,mixing=0.4"
PROBLEMS = [
    ("florentine_layers", 0.5, False),
    *(("aucs", coupling, False) for coupling in (0.1, 0.5, 1)),
    (DRIFTING, 1, True),
    ("temporal", 1, True),
]


def proofs():
    """Each problem's name, graph, keywords and result."""
    for name, coupling, ordered in PROBLEMS:
        asked = {"objective": "multilayer", "coupling": coupling, "ordered": ordered}
        graph = wb.load(name, objective="multilayer")
        best = wb.solve(graph, threads=1, time_limit=300, **asked)
        yield f"`{name}`, ω = {coupling}{', ordered' * ordered}", graph, asked, best


def gaps(solved):
    """A row for each problem and method."""
    for name, graph, asked, best in solved:
        for method in METHODS:
            runs = [wb.run(method, graph, seed=seed, **asked) for seed in range(SEEDS)]
            short = np.array([max(1 - run.q / best.q, 0) for run in runs])
            seconds = np.mean([run.seconds for run in runs])
            figures = f"{short.mean():.3%}", f"{short.max():.3%}", f"{1000 * seconds:.1f}"
            yield name if method == METHODS[0] else "", method, (short < 1e-9).sum(), *figures


def growth():
    """The processor time of two iterations, which is leidenalg's default."""
    asked = {"objective": "multilayer", "ordered": True}
    for layers in 1, 10, 100, 1000:
        graph = wb.load(f"temporal:layers={layers}", objective="multilayer")
        began = time.process_time()
        for seed in range(3):
            wb.run("leiden", graph, seed=seed, iterations=2, **asked)
        yield layers, graph.edges, f"{1e6 * (time.process_time() - began) / 3 / graph.edges:.1f}"


def main():
    """Write the page."""
    solved = list(proofs())
    rows = [
        (name, graph.nodes, f"{best.q:.6f}", best.status, f"{best.seconds:.1f}")
        for name, graph, _, best in solved
    ]
    write_page(
        "layers",
        "Networks with layers",
        "make benchmark-layers",
        "## Proofs",
        "On one thread. `temporal` has 100 vertices in 10 layers.",
        table(("Problem", "Vertices × layers", "Q", "Status", "Seconds"), rows),
        "## How far the heuristics are from the optimum",
        f"Each has {SEEDS} seeds and its default options. leidenalg's time leaves out the building "
        "of its graphs.",
        table(("Problem", "Method", "Optimal", "Mean gap", "Worst gap", "Mean ms"), gaps(solved)),
        "## The cost of many layers",
        "Two iterations of `leiden` on `temporal`, with ordered layers, in processor time.",
        table(("Layers", "Edges", "µs for each edge"), growth()),
        *sys.argv[1:],  # a note on the conditions of the run
        peers=["leidenalg"],
    )


if __name__ == "__main__":
    main()
