"""How the work on a search node can end: closed, branched on, or paused."""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats
from workbench.models.prover.search.node import Node, branching_pair
from workbench.models.prover.search.proof import NodeProof


class Closed(NamedTuple):
    """Nothing more is wanted of the node, in which no partition scores above `bound`."""

    proof: NodeProof
    bound: float


class Branched(NamedTuple):
    """The children take the node's place."""

    proof: NodeProof
    children: tuple[Node, Node]


class Paused(NamedTuple):
    """The node is to be advanced further."""

    node: Node


Progress = Closed | Branched | Paused


def closed(node: Node) -> Closed:
    """End a node with the bound that it has."""
    return Closed(NodeProof(node.proof), max(node.bound, node.excluded))


def branched(node: Node, together: Floats) -> Branched:
    """End a node by branching on a pair that `together` leaves in doubt."""
    pair = branching_pair(node.problem, np.clip(together, 0, 1))
    return Branched(NodeProof(node.proof, pair), node.children(*pair))
