"""The prover on public instances of the other objectives, beside published values and igraph.

Name the sets to run; by default all. Finished runs are kept in `results/objectives.jsonl` and are
not made again, so delete that file to start afresh. The page shows all that it holds.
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
from workbench.instances.objectives.objective import Objective
from workbench.instances.runtime.files import write_atomically

from measuring import REPORTS, capped, table, write_page

SCRATCH = REPORTS.parent / "results" / "objectives.jsonl"
PARTITIONS = REPORTS / "objectives"
SECONDS = {
    **dict.fromkeys(("pace2021", "cplib", "cplib-open", "two-mode", "pollination"), 60.0),
    **dict.fromkeys(("directed", "signed"), 30.0),
    "igraph": 120.0,
}
RACED = ("chesapeake_directed", "southern_women")
SMALL_SIGNED = 100
"""Signed networks up to this size are solved under each of three objectives."""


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
    for name in RACED if chosen == "igraph" else catalog.group(chosen.removesuffix("-open")):
        entry = catalog.entry(name)
        is_open = catalog.published_optimum(name, entry.objective) is None
        if chosen == "signed" and entry.nodes <= SMALL_SIGNED:
            yield from (
                Job(chosen, name, o) for o in ("signed", "signed-asymmetric", "frustration")
            )
        elif entry.group != "cplib" or is_open == (chosen == "cplib-open"):
            yield Job(chosen, name, entry.objective)


def warm_up() -> None:
    """Load the kernels and modules, so that the first job does not pay for that."""
    wb.solve("karate", objective="potts", resolution=0.1, threads=1, certificate=True)


def solved(job: Job, limit: float) -> Run:
    """The prover is given the graph and the objective, and no value."""
    graph, certify = load_named(job.name), job.set == "pace2021"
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


def run_missing(sets: list[str], limit: float | None) -> None:
    """In two processes. A run that a shorter limit stopped is made again."""
    runs = {Job(*run[:3]): run for run in finished_runs()}
    limits = {chosen: limit or SECONDS[chosen] for chosen in sets}
    missing = [
        job
        for chosen in sets
        for job in jobs(chosen)
        if job not in runs or not (runs[job].proven or runs[job].limit >= limits[chosen])
    ]
    with ProcessPoolExecutor(2, get_context("spawn"), warm_up) as pool:
        for future in as_completed([pool.submit(solved, job, limits[job.set]) for job in missing]):
            run = future.result()
            runs[Job(*run[:3])] = run
            write_atomically(SCRATCH, "".join(json.dumps(each) + "\n" for each in runs.values()))
            print(run.name, _number(run.value), _gap(run), f"{run.seconds:.1f} s", flush=True)


def standing(run: Run) -> tuple[str, str]:
    """The published value, and how ours compares. To contradict a published proof is an error."""
    rows, merit = catalog.published(run.name, run.objective), Objective(run.objective).merit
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
        value = Objective(run.objective).score(graph, read_partition(graph, path))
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
    """The page, and the partitions that it links to."""
    runs = [run for run in everything if run.set != "igraph"]
    news = [run for run in runs if standing(run)[1] in ("improved", "proven")]
    write_partitions(news)
    columns = ["set", "run", "limit", "proven", "within 1 s", "slowest proof", "certified"]
    write_page(
        "objectives",
        "The prover on directed, two-mode and signed networks, and on clique partitioning",
        "make benchmark-objectives",
        "Each run has one thread, and is given no value. Times are in seconds. `cplib` holds the "
        "instances of CP-Lib that have a published proof, and `cplib-open` the others. On "
        "`pace2021` the time includes writing a certificate, which is then verified. "
        "[docs/graphs.md](../docs/graphs.md) says where the instances come from.",
        table(columns, summary(runs)),
        "## Beside igraph's exact solver",
        listing([run for run in everything if run.set == "igraph"], "igraph's seconds", _lead),
        "## Directed and signed networks",
        listing([r for r in runs if r.set in ("directed", "signed")], "communities", _count),
        "## Published values that are improved or proven",
        "The catalog's sources give no proof for these, though later work may. Each link leads to "
        "the partition. The first command scores it, and the other two prove the optimum and "
        "check the proof.",
        "```sh\n"
        "workbench score NAME reports/objectives/NAME.json --objective OBJECTIVE --time-limit 0\n"
        "workbench solve NAME --objective OBJECTIVE --certificate NAME.cert.gz\n"
        "workbench verify NAME NAME.cert.gz\n"
        "```",
        listing(news, "partition", lambda r: f"[{standing(r)[1]}](objectives/{r.name}.json)"),
        "## Not proven within the limit",
        listing([r for r in runs if not r.proven], "published value", lambda r: standing(r)[1]),
        peers=["igraph"],
    )


def _count(run: Run) -> int:
    return len(run.communities)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=", ".join(SECONDS))
    parser.add_argument("--limit", type=float, help="Seconds for each run, in place of its set's.")
    asked = parser.parse_args()
    if unknown := set(asked.sets) - set(SECONDS):
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    run_missing(asked.sets or list(SECONDS), asked.limit)
    write_report(finished_runs())
