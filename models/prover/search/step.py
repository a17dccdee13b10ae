"""One step of a search: advance a node of the frontier, and show it to the goal."""

from workbench.instances.runtime.threads import threads_for
from workbench.models.prover.search.advance import Closed, Paused, advance, closed
from workbench.models.prover.search.frontier import Frontier
from workbench.models.prover.search.goal import Goal
from workbench.models.prover.search.node import Phase
from workbench.models.prover.search.proof import NodeProof
from workbench.models.prover.search.settings import Settings

PAIRS_PER_BUDGET = 100_000
"""A small node makes several steps between two looks at the clock: some milliseconds of work."""


def step(frontier: Frontier, goal: Goal, settings: Settings) -> tuple[int, NodeProof] | None:
    """Do a little work on one node. If that ends it, return its id and its proof."""
    node = frontier.take()
    if node.phase is Phase.NEW:
        frontier.visited += 1
    budget = 1 + PAIRS_PER_BUDGET // node.problem.size**2
    with threads_for(node.problem.size):
        progress = advance(node, goal.cutoff(frontier), budget, settings)
        if isinstance(progress, Paused) and node.latest and goal.collect(node, frontier):
            progress = closed(node)
    if isinstance(progress, Paused):
        frontier.replace(node, [progress.node])
        return None
    if isinstance(progress, Closed):
        frontier.replace(node, [], progress.bound)
    else:
        frontier.replace(node, progress.children)
    return node.id, progress.proof
