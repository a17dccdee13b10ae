"""Starting a worker's process, and ending it with everything that it started."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from workbench.instances.runtime.memory import WORKERS_LIMIT

POSIX = os.name == "posix"
THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"),
    "VECLIB_MAXIMUM_THREADS",  # Apple's Accelerate, which threadpoolctl cannot limit
)
OUTPUT_KEPT = 8_000
OUTPUT_ON_DISK = 20_000_000

# Before it imports anything, the worker forks a guard that waits on a pipe from the study. When the
# study dies, even of SIGKILL, the pipe closes and the guard kills the process group. A thread could
# not do that: a method that is stuck in compiled code may hold the interpreter's lock.
START = """
import json, os, shutil, signal, sys
lifeline, scratch, sys.path[:] = json.loads(sys.argv.pop())
if lifeline is not None and os.fork() == 0:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    os.close(0), os.close(1)
    os.read(lifeline, 1)
    shutil.rmtree(scratch, ignore_errors=True)
    os.killpg(0, signal.SIGKILL)
from workbench.instances.runtime.garbage import collection_paused
with collection_paused():
    from workbench.execution.serving import serve
serve()
"""


class WorkerProcess:
    """A process in a group of its own, with a scratch folder that takes what it prints."""

    def __init__(self, threads: int | None, memory_limit: float) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="workbench-", ignore_cleanup_errors=True)
        self._output = Path(self._scratch.name, "output").open("a+b", buffering=0)  # noqa: SIM115
        self._earlier = b""
        lifeline, self._lifeline = os.pipe()
        variables = {
            **os.environ,
            **dict.fromkeys(THREAD_VARIABLES if threads else (), str(threads)),
            WORKERS_LIMIT: str(memory_limit),
            "TMPDIR": self._scratch.name,
            "PYTHONHASHSEED": "0",  # so that a set of text names has the same order in every run
            "PYTHONIOENCODING": "utf-8:backslashreplace",
        }
        details = [lifeline if POSIX else None, self._scratch.name, list(map(str, sys.path))]
        self.popen = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", START, json.dumps(details)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=variables,
            pass_fds=[lifeline] if POSIX else [],
            start_new_session=True,
        )
        os.close(lifeline)

    def memory(self) -> int:
        """The bytes that it and its descendants hold."""
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def interrupt(self) -> None:
        """Pass on Ctrl-C, which a terminal sends to the study's group alone."""
        if POSIX:
            self.popen.send_signal(signal.SIGINT)

    def print_stack(self) -> None:
        """Have it add to its output the line that it is at."""
        if POSIX:
            self.popen.send_signal(signal.SIGUSR1)
            time.sleep(0.05)

    def trim_output(self) -> None:
        """Keep a method that prints without end from filling the disk."""
        if os.fstat(self._output.fileno()).st_size > OUTPUT_ON_DISK:
            self._earlier = self._drain()

    def take_output(self) -> str:
        """The end of what it printed since this was last asked."""
        text, self._earlier = self._earlier + self._drain(), b""
        cut = "[...]\n" if len(text) > OUTPUT_KEPT else ""
        return cut + text[-OUTPUT_KEPT:].decode(errors="replace")

    def ending(self) -> str:
        """How it ended, once it has."""
        with suppress(subprocess.TimeoutExpired):
            self.popen.wait(2)
        code = self.popen.returncode
        return "the process closed its pipes" if code is None else f"the process {exit_text(code)}"

    def kill(self) -> str:
        """End it and its descendants, and return the last of its output."""
        for process in self._family():  # some may have left the group
            with suppress(psutil.Error):
                process.kill()
        if POSIX:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
        output = self.take_output()
        os.close(self._lifeline)
        for stream in (self.popen.stdin, self._output):
            with suppress(OSError):
                assert stream is not None
                stream.close()
        self._scratch.cleanup()
        return output

    def _family(self) -> list[psutil.Process]:
        if self.popen.poll() is not None:
            return []
        try:
            worker = psutil.Process(self.popen.pid)
            return [worker, *worker.children(recursive=True)]
        except psutil.Error:
            return []

    def _drain(self) -> bytes:
        size = os.fstat(self._output.fileno()).st_size
        if size == 0:
            return b""
        self._output.seek(max(0, size - OUTPUT_KEPT - 1))
        end = self._output.read(OUTPUT_KEPT + 1)
        self._output.truncate(0)
        return end


def exit_text(code: int) -> str:
    """What a process's return code means."""
    if code >= 0:
        return f"exited with code {code}"
    name = next((known.name for known in signal.Signals if known == -code), f"signal {-code}")
    return f"was killed by {name}" + (
        ", perhaps because memory ran out" if name == "SIGKILL" else ""
    )
