"""What a census or a hunt can find: a graph on which a method falls short, or gives no answer."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.methods.user.calling import as_networkx
from workbench.validation.counterexamples.small_graphs import as_graph, from_graph6, size_of
from workbench.validation.misses.explanation import Explanation, explain_miss

KEPT = 3
"""Of each kind of example."""


@dataclass(frozen=True)
class Counterexample:
    """A graph on which a method scores worse than the optimum, or than a rival.

    `workbench.run(method, graph, seed=seed)` gives `partition` again.

    Attributes:
        graph6: The graph, with its vertices in the order that made the method fail.
        better: The optimal partition, or the rival's.
        failed: In how many of `tries` vertex orders and seeds the method fell short.
    """

    graph6: str
    seed: int | None
    value: float
    better_value: float
    failed: int
    tries: int
    partition: Partition = field(repr=False)
    better: Partition = field(repr=False)
    objective: Objective = field(repr=False)
    limits: Constraints = UNCONSTRAINED

    @property
    def q(self) -> float | None:
        """`value`, if the objective is a modularity."""
        return self.value if self.objective.is_q else None

    @property
    def better_q(self) -> float | None:
        """`better_value`, if the objective is a modularity."""
        return self.better_value if self.objective.is_q else None

    @property
    def resolution(self) -> float:
        """The objective's resolution."""
        return self.objective.resolution

    @property
    def gap(self) -> float:
        """How much worse the method scores."""
        return self.objective.merit(self.better_value - self.value)

    @property
    def always(self) -> bool:
        """Whether it fell short in every try, and not just for some ties or seeds."""
        return self.failed == self.tries

    @cached_property
    def graph(self) -> Graph:
        """The graph, with the vertices 0, 1, 2 and so on."""
        return as_graph(from_graph6(self.graph6))

    @cached_property
    def explanation(self) -> Explanation | None:
        """What the method got wrong. It is worked out for modularity alone."""
        if self.limits or not self.objective.is_modularity:
            return None
        return explain_miss(self.graph, self.partition, self.better, self.resolution)


@dataclass(frozen=True)
class Fault:
    """A graph on which a method raised an error, crashed, hung or returned no valid partition."""

    graph6: str
    seed: int | None
    reason: str

    @property
    def graph(self) -> Graph:
        """The graph, with the vertices 0, 1, 2 and so on."""
        return as_graph(from_graph6(self.graph6))


@dataclass(frozen=True)
class Finding:
    """A check that failed.

    Attributes:
        check: The name of the check.
        problem: What went wrong, in words.
        graph: The smallest graph on which it did.
        verdict: For a formulation, its verdict on that graph, or `no_answer`.
        resolution: For a formulation, the resolution at which it failed, if the objective has one.
    """

    check: str
    problem: str
    graph: Graph
    verdict: str | None = None
    resolution: float | None = None

    def __str__(self) -> str:
        network = as_networkx(self.graph)
        vertices = list(network.nodes(data=self.graph.sides is not None))
        edges = list(network.edges(data="weight"))
        at = "" if self.resolution is None else f" at resolution {self.resolution:.12g}"
        return (
            f"[{self.check}] {f'{self.verdict}{at}: ' if self.verdict else ''}{self.problem}\n"
            f"    G = nx.{type(network).__name__}()\n"
            f"    G.add_nodes_from({vertices!r})\n"
            f"    G.add_weighted_edges_from({edges!r})"
        )


@dataclass
class Tally:
    """`counts` has the graphs that are `solved`, fail `sometimes` or `always`, or have `faults`."""

    counts: Counter[str] = field(default_factory=Counter)
    smallest: list[Counterexample] = field(default_factory=list)
    smallest_always: list[Counterexample] = field(default_factory=list)
    worst: list[Counterexample] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        """Take in the other's graphs, and keep the best examples of both."""
        self.counts += other.counts
        self.smallest = sorted(self.smallest + other.smallest, key=_smallest_first)[:KEPT]
        always = self.smallest_always + other.smallest_always
        self.smallest_always = sorted(always, key=_smallest_first)[:1]
        self.worst = sorted(self.worst + other.worst, key=_worst_first)[:KEPT]
        faults = self.faults + other.faults
        self.faults = sorted(faults, key=lambda one: (size_of(one.graph6), one.graph6))[:KEPT]

    def note(self, finding: Counterexample | Fault | None) -> None:
        """Count one graph. None means that it was solved."""
        if finding is None:
            self.counts["solved"] += 1
        elif isinstance(finding, Fault):
            self.counts["faults"] += 1
            self.faults.append(finding)
        else:
            self.counts["always" if finding.always else "sometimes"] += 1
            self.smallest.append(finding)
            self.smallest_always += [finding] * finding.always
            self.worst.append(finding)


# The keys end with the code, so that no ranking depends on which worker finished first.


def _smallest_first(case: Counterexample) -> tuple[object, ...]:
    """Fewest vertices, then fewest edges, then the largest gap."""
    return size_of(case.graph6), -round(case.gap, 12), case.graph6


def _worst_first(case: Counterexample) -> tuple[object, ...]:
    """The largest gap, then the smallest graph."""
    return -round(case.gap, 12), size_of(case.graph6), case.graph6
