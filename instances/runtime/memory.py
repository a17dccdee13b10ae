"""How much memory this process may use: containers and job schedulers grant less than there is."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

SHARE = 0.8
MEMBERSHIP, CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
WORKERS_LIMIT = "WORKBENCH_WORKER_GB"
"""The environment variable that tells a worker at how many GB it will be killed."""


@cache
def own_memory() -> float:
    """What this process may use, in GB."""
    return min(memory_share(1), float(os.environ.get(WORKERS_LIMIT, math.inf)))


def memory_share(workers: int) -> float:
    """The default limit of each of this many workers, in GB."""
    together = min([psutil.virtual_memory().total, *_cgroup_limits()])
    return SHARE * min(together / workers, _limit_of_a_process()) / 1e9


def _cgroup_limits() -> Iterator[int]:
    """In bytes, those of our Linux control group and of each group above it."""
    lines = []
    with suppress(OSError):
        lines = MEMBERSHIP.read_text().splitlines()
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers:  # version 2
            root, name = CGROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = CGROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # no such file, or "max"
                yield int((root / folder / name).read_text())


def _limit_of_a_process() -> float:
    """What `ulimit -v`, `-d` and `-m` allow. Each worker inherits the whole of it."""
    if sys.platform == "win32":
        return math.inf
    import resource

    kinds = resource.RLIMIT_AS, resource.RLIMIT_DATA, resource.RLIMIT_RSS
    limits = (resource.getrlimit(kind)[0] for kind in kinds)
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=math.inf)
