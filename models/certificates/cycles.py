"""A search on the cycle LP as records. It works in whole numbers, so nothing is rounded here."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from workbench.models.certificates.numbers import Record, ratio
from workbench.models.prover.sparse.relaxation import CycleDual
from workbench.models.prover.sparse.search import CycleState


def cycle_records(state: CycleState, unit: float) -> Iterator[Record]:
    """The stated graph, its reductions, and the tree if that has ended, or else its root."""
    graph = state.graph
    yield {
        "kind": "cycles",
        "two_sides": int(graph.two_sides),
        "grain": ratio(Fraction(state.grain) / Fraction(unit)),
        "edges": np.append(graph.tail, graph.head),
        "weights": graph.weight,
    }
    for movers, edges in state.reduction.rounds:
        yield {"kind": "dominant", "movers": movers, "edges": edges}
    for step in state.proof if state.finished and state.proof else [state.root]:
        if isinstance(step, CycleDual):
            yield {"kind": "rows", **step.rows._asdict(), "multipliers": step.multipliers}
        else:
            yield {"kind": "split", "literal": step}
