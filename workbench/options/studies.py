"""The options of `compare` and `study`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from workbench.instances.errors import InputError, check_whole
from workbench.instances.runtime.clock import check_time_limit
from workbench.options import OBJECTIVE, THREADS, TIME_LIMIT, VERBATIM, option
from workbench.options.solving import PairOptions


@dataclass(frozen=True)
class ObjectiveOptions(PairOptions):
    """What a comparison optimises."""

    objective: str = option(
        "modularity", f"{OBJECTIVE} The objectives of `cut` are also allowed.", "NAME"
    )
    parts: int | None = option(None, "The number of parts, for a cut objective; 2 by default.", "K")
    imbalance: float = option(
        0.03,
        "For the edge cut, the fraction by which a part may exceed the mean size.",
        "E",
        percent="3%",
    )


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """The limits on each run, and what is asked of the exact methods. A study file has them too."""

    time_limit: float | Sequence[float] | None = option(
        60.0,
        f"{TIME_LIMIT} If you give several limits, each heuristic runs once with each.",
        "S",
        listed=True,
    )
    equal_time: float | Sequence[float] | None = option(
        None,
        "Restart each heuristic with fresh seeds for this many seconds, and keep its best. The "
        "time limit is then that of the exact methods. You can give several.",
        "S",
        listed=True,
    )
    memory_limit: float | None = option(
        None, "Stop a run that uses more than this many GB of memory.", "GB"
    )
    root_only: bool = option(
        False, "Solve only the formulations' relaxations, and compare their root gaps."
    )
    certificates: bool = option(False, "Write and check a certificate of each optimum.")
    optima: int = option(
        0,
        "List up to this many optimal partitions, with no limit but the time. By default they are "
        "listed where that is cheap. Each heuristic's partition is compared with the nearest.",
        "N",
        min=0,
    )
    truth: str | None = option(
        None, "The vertex attribute that holds the known communities.", "ATTRIBUTE"
    )

    @property
    def time_limits(self) -> Sequence[float | None]:
        """The one limit or the several, shortest first."""
        return sorted({*_listed(self.time_limit)})

    @property
    def equal_times(self) -> Sequence[float]:
        """The same of `equal_time`; none without it."""
        return [] if self.equal_time is None else sorted({*_listed(self.equal_time)})

    def __post_init__(self) -> None:
        listed = self.time_limit if isinstance(self.time_limit, list | tuple) else [0.0]
        if not (listed and all(isinstance(one, Real) for one in listed)):
            raise InputError(f"a list of time limits needs numbers, not {self.time_limit!r}")
        for seconds in self.time_limits:
            check_time_limit(seconds)
        if self.equal_time is not None:
            times = _listed(self.equal_time) or [None]
            if not all(isinstance(one, Real) and 0 < float(one) < math.inf for one in times):
                raise InputError(f"equal time takes seconds above 0, not {self.equal_time!r}")
            if len(self.time_limits) > 1:
                raise InputError("with equal time, list several of that and not of the time limit")
        limit = self.memory_limit
        if limit is not None and not (isinstance(limit, Real) and limit > 0):
            raise InputError(f"the memory limit must be above 0 GB, not {limit!r}")
        if not isinstance(self.root_only, bool):
            raise InputError(f"root_only must be true or false, not {self.root_only!r:.60}")
        check_whole("optima", self.optima, 0)


def _listed(seconds: object) -> Sequence[Any]:
    return seconds if isinstance(seconds, list | tuple) else [seconds]


@dataclass(frozen=True)
class ReportOptions:
    """How the results are shown. None of it changes a run."""

    baseline: str | None = option(
        None, "Test this method against each other one, instead of testing all pairs.", "METHOD"
    )
    figures: bool = option(
        True,
        "Draw the figures.",
        help="Leave out the figures, which take most of the report's time.",
    )
    verbatim: bool = option(False, VERBATIM)


@dataclass(frozen=True)
class Execution:
    """Where and how runs are made. None of it changes an answer that the clock did not stop."""

    jobs: int = option(
        1,
        "The number of worker processes. With 0, the runs are made in this process, where a "
        "debugger can reach them.",
        "N",
        min=0,
    )
    scheduler: str | None = option(
        None, "Make the runs on the cluster of the Dask scheduler at this address.", "ADDRESS"
    )
    threads: int | None = option(None, THREADS, "N", min=1)
    cache: bool = option(
        True,
        "Use the optima that earlier studies proved.",
        help="Prove each optimum again, even if an earlier study proved it.",
    )
    retry: bool = option(False, "Repeat the stored runs that failed.")
    refresh: bool = option(
        False, "Repeat the stored runs that another version of the workbench made."
    )

    def __post_init__(self) -> None:
        check_whole("jobs", self.jobs, 0)
        if self.threads is not None:
            check_whole("threads", self.threads, 1)
        if self.scheduler is not None and self.jobs != 1:
            raise InputError(
                "jobs and a scheduler exclude each other: a cluster has its own workers"
            )

    @property
    def threads_each(self) -> int | None:
        """All cores for a single job, and one inside a pool."""
        return self.threads or (1 if self.jobs > 1 or self.scheduler else None)
