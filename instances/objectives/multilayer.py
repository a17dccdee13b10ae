"""The modularity of a network with layers.

    Q = [Σ_s Σ_ij (A_ijs − γ·k_is·k_js/2m_s)·δ(is, js) + ω·Σ_i Σ_{s, r coupled} δ(is, ir)] / 2μ

Layer s has its own degrees k_s and weight m_s. The sums are over ordered pairs, and 2μ is the
weight of all the edges and couplings, from both ends. As a sum over pairs, the couplings are links,
and the null model has a column for each layer, in just one of which each copy has an entry.

Mucha, Richardson, Macon, Porter and Onnela, Science 328, 876 (2010).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import SumOverPairs
from workbench.instances.objectives.pairs import PairObjective, as_rows
from workbench.instances.objectives.precision import Precision, simple_ratio
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.weights import in_standard_unit


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LayeredPairs(PairObjective):
    """U has one entry in each row: `strength`, in the column `layer`.

    What a large graph needs is computed from those two. `factors` writes U out when first asked.
    """

    layer: Ints
    strength: Floats
    factors: ClassVar[Floats]  # type: ignore[misc]  # no longer a field

    @cached_property  # type: ignore[no-redef]
    def factors(self) -> Floats:
        factors = np.zeros((self.nodes, len(self.coupling)))
        factors[np.arange(self.nodes), self.layer] = self.strength
        return factors

    @property
    def nodes(self) -> int:
        return len(self.layer)

    def score(self, partition: Partition) -> float:
        labels, rows = partition.labels, self.rows
        if len(labels) != self.nodes:
            raise InputError(f"the partition has {len(labels)} labels for {self.nodes} vertices")
        inside = rows.weight[np.repeat(labels, np.diff(rows.start)) == labels[rows.neighbour]].sum()
        sums = sparse.csr_array((self.strength, (labels, self.layer)))
        # Sorted, so that the value does not depend on the order of the communities.
        expected = np.sort(self.coupling[sums.indices] * np.square(sums.data)).sum()
        return self.constant + float((inside - expected / self.scale) / self.scale)

    def restricted(self, members: Ints) -> "LayeredPairs":
        rows = as_rows(self.links()[members][:, members], self.rows.degree[members])
        kept = self.layer[members], self.strength[members]
        return replace(self, rows=rows, layer=kept[0], strength=kept[1], constant=0.0)

    def indifferent(self) -> Flags:
        return (np.diff(self.rows.start) == 0) & (self.strength == 0)

    def trivial_shares(self) -> Floats:
        links, share = self.links().tocoo(), self.strength / self.scale
        u, v, price = links.row, links.col, self.coupling[self.layer] * share
        weight = links.data / self.scale - price[u] * share[v] * (self.layer[u] == self.layer[v])
        own = links.diagonal() / self.scale - price * share
        return np.bincount(u, np.maximum(weight, 0) * (u != v), self.nodes) + own

    @cached_property
    def magnitude(self) -> float:
        totals = np.bincount(self.layer, self.strength, len(self.coupling)) / self.scale
        return float(abs(self.constant) + self._size_of_links + self.coupling @ np.square(totals))


def multilayer(graph: Graph, resolution: float, coupling: float, ordered: bool) -> LayeredPairs:
    """With whole weights and γ = p/r, Q moves in steps of 2/(2μ·r·lcm(2m_s))."""
    assert graph.layers is not None
    links, layer = graph.adjacency.copy(), graph.layers.layer
    # The coupling is a weight like those of the edges, so they take one unit together.
    weights = in_standard_unit(np.append(links.data, [coupling] if coupling else []))
    links.data = weights[: links.nnz]
    strength = links.sum(axis=1)
    if coupling:
        links = links + weights[-1] * graph.layers.coupled(ordered)
    degree, totals = links.sum(axis=1), np.bincount(layer, strength)
    scale, step = float(degree.sum()), 0.0
    if not (weights % 1).any() and (ratio := simple_ratio(float(resolution))) is not None:
        step = 2 / (int(scale) * ratio.denominator * math.lcm(*map(int, totals[totals > 0])))
    return LayeredPairs(  # type: ignore[call-arg]
        graph.title,
        as_rows(links, degree),
        coupling=resolution * scale / np.where(totals > 0, totals, np.inf),
        scale=scale,
        precision=Precision.of_step(step),
        gains_need_links=True,
        layer=layer,
        strength=strength,
    )


@dataclass(frozen=True, kw_only=True)
class Multilayer(SumOverPairs):
    """With ω as its `coupling`: between all the layers, or if `ordered` between neighbours."""

    layered = True

    formula: Callable[..., PairObjective] = field(default=multilayer, repr=False)
    coupling: float = 1.0
    ordered: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (isinstance(self.coupling, Real) and 0 <= self.coupling < math.inf):
            raise InputError(
                f"the coupling must be a finite number of at least 0, not {self.coupling!r}"
            )
        if self.ordered not in (True, False):
            raise InputError(f"ordered must be true or false, not {self.ordered!r:.60}")

    def on(self, graph: Graph) -> PairObjective:
        return self.formula(graph, self.resolution, float(self.coupling), self.ordered)

    def connections(self, graph: Graph) -> Graph:
        """Coupled copies count as joined, whatever the coupling's weight."""
        assert graph.layers is not None
        return replace(graph, adjacency=graph.adjacency + graph.layers.coupled(self.ordered))

    @property
    def parameters(self) -> dict[str, Any]:
        own = {"coupling": float(self.coupling), "ordered": bool(self.ordered)}
        return super().parameters | own

    @property
    def identity(self) -> tuple[object, ...]:
        return float(self.resolution), float(self.coupling), bool(self.ordered)

    @property
    def setting(self) -> str:
        return (
            f"coupling {self.coupling:.15g} between {'adjacent' if self.ordered else 'all'} layers"
        )
