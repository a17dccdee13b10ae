"""What any method hands back, before the runner has timed, scored and judged it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.instances.dendrogram import Dendrogram
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats


@dataclass(frozen=True)
class Outcome:
    """A partition, and whatever else the method knows.

    Attributes:
        bound: No partition has a higher merit, rounding and solver tolerances allowed for. A
            heuristic leaves it infinite.
        cap: If set, `bound` holds only for partitions with at most this many communities.
        details: Figures to report with the result; numbers and text only.
        certificate: The contents of a file that proves `bound`, if one was asked for.
        dendrogram: The hierarchy that led to the partition, where the method makes one.
        optima: The optimal or near-optimal partitions, best first, if they were asked for.
        profile: From the cut method `sweep`, the value of each prefix of its order.
        closed: Whether the method's search has closed its gap. It is None where the runner can
            tell that from `bound`, as it mostly can under a sum over pairs.
        failed: Whether a user's model has a solution from which no partition could be read.
        confirmed: Whether the prover agrees that a user's method has found and bounded the optimum.
        seconds: The time of a user's method, without handing it the graph and reading its answer.
    """

    partition: Partition
    bound: float = math.inf
    cap: int | None = None
    details: Mapping[str, object] = field(default_factory=dict)
    certificate: bytes | None = field(default=None, repr=False)
    dendrogram: Dendrogram | None = field(default=None, repr=False)
    optima: tuple[Partition, ...] = field(default=(), repr=False)
    profile: Floats | None = field(default=None, repr=False)
    closed: bool | None = None
    failed: bool = False
    confirmed: bool = False
    seconds: float | None = None

    @classmethod
    def without_partition(cls, bound: float, reason: str, cap: int | None) -> "Outcome":
        """There is none, for this reason, if the bound is −∞. Otherwise none has been found."""
        reason = reason if bound == -math.inf else "no allowed partition has been found"
        return cls(Partition([]), bound, cap, {"reason": reason})
