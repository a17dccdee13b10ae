"""What the harness adds to a run, and what a second job gains."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from measuring import table, timed, write_page

TINY_GRAPHS, TINY_SEEDS = 10, 1_000
LONG_RUNS, LONG_STEPS = 6, 300_000_000
METHODS = f"""
def halves(graph, seed):
    return [vertex % 2 for vertex in range(len(graph))]

def counting(graph, seed):
    sum(step & 1 for step in range({LONG_STEPS}))
    return [set(graph)]
"""


def compare(*words: str) -> tuple[pd.DataFrame, float]:
    """The rows of a whole command, from its start to its written reports, and its seconds."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine.py").write_text(METHODS)
        command = [sys.executable, "-m", "workbench", "compare", *words, "--out", "out"]
        _, seconds = timed(subprocess.run, command, cwd=folder, check=True, capture_output=True)
        return pd.read_csv(Path(folder, "out", "results.csv")), seconds


def overhead() -> Iterator[list[object]]:
    """The command's time less the methods' own."""
    graphs = [f"erdos-renyi:nodes=10,edges=20,seed={seed}" for seed in range(TINY_GRAPHS)]
    for method in ("louvain", "mine.py:halves"):
        words = [*graphs, "--exact", "auto", "--no-cache", "--methods", method]
        compare(*words)  # compiles
        rows, seconds = compare(*words, "--seeds", str(TINY_SEEDS))
        added = (seconds - rows["seconds"].sum()) / len(rows)
        yield [method, f"{len(rows):,}", f"{seconds:.1f}", f"{1000 * added:.2f}"]


def scaling() -> Iterator[list[object]]:
    """The harness, and beside it what the machine gives two processes with no harness at all."""
    words = ["karate", "--exact", "none", "--methods", "mine.py:counting", "--seeds"]
    ours = [compare(*words, str(LONG_RUNS), "--jobs", str(jobs))[1] for jobs in (1, 2)]
    bare = [timed(bare_processes, jobs)[1] for jobs in (1, 2)]
    for name, (one, two) in (("workbench compare", ours), ("bare Python processes", bare)):
        yield [name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]


def bare_processes(count: int) -> None:
    """The same runs, shared out in advance."""
    code = f"{METHODS}\nfor seed in range({LONG_RUNS // count}): counting([], seed)"
    for process in [subprocess.Popen([sys.executable, "-c", code]) for _ in range(count)]:
        process.wait()


if __name__ == "__main__":
    write_page(
        "harness",
        "The cost of the harness",
        "make benchmark-harness",
        "The harness is the part of `compare` that hands out the runs and records them. Each "
        "time is that of the whole command, including its start, the store and all the reports.",
        "## Tiny runs",
        "The graphs have 10 vertices, so nearly all of the time is the harness's. The last "
        "column is the command's time less the methods' own, divided by the number of runs.",
        table(["method", "runs", "seconds", "added to a run, ms"], overhead()),
        f"## {LONG_RUNS} long runs",
        "Each run is a long loop in Python. The second row makes the same runs without the "
        "harness, to show what this machine gains from a second process.",
        table(["made by", "one job, s", "two jobs, s", "speed-up"], scaling()),
    )
