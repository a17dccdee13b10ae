"""Branch and cut on the cycle LP, for an objective whose weights are all in its links.

The weights are rounded towards 0, to whole multiples of a fine grain, and huge ones are cut down
to twice the loss of a known partition. No loss rises by that, so a bound on the loss stays valid,
and all that follows is exact. The graph is reduced once. Then each step is a round: add violated
cycles and {0, ½}-cuts, improve the multipliers, and now and then round the solution.

When the bound stalls, an edge is fixed as cut or not. The search is depth first, so it holds only
one path of decisions and one LP. Until it ends, the bound is the root's.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.encoding import stored
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.sparse.cycles import violated_cycles, violated_halves
from workbench.models.prover.sparse.relaxation import NO_DUAL, CycleDual, CycleRelaxation
from workbench.models.prover.sparse.rounding import Polish, rounded
from workbench.models.prover.sparse.signed import Reduction, SignedGraph, reduced

GRAINS_IN_MARGIN, MOST_GRAINS = 2**12, 2**56
"""The margin is this many grains for each edge, unless all the weights would then exceed that."""
FIRST_HOP, LAST_HOP, FEW_FOUND = 0.2, 1e-4, 0.3
"""The length of a hop falls whenever fewer than this share of the searches find a new cycle."""
SEARCH_WORK, MOST_SEARCH_WORK = 40, 30_000_000
"""The arcs that a round may scan, for each edge and each literal of the rows; and in all."""
MOVES, MOST_SWEPT = 30, 10_000_000
"""A round moves the anchors this often, or for this many literals if that is fewer."""
ROUNDS_BETWEEN_ROUNDINGS, ANNEALING = 5, 10
"""Annealing takes this many sweeps, times the relative gap and the square of the rounds."""
ROOT_PATIENCE, PATIENCE, PROGRESS = 10, 2, 0.1
"""A node branches once so many rounds have closed less than this share of its gap."""
FEWEST_VERTICES, MOST_DENSITY = 50, 0.1
"""On a smaller or a denser graph, the dense search is as fast."""
ANY_DENSITY_ABOVE = 2000
BALANCED, BALANCED_ABOVE = 0.005, 200
"""A partition that loses less than this share of the trivial bound leaves few cycles to find.
On up to so many vertices the dense search ends at once, too."""
GAP_PER_VERTEX, ROUNDS_PER_VERTEX = 0.012, 1.5
"""A tree is worth a try, for so many rounds, if the gap is so few edges of the mean weight."""
MOST_PROOF = 30_000_000
"""The literals in the proof of a tree. Past that it is dropped, and only the root's is left."""


def suits_cycles(
    objective: PairObjective, members: Ints, settings: Settings, balanced: bool = False
) -> bool:
    """Whether these vertices have no null model, and are sparse, balanced or very many.

    Args:
        balanced: Whether a known partition is within `BALANCED` of the trivial bound.
    """
    size, start = len(members), objective.rows.start
    if objective.coupling.any() or size < FEWEST_VERTICES or settings.relaxation != "auto":
        return False
    if size > ANY_DENSITY_ABOVE or (balanced and size > BALANCED_ABOVE):
        return True
    return bool((start[members + 1] - start[members]).sum() <= MOST_DENSITY * size * size)


@stored("cycle search")
@dataclass(eq=False)
class CycleState:
    """How far a search has come.

    Attributes:
        graph: The weights in units of `grain`, before the reduction.
        path: The literals that are true at the current node, each with whether its other case is
            still to come.
        losses: The best bound at the current node after each of its last rounds.
        proof: The tree so far in preorder, with a literal for a branching and a dual for a leaf.
            None if it is not kept.
        least: The least bound of a leaf.
    """

    graph: SignedGraph
    grain: float
    reduction: Reduction
    relaxation: CycleRelaxation
    proof: list[int | CycleDual] | None
    proof_size: int = 0
    root: CycleDual = NO_DUAL
    path: list[tuple[int, bool]] = field(default_factory=list)
    losses: list[int] = field(default_factory=list)
    least: int = 2**62
    finished: bool = False
    hop: float = FIRST_HOP
    rounds: int = 0
    visited: int = 1

    @property
    def size(self) -> int:
        """About how many numbers its certificate has, if the tree ends now."""
        return 3 * len(self.graph.weight) + len(self.root.rows.literals) + self.proof_size


class CycleSearch:
    """Call `step` until `state.finished`. Its value and bound are the members' share throughout."""

    def __init__(
        self,
        objective: PairObjective,
        members: Ints,
        labels: Ints,
        margin: float,
        polish: Polish,
        two_sides: bool = False,
        keep_proof: bool = False,
        saved: CycleState | None = None,
    ) -> None:
        objective = objective.restricted(members)
        self._objective, self._margin, self._polish = objective, margin, polish
        self._ceiling = float(objective.trivial_shares().sum())
        self.labels, self.value = labels, objective.score(Partition(labels))
        self.state = saved or self._first_state(two_sides, keep_proof)
        self._best = self.state.reduction.projected(Partition(labels).labels.astype(np.int64))

    @property
    def bound(self) -> float:
        """No partition has a higher value."""
        state = self.state
        return self._value_at(max(state.root.loss, state.least if state.finished else 0))

    @property
    def promising(self) -> bool:
        """Whether it is at the root, or its tree may well end sooner than another search would."""
        state, graph = self.state, self.state.reduction.graph
        if state.finished or not state.path:
            return not state.finished
        small = GAP_PER_VERTEX * graph.nodes * state.grain * np.abs(graph.weight).mean()
        return self.bound - self.value <= small and state.rounds < ROUNDS_PER_VERTEX * graph.nodes

    def offer(self, labels: Ints) -> None:
        """Take this partition if it is better."""
        partition = Partition(labels)
        if (value := self._objective.score(partition)) > self.value:
            self.labels, self.value = partition.labels, value
            self._best = self.state.reduction.projected(partition.labels.astype(np.int64))

    def step(self, deadline: Deadline) -> None:
        """One round at the current node, which may then be closed or branched on."""
        state, graph = self.state, self.state.reduction.graph
        if not len(graph.weight):
            self.offer(state.reduction.lifted(self._best))
            state.finished, state.least, state.proof = True, 0, None
            return
        rng = np.random.default_rng(state.rounds)
        true = np.array([literal for literal, _ in state.path], np.int64)
        self._separate(true, rng)
        moves = max(1, min(MOVES, MOST_SWEPT // (len(state.relaxation.rows.literals) + 1)))
        dual = state.relaxation.solve(graph, true, moves, graph.loss(self._best) + 1.0)
        state.rounds += 1
        state.losses = [*state.losses[-ROOT_PATIENCE:], max([dual.loss, *state.losses[-1:]])]
        if not state.path and dual.loss > state.root.loss:
            state.root = dual
        stalled = self._stalled()
        integral = np.abs(state.relaxation.cut - 0.5).min() > 0.45
        due = state.rounds % (ROUNDS_BETWEEN_ROUNDINGS * (4 if state.path else 1)) == 0
        decided = len(true) == len(graph.weight)
        wanted = decided or ((integral or due) and deadline.remaining() > 0)
        if wanted and not self._closes(dual.loss):
            self._round(rng)
        if self._closes(state.root.loss):
            state.finished, state.least, state.proof = True, state.root.loss, None
        elif self._closes(dual.loss) or (stalled and decided):
            self._close(dual)
        elif stalled:
            self._branch(true)

    def _first_state(self, two_sides: bool, keep_proof: bool) -> CycleState:
        objective = self._objective
        edges = sparse.triu(objective.links(), 1, format="csr").tocoo()
        weight, loss = edges.data / (objective.scale / 2), self._ceiling - self.value
        if not two_sides:  # all the vertices may be alone
            loss = min(loss, weight[weight > 0].sum())
        size = np.minimum(np.abs(weight), 2 * (max(loss, 0) + self._margin))
        finest = max(self._margin / GRAINS_IN_MARGIN / (len(size) + 1), size.sum() / MOST_GRAINS)
        grain = math.ldexp(1, math.frexp(finest)[1])
        whole = (np.copysign(size, weight) / grain).astype(np.int64)
        tail, head = (ends[whole != 0].astype(np.int64) for ends in edges.coords)
        graph = SignedGraph(objective.nodes, tail, head, whole[whole != 0], two_sides)
        reduction = reduced(graph)
        relaxation = CycleRelaxation.of(reduction.graph)
        return CycleState(graph, grain, reduction, relaxation, [] if keep_proof else None)

    def _value_at(self, loss: int) -> float:
        return self._ceiling - self.state.grain * (self.state.reduction.paid + loss)

    def _closes(self, loss: int) -> bool:
        return self._value_at(loss) < self.value + self._margin

    def _stalled(self) -> bool:
        state = self.state
        patience = PATIENCE if state.path else ROOT_PATIENCE
        if len(state.losses) <= patience or state.hop > LAST_HOP:
            return False
        earlier, latest = (self._value_at(state.losses[i]) for i in (-1 - patience, -1))
        share = PROGRESS if state.path else PROGRESS / 5  # the root's bound is the one that shows
        return earlier - latest <= share * (earlier - self.value - self._margin)

    def _separate(self, true: Ints, rng: np.random.Generator) -> None:
        """Only cycles on which every literal is costly or false can raise the bound."""
        state, graph, relaxation = self.state, self.state.reduction.graph, self.state.relaxation
        wanted = 2 * np.arange(len(graph.weight)) + (graph.weight < 0)
        wanted[true // 2], relaxation.cut[true // 2] = true ^ 1, 1 - true % 2
        value = relaxation.values()
        work = min(SEARCH_WORK * (len(wanted) + len(relaxation.rows.literals)), MOST_SEARCH_WORK)
        hop = state.hop if state.hop > LAST_HOP else min(LAST_HOP, 0.25 / graph.nodes)  # any cycle
        new, tried = violated_cycles(graph, wanted, value[wanted], self._best, hop, work, rng)
        if state.hop == LAST_HOP:
            new = new.followed_by(violated_halves(relaxation.rows, value, rng))
        if relaxation.add(new) <= max(FEW_FOUND * tried, 0.01 * len(relaxation.idle)):
            state.hop = max(state.hop / 3, LAST_HOP)

    def _round(self, rng: np.random.Generator) -> None:
        """The wider the gap and the longer it has stood, the more is left to annealing."""
        state, graph = self.state, self.state.reduction.graph
        gap = 1 - state.root.loss / (graph.loss(self._best) + 1)
        sweeps = 5 + int(min(ANNEALING * gap * state.rounds**2, MOST_SWEPT / len(graph.weight)))
        sweeps = min(sweeps, graph.nodes)
        self._best = rounded(graph, state.relaxation.cut, self._best, sweeps, self._polish, rng)
        self.offer(state.reduction.lifted(self._best))

    def _branch(self, true: Ints) -> None:
        """On an edge that is far from decided, where the gap is. Its likelier case comes first.

        Most undecided edges of a large graph are mere ties. The gap lies in the rows that have
        a multiplier, but that the best partition more than satisfies.
        """
        state, graph, relaxation = self.state, self.state.reduction.graph, self.state.relaxation
        cut, matrix = relaxation.cut, relaxation.rows.matrix(len(graph.weight))
        apart = self._best[graph.tail] != self._best[graph.head]
        slack = matrix @ np.column_stack((apart, ~apart)).ravel() - relaxation.rows.least()
        blame = ((relaxation.multipliers * slack) @ matrix).reshape(-1, 2).sum(axis=1)
        score = (np.minimum(cut, 1 - cut) + 1e-9) * np.sqrt(blame + 1e-4 * np.abs(graph.weight))
        score[true // 2] = -1
        edge = int(score.argmax())
        literal = 2 * edge + int(cut[edge] < 0.5)
        self._record(literal, 1)
        state.path.append((literal, True))
        state.losses, state.visited = [], state.visited + 1

    def _close(self, dual: CycleDual) -> None:
        """Go on to the next node that is open."""
        state = self.state
        self._record(dual, len(dual.rows.literals) + 100)
        state.least, state.losses = min(state.least, dual.loss), []
        while state.path and not state.path[-1][1]:
            state.path.pop()
        if state.path:
            state.path[-1] = state.path[-1][0] ^ 1, False
            state.visited += 1
        else:
            state.finished = True

    def _record(self, step: int | CycleDual, size: int) -> None:
        state = self.state
        state.proof_size += size
        if state.proof is None or state.proof_size > MOST_PROOF:
            state.proof, state.proof_size = None, 0
        else:
            state.proof.append(step)
