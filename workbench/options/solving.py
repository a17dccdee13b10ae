"""The options of `solve`."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.instances.errors import InputError, check_count
from workbench.options import OBJECTIVE, RESOLUTION, TIME_LIMIT, option

Groups = Iterable[Iterable[Hashable]]
Table = Mapping[str, object]


@dataclass(frozen=True)
class SolveFlags:
    """The options that the command takes just as Python does."""

    model: str | Callable[..., Any] = option(
        "auto",
        "auto, prover, enumerate, dp, xtp, bipartition, pairs, or your own as file.py:function.",
        type=str,
    )
    modules: int | None = option(None, "The most communities that xtp may use.", "M", min=1)
    gap: float = option(
        0.0,
        "Stop the prover when the bound is within this fraction of Q.",
        "G",
        help="Stop when the bound is within this of Q: 1% or 0.01.",
        percent="0",
    )
    cohesion: str | None = option(
        None, "Only strong, almost-strong or weak communities, by xtp.", "C"
    )
    solver: str | None = option(
        None, "For a model: highs, scip, cbc, glpk, gurobi, cplex or another of Pyomo's.", "NAME"
    )
    log: bool = option(False, "Print the solver's log on standard error.")
    warm_start: bool = option(
        True,
        "Give the solver a heuristic's partition to start from.",
        help="Give the solver no partition to start from.",
    )
    max_communities: int | None = option(None, "Allow no more communities than this.", "K", min=1)
    together: Groups = option(
        (),
        "Must-link constraints: sets of vertices, each of which must lie in one community.",
        "A,B",
        help="Vertices that must share a community.",
        type=list[str],
    )
    apart: Groups = option(
        (),
        "Cannot-link constraints: sets of vertices, no two of which may share a community.",
        "A,B",
        help="Vertices that must not. Both can be repeated.",
        type=list[str],
    )
    all_optima: bool = option(False, "List every optimal partition.")
    within: float | None = option(None, "List every partition this close to the optimum.", "EPS")
    max_optima: int = option(
        1000, "The longest list of partitions; 1000 by default.", "N", min=1, show_default=False
    )
    certificate: str | PathLike[str] | bool | None = option(
        None,
        "A file for a proof that `verify` checks; it replaces only a certificate. "
        "With True, the proof is only kept in the result.",
        "FILE",
        help="Write a proof for `workbench verify`.",
        type=Path | None,
    )
    start: Any = option(
        None,
        "A partition to begin from, as a file or in any usual shape. The answer is never worse.",
        "FILE",
        help="A partition to begin from; the answer is never worse.",
        type=str | None,
    )
    checkpoint: Any = option(
        None,
        "Save the proof in this file as it goes; if the file exists, go on from it.",
        "FILE",
        type=Path | None,
    )
    objective: str = option("modularity", OBJECTIVE, "NAME")
    resolution: float = option(1.0, RESOLUTION, "GAMMA")
    time_limit: float | None = option(None, TIME_LIMIT, "S")
    threads: int | None = option(
        None, "Cores for the search, by default one; and for a solver, by default all.", "N", min=1
    )
    scheduler: str | None = option(
        None, "Search on the cluster of the Dask scheduler at this address.", "ADDRESS"
    )


@dataclass(frozen=True)
class SolveOptions(SolveFlags):
    """What is asked of an exact method. The catalog says which method takes which option."""

    options: Table = option(None, "The model's own options, such as {'symmetry': 'none'}.")
    solver_options: Table = option(None, "The solver's options, such as {'presolve': 'on'}.")

    def __post_init__(self) -> None:
        for name in ("options", "solver_options"):
            table = {} if getattr(self, name) is None else getattr(self, name)
            if not (isinstance(table, Mapping) and all(isinstance(key, str) for key in table)):
                raise InputError(f"{name} must be a table of names and values, not {table!r:.60}")
            object.__setattr__(self, name, table)
        if not isinstance(self.warm_start, bool):
            raise InputError(f"warm_start must be true or false, not {self.warm_start!r:.60}")
        if self.modules is not None:
            check_count("the number of modules", self.modules)
        check_count("the most optima", self.max_optima)
        if not (isinstance(self.gap, Real) and float(self.gap) >= 0):
            raise InputError(f"the gap must be at least 0, not {self.gap}")
        within = 0.0 if self.within is None else self.within
        if not (isinstance(within, Real) and 0 <= float(within) < math.inf):
            raise InputError(f"within must be a finite number of at least 0, not {within!r}")
        if self.lists_optima and self.gap:
            raise InputError("listing optima needs a full proof, so it cannot go with a gap")
        if self.start is not None and not self.warm_start:
            raise InputError("a start cannot go with a solver that is to have no warm start")
        if not isinstance(self.scheduler, str | None):
            raise InputError(f"scheduler takes an address, not {self.scheduler!r:.60}")

    @property
    def lists_optima(self) -> bool:
        """Whether a list of partitions is asked for."""
        return self.all_optima or self.within is not None
