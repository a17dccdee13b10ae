"""An open search node as bytes: which partitions it holds, what is known of them, and its start.

Its weights follow from the root's. Only those of pairs that are apart are stored, since
`DenseProblem.without` may have cleared them.
"""

from dataclasses import replace

import numpy as np

from workbench.models.prover.checkpoints.encoding import decoded, encoded
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.node import Node, Phase
from workbench.models.prover.search.proof import NodeProof


def node_bytes(node: Node) -> bytes:
    """In any phase. A relaxation that is under way becomes the start of the next one."""
    problem, relaxation = node.problem, node.relaxation
    apart = np.triu(problem.apart)
    fields = {
        "id": node.id,
        "vertex": node.vertex,
        "apart": apart,
        "apart_weights": problem.weight[apart],
        "degree": problem.degree,
        "bound": node.bound,
        "excluded": node.excluded,
        "begun": node.phase is not Phase.NEW,
        # A round on which nothing has been decided yet is ended once more.
        "history": node.history[:-1] if node.phase is Phase.ROUND_OVER else node.history,
        "proof": node.proof,
        "start": node.start if relaxation is None else relaxation.paused(),
    }
    return encoded(fields, rounded=node.phase is Phase.NEW)


def node_from(record: bytes, root: DenseProblem) -> Node:
    """The node, ready to be reduced and relaxed. `root` is the problem of its search."""
    fields = decoded(record)
    problem, apart = root.contracted(fields["vertex"]), fields["apart"]
    weight = problem.weight.copy()
    weight[apart] = weight.T[apart] = fields["apart_weights"]
    apart = apart | apart.T | problem.apart  # a better incumbent may have forbidden more pairs
    problem = replace(problem, weight=weight, degree=fields["degree"], apart=apart)
    plain = {key: fields[key] for key in ("id", "bound", "excluded", "history", "proof")}
    phase = Phase.REDUCING if fields["begun"] else Phase.NEW
    return Node(problem, fields["vertex"], fields["start"], phase=phase, **plain)


def proof_so_far(node: Node | bytes) -> tuple[int, NodeProof]:
    """The id of an open node, and its steps."""
    if isinstance(node, Node):
        return node.id, NodeProof(node.proof)
    fields = decoded(node)
    return fields["id"], NodeProof(fields["proof"])
