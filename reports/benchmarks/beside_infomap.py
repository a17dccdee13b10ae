"""The memetic search on the map equation, in the processor time of Infomap's best of ten trials."""

import time

import infomap
import numpy as np

import workbench as wb
from workbench.heuristics.any_objective.multilevel import memetic
from workbench.instances import catalog
from workbench.instances.objectives.communities import MapEquation
from workbench.instances.runtime.clock import Deadline

from measuring import table, write_page

SEEDS = range(5)


class ProcessorDeadline(Deadline):
    """Most of these runs take milliseconds, which any other process would distort."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.end = time.process_time() + seconds

    def remaining(self) -> float:
        return max(0.0, self.end - time.process_time())


def both(objective: MapEquation, seed: int) -> tuple[float, float, float]:
    """Infomap's seconds and code length, and ours."""
    search = infomap.Infomap(two_level=True, seed=1 + 10 * seed, num_trials=10)
    search.add_links(zip(*(array.tolist() for array in objective.graph.edge_list()), strict=True))
    began = time.process_time()
    found = search.run()
    seconds = time.process_time() - began
    ours = memetic(objective, np.random.default_rng(seed), ProcessorDeadline(seconds), anytime=True)
    return seconds, found.codelength, -objective.score(ours.partition)


def row(name: str) -> list[object]:
    objective = MapEquation(wb.load(name))
    seconds, theirs, ours = np.array([both(objective, seed) for seed in SEEDS]).T
    counts = (theirs - ours > 1e-10).sum(), (ours - theirs > 1e-10).sum()
    means = f"{seconds.mean():.3f}", f"{theirs.mean():.6f}", f"{ours.mean():.6f}"
    return [name, objective.nodes, *means, *counts]


if __name__ == "__main__":
    wb.run("memetic", "karate", objective="map-equation")  # loads the kernels
    entries = sorted(map(catalog.entry, catalog.names()), key=lambda entry: entry.nodes)
    write_page(
        "beside_infomap",
        "The memetic search beside Infomap",
        "make benchmark-beside_infomap",
        "`memetic` has the processor time that Infomap took for its best of ten trials. Code "
        f"lengths are means over {len(SEEDS)} seeds, and the last two columns count the seeds by "
        "how `memetic` did.",
        table(
            ["network", "vertices", "seconds", "Infomap", "memetic", "better", "worse"],
            (row(entry.name) for entry in entries if entry.nodes <= 2_000),
        ),
        peers=["infomap"],
    )
