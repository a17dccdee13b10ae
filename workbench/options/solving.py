"""The options of `solve`."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.instances.errors import InputError, check_count
from workbench.options import (
    COUPLING,
    OBJECTIVE,
    ORDERED,
    RESOLUTION,
    TIME_LIMIT,
    Watch,
    option,
    unwatched,
)

Groups = Iterable[Iterable[Hashable]]
Table = Mapping[str, object]


@dataclass(frozen=True)
class PairOptions:
    """The objective, where it must be a sum over pairs."""

    objective: Any = option("modularity", OBJECTIVE, "NAME", type=str)
    resolution: float = option(1.0, RESOLUTION, "GAMMA")
    coupling: float | None = option(None, COUPLING, "W")
    ordered: bool = option(False, ORDERED)


@dataclass(frozen=True)
class SizeOptions:
    """The limits on the sizes of communities, and on their number."""

    min_size: int | None = option(None, "The fewest vertices in a community.", "N", min=1)
    max_size: int | None = option(None, "The most vertices in a community.", "N", min=1)
    min_communities: int | None = option(
        None, "Require at least this many communities.", "K", min=1
    )
    max_communities: int | None = option(None, "Allow at most this many communities.", "K", min=1)


@dataclass(frozen=True)
class LimitOptions(SizeOptions):
    """The constraints that name no vertex."""

    connected: bool = option(False, "Allow only communities that are connected by edges.")


@dataclass(frozen=True)
class LinkOptions(LimitOptions):
    """Those, and the must-links and cannot-links."""

    together: Groups = option(
        (),
        "Must-link constraints: sets of vertices, each of which must lie in one community.",
        "A,B",
        help="Must-link: these vertices must share a community. Can be repeated.",
        type=list[str],
    )
    apart: Groups = option(
        (),
        "Cannot-link constraints: sets of vertices, no two of which may share a community.",
        "A,B",
        help="Cannot-link: no two of these vertices may share a community. Can be repeated.",
        type=list[str],
    )


@dataclass(frozen=True)
class ConstraintOptions(LinkOptions):
    """All the constraints of `solve`. To a heuristic, cohesion is an option of its own."""

    cohesion: str | None = option(
        None, "Allow only communities that are strong, almost-strong or weak. This uses xtp.", "C"
    )


@dataclass(frozen=True)
class ExactOptions:
    """The options that a study, too, can give to one of our exact methods."""

    modules: int | None = option(None, "The cap on the number of communities in xtp.", "M", min=1)
    gap: float = option(
        0.0,
        "Stop the prover when the bound is within this fraction of Q.",
        "G",
        help="Stop when the bound is within this fraction of Q, such as 1% or 0.01.",
        percent="0",
    )
    solver: str | None = option(
        None,
        "The solver for a formulation: highs, scip, cbc, glpk, gurobi, cplex, or another that "
        "Pyomo knows.",
        "NAME",
    )
    solver_options: Table = option(
        None, "The solver's options, such as {'presolve': 'on'}.", python_only=True
    )
    warm_start: bool = option(
        True,
        "Give the solver a heuristic's partition to start from.",
        help="Do not give the solver a heuristic's partition to start from.",
    )
    root_only: bool = option(
        False, "Solve only a formulation's relaxation, with any separation, for its root bound."
    )
    all_optima: bool = option(False, "List every optimal partition.")
    within: float | None = option(
        None, "List every partition whose value is within this distance of the optimum.", "EPS"
    )
    max_optima: int = option(
        1000, "List at most this many partitions; 1000 by default.", "N", min=1, show_default=False
    )
    certificate: str | PathLike[str] | bool | None = option(
        None,
        "The file for a certificate, which `verify` checks. An existing file is replaced only if "
        "it is a certificate of the same problem that proves no more. With True, the certificate "
        "is only kept in the result.",
        "FILE",
        help="Write a certificate, which `workbench verify` checks.",
        type=Path | None,
    )


@dataclass(frozen=True)
class SolveOptions(ExactOptions):
    """What is asked of an exact method. The catalog says which method takes which option."""

    model: str | Callable[..., Any] = option(
        "auto",
        "The exact method: auto (the prover), prover, enumerate, dp, xtp, bipartition, pairs, or "
        "your own formulation as file.py:function.",
        "NAME",
        type=str,
    )
    options: Table = option(
        None, "The formulation's own options, such as {'symmetry': 'none'}.", python_only=True
    )
    start: Any = option(
        None,
        "A partition to start from, as a file or in any usual shape. The result is at least as "
        "good.",
        "FILE",
        help="A partition to start from. The result is at least as good.",
        type=str | None,
    )
    checkpoint: Any = option(
        None,
        "Save the unfinished proof in this file from time to time. If the file exists, continue "
        "from it.",
        "FILE",
        type=Path | None,
    )
    time_limit: float | None = option(None, TIME_LIMIT, "S")
    threads: int | None = option(
        None,
        "The number of cores. By default the prover's search uses one, and a solver uses all.",
        "N",
        min=1,
    )
    scheduler: str | None = option(
        None, "Run the search on the cluster of the Dask scheduler at this address.", "ADDRESS"
    )
    log: bool = option(False, "Print the solver's log on standard error.")
    watch: Watch = option(unwatched, "Called now and then with a line of text.", python_only=True)

    def __post_init__(self) -> None:
        for name in ("options", "solver_options"):
            table = {} if getattr(self, name) is None else getattr(self, name)
            if not (isinstance(table, Mapping) and all(isinstance(key, str) for key in table)):
                raise InputError(f"{name} must be a table of names and values, not {table!r:.60}")
            object.__setattr__(self, name, table)
        for name in ("warm_start", "root_only"):
            if not isinstance(given := getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {given!r:.60}")
        if self.root_only and (self.lists_optima or self.start is not None):
            raise InputError("the root alone has no partition, so it takes no start and lists none")
        if self.modules is not None:
            check_count("modules (the cap on the number of communities)", self.modules)
        check_count("the largest number of optima", self.max_optima)
        if not (isinstance(self.gap, Real) and float(self.gap) >= 0):
            raise InputError(f"the gap must be at least 0, not {self.gap}")
        within = 0.0 if self.within is None else self.within
        if not (isinstance(within, Real) and 0 <= float(within) < math.inf):
            raise InputError(f"within must be a finite number of at least 0, not {within!r}")
        if self.lists_optima and self.gap:
            raise InputError(
                "listing optima needs a full proof, so it cannot be combined with a gap"
            )
        if self.start is not None and not self.warm_start:
            raise InputError("a start cannot be given when the warm start is turned off")
        if not isinstance(self.scheduler, str | None):
            raise InputError(f"scheduler takes an address, not {self.scheduler!r:.60}")

    @property
    def lists_optima(self) -> bool:
        """Whether a list of partitions is asked for."""
        return self.all_optima or self.within is not None

    def given(self) -> list[str]:
        """The names of those that are set, among the options that not every method takes."""
        return [
            each.name
            for each in fields(self)
            if each.name not in ("model", "options", "time_limit", "threads", "watch", "max_optima")
            and _differs(getattr(self, each.name), each.default)
        ]


def _differs(value: object, default: object) -> bool:
    """An empty table or a False is as good as None."""
    if default is None and not isinstance(value, bool | Mapping):
        return value is not None
    return bool(value) != bool(default)
