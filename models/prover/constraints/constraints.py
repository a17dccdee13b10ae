"""Side constraints: a limit on the number of communities, and pairs that are together or apart."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Ints
from workbench.models.prover.problem import DenseProblem

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class SideConstraints:
    """In vertex numbers. `parts` is the most communities allowed, or 0 for any number."""

    parts: int = 0
    together: Pairs = ()
    apart: Pairs = ()

    def __bool__(self) -> bool:
        return bool(self.parts or self.together or self.apart)

    def named(self) -> Ints:
        """The vertices that are in a pair."""
        return np.unique(_ends(self.together + self.apart))

    def among(self, vertices: Ints) -> "SideConstraints":
        """For `graph.subgraph(vertices)`, which holds all the named ones. An idle limit goes."""
        number = {v: i for i, v in enumerate(vertices.tolist())}
        together, apart = (
            tuple((number[u], number[v]) for u, v in pairs) for pairs in (self.together, self.apart)
        )
        return SideConstraints(self.parts if self.parts < len(vertices) else 0, together, apart)

    def met_by(self, labels: Ints) -> bool:
        """Whether a partition keeps to them all."""
        return (
            all(labels[u] == labels[v] for u, v in self.together)
            and all(labels[u] != labels[v] for u, v in self.apart)
            and not 0 < self.parts < len(np.unique(labels))
        )

    def groups(self, nodes: int) -> Ints:
        """A number for each vertex, shared by those that a chain of pairs holds together."""
        links = sparse.coo_array(
            (np.ones(len(self.together)), _ends(self.together)), (nodes, nodes)
        )
        return connected_components(links, directed=False)[1].astype(np.int64)

    def reach(self, objective: PairObjective) -> Ints:
        """The vertices of the components that are constrained. The others can be solved alone."""
        component = objective.blocks()
        return np.flatnonzero(np.isin(component, component[self.named()]) | bool(self.parts))

    def problem(self, objective: PairObjective, members: Ints) -> tuple[DenseProblem, Ints]:
        """The problem on `reach` or more, and the vertex of it that each member has become."""
        inner = self.among(members)
        apart = np.zeros((len(members), len(members)), dtype=np.bool_)
        apart[_ends(inner.apart)] = True
        group = inner.groups(len(members))
        problem = DenseProblem.of(objective, members, inner.parts)
        return problem.separated(apart).contracted(group), group


def _ends(pairs: Pairs) -> tuple[Ints, Ints]:
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return first, second
