"""The constraints that a certificate states, each under the name that it has in `Constraints`."""

from dataclasses import fields
from typing import Any

from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.models.checker.reading import Ints, Reader, require

NOT_CERTIFIED = ("cohesion", "others")


def read_constraints(reader: Reader, number: Ints) -> Constraints:
    """Those of the graph's record, with `number[v]` in place of the certificate's vertex v."""
    if reader.version < 3 or not reader.has("constraints"):
        return UNCONSTRAINED
    known = {each.name for each in fields(Constraints)}.difference(NOT_CERTIFIED)
    stated: dict[str, Any] = {}
    for name in reader.listed("constraints", str):
        require(name in known, f"it has the unknown constraint {name!r:.40}")
        unset = getattr(UNCONSTRAINED, name)
        if isinstance(unset, tuple):
            ends = reader.wholes(name, 0, len(number) - 1)
            require(len(ends) % 2 == 0, f"{name} has half a pair")
            stated[name] = tuple(map(tuple, number[ends].reshape(2, -1).T.tolist()))
        else:
            stated[name] = True if unset is False else reader.whole(name, 1, 2**62)
    return Constraints(**stated)


def constraints_text(constraints: Constraints) -> str | None:
    """Such as "at most 2 communities and 1 pair apart"; None if there are none."""
    return constraints.in_words(constraints.max_communities)
