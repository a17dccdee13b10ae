"""How a run ended."""

from enum import StrEnum

from workbench.instances.runtime.clock import interrupted


class Status(StrEnum):
    """How a run ended. Each member equals its text."""

    OPTIMAL = "optimal"
    OPTIMAL_FOR_CAP = "optimal_for_cap"
    OPTIMAL_CONSTRAINED = "optimal_constrained"
    INFEASIBLE = "infeasible"
    DONE = "done"
    GAP_LIMIT = "gap_limit"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"
    SKIPPED = "skipped"
    FAILED = "failed"


FAILED_VERDICTS = ("cuts_off_optimum", "wrong_objective")
"""The values of `details["verdict"]` that show a user's formulation to be wrong."""


def stopped_status() -> Status:
    """The status of a run that its deadline cut short."""
    return Status.INTERRUPTED if interrupted() else Status.TIME_LIMIT
