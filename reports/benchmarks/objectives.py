"""The prover on public benchmark instances, beside published values and igraph.

It writes `objectives.md`, and `optima.md` with the optima for which no earlier proof was found.
Name the sets to run; by default all. Finished runs are kept in `results/objectives.jsonl` and are
not made again, so delete that file to start afresh. The pages show all that it holds.
"""

import argparse
import json
import shutil
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import workbench as wb
from workbench.instances import catalog
from workbench.instances.catalog.loading import load_named
from workbench.instances.formats.partitions.read import read_partition
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.runtime.files import write_atomically

from measuring import REPORTS, capped, table, write_page

SCRATCH = REPORTS.parent / "results" / "objectives.jsonl"
PARTITIONS = REPORTS / "objectives"
SECONDS = {
    **dict.fromkeys(("pace2021", "two-mode", "pollination"), 60.0),
    **dict.fromkeys(("cplib", "cplib-open", "modularity-open"), 60.0),
    **dict.fromkeys(("directed", "signed"), 30.0),
    "igraph": 120.0,
}
RACED = ("chesapeake_directed", "southern_women")
SMALL_SIGNED = 100
"""Signed networks up to this size are solved under each of three objectives."""
OPEN_UP_TO = {"cplib-open": 150, "modularity-open": 500}
"""Vertices. Larger instances without a published proof are out of reach within the limit."""


class Job(NamedTuple):
    """One instance of a set, under one objective."""

    set: str
    name: str
    objective: str


class Run(NamedTuple):
    """A finished job. `rival` is igraph's seconds, in the set of that name."""

    set: str
    name: str
    objective: str
    limit: float
    value: float
    bound: float
    proven: bool
    seconds: float
    communities: list[list[str]]
    verified: bool = False
    rival: float | None = None


def jobs(chosen: str) -> Iterator[Job]:
    """`cplib` holds the instances with a published proof, and `cplib-open` the others."""
    group = "all" if chosen == "modularity-open" else chosen.removesuffix("-open")
    for name in RACED if chosen == "igraph" else catalog.group(group):
        entry = catalog.entry(name)
        job = Job(chosen, name, entry.objective)
        if chosen == "signed" and entry.nodes <= SMALL_SIGNED:
            yield from (
                Job(chosen, name, o) for o in ("signed", "signed-asymmetric", "frustration")
            )
        elif chosen in OPEN_UP_TO:
            if is_open(job) and entry.nodes <= OPEN_UP_TO[chosen]:
                yield job
        elif chosen != "cplib" or not is_open(job):
            yield job


def is_open(job: Job) -> bool:
    """Whether it has been studied, as all of CP-Lib has, but the catalog knows of no proof."""
    studied = catalog.published(job.name, job.objective) or catalog.entry(job.name).group == "cplib"
    return bool(studied) and catalog.published_optimum(job.name, job.objective) is None


def warm_up() -> None:
    """Load the kernels and modules, so that the first job does not pay for that."""
    wb.solve("karate", objective="potts", resolution=0.1, threads=1, certificate=True)


def solved(job: Job, limit: float) -> Run:
    """The prover is given the graph and the objective, and no value."""
    graph = load_named(job.name)
    certify = job.set == "pace2021" or (job.set != "igraph" and is_open(job))
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof") if certify else None
        options = {"time_limit": limit, "threads": 1, "certificate": proof}
        best = wb.solve(graph, "prover", objective=job.objective, **options)
        verified = proof is not None and wb.verify(graph, proof, objective=job.objective).optimal
    communities = [list(map(str, members)) for members in best.communities]
    found = best.value, best.bound, best.status == "optimal", best.seconds
    run = Run(*job, limit, *found, communities, verified)
    if job.set != "igraph":
        return run
    value, seconds = capped(limit, by_igraph, _arcs(graph))
    if np.isnan(seconds) or (value is not None and abs(value - best.value) > 1e-9):
        raise RuntimeError(f"{job.name}: igraph gives {value}, the prover {best.value}")
    return run._replace(rival=seconds)


def _arcs(graph: wb.Graph) -> Any:
    """Barber's modularity is the directed one, with each edge an arc from the first side."""
    import igraph

    tails, heads, _ = graph.edge_list()
    if graph.sides is not None:
        tails, heads = np.where(graph.sides[tails], (heads, tails), (tails, heads))
    return igraph.Graph(graph.nodes, np.column_stack((tails, heads)).tolist(), directed=True)


def by_igraph(network: Any) -> float:
    """The optimum, by igraph's integer program."""
    # The value that comes with the partition is wrong where a directed graph has a loop.
    return network.modularity(network.community_optimal_modularity().membership)


def finished_runs() -> list[Run]:
    """Those in the scratch file, set by set."""
    lines = SCRATCH.read_text("utf-8").splitlines() if SCRATCH.exists() else []
    runs = [Run(*json.loads(line)) for line in lines]
    return sorted(runs, key=lambda run: (list(SECONDS).index(run.set), run.name, run.objective))


def run_missing(sets: list[str], limit: float | None, processes: int) -> None:
    """A run that a shorter limit stopped is made again."""
    runs = {Job(*run[:3]): run for run in finished_runs()}
    limits = {chosen: limit or SECONDS[chosen] for chosen in sets}
    missing = [
        job
        for chosen in sets
        for job in jobs(chosen)
        if job not in runs or not (runs[job].proven or runs[job].limit >= limits[chosen])
    ]
    with ProcessPoolExecutor(processes, get_context("spawn"), warm_up) as pool:
        for future in as_completed([pool.submit(solved, job, limits[job.set]) for job in missing]):
            run = future.result()
            runs[Job(*run[:3])] = run
            write_atomically(SCRATCH, "".join(json.dumps(each) + "\n" for each in runs.values()))
            print(run.name, _number(run.value), _gap(run), f"{run.seconds:.1f} s", flush=True)


def standing(run: Run) -> tuple[str, str]:
    """The published value, and how ours compares. To contradict a published proof is an error."""
    rows, merit = catalog.published(run.name, run.objective), find_objective(run.objective).merit
    if not rows:
        return "", ""
    best = max(rows, key=lambda row: merit(row.q))
    # A published fraction may have been cut off, not rounded.
    lead, rounding = merit(run.value - best.q), 10.0**-best.decimals if best.decimals else 0.5
    if (best.proven and lead > rounding) or merit(run.bound - best.q) < -rounding:
        raise RuntimeError(f"{run.name}: {run.value} and {run.bound} contradict {best.q}")
    if abs(lead) >= rounding:
        verdict = "improved" if lead > 0 else "not reached"
    else:
        verdict = "proven" if run.proven and not best.proven else ""
    return f"{best.q:.{best.decimals}f}", verdict


def write_partitions(runs: list[Run]) -> None:
    """Each file is read back and scored, as the page tells its reader to."""
    shutil.rmtree(PARTITIONS, ignore_errors=True)
    for run in runs:
        path, graph = PARTITIONS / f"{run.name}.json", load_named(run.name)
        write_atomically(path, json.dumps(run.communities, separators=(",", ":")) + "\n")
        value = find_objective(run.objective).score(graph, read_partition(graph, path))
        if abs(value - run.value) > 1e-9:
            raise RuntimeError(f"{path} scores {value}, not {run.value}")


def summary(runs: list[Run]) -> Iterator[list[object]]:
    """A row for each set."""
    for chosen in SECONDS:
        if chosen != "igraph" and (own := [run for run in runs if run.set == chosen]):
            times = [run.seconds for run in own if run.proven]
            limits = " or ".join(f"{limit:g}" for limit in sorted({run.limit for run in own}))
            counts = f"{len(own)} of {len(list(jobs(chosen)))}", limits, len(times)
            verified = sum(run.verified for run in own) or ""
            slowest = f"{max(times):.1f}" if times else ""
            yield [chosen, *counts, sum(t <= 1 for t in times), slowest, verified]


def listing(runs: list[Run], last: str, cell: Callable[[Run], object]) -> str:
    """A row for each run, with one column of the caller's."""
    header = ["instance", "objective", "vertices", "published", "ours", "gap", "seconds", last]
    return table(header, ([*_cells(run), cell(run)] for run in runs))


def _cells(run: Run) -> list[object]:
    about = run.name, run.objective, catalog.entry(run.name).nodes, standing(run)[0]
    return [*about, _number(run.value), _gap(run), f"{run.seconds:.2f}"]


def _number(value: float) -> str:
    return f"{value:.6f}".removesuffix(".000000")


def _gap(run: Run) -> str:
    return "proven" if run.proven else f"{abs(run.bound / run.value - 1):.2%}"


def _lead(run: Run) -> str:
    assert run.rival is not None
    more = "> " if run.rival >= run.limit else ""
    return f"{more}{run.rival:.2f} ({more}{run.rival / run.seconds:.0f}×)"


def write_report(everything: list[Run]) -> None:
    """The page on all the sets."""
    runs = [run for run in everything if run.set != "igraph"]
    columns = ["set", "run", "limit", "proven", "within 1 s", "slowest proof", "certified"]
    write_page(
        "objectives",
        "The prover on directed, two-mode and signed networks, and on clique partitioning",
        "make benchmark-objectives",
        "Each run has one thread, and is not told the published value. Times are in seconds. "
        "`cplib` holds the instances of CP-Lib that have a published proof. `cplib-open` holds "
        f"the others of up to {OPEN_UP_TO['cplib-open']} vertices, and `modularity-open` the "
        f"networks of up to {OPEN_UP_TO['modularity-open']} with a published value but no "
        "published proof. On `pace2021`, and wherever no proof is published, the time includes "
        "writing a certificate, which is then verified. [optima.md](optima.md) lists the latter "
        "instances, and [docs/graphs.md](../docs/graphs.md) says where all come from.",
        table(columns, summary(runs)),
        "## Beside igraph's exact solver",
        listing([run for run in everything if run.set == "igraph"], "igraph's seconds", _lead),
        "## Directed and signed networks",
        listing([r for r in runs if r.set in ("directed", "signed")], "communities", _count),
        "## Not proven within the limit",
        listing([r for r in runs if not r.proven], "published value", lambda r: standing(r)[1]),
        peers=["igraph"],
    )


def write_optima(runs: list[Run]) -> None:
    """The page on the optima that have no published proof, and the partitions that it links to."""
    news = [run for run in runs if run.verified and is_open(Job(*run[:3]))]
    write_partitions(news)
    write_page(
        "optima",
        "Optima for which no earlier proof was found",
        "make benchmark-objectives",
        "The catalog's sources have no proof for these instances, though later work "
        "may. Each optimum here has a certificate that `workbench verify` accepts. "
        "[long_proofs.md](long_proofs.md) has more, which take longer.",
        "With the instance and the objective of a row, the first two commands prove the optimum "
        "and check the proof. The third scores the partition that the row links to.",
        "```sh\n"
        "workbench solve NAME --objective OBJECTIVE --certificate NAME.cert.gz\n"
        "workbench verify NAME NAME.cert.gz\n"
        "workbench score NAME reports/objectives/NAME.json --objective OBJECTIVE --time-limit 0\n"
        "```",
        "The last column says whether the published value is only proven, or also improved. The "
        "seconds are for one thread, with the certificate.",
        listing(news, "partition", _link),
    )


def _link(run: Run) -> str:
    return f"[{standing(run)[1] or 'proven'}](objectives/{run.name}.json)"


def _count(run: Run) -> int:
    return len(run.communities)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=", ".join(SECONDS))
    parser.add_argument("--limit", type=float, help="Seconds for each run, in place of its set's.")
    parser.add_argument("--jobs", type=int, default=2, help="Runs at the same time.")
    asked = parser.parse_args()
    if unknown := set(asked.sets) - set(SECONDS):
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    run_missing(asked.sets or list(SECONDS), asked.limit, asked.jobs)
    finished = finished_runs()
    write_report(finished)
    write_optima(finished)
