"""What is known about a method without importing it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

Function = Callable[..., Any]
Loader = Callable[[], Function]


class Kind(Enum):
    """What a method does. A refinement follows another method, as in `cnm+kl`."""

    HEURISTIC = auto()
    REFINEMENT = auto()
    EXACT = auto()


class Serves(Enum):
    """The objectives that a method takes, and so the type of its function's first argument."""

    MODULARITY = auto()  # a Modularity
    PAIRS = auto()  # any PairObjective
    CUTS = auto()  # a CutProblem


@dataclass(frozen=True)
class Entry:
    """A method of any kind.

    Attributes:
        function: Imports the method. That waits until it is needed, since it can take a second.
        citations: Its keys in `report/references.bib`.
        stochastic: Whether it draws from `rng`. Otherwise a seed permutes the vertex order.
        takes: For an exact method, the options of `solve` that it honours.
        most_vertices: With `most_edges`, the size up to which `compare` runs it unasked.
        own_objective: For a cut heuristic, what it optimises unless told otherwise.
        bisects: Whether it makes two parts only.
        options: A heuristic's own keywords, with their defaults. They are repeated from its
            function, so that listing them imports nothing. A test holds the two together.
    """

    function: Loader
    name: str
    kind: Kind
    serves: Serves
    summary: str
    cost: str = ""
    reference: str = ""
    citations: tuple[str, ...] = ()
    stochastic: bool = False
    takes: tuple[str, ...] = ()
    most_vertices: float = math.inf
    most_edges: float = math.inf
    own_objective: str = "edge-cut"
    bisects: bool = False
    options: Mapping[str, object] = field(default_factory=dict, hash=False)


ENTRIES: list[Entry] = []


def entry(*arguments: Any, **fields: Any) -> Callable[[Loader], Loader]:
    """Add the method that the decorated function imports. The arguments are those of `Entry`."""

    def add(function: Loader) -> Loader:
        ENTRIES.append(Entry(function, *arguments, **fields))
        return function

    return add
