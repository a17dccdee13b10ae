"""How long a user waits for a first answer, beside an earlier revision (the argument)."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from measuring import REPORTS, table, timed, write_page

RELEASE = "bf40966"
REPEATS = 7
SOLVE, COMPARE = "solve karate", "compare karate --exact auto"
LIBRARIES = "import numpy, scipy.linalg, scipy.sparse, numba"


class Install(NamedTuple):
    """A tree of the source, and a kernel cache of its own."""

    source: Path
    kernels: Path

    def seconds(self, command: str) -> float:
        """Of a whole process, for a workbench command or an import. It finds no stored optimum."""
        words = (
            ["-c", command]
            if command.startswith("import")
            else ["-m", "workbench", *command.split()]
        )
        with tempfile.TemporaryDirectory() as empty:
            variables = {
                **os.environ,
                "PYTHONPATH": str(self.source),
                "NUMBA_CACHE_DIR": str(self.kernels),
                "WORKBENCH_CACHE": empty,
            }
            options = {"env": variables, "cwd": empty, "check": True, "capture_output": True}
            return timed(subprocess.run, [sys.executable, *words], **options)[1]

    def emptied(self) -> "Install":
        """The same source, with no compiled kernel."""
        return self._replace(kernels=Path(tempfile.mkdtemp(dir=self.kernels.parent)))


def installed(source: Path, scratch: Path) -> Install:
    """With its bytecode made, as pip does."""
    for folder in ("workbench", "heuristics", "instances", "models"):
        compileall.compile_dir(source / folder, quiet=1)
    return Install(source, Path(tempfile.mkdtemp(dir=scratch)))


def checked_out(revision: str, folder: Path) -> Path:
    """The revision's files, in a new folder."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", revision], cwd=REPORTS.parent)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return folder


def first_runs(ours: Install, earlier: Install) -> Iterator[list[object]]:
    """This leaves the kernels of `solve` in both caches."""
    rows = (
        (f"`{COMPARE}`", COMPARE, ours.emptied(), earlier.emptied()),
        (f"`{SOLVE}`", SOLVE, ours, earlier),
        (f"`{SOLVE}`, the second time", SOLVE, ours, earlier),
    )
    for label, command, *installs in rows:
        new, old = (install.seconds(command) for install in installs)
        yield [label, f"{new:.1f}", f"{old:.1f}", f"{new / old:.2f}"]


def best_times(calls: Mapping[str, tuple[Install, str]]) -> dict[str, float]:
    """In turns, so that a busy spell of the machine slows them all."""
    turns = [[each.seconds(command) for each, command in calls.values()] for _ in range(REPEATS)]
    return dict(zip(calls, map(min, zip(*turns, strict=True)), strict=True))


def later_runs(ours: Install, earlier: Install, revision: str) -> Iterator[list[object]]:
    """`solve` beside the imports that it cannot do without, and beside the earlier revision."""
    calls = {f"`{command}`": (ours, command) for command in (LIBRARIES, SOLVE)}
    best = best_times(calls | {f"`{SOLVE}` at {revision}": (earlier, SOLVE)})
    baselines = best[f"`{LIBRARIES}`"], best[f"`{SOLVE}` at {revision}"]
    for label, seconds in best.items():
        yield [label, f"{seconds:.2f}", *(f"{seconds / each:.2f}" for each in baselines)]


def listings(ours: Install) -> Iterator[list[object]]:
    """The commands that only print a list."""
    best = best_times({command: (ours, command) for command in ("--help", "methods", "instances")})
    for command, seconds in best.items():
        yield [f"`{command}`", f"{seconds:.2f}", f"{seconds / best['--help']:.2f}"]


def compiling_ahead(install: Install) -> str:
    """A sentence on `compile`."""
    seconds = install.seconds("compile")
    megabytes = sum(path.stat().st_size for path in install.kernels.rglob("*.nbc")) / 1e6
    return f"`workbench compile` takes {seconds:.0f} s, and writes {megabytes:.0f} MB."


if __name__ == "__main__":
    (revision,) = sys.argv[1:] or [RELEASE]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        ours = installed(REPORTS.parent.resolve(), scratch)
        earlier = installed(checked_out(revision, scratch / "earlier"), scratch)
        write_page(
            "startup",
            "Start-up",
            "make benchmark-startup",
            "Each time is the wall time of a whole process, with imports and compilation. "
            f"Revision {revision} runs in turns with today's code, on the same libraries.",
            "## With an empty kernel cache",
            "Each is timed once. A command compiles the kernels that it needs, so the second "
            "`solve` only loads them. `compare` compiles on two cores before it times any run.",
            table(
                ["command", "seconds", f"seconds at {revision}", "ratio"], first_runs(ours, earlier)
            ),
            compiling_ahead(ours.emptied()),
            "## With compiled kernels",
            f"Each time is the best of {REPEATS}.",
            table(
                ["command", "seconds", "ratio to the imports", f"ratio to {revision}"],
                later_runs(ours, earlier, revision),
            ),
            "## Lists",
            table(["command", "seconds", "ratio to `--help`"], listings(ours)),
        )
