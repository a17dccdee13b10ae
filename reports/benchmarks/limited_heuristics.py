"""How far leidenalg, leiden and memetic are from the optimum under a limit on size."""

from collections.abc import Iterator
from statistics import fmean, median

import workbench as wb

from measuring import table, write_page

PROVEN = {"florentine": 4, "karate": 8, "dolphins": 10, "polbooks": 20, "football": 10}
LARGER = {"jazz": 30, "email": 50, "pgp": 100}
SEEDS, FEW_SEEDS, PROOF_SECONDS = 20, 3, 30


def runs(method: str, graph: wb.Graph, limit: int, seeds: int) -> tuple[float, float]:
    """The mean Q and the median milliseconds. A run that breaks the limit raises an error."""
    found = [wb.run(method, graph, seed=seed, max_size=limit) for seed in range(seeds)]
    return fmean(one.value for one in found), 1000 * median(one.seconds for one in found)


def gaps() -> Iterator[list[object]]:
    for name, limit in PROVEN.items():
        graph = wb.load(name)
        best = wb.solve(graph, max_size=limit, time_limit=PROOF_SECONDS, threads=1)
        proven = best.status == "optimal_constrained"
        row: list[object] = [name, limit, f"{best.value:.6f}" + ("" if proven else " (not proven)")]
        for method, seeds in ("leidenalg", SEEDS), ("leiden", SEEDS), ("memetic", FEW_SEEDS):
            mean, milliseconds = runs(method, graph, limit, seeds)
            row.append(f"{1 - mean / best.value:z.2%} in {milliseconds:.1f} ms")
        yield row


def races() -> Iterator[list[object]]:
    for name, limit in LARGER.items():
        graph = wb.load(name)
        theirs, ours = (runs(method, graph, limit, FEW_SEEDS) for method in ("leidenalg", "leiden"))
        yield [name, limit, f"{theirs[0]:.4f}", f"{ours[0]:.4f}", f"{ours[1] / theirs[1]:.2f}"]


if __name__ == "__main__":
    write_page(
        "limited_heuristics",
        "Heuristics under a limit on size",
        "make benchmark-limited_heuristics",
        f"Each cell is the mean gap to the constrained optimum and the median time, over {SEEDS} "
        f"seeds, or {FEW_SEEDS} for `memetic`. Every method has its default options, which for "
        "leidenalg are two iterations.",
        table(["network", "most vertices", "optimum", "leidenalg", "leiden", "memetic"], gaps()),
        f"On larger networks, these are the mean Q of {FEW_SEEDS} seeds, and our time over theirs.",
        table(["network", "most vertices", "leidenalg", "leiden", "time"], races()),
        peers=["leidenalg"],
    )
