"""`{trace}`: the file to which a program writes ever better partitions, one a line.

It is a named pipe where the system has those, so nothing reaches the disk and each line is seen
as it is written.
"""

import os
import re
import select
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import on_the_clock
from workbench.instances.runtime.trace import Recorder

PIPES = hasattr(os, "mkfifo")
POLL_SECONDS = 0.005
CHUNK_BYTES = 2**20
LINES_OF_A_CHUNK = 20
"""Lines that arrive together have the same time, so only the last few of them are scored."""
COUNTER = re.compile(rb"([A-Za-z_]\w*)=([^\s,]*)")


class TraceFile:
    """Hands the recorder each line: a label for each of `nodes` vertices, and any `name=count`."""

    def __init__(
        self, path: Path, nodes: int, back: Callable[[Partition], Partition], recorder: Recorder
    ) -> None:
        self._nodes, self._back, self._recorder = nodes, back, recorder
        self._unfinished = b""
        if PIPES:
            os.mkfifo(path)
        else:
            path.touch()
        # Open for writing too, so that the pipe stays open however often the program closes it.
        self._file = os.open(path, os.O_RDWR | getattr(os, "O_NONBLOCK", 0))

    def follow(self, running: Callable[[], bool]) -> None:
        """Read until the program has ended. Half a line, which a kill leaves, does not count."""
        self._recorder.restart(self._partition)
        while running():
            self._take(self._read(POLL_SECONDS))
        self._take(self._read(0))  # all that a pipe can hold; a child may write on for ever
        while not PIPES and (chunk := self._read(0)):
            self._take(chunk)

    def close(self) -> None:
        """Stop listening."""
        os.close(self._file)

    def _read(self, patience: float) -> bytes:
        if PIPES:
            ready = select.select([self._file], [], [], patience)[0]
            return os.read(self._file, CHUNK_BYTES) if ready else b""
        if not (chunk := os.read(self._file, CHUNK_BYTES)):
            time.sleep(patience)
        return chunk

    def _take(self, chunk: bytes) -> None:
        if not chunk:
            return
        text, _, self._unfinished = (self._unfinished + chunk).rpartition(b"\n")
        if len(self._unfinished) > CHUNK_BYTES + 32 * self._nodes:
            raise InputError("a line of {trace} is too long to be a partition")
        for line in text.rsplit(b"\n", LINES_OF_A_CHUNK)[-LINES_OF_A_CHUNK:]:
            counts = COUNTER.findall(line) if b"=" in line else []
            labels = (COUNTER.sub(b"", line) if counts else line).strip(b" ,\t\r")
            with on_the_clock():
                self._recorder.offer(labels or None, dict(map(_counter, counts)))

    def _partition(self, line: bytes) -> Partition:
        labels = line.replace(b",", b" ").split()
        if len(labels) != self._nodes:
            raise InputError(
                f"a line of {{trace}} has {len(labels)} labels, for {self._nodes} vertices"
            )
        return self._back(Partition(np.unique(labels, return_inverse=True)[1]))


def _counter(pair: tuple[bytes, bytes]) -> tuple[str, float]:
    name, count = (part.decode(errors="replace") for part in pair)
    try:
        return name, int(count) if count.isdecimal() else float(count)
    except ValueError:
        raise InputError(f"the counter {name} in {{trace}} must be a number") from None
