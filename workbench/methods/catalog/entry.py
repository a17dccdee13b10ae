"""What is known about a method without importing it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

from workbench.instances.errors import InputError

if TYPE_CHECKING:
    from workbench.instances.objectives.objective import Objective
    from workbench.instances.problem import Problem

ONLY_MODULARITY = ("modularity",)


@dataclass(frozen=True)
class Entry:
    """A built-in method.

    Attributes:
        address: Its function, as `module:name` below `workbench`.
        kind: The kind of objective that it takes. `objectives` names them, if it takes only some,
            and `never` those that it does not take.
        citations: Its keys in `report/references.bib`.
        stochastic: Whether it draws from `rng`. Otherwise a seed permutes the vertex order.
        options: A heuristic's own keywords, with their defaults. They are repeated from its
            function, so that listing them imports nothing. A test holds the two together.
        takes: The constraints and the options of `solve` that an exact method honours.
        constrained: For a heuristic that can keep to constraints, the address of the function that
            does. That one is given the whole problem.
        impractical: Why a study that names no exact method leaves this one out, if it does.
        own_objective: For a cut method, what it optimises unless told otherwise.
        bisects: Whether it makes two parts only.
        balances: Whether it can keep to limits on the sizes of the parts.
    """

    name: str
    address: str
    summary: str
    kind: str = "pairs"
    objectives: tuple[str, ...] = ()
    never: tuple[str, ...] = ()
    cost: str = ""
    reference: str = ""
    citations: tuple[str, ...] = ()
    stochastic: bool = False
    options: Mapping[str, object] = field(default_factory=dict, hash=False)
    takes: tuple[str, ...] = ()
    constrained: str = ""
    impractical: Callable[["Problem"], str | None] | None = field(default=None, compare=False)
    own_objective: str = "edge-cut"
    bisects: bool = False
    balances: bool = True

    def function(self, constrained: bool = False) -> Callable[..., Any]:
        """Import it. That waits until it is needed, since it can take a second."""
        module, _, name = (self.constrained if constrained else self.address).partition(":")
        return getattr(import_module(f"workbench.{module}"), name)

    def unsuitable(self, objective: "Objective") -> str | None:
        """Why it cannot serve this objective, if it cannot."""
        if self.objectives and objective.name not in self.objectives:
            return f"is defined only for {', '.join(self.objectives)}, not for {objective.name}"
        if objective.name in self.never:
            return f"does not take {objective.name}"
        if self.bisects and (parts := objective.parameters["parts"]) != 2:
            return f"makes two parts, not {parts}"
        if objective.limits_sizes and not self.balances:
            return "cannot keep the parts balanced"
        return None

    def check_suits(self, objective: "Objective") -> None:
        """Refuse an objective for which it is `unsuitable`."""
        if reason := self.unsuitable(objective):
            raise InputError(f"{self.name} {reason}")
