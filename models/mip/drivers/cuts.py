"""The edge-cut model, solved by HiGHS."""

import math

import numpy as np
from scipy import sparse

from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.formulations.cuts import edge_cut_model
from workbench.models.mip.solvers.session import Session

MOST_TERMS = 200_000
"""Pyomo builds this much in about a second, during which no deadline is looked at."""
TOLERANCE = 1e-6
"""Where the cut moves in finer steps than this share of itself, "optimal" is to within that."""


def check_size(objective: CutObjective) -> None:
    """Refuse a problem that makes too large a model."""
    graph = objective.graph
    if (terms := (4 * graph.edges + 2 * graph.nodes) * objective.parts) > MOST_TERMS:
        raise TooLargeError(
            f"{graph.title}: the model for {objective.parts} parts has {terms:,} terms, and the "
            f"limit is {MOST_TERMS:,}; use multilevel, a heuristic"
        )


def solve(objective: CutObjective, deadline: Deadline, start: Partition) -> Outcome:
    """The least edge cut; at the deadline the best so far, and the solver's bound."""
    graph, unit = objective.graph, objective.unit
    order = np.argsort(-graph.rows.degree, kind="stable")  # the model fixes its first vertices
    edges = sparse.triu(graph.standard_matrix()[order][:, order], k=1, format="coo")
    whole = np.array_equal(edges.data, np.rint(edges.data))
    best, cut, bound = start, objective.value(start) / unit, 0.0
    scale, margin, exact = math.inf, 0.0, False

    # The solver's precision is a share of the first cut, so a far better one is proved anew.
    while 0 < cut < scale / 2 and not (exact or deadline.expired()):
        scale = cut
        margin = max(TOLERANCE * scale / 2, float(whole))
        exact = whole and margin == 1
        # No better partition cuts an edge heavier than this, and a lighter edge keeps the bound.
        weights = np.minimum(edges.data, 2 * round(scale) if whole else 2 * scale) / margin
        model = edge_cut_model(graph.nodes, edges.row, edges.col, weights, objective.capacity)
        part = _numbered(best.labels[order], objective.capacity)
        inside = part[:, None] == np.arange(objective.parts)
        for variable, values in (model.x, inside), (model.y, inside[edges.row] > inside[edges.col]):
            variable.set_values({key: int(values[key]) for key in variable})
        session = Session(1.0, deadline)
        for _ in session.solutions(model):
            membership = np.reshape([x.value for x in model.x.values()], (graph.nodes, -1))
            found = Partition(membership.argmax(axis=1)[np.argsort(order)])
            if not objective.cut.fault(found) and objective.value(found) / unit < cut:
                best, cut = found, objective.value(found) / unit
            bound = max(bound, -session.bound * margin)

    if whole:
        bound, cut = math.ceil(bound), round(cut)
    if cut == 0 or (exact and bound >= cut):
        return Outcome(best, objective.score(best), details={"tolerance": 0.0}, closed=True)
    proven = cut - bound < margin <= TOLERANCE * cut
    return Outcome(
        best, -bound * unit, details={"tolerance": margin * unit} if proven else {}, closed=proven
    )


def _numbered(labels: Ints, capacity: Ints) -> Ints:
    """Number the parts so that each fits its capacity, and equals are in order of appearance."""
    partition = Partition(labels)
    given = np.empty_like(capacity)
    given[np.argsort(partition.sizes())] = np.sort(capacity)
    number = np.empty_like(capacity)
    number[np.argsort(given, kind="stable")] = np.argsort(capacity, kind="stable")
    return number[partition.labels]
