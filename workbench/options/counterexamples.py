"""The options of `census` and `hunt`."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.options import RESOLUTION, option


@dataclass(frozen=True)
class TrialOptions:
    """How the method is run on each graph."""

    objective: str = option(
        "modularity", "modularity, potts or cluster-editing; for a formulation, any.", "NAME"
    )
    resolution: float = option(1.0, RESOLUTION, "GAMMA")
    run_limit: float | None = option(10.0, "Seconds for one run of your own method.", "S")
    jobs: int | None = option(None, "Workers; one a core by default, 0 for none.", "N", min=0)


@dataclass(frozen=True)
class CensusOptions(TrialOptions):
    """Which graphs a census takes."""

    nodes: int | None = option(
        None, "The most vertices; 7 by default, or 6 for a formulation. Over 7 needs nauty.", "N"
    )
    graphs: str | PathLike[str] | None = option(
        None, "Take the graphs of its sizes from this graph6 file.", "FILE", type=Path | None
    )
    tries: int = option(3, "Vertex orders and seeds for a graph; more if it fails in all.", "K")
    time_limit: float | None = option(None, "Seconds after which the census stops.", "S")
    formulation: bool = option(
        False, "The method builds a Pyomo model: find the smallest graph on which it is wrong."
    )
    solver: str | None = option(None, "The solver of a formulation.", "NAME")


@dataclass(frozen=True)
class HuntOptions(TrialOptions):
    """What a hunt looks for."""

    nodes: int = option(10, "The vertices of the graphs to try.", "N")
    against: Any = option(
        None, "A method to lose to, instead of the optimum.", "OTHER", type=str | None
    )
    time_limit: float = option(30.0, "Seconds to search and shrink.", "S")
    tries: int = option(1, "A graph must fail in this many vertex orders and seeds.", "K")
    seed: int = option(0, "Seeds the search.", "N")
