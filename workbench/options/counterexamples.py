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
        "modularity",
        "What to optimise: modularity, potts, cluster-editing, density, map-equation, or your own "
        "as file.py:function. A formulation can have any objective.",
        "NAME",
    )
    resolution: float = option(1.0, RESOLUTION, "GAMMA")
    run_limit: float | None = option(
        10.0, "The time limit in seconds for each run of your own method.", "S"
    )
    jobs: int | None = option(
        None,
        "The number of worker processes; one for each core by default. With 0, the runs are made "
        "in this process.",
        "N",
        min=0,
    )


@dataclass(frozen=True)
class CensusOptions(TrialOptions):
    """Which graphs a census takes."""

    nodes: int | None = option(
        None,
        "Try every graph with up to this many vertices; 7 by default, or 6 for a formulation. "
        "More than 7 needs nauty.",
        "N",
    )
    graphs: str | PathLike[str] | None = option(
        None,
        "A graph6 file whose graphs are used for the numbers of vertices that it contains.",
        "FILE",
        type=Path | None,
    )
    tries: int = option(
        3,
        "Try each graph this many times, with different vertex orders and seeds. A graph that "
        "fails every time gets more tries.",
        "K",
    )
    time_limit: float | None = option(None, "Seconds after which the census stops.", "S")
    formulation: bool = option(
        False,
        "Treat the method as a formulation, and find the smallest graph on which it is wrong.",
    )
    solver: str | None = option(None, "The solver for a formulation.", "NAME")


@dataclass(frozen=True)
class HuntOptions(TrialOptions):
    """What a hunt looks for."""

    nodes: int = option(10, "The number of vertices of the graphs to try.", "N")
    against: Any = option(
        None, "Compare with this other method, and not with the optimum.", "OTHER", type=str | None
    )
    time_limit: float = option(
        30.0, "Seconds for the search, including shrinking the graph that it finds.", "S"
    )
    tries: int = option(
        1,
        "Count a graph only if the method fails on it in this many tries, with different vertex "
        "orders and seeds.",
        "K",
    )
    seed: int = option(0, "The seed of the search.", "N")
