"""The verdict on a user's formulation or bound, from its figures and the prover's.

A failure is declared only on evidence that no time limit or tolerance explains:

- `wrong_objective`: a solution's objective is above the value of the partition that it stands for,
  or the model's bound is below that value;
- `cuts_off_optimum`: the model's bound is below the value of a partition that we hold.

An objective below the value is no evidence by itself, since a search that was stopped may hold a
solution with slack in it. All figures here are merits, so that more is better.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from workbench.instances.objectives.objective import Objective
from workbench.instances.problem import Measure
from workbench.methods.result import Result

TOLERANCE = 1e-6
"""A model's figure may differ from ours by this share of the objective's magnitude."""


class Claim(NamedTuple):
    """What a model's solve came to.

    Attributes:
        objective: That of its solution; NaN without one.
        value: That of the partition which the solution stands for, by our scorer; or NaN.
        bound: On the model's objective. It is −∞ if the model has no solution.
        doubt: Why the solver's figures cannot show the model to be wrong, if they cannot.
        only_bound: Whether no more is claimed than that the bound holds.
    """

    objective: float
    value: float
    bound: float
    doubt: str = ""
    only_bound: bool = False


class Ruling(NamedTuple):
    """The verdict. `confirmed` says that the partition is optimal, and that the bound meets it."""

    verdict: str
    verdict_reason: str
    confirmed: bool = False

    @property
    def details(self) -> dict[str, object]:
        """The fields of a result that give it."""
        return {"verdict": self.verdict, "verdict_reason": self.verdict_reason}


def tolerance(pairs: Measure) -> float:
    """Less than a step of the objective, unless a solver's tolerances are coarser than that."""
    loose = TOLERANCE * (pairs.magnitude or 1.0)
    if pairs.precision.exact:
        return max(min(loose, pairs.precision.margin / 4), loose / 10)
    return loose


def rule(
    claim: Claim, objective: Objective, pairs: Measure, prove: Callable[[], Result | None]
) -> Ruling:
    """`prove` gives the prover's result under the model's cap, or None if it has none."""
    ruling = _ruling(claim, objective, pairs, prove)
    if claim.doubt and ruling.verdict not in ("agrees", "unchecked"):
        return Ruling("unchecked", f"{ruling.verdict_reason}; but {claim.doubt}")
    return ruling


def _ruling(
    claim: Claim, objective: Objective, pairs: Measure, prove: Callable[[], Result | None]
) -> Ruling:
    def shown(merit: float) -> str:
        return f"{objective.merit(merit):z.7g}"

    symbol, value = objective.symbol, claim.value
    leeway = tolerance(pairs if math.isnan(value) else pairs.near(value))
    if claim.only_bound and claim.bound < value - leeway:
        reason = f"the bound is {shown(claim.bound)}, but its own partition has {symbol} = "
        return Ruling("cuts_off_optimum", reason + shown(value))
    if claim.objective > value + leeway or claim.bound < value - leeway:
        return Ruling(
            "wrong_objective",
            f"the model values its solution at {shown(claim.objective)}, but that partition has "
            f"{symbol} = {shown(value)}",
        )
    if (best := prove()) and best.status == "infeasible" and claim.bound == -math.inf:
        return Ruling("agrees", "the prover confirms that no partition is allowed")
    if best is None or best.bound is None or not best.partition.count:
        return Ruling("unchecked", "the prover has no answer to compare it with")
    known, most = objective.merit(best.value), objective.merit(best.bound)
    pairs = pairs.near(known)
    leeway = tolerance(pairs)
    scope = "" if best.cap is None else f" of at most {best.cap} communities"
    if claim.objective > most + leeway and math.isnan(value):
        reason = f"the model reaches {shown(claim.objective)}, which no partition{scope} does"
        return Ruling("wrong_objective", reason)
    if claim.bound < known - leeway:
        own = "the model has no solution"
        if claim.only_bound:
            own = f"the bound is {shown(claim.bound)}"
        elif claim.bound > -math.inf:
            reach = claim.objective if claim.bound < claim.objective + leeway else claim.bound
            own = f"the model allows nothing better than {shown(reach)}"
        reason = f"{own}, but a partition{scope} has {symbol} = {shown(known)}"
        return Ruling("cuts_off_optimum", reason)
    if not (claim.only_bound or claim.bound <= value + leeway):
        return Ruling("unchecked", "the solver did not close the model's gap")
    if not best.status.startswith("optimal"):
        return Ruling("unchecked", "the prover found nothing better, but did not finish its proof")
    optimum = f"optimum{scope and ' among those' + scope}"
    if claim.bound <= value + leeway and (value >= known or pairs.precision.proves(most, value)):
        return Ruling("agrees", f"the prover confirms the {optimum}", confirmed=True)
    if claim.only_bound:
        return Ruling("agrees", f"the bound holds for the proven {optimum}, {shown(known)}")
    return Ruling("unchecked", "it misses the optimum by less than a solver's tolerances")
