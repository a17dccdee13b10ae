"""The merges of `search.reductions` on the sparse objective, before any dense matrix is made.

With a null model c·k·kᵀ, a vertex j that is linked to neither v nor u adds |c·(k_v − t·k_u)|·k_j to
the rule's sum. So all of those are added up at once, and a test costs only the two rows of links.
"""

import numpy as np
from scipy import sparse

from workbench.instances.objectives.pairs import PairObjective, as_rows
from workbench.instances.partition import joined_by
from workbench.instances.runtime.arrays import Floats, Ints, Rows, kernel
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.search.reductions import CLEARANCE, Merges

LEAST_SHRINK = 0.002
"""A pass is the last if it removes less than this share, both of the vertices and of the junctions.
A long ring has few of those, and is so merged down to its skeleton."""
UNLIKE = 4
"""A row with this many times the links of another is not tried as its twin: hubs would be slow."""


def sparse_merges(part: PairObjective, deadline: Deadline) -> list[Merges]:
    """Pass after pass. They hold in every optimum, if there are no constraints."""
    passes: list[Merges] = []
    if len(part.coupling) != 1 or part.factors.min() <= 0:
        return passes
    while not deadline.expired():
        null, coupling = part.factors[:, 0].astype(float), float(part.coupling[0] / part.scale)
        partner, ratio = _partners(part.rows, null, coupling)
        if not len(v := np.flatnonzero(partner >= 0)):
            break
        group = joined_by(v, partner[v], part.nodes)
        passes.append(Merges(np.column_stack((v, partner[v])), ratio[v], group))
        before, part = _sizes(part), contracted(part, group)
        if (_sizes(part) >= (1 - LEAST_SHRINK) * before).all():
            break
    return passes


def contracted(part: PairObjective, group: Ints) -> PairObjective:
    """The sum in which vertex v is part of the new vertex `group[v]`."""
    member = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
    links = member @ part.links() @ member.T
    rows = as_rows((links + links.T) / 2, member @ part.rows.degree)
    kept = part.coupling, part.scale, part.constant, part.precision, part.gains_need_links
    return PairObjective(part.title, rows, member @ part.factors, *kept, part.loss)


def _sizes(part: PairObjective) -> Ints:
    """The number of vertices, and of junctions: those with more than two neighbours."""
    neighbours = np.diff(part.rows.start) - (part.links().diagonal() != 0)
    return np.array([part.nodes, (neighbours > 2).sum()])


@kernel
def _partners(rows: Rows, null: Floats, coupling: float) -> tuple[Ints, Floats]:
    """For each vertex, one that the rule joins it to, or −1; and the t that shows it."""
    start, total = rows.start, null.sum()
    partner, ratio = np.full(len(null), -1), np.zeros(len(null))
    size = rows.degree + abs(coupling) * total * null
    for v in range(len(null)):
        for p in range(start[v], start[v + 1]):
            u = int(rows.neighbour[p])
            weight = rows.weight[p] - coupling * null[v] * null[u]
            for t in (0.0, null[v] / null[u]):
                unlike = start[u + 1] - start[u] > UNLIKE * (start[v + 1] - start[v])
                if u == v or partner[v] >= 0 or (t > 0 and unlike):
                    break
                gain = (1 + t) * weight - CLEARANCE * (size[v] + t * size[u])
                if _outweighs(gain, rows, null, total, coupling * (null[v] - t * null[u]), v, u, t):
                    partner[v], ratio[v] = u, t
    return partner, ratio


@kernel
def _outweighs(
    gain: float, rows: Rows, null: Floats, total: float, slope: float, v: int, u: int, t: float
) -> bool:
    """Whether `gain` exceeds Σ_{j≠u,v} |S_vj − t·S_uj − slope·k_j|."""
    p, v_end, u_end = rows.start[v], rows.start[v + 1], rows.start[u + 1]
    q, unlinked = rows.start[u] if t > 0 else u_end, total - null[u] - null[v]
    while gain > 0 and (p < v_end or q < u_end):
        of_v = rows.neighbour[p] if p < v_end else len(null)
        of_u = rows.neighbour[q] if q < u_end else len(null)
        j, link = min(of_v, of_u), 0.0
        if of_v == j:
            link, p = rows.weight[p], p + 1
        if of_u == j:
            link, q = link - t * rows.weight[q], q + 1
        if j != u and j != v:
            gain -= abs(link - slope * null[j])
            unlinked -= null[j]
    return gain > abs(slope * unlinked)
