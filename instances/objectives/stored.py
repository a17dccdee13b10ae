"""A user's objective as a store remembers it, so that a report needs none of the user's files."""

from dataclasses import dataclass, field
from typing import Any, NoReturn

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective


@dataclass(frozen=True)
class StoredCode:
    """The `OwnCode` of an objective, as it was on one graph."""

    checksum: str
    on_graph: str = field(compare=False)
    portable: bool = True

    def digest(self, graph: Graph, resolution: float) -> str:
        """The one that it had."""
        return self.on_graph


@dataclass(frozen=True, kw_only=True)
class StoredObjective(Objective):
    """All that a report says of it, on one graph. It cannot score a partition."""

    kind = "stored"

    margin: float = field(compare=False)

    def on(self, graph: Graph) -> NoReturn:
        raise InputError(f"a store holds the values of {self.name}, but not its function")

    def rounding(self, graph: Graph) -> float:
        return self.margin

    @staticmethod
    def describe(objective: Objective, digest: str, rounding: float) -> dict[str, Any]:
        """What a store keeps of a user's objective beside its name and its parameters."""
        assert objective.own is not None
        traits = "maximised", "has_resolution", "arcs", "negative"
        about = {"checksum": objective.own.checksum, "digest": digest, "margin": rounding}
        return {**about, **{trait: getattr(objective, trait) for trait in traits}}

    @classmethod
    def described(cls, checksum: str, digest: str, **fields: Any) -> "StoredObjective":
        """From those, and from what `describe` gave."""
        return cls(own=StoredCode(checksum, digest), **fields)
