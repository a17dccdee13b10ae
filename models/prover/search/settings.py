"""What a search node is told: the switches of the search, and the value to beat."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from workbench.models.prover.search.reductions import RULES


@dataclass(frozen=True)
class Settings:
    """Switches that leave the answer as it is.

    Attributes:
        most_rounds: Branch after this many rounds at a node, however well its bound is doing.
        relaxation: By default the LP on thin graphs, and otherwise the semidefinite one, which
            gives way to set partitioning where that promises to be faster.
        keep_ties: Partitions that only tie are wanted too, which rules out set partitioning.
        keep_proof: Keep each node's duals and reductions, for a certificate.
    """

    rules: tuple[str, ...] = RULES
    fixing: bool = True
    most_rounds: int | None = None
    relaxation: Literal["auto", "semidefinite", "lp", "set-partitioning"] = "auto"
    keep_ties: bool = False
    keep_proof: bool = False


class Cutoff(NamedTuple):
    """Only partitions that score at least `margin` more than `value` are still wanted."""

    value: float
    margin: float

    @property
    def level(self) -> float:
        """A node whose bound is below this is closed."""
        return self.value + self.margin
