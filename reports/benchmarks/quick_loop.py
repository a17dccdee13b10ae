"""What it costs to run a study again, beside the start-up."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import table, write_page

METHOD = """
import networkx as nx
def detect(graph, seed):
    return nx.community.asyn_lpa_communities(graph, seed=seed)
"""
STUDY = """
seeds = 10
instances = ["karate", "florentine", "davis", "lesmis"]
methods = ["mine.py:detect", "leiden", "cnm"]
"""
REPEATS = 3


def processor_seconds(folder: str, *words: str) -> float:
    """Of the whole command, with its workers."""
    before = os.times()
    command = [sys.executable, "-m", "workbench", *words]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def rows(folder: str) -> Iterator[list[object]]:
    """The start-up, and then the study in each state."""

    def best(*words: str) -> float:
        return min(processor_seconds(folder, *words) for _ in range(REPEATS))

    Path(folder, "mine.py").write_text(METHOD)
    Path(folder, "study.toml").write_text(STUDY)
    study = "study", "study.toml"
    processor_seconds(folder, *study, "--out", "compiled", "--no-figures")
    seconds = {"`solve karate`, the start-up": (start_up := best("solve", "karate"))}
    seconds["the study"] = processor_seconds(folder, *study)
    seconds["the study again, unchanged"] = best(*study)
    Path(folder, "mine.py").write_text(f"{METHOD}# an edit\n")
    seconds["after an edit that changes no answer"] = processor_seconds(folder, *study)
    for name, spent in seconds.items():
        yield [name, f"{spent:.1f}", f"{spent / start_up:.1f}"]


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        write_page(
            "quick_loop",
            "Running a study again",
            "make benchmark-quick_loop",
            "The study has four small networks, a user's function and two built-in heuristics, ten "
            "seeds, and a report with figures. Times are processor seconds of the whole command, "
            f"with compiled kernels. The first and the third are the best of {REPEATS}.",
            table(["command", "seconds", "ratio to the start-up"], rows(scratch)),
        )
