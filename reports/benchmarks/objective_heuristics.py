"""The heuristics on the objectives beyond modularity: against leidenalg, and against CP-Lib."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import workbench as wb
from workbench.heuristics.local_search.memetic import memetic
from workbench.heuristics.local_search.tabu import tabu
from workbench.instances import catalog
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.outcome import Outcome
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import recording
from workbench.methods.task import Task

from measuring import table, write_page

SEEDS, SECONDS, REPEATS = 20, 10, 5
AGAINST_LEIDENALG = [
    *((name, "directed", 1) for name in ("florida_bay", "celegansneural", "roget", "polblogs")),
    *((name, "bipartite", 1) for name in ("scotland", "kato1990_weighted", "netscience_bipartite")),
    ("football", "potts", 0.1),
    ("email", "potts", 0.02),
    ("power", "potts", 0.01),
]
TRACED = [
    (memetic, "email", "modularity"),
    (memetic, "power", "modularity"),
    (memetic, "roget", "directed"),
    (tabu, "rand200-5", "clique-partitioning"),
]


def against_leidenalg(name: str, objective: str, resolution: float) -> list[object]:
    """Means over the seeds, and our time as a share of each of theirs."""
    graph = wb.load(name, objective=objective)

    def means(method: str, **options: int) -> tuple[float, float, float]:
        runs = [
            wb.run(method, graph, objective=objective, resolution=resolution, seed=s, **options)
            for s in range(SEEDS + 1)
        ][1:]  # the first may load a kernel
        values = [run.value for run in runs]
        error = np.std(values, ddof=1) / math.sqrt(SEEDS)
        return float(np.mean(values)), float(error), float(np.mean([run.seconds for run in runs]))

    ours, short, long = means("leiden"), means("leidenalg"), means("leidenalg", n_iterations=-1)
    values = (f"{mean:.5g} ± {error:.1g}" for mean, error, _ in (ours, short, long))
    ratios = (f"{ours[2] / theirs[2]:.2f}" for theirs in (short, long))
    return [name, f"`{objective}`", resolution, *values, f"{1000 * ours[2]:.1f}", *ratios]


def against_best_known(name: str) -> list[object]:
    """One run of the tabu search. The published value is read after it."""
    objective = "clique-partitioning"
    found = wb.run("tabu", name, objective=objective, time_limit=SECONDS, anytime=True)
    best = catalog.published(name, objective)[0].q
    short, reached = f"{1 - found.value / best:.3%}", f"{found.steps[-1].seconds:.2f}"
    return [name, found.graph.nodes, f"{best:.0f}", f"{found.value:.0f}", short, reached]


def random_instances() -> list[str]:
    """Those of CP-Lib's random instances that have a published value."""
    sources = {name: catalog.entry(name).source for name in catalog.group("cplib")}
    return [
        name
        for name, source in sources.items()
        if source and "/Random/" in source.file and catalog.published(name, "clique-partitioning")
    ]


def cost_of_tracing(method: Callable[..., Outcome], name: str, objective_name: str) -> list[object]:
    """The same run with each step scored, and with the steps ignored."""
    graph, objective = wb.load(name, objective=objective_name), find_objective(objective_name)
    pairs = objective.on(graph)

    def work(deadline: Deadline) -> Outcome:
        return method(pairs, np.random.default_rng(0), deadline)

    def unrecorded(deadline: Deadline) -> Outcome:
        with recording(pairs.score, read=None):
            return work(deadline)

    plain, traced = math.inf, math.inf
    for _ in range(REPEATS):
        began = time.process_time()
        Task(method.__name__, graph, objective, unrecorded).run(None)
        between = time.process_time()
        steps = Task(method.__name__, graph, objective, work).run(None).steps
        plain, traced = min(plain, between - began), min(traced, time.process_time() - between)
    return [f"`{method.__name__}`", name, len(steps), f"{plain:.3f}", f"{traced / plain:.3f}"]


if __name__ == "__main__":
    leiden = table(
        [
            *("network", "objective", "γ", "`leiden`", "leidenalg", "leidenalg until stable"),
            *("our ms", "time ratio", "time ratio until stable"),
        ],
        (against_leidenalg(*case) for case in AGAINST_LEIDENALG),
    )
    tracing = table(
        ["method", "network", "steps", "CPU seconds", "ratio"],
        (cost_of_tracing(*case) for case in TRACED),
    )
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        cplib = table(
            ["instance", "vertices", "best known", "`tabu`", "short by", "reached at (s)"],
            pool.map(against_best_known, random_instances()),
        )
    write_page(
        "objective_heuristics",
        "The heuristics on the other objectives",
        "make benchmark-objective_heuristics",
        "## Leiden",
        f"Each value is the mean over {SEEDS} seeds, with its standard error. Our `leiden` "
        "iterates until nothing changes. leidenalg makes two iterations by default, so it is "
        "also shown iterated until it is stable. A time ratio is our time divided by "
        "leidenalg's.",
        leiden,
        "## CP-Lib's random instances",
        f"`tabu` makes one run of {SECONDS} s on each instance, with seed 0. Two run at a time, "
        "on a core each. The last column says when it found its best partition.",
        cplib,
        "## Recording a trace",
        "A trace records and scores each better partition that a method finds, and *steps* "
        "counts them. The seconds are those of a run without a trace, and the ratio is the time "
        f"with one divided by that. Each time is the least CPU time of {REPEATS} runs with the "
        "default options.",
        tracing,
        peers=["igraph", "leidenalg"],
    )
