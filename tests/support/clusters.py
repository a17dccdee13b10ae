"""A real Dask cluster on loopback."""

import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from studies import wait_until


@contextmanager
def dask_cluster(folder, workers=2):
    """The address of a scheduler, and the processes of it and of its workers."""
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", "."]
    processes = [
        subprocess.Popen(
            [Path(sys.executable).with_name("dask"), *words, *local],
            cwd=folder,
            stderr=subprocess.DEVNULL,
        )
        for words in (["scheduler", "--port", str(port)], *[worker] * workers)
    ]

    def listening():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    try:
        wait_until(listening)
        yield address, [psutil.Process(process.pid) for process in processes]
    finally:
        for process in processes:
            process.kill()
            process.wait()
