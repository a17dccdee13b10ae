"""Branch and price for modularity density and the map equation.

A partition's merit is Σ term(S) + shared(C), over its communities S with the total cut C. Give each
vertex a price π_v and the cut a price λ, and let

    profit(S) = term(S) − λ·cut(S) − Σ_{v∈S} π_v

If no set has a positive profit, no partition has a merit above Σ π_v + max_C (shared(C) + λ·C).
That holds for any prices, so the LP that suggests them (`master`) is not trusted, and neither is
the heuristic that finds most of its columns. Only the exact search of `pricing` gives a bound.

Where a gap remains, two vertices are put together in one branch and apart in the other (Ryan and
Foster, 1981). Column generation for density is due to Sato and Izunaga, Comput. Oper. Res. 106, 236
(2019).
"""

import heapq
import math
from dataclasses import replace
from itertools import count

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.objectives.communities import Density, MapEquation
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import stands
from workbench.models.branch_and_price.master import CommunityMaster
from workbench.models.branch_and_price.pricing import CommunityPricing

MOST_VERTICES = 1_000
"""The columns and the pricing use dense matrices."""


def branch_and_price(
    objective: Density | MapEquation, constraints: Constraints, start: Partition, deadline: Deadline
) -> Outcome:
    """From an allowed partition, under must-links, cannot-links and a largest size.

    The node with the highest bound comes first, so that the bound at the deadline is least.
    """
    tree, order = _Tree(objective, start, deadline), count()
    columns = start.labels == np.arange(start.count)[:, None]
    waiting = [(-objective.trivial_bound(), next(order), constraints, columns)]
    while waiting and -waiting[0][0] > tree.merit + tree.tolerance and not deadline.expired():
        stands(tree.merit, -waiting[0][0])
        inherited, _, node, columns = waiting[0]
        if (solved := tree.solve(node, columns)) is None:
            break
        heapq.heappop(waiting)
        bound, columns, pair = solved
        if pair is not None:
            joined = replace(node, together=(*node.together, pair))
            for child in joined, replace(node, apart=(*node.apart, pair)):
                heapq.heappush(waiting, (max(inherited, -bound), next(order), child, columns))
    proven = tree.merit + tree.tolerance
    bound = max(proven, -waiting[0][0]) if waiting else proven
    details = {"nodes": tree.nodes, "rounds": tree.rounds, **tree.root}
    details |= {"tolerance": tree.tolerance} if bound == proven else {}
    return Outcome(tree.best, bound, details=details, closed=bound == proven)


class _Tree:
    """The best partition so far, and the work on one node after another."""

    def __init__(
        self, objective: Density | MapEquation, start: Partition, deadline: Deadline
    ) -> None:
        self.objective, self.deadline = objective, deadline
        self.best, self.merit = start, objective.score(start)
        self.tolerance = objective.near(self.merit).precision.margin
        self.nodes, self.rounds, self.root = 0, 0, dict[str, float]()

    def solve(
        self, node: Constraints, columns: Flags
    ) -> tuple[float, Flags, tuple[int, int] | None] | None:
        """Its bound, its columns, and a pair to branch on unless it is closed; None if stopped."""
        pricing = CommunityPricing(self.objective, node)
        group, size = pricing.group, pricing.graph.size
        first = np.unique(group, return_index=True)[1]
        whole = (columns == columns[:, first[group]]).all(axis=1)
        master = CommunityMaster(self.objective, pricing, columns[whole][:, first], self.best)
        while not self.deadline.expired():
            self.rounds += 1
            shares, prices, cut_price = master.solve(self.deadline)
            self._offer(_rounded(master.columns, shares)[group])
            # Higher prices make pricing easier, so they take up any room below the best merit, or a
            # little of a gap that will not close. A tenth of the tolerance is left for rounding.
            bound = math.fsum(prices) + master.shared_bound(cut_price)
            gap = bound - self.merit
            room = max(0.8 * self.tolerance - gap, 0.2 * self.tolerance, 0.02 * gap)
            prices, bound = prices + room * size / size.sum(), bound + room + 0.1 * self.tolerance
            found = pricing.guess(prices, cut_price, master.columns[np.argsort(-shares)])
            if not len(found) and not master.tighten(0.1 * (bound - self.merit)):
                if (exact := pricing.search(prices, cut_price, self.deadline)) is None:
                    break
                if not len(exact):
                    self.nodes += 1
                    self.root.setdefault("root_bound", bound)
                    is_open = bound > self.merit + self.tolerance
                    pair = _branching_pair(master.columns, shares, pricing) if is_open else None
                    ends = pair and (int(first[pair[0]]), int(first[pair[1]]))
                    return bound, master.columns[:, group], ends
                found = np.vstack((exact, pricing.guess(prices, cut_price, exact)))
            master.add(found)
        return None

    def _offer(self, labels: Floats) -> None:
        if (merit := self.objective.score(partition := Partition(labels))) > self.merit:
            self.best, self.merit = partition, merit


def _rounded(columns: Flags, shares: Floats) -> Floats:
    """Each vertex in its column of the largest share. Any part of a column is allowed."""
    return np.argmax(columns * (1 + shares[:, None]), axis=0)


def _branching_pair(
    columns: Flags, shares: Floats, pricing: CommunityPricing
) -> tuple[int, int] | None:
    """The pair that is nearest to half together, heavy vertices first. None if all are decided,
    so that the node's only partition is the one that has been offered."""
    graph = pricing.graph
    together = (columns.T * shares) @ columns
    doubt = np.minimum(together, 1 - together).clip(1e-9)
    weight = np.sqrt(graph.degree / graph.degree.max() + 1e-9)
    fits = graph.size[:, None] + graph.size <= graph.max_size
    score = np.triu(doubt * np.outer(weight, weight) * (fits & ~graph.apart), 1)
    u, v = np.unravel_index(score.argmax(), score.shape)
    return (int(u), int(v)) if score[u, v] > 0 else None
