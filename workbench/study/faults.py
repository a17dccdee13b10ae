"""Stored runs that an earlier version of the workbench is known to have made wrongly.

A study makes them again, and no report shows what is wrong in them. Whoever corrects a method adds
its fault here, with a condition that spares the runs which were right.
"""

import json
from collections.abc import Callable
from typing import NamedTuple

from workbench.execution.environment import this_version
from workbench.instances.status import Status
from workbench.methods.method import MethodNote
from workbench.study.runs import Instance
from workbench.study.storage.packing import as_json
from workbench.study.storage.rows import Row, made_on

FORBIDDING = 1e4
"""A negative weight of this many times the lightest one could swamp a solver's tolerance."""


class KnownFault(NamedTuple):
    """What some versions did wrongly.

    Attributes:
        detail: The one entry of the run's details that is wrong; empty if its answer is.
    """

    versions: tuple[str, ...]
    what: str
    affects: Callable[[Row, MethodNote, Instance], bool]
    detail: str = ""

    def removed_from(self, row: Row) -> Row:
        """As much of the row as is right, with the reason why the rest is missing."""
        reason = f"outdated: {self.what}; resume the study to make the run again"
        if not self.detail:
            return Row(Status.SKIPPED, reason, environment=row.environment)
        details = json.loads(row.details)
        del details[self.detail]
        return row._replace(reason=reason, details=as_json(details))


def _stopped_early(row: Row, note: MethodNote, instance: Instance) -> bool:
    return note.address.partition("+")[0] == "extremal"


def _miscounted_loops(row: Row, note: MethodNote, instance: Instance) -> bool:
    is_affected = note.address.partition("+")[0] in ("igraph-leiden", "igraph-walktrap")
    is_potts = instance.objective.name == "potts"
    return is_affected and not is_potts and instance.graph.loops > 0


def _too_tolerant(row: Row, note: MethodNote, instance: Instance) -> bool:
    """Only the objectives in the weights' own unit took their tolerance from the weights."""
    objective, graph, details = instance.objective, instance.graph, json.loads(row.details)
    if note.kind != "exact" or objective.unitless or objective.kind != "pairs":
        return False
    weights = graph.adjacency.data
    if row.value is None or not len(weights):
        return False
    if row.certificate is not None and not row.verified and abs(weights).max() >= 2**53:
        return True
    if "tolerance" in details:
        pairs = instance.problem.pairs.near(objective.merit(row.value))
        # Where a huge weight is forced or positive, a second proof now tells whole weights apart.
        coarse = details["tolerance"] >= abs(weights).min() and not (weights % 1).any()
        return coarse or details["tolerance"] > pairs.precision.margin * (1 + 1e-6)
    # A verdict, or a proof that gave up, does not say what its tolerance was.
    forbids = -weights.min() > FORBIDDING * abs(weights).min()
    judged = "verdict" in details or row.status == Status.GAP_LIMIT
    return judged and forbids and (row.cap is not None or weights.max() <= 0)


def _root_after_cuts(row: Row, note: MethodNote, instance: Instance) -> bool:
    """On HiGHS the lazy rows included stars, and on other solvers they left out triangles."""
    details = json.loads(row.details)
    lazy = "lp_rounds" in details or note.options.get("rows") == "lazy"
    return note.address == "pairs" and lazy and "root_bound" in details


FAULTS = (
    KnownFault(
        ("0.1.0",), "its search stopped earlier than the published method's", _stopped_early
    ),
    KnownFault(("0.2.0",), "igraph miscounted the loops of this graph", _miscounted_loops),
    KnownFault(("0.2.0",), "huge weights made its tolerance too large", _too_tolerant),
    KnownFault(
        ("0.2.0",), "its root bound was not that of its relaxation", _root_after_cuts, "root_bound"
    ),
)


def known_fault(row: Row, note: MethodNote, instance: Instance) -> KnownFault | None:
    """What is wrong with this row, if a correction since says so."""
    if note.kind == "given":
        return None
    faults = (fault for fault in FAULTS if other_version(row) in fault.versions)
    return next((fault for fault in faults if fault.affects(row, note, instance)), None)


def other_version(row: Row) -> str:
    """The version that made the row, unless that is this one."""
    made_by = made_on(row.environment)[1]
    return "" if made_by == this_version() else made_by
