"""An external program as a method: a command template, run without a shell."""

import math
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing, nullcontext
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

from workbench.execution.process import exit_text
from workbench.execution.watch import watched, with_grace
from workbench.instances.errors import InputError, unknown_name
from workbench.instances.formats.partitions import read_partition
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline, interrupted
from workbench.instances.runtime.trace import current_recorder
from workbench.methods.user.calling import Offered
from workbench.methods.user.file_states import state_of
from workbench.methods.user.graph_files import GRAPH_FILES
from workbench.methods.user.sources import checksum_of, package_checksum
from workbench.methods.user.trace_file import TraceFile
from workbench.options import names_of
from workbench.options.solving import LimitOptions

VALUES = (
    *("output", "trace", "objective", "seed", "time_limit"),
    *("resolution", "parts", "imbalance", "coupling", "ordered"),
)
POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Program:
    """The words of a command, run in `folder`. `layout` is that of its answer, if not guessed."""

    words: tuple[str, ...]
    placeholders: frozenset[str]
    folder: str
    checksum: str
    layout: str | None = None

    @classmethod
    def of(
        cls, template: str, folder: Path, options: Mapping[str, object], layout: str | None = None
    ) -> "Program":
        """Check the template. The checksum covers the program and the files among its words."""
        try:
            words = split_command(template, windows=os.name == "nt")
            used = {key for w in words for _, key, _, _ in Formatter().parse(w) if key is not None}
        except ValueError as error:
            raise InputError(f"{template}: {error}") from error
        known = [*GRAPH_FILES, *VALUES, *names_of(LimitOptions), *options]
        for key in used.difference(known):
            raise InputError(f"{template}: {unknown_name('placeholder', key, known)}")
        for key in options.keys() - used:
            raise InputError(f"{template}: the option {key} has no placeholder {{{key}}}")
        if len(used & GRAPH_FILES.keys()) != 1:
            choices = ", ".join(f"{{{key}}}" for key in GRAPH_FILES)
            raise InputError(f"{template}: a command needs exactly one of {choices}")
        for word in {"|", ">", "<", "&&", ";"}.intersection(words):
            raise InputError(
                f"{template}: the command is not run by a shell, so it cannot use {word}"
            )
        program = shutil.which(_located(words[0], folder.resolve()))
        if program is None:
            raise InputError(f"{words[0]}: no such program, or it is not executable")
        named = {"program": Path(program), **{word: folder / word for word in words[1:]}}
        files = {key: state_of(path) for key, path in named.items() if os.path.isfile(path)}  # noqa: PTH113
        modules = [word for flag, word in pairwise(words) if flag == "-m" and word[:1].isalpha()]
        packages = {f"-m {name}": package_checksum(name) or "" for name in modules}
        checksum = checksum_of({"layout": (layout or "").encode()}, files | packages)
        return cls(tuple(words), frozenset(used), str(folder.resolve()), checksum, layout)

    def run(
        self, graph: Graph, offered: Offered, options: Mapping[str, object], deadline: Deadline
    ) -> tuple[Partition, float]:
        """Its checked answer and its seconds. Any fault of its own is an InputError."""
        (kind,) = self.placeholders & GRAPH_FILES.keys()
        shown, back = GRAPH_FILES[kind].numbered(graph)
        recorder, name, trace = current_recorder(), self.words[0], None
        assert recorder is not None
        with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
            names = {kind: GRAPH_FILES[kind].name, "output": "answer", "trace": "trace"}
            files = {key: Path(scratch, file) for key, file in names.items()}
            files[kind].write_text(GRAPH_FILES[kind].text(shown))
            if "trace" in self.placeholders - options.keys():
                trace = TraceFile(files["trace"], shown.nodes, back, recorder)
                stack.enter_context(closing(trace))
            values = {**offered, "seed": offered["seed"] or 0, **files, **options}
            for key in self.placeholders - values.keys():
                raise InputError(f"{name}: {offered['objective']} has no value for {{{key}}}")
            ending = self._execute(values, files["output"], trace, offered["time_limit"])
            if ending.code == 0:
                return back(self._read(shown, files["output"])), ending.seconds
            _echo(files["output"])
        last = recorder.finish().partition
        if last is not None and (ending.late or interrupted()) and deadline.expired():
            return last, ending.seconds
        if interrupted():
            raise KeyboardInterrupt
        fate = "was killed at the time limit" if ending.late else exit_text(ending.code)
        raise InputError(f"{name} {fate}")

    def _execute(
        self,
        values: Mapping[str, object],
        answer: Path,
        trace: TraceFile | None,
        limit: float | None,
    ) -> "_Ending":
        words = [word.format_map(values) for word in self.words]
        # Without {output} the answer is what it prints; with it, that joins its standard error.
        printed = nullcontext(2) if "output" in self.placeholders else answer.open("wb")
        try:
            with printed as stdout, watched(limit, foreign=True):
                return _ending_of(words, Path(self.folder), stdout, trace, limit)
        except OSError as error:
            raise InputError(f"{self.words[0]} could not start: {error.strerror}") from error

    def _read(self, graph: Graph, answer: Path) -> Partition:
        if not answer.is_file():
            raise InputError(f"{self.words[0]} wrote no file at {{output}}")
        try:
            return read_partition(graph, answer, self.layout)
        except InputError as error:
            _echo(answer)
            cause = str(error).replace(str(answer), "its answer")
            raise InputError(f"{self.words[0]} gave no valid partition: {cause}") from error


class _Ending(NamedTuple):
    code: int
    seconds: float
    late: bool


def split_command(template: str, windows: bool) -> list[str]:
    """The words, without their quotes. On Windows a backslash belongs to a path."""
    lexer = shlex.shlex(template, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if windows:
        lexer.escape = ""
    return list(lexer)


def _located(program: str, folder: Path) -> str:
    """A bare name is looked up in PATH, and any other starts from the folder."""
    return program if Path(program).name == program else str(folder / program)


def _ending_of(
    words: list[str], folder: Path, stdout: Any, trace: TraceFile | None, limit: float | None
) -> _Ending:
    """Outside a worker nothing else stops it. A thread waits, as `wait(timeout)` blurs the time."""
    place = folder if folder.is_dir() else None  # a cluster's machine may lack it
    words = [_located(words[0], place), *words[1:]] if place else words
    allowed = math.inf if limit is None else with_grace(limit) + 1
    start, seconds, ended = time.perf_counter(), 0.0, threading.Event()
    with subprocess.Popen(words, cwd=place, stdin=subprocess.DEVNULL, stdout=stdout) as process:

        def wait() -> None:
            nonlocal seconds
            process.wait()
            seconds = time.perf_counter() - start
            ended.set()

        def running() -> bool:
            if interrupted() or time.perf_counter() - start > allowed:
                process.kill()
            return not ended.is_set()

        threading.Thread(target=wait, daemon=True).start()
        try:
            if trace is not None:
                trace.follow(running)
            while running():
                ended.wait(POLL_SECONDS)
        finally:
            process.kill()
    return _Ending(process.returncode, seconds, seconds > allowed)


def _echo(answer: Path) -> None:
    """Add the start of a bad answer to the captured output."""
    if answer.is_file():
        with answer.open(errors="replace") as stream:
            print(stream.read(2_000), end="", file=sys.stderr)
