"""The user's own objective: the decorators, finding the function, and checking what it returns.

Its name is `file.py:function`, which no built-in objective's can be.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, update_wrapper
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.clique_partitioning import given_weights
from workbench.instances.objectives.communities import (
    CommunityObjective,
    OfPartition,
    PartitionObjective,
    SumOverCommunities,
)
from workbench.instances.objectives.objective import Objective, SumOverPairs
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.methods.user import scopes
from workbench.methods.user.calling import accepted_keywords, converter
from workbench.methods.user.functions import (
    Addressed,
    Given,
    UserFunction,
    function_name,
    user_code,
)
from workbench.methods.user.process_state import prints_diverted
from workbench.methods.user.sources import checksum_of

DECORATORS = "@workbench.pair_objective, community_objective or partition_objective"
SAME = 1e-9
"""Another order of the communities may change a value by this share of the objective's size."""


def pair_objective(
    function: Callable[..., Any] | None = None,
    *,
    minimise: bool = False,
    directed: bool = False,
    signed: bool = False,
) -> Any:
    """Make an objective of `function(graph)`, which returns an n × n matrix, dense or sparse.

    A partition's value is the sum over the ordered pairs in each community, with the diagonal.

    Args:
        function: The one that is decorated.
        minimise: Less is better.
        directed: The graph may have arcs.
        signed: The graph may have negative weights.
    """
    declare = partial(Declared, SumOverPairs, minimise, directed, signed)
    return declare if function is None else declare(function)


def community_objective(
    function: Callable[..., Any] | None = None, *, minimise: bool = False
) -> Any:
    """Make an objective of `function(size, inside, degree, total)`, summed over the communities.

    `inside` counts each edge in the community once, and `total` is the weight of all edges.

    Args:
        function: The one that is decorated.
        minimise: Less is better.
    """
    declare = partial(Declared, SumOverCommunities, minimise, False, False)
    return declare if function is None else declare(function)


def partition_objective(
    function: Callable[..., Any] | None = None,
    *,
    minimise: bool = False,
    directed: bool = False,
    signed: bool = False,
) -> Any:
    """Make an objective of `function(graph, communities)`, which gets a list of sets of vertices.

    Args:
        function: The one that is decorated.
        minimise: Less is better.
        directed: The graph may have arcs.
        signed: The graph may have negative weights.
    """
    declare = partial(Declared, OfPartition, minimise, directed, signed)
    return declare if function is None else declare(function)


@dataclass(eq=False)
class Declared:
    """What a decorator makes of a function. It can still be called."""

    kind: type[SumOverPairs | OfPartition]
    minimise: bool
    directed: bool
    signed: bool
    func: UserFunction

    def __post_init__(self) -> None:
        self.func = self.func.func if isinstance(self.func, Declared) else self.func
        if not callable(self.func):
            raise InputError(f"an objective is made of a function, not of {self.func!r:.60}")
        update_wrapper(self, self.func, updated=())

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.func(*arguments, **keywords)


def loaded_objective(objective: Any, folder: Path = Path()) -> str | Objective:
    """The objective that a decorated function or `file.py:function` stands for; others as given."""
    code: Addressed | Given
    if isinstance(objective, str) and (":" in objective or objective.endswith(".py")):
        code = Addressed.at(objective, folder)
        declared = code.load()
    elif callable(objective):
        code, declared = Given.of(objective), objective
    else:
        return objective
    if not isinstance(declared, Declared):
        raise InputError(f"{code.name} is no objective yet; decorate it with {DECORATORS}")
    file = getattr(getattr(declared.func, "func", declared.func), "__globals__", {}).get("__file__")
    name = f"{Path(file or 'user').name}:{function_name(declared.func)}"
    if isinstance(code, Addressed):
        name = f"{name.partition(':')[0]}:{code.name}"
    own = Definition(name, code.checksum, code)
    return declared.kind(
        name=name,
        formula=own,
        own=own,
        maximised=not declared.minimise,
        has_resolution=bool(accepted_keywords(declared.func, {"resolution": 1.0, "seed": None})),
        arcs=declared.directed,
        negative=declared.signed,
    )


def resolve_objective(
    objective: Any, resolution: float = 1.0, coupling: float | None = None, ordered: bool = False
) -> Objective:
    """A built-in objective or the user's own, where any will do but a cut."""
    found = find_objective(
        loaded_objective(objective), resolution, coupling=coupling, ordered=ordered
    )
    if found.kind == "cut":
        raise InputError(f"{found.name} is a cut objective; `cut` and `compare` take those")
    return found


@dataclass(frozen=True)
class Definition:
    """The `OwnCode` and the `formula` of an objective, in a form that a worker can load."""

    name: str
    checksum: str
    code: Addressed | Given = field(compare=False)

    @property
    def portable(self) -> bool:
        """Whether it can be sent to a worker."""
        return not isinstance(self.code, Given) or self.code.pickled is not None

    def __call__(self, graph: Graph, resolution: float) -> Any:
        """The scorer of its kind."""
        declared = self.code.load()
        assert isinstance(declared, Declared)
        keywords = accepted_keywords(declared.func, {"resolution": resolution, "seed": None})
        keywords.pop("random_state", None)
        sign = -1.0 if declared.minimise else 1.0
        function = CheckedFunction(self.name, partial(declared.func, **keywords), sign)
        if declared.kind is SumOverPairs:
            return _pairs(graph, function)
        return (OwnPartitions if declared.kind is OfPartition else OwnCommunities)(graph, function)

    def digest(self, graph: Graph, resolution: float) -> str:
        """Covers the code, the files that it reads, and what it returns in a few calls."""
        opened: set[scopes.CodeScope] = set()
        with scopes.reporting_to(opened.add):
            scorer = self(graph, resolution)
            if isinstance(scorer, PairObjective):
                returned = b"".join(array.tobytes() for array in scorer.rows)
            else:
                with scopes.observed():
                    returned = ascii([f"{sum(t):.10g}" for t in scorer.sample_terms()]).encode()
        read = sorted(state for scope in opened for state in scope.read.values())
        return checksum_of({"read": ascii(read).encode(), self.checksum: returned})


@dataclass(frozen=True)
class CheckedFunction:
    """The user's function, whose faults become InputErrors. `sign` turns a value into a merit."""

    name: str
    function: UserFunction
    sign: float

    def merit(self, arguments: tuple[Any, ...], about: Callable[[], str]) -> float:
        """`about` describes the arguments. `user_code` is too slow to enter for every call."""
        try:
            value = self.function(*arguments)
        except (Exception, SystemExit):
            with user_code(f"for {about()}, the objective {self.name}"):
                raise
        try:
            if math.isfinite(value):
                return self.sign * float(value)
        except (TypeError, OverflowError):
            pass
        raise InputError(
            f"for {about()}, the objective {self.name} returned {value!r:.40}, not a finite number"
        )


def _pairs(graph: Graph, own: CheckedFunction) -> PairObjective:
    argument, what, n = (
        converter(own.function)(replace(graph, attributes={})),
        f"the objective {own.name}",
        graph.nodes,
    )
    with user_code(what):
        given = own.function(argument)
    try:
        matrix = given if sparse.issparse(given) else np.asarray(given)
        weights = sparse.csr_array(matrix.astype(np.float64, casting="same_kind"))
    except (TypeError, ValueError):
        raise InputError(f"{what} returned {given!r:.40}, not a matrix of numbers") from None
    if weights.shape != (n, n):
        raise InputError(f"{what} returned the shape {weights.shape} for {n} vertices")
    if len(bad := np.flatnonzero(~np.isfinite(weights.data))):
        u, v = (graph.names[ends[bad[0]]] for ends in weights.tocoo().coords)
        raise InputError(f"{what} returned {weights.data[bad[0]]} for the pair {u!r}, {v!r}")
    return given_weights(graph.title, own.sign * weights)


@dataclass(frozen=True, eq=False, repr=False)
class OwnCommunities(CommunityObjective):
    """A sum of the user's function."""

    own: CheckedFunction

    def term(self, size: Ints, inside: Floats, degree: Floats) -> Floats:
        with prints_diverted():
            return np.array([*map(self.one_term, size.tolist(), inside.tolist(), degree.tolist())])

    def one_term(self, size: int, inside: float, degree: float) -> float:
        """The merit of one community."""
        return self.own.merit(
            (size, inside, degree, self.total / 2),
            lambda: f"size={size}, inside={inside:g} and degree={degree:g}",
        )


@dataclass(frozen=True, eq=False, repr=False)
class OwnPartitions(PartitionObjective):
    """The user's function of a graph and its communities."""

    own: CheckedFunction

    def terms(self, partition: Partition) -> Floats:
        return np.array([self._in_order(partition.labels)])

    def score(self, partition: Partition) -> float:
        """Refuses a function that gives another value for another order of the communities."""
        merit = super().score(partition)
        for each in partition, *self._samples:
            labels, count = each.labels, each.count
            try:
                merits = [*map(self._in_order, (labels, count - 1 - labels, (labels + 1) % count))]
            except InputError:
                if each is partition:
                    raise
                continue
            if np.ptp(merits) > SAME * self.near(merits[0]).magnitude:
                low, high = sorted(self.own.sign * x for x in (min(merits), max(merits)))
                raise InputError(
                    f"the objective {self.own.name} depends on the order of the communities, or on "
                    f"chance: it gave both {low:.10g} and {high:.10g} for one partition"
                )
        self._samples.clear()
        return merit

    @cached_property
    def _samples(self) -> list[Partition]:
        """Checked with the first score, since an optimum with one community has no order."""
        vertices = np.arange(self.nodes)
        return [Partition(vertices > 0), Partition(np.sqrt(vertices).astype(np.int64))]

    @cached_property
    def _argument(self) -> tuple[Any, list[Any]]:
        """The graph as the function takes it, and its vertices. In igraph those are numbers."""
        graph = converter(self.own.function)(replace(self.graph, attributes={}))
        return graph, list(range(self.nodes) if hasattr(graph, "vs") else self.graph.names)

    def _in_order(self, labels: Ints) -> float:
        graph, vertices = self._argument
        communities: list[set[Any]] = [set() for _ in range(labels.max() + 1)]
        for vertex, label in zip(vertices, labels.tolist(), strict=True):
            communities[label].add(vertex)
        with prints_diverted():
            return self.own.merit((graph, communities), lambda: f"{communities!r:.80}")
