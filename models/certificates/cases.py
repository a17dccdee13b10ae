"""A search tree as the records of a proof by cases.

Only what the final bound needs is written: a node ends at the first dual that is good enough, and
each dual gets just the digits that its distance from the target calls for.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.certificates.numbers import Record, on_grid, ratio, shift_for
from workbench.models.checker.duals import LARGEST_NUMBER
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import Dual
from workbench.models.prover.relaxations.inequalities import Inequalities, least_square_sum
from workbench.models.prover.relaxations.limit_rows import CROWD, TREE, LimitRows
from workbench.models.prover.search.proof import ROOT, Bounding, Fixing, NodeProof, children_of
from workbench.models.prover.search.reductions import Merges, Repulsions, Unfit
from workbench.models.prover.set_partitioning.listing import Listed
from workbench.models.prover.set_partitioning.pool import FINE, Pricing

BOND_ROOM = 1e-4
"""The share of the loss by which rounding may move a dual, and leave its bonds justified."""


def case_records(
    proofs: Mapping[int, NodeProof],
    target: float,
    spare: float,
    unit: float,
    constrained: tuple[DenseProblem, Ints] | None = None,
) -> Iterator[Record]:
    """A proof of `target + spare`, from a search whose bound is at most `target`.

    Args:
        unit: In which the duals are written.
        constrained: A search's problem with constraints, and its vertex for each of the part's.
    """
    opening: Record = {"kind": "cases"}
    cap = 0
    if constrained:
        problem, opening["groups"] = constrained
        cap = problem.parts
        if problem.limits and problem.limits.edges is not None:
            opening["connected"] = 1
    yield opening
    waiting = [ROOT]
    while waiting:
        node = waiting.pop()
        steps, pair = proofs[node]
        for step in steps:
            if isinstance(step, Merges):
                yield _merge(step)
            elif isinstance(step, Repulsions | Unfit):
                once = step.pairs & ~np.tril(step.pairs.T)
                kind = "unfit" if isinstance(step, Unfit) else "repel"
                yield {"kind": kind, "pairs": np.concatenate(np.nonzero(once))}
            elif isinstance(step, Fixing):
                yield _fix(step, spare, unit, cap)
            elif isinstance(step, Bounding) and step.value <= target:
                yield {"kind": "bound", **_dual(step.dual, target - step.value + spare, unit, cap)}
                break
            elif isinstance(step, Listed):
                yield _list(step, unit)
            elif isinstance(step, Pricing):
                if step.value <= target:
                    yield {"kind": "price", **_prices(step)}
                    break
                yield {"kind": "strike", **_prices(step), "slack": math.floor(step.slack * FINE)}
        else:
            if pair is None:
                yield {"kind": "empty"}
            else:
                yield {"kind": "branch", "pair": pair}
                waiting += reversed(children_of(node))


def _merge(merges: Merges) -> Record:
    record: dict[str, Any] = {"kind": "merge"}
    for rule, used in (("dominated", merges.ratios == 0), ("twins", merges.ratios > 0)):
        holds = np.zeros((len(merges.group),) * 2, dtype=bool)
        holds[tuple(merges.pairs[used].T)] = True
        record[rule] = _spanning(holds)
    ratio = np.zeros((len(merges.group),) * 2)
    np.maximum.at(ratio, tuple(merges.pairs.T), merges.ratios)
    twins = ratio[tuple(record["twins"].reshape(2, -1))].tolist()
    return {**record, "ratios": [term for t in twins for term in t.as_integer_ratio()[::-1]]}


def contraction_record(merges: Merges) -> Record:
    """A pass of the merges that come before any bound."""
    ratios = [term for t in merges.ratios.tolist() for term in t.as_integer_ratio()[::-1]]
    return {"kind": "contract", "pairs": merges.pairs.T.ravel(), "ratios": ratios}


def _fix(fixing: Fixing, spare: float, unit: float, cap: int) -> Record:
    apart = np.concatenate(np.nonzero(np.triu(fixing.apart | fixing.apart.T)))
    pairs = {"together": _spanning(fixing.together), "apart": apart}
    record: Record = {"kind": "fix", **pairs}
    if fixing.bonds:
        record["layers"] = [len(layer) for layer in fixing.bonds]
        record["bonds"] = np.concatenate(fixing.bonds).T.ravel()
        record["loss"] = ratio(Fraction(fixing.loss) / Fraction(unit))
        spare = min(spare, BOND_ROOM * fixing.loss)
    return record | _dual(fixing.dual, spare, unit, cap)


def _list(listed: Listed, unit: float) -> Record:
    order, covers, ceilings = listed.plan
    record: Record = {
        "kind": "list",
        "grain": ratio(Fraction(listed.grain) / Fraction(unit)),
        "order": order,
        "weights": listed.weight[np.triu_indices(len(order), 1)],
        "covers": covers[np.tri(len(covers), len(order), -1, dtype=bool)],
        "ceilings": ceilings[1:],
        "prices": listed.prices,
        "slack": listed.slack,
        "steps": listed.steps,
    }
    if listed.crowds and listed.multipliers is not None and len(listed.multipliers):
        crowds = LimitRows.of(CROWD, np.zeros_like(listed.crowds.sides), listed.crowds.atoms)
        record |= _limit_rows(crowds, listed.multipliers.astype(np.int64) // 2)
    return record


def _prices(pricing: Pricing) -> Record:
    prices, cuts = pricing.prices * FINE, pricing.cuts
    if not (cuts and len(cuts.sides)):
        return {"prices": np.ceil(prices).astype(np.int64)}
    own, of_cuts = np.split(prices, [len(cuts.sizes)])
    return {
        "prices": np.ceil(own).astype(np.int64),
        "set_atoms": cuts.atoms.ravel(),
        "set_tables": cuts.tables[:, 1:].ravel(),
        "set_multipliers": np.ceil(of_cuts / cuts.sides).astype(np.int64),
    }


def _limit_rows(rows: LimitRows, multipliers: Ints) -> Record:
    return {
        "limit_kinds": rows.family,
        "limit_centres": rows.centre,
        "limit_numbers": rows.numbers.ravel(),
        "limit_multipliers": multipliers,
    }


def _spanning(holds: Flags) -> Ints:
    """Just enough of these ordered pairs to join the same groups."""
    one, other = minimum_spanning_tree(sparse.csr_array(holds)).nonzero()
    forward = holds[one, other]
    return np.concatenate((np.where(forward, one, other), np.where(forward, other, one)))


def _dual(dual: Dual, room: float, unit: float, cap: int) -> Record:
    """Rounded so that the bound rises by well under `room`."""
    rows = dual.inequalities._replace(multiplier=dual.inequalities.multiplier / unit)
    each = room / unit / 4
    limits = dual.limit_rows or LimitRows.none(len(dual.factor))
    limits = limits._replace(multiplier=limits.multiplier / unit)
    return _factor(dual.factor / math.sqrt(unit), each) | _inequalities(rows, limits, each, cap)


def _factor(factor: Floats, room: float) -> Record:
    n, rank = factor.shape
    if not factor.any():
        return {"rank": 0, "factor_shift": 0, "factor": []}
    # A rotation leaves V·Vᵀ as it is, and clears a triangle.
    entries = np.asarray(np.linalg.qr(factor.T, mode="r"))[np.triu_indices(rank, m=n)]
    # On a grid of h, an entry of V·Vᵀ is off by about h/3 times a row's length, plus √rank·h²/12.
    linear, quadratic = n**1.5 * float(np.linalg.norm(entries)), n * n * rank
    shift = shift_for(min(room / linear, math.sqrt(room / quadratic)), np.abs(entries).max())
    return {"rank": rank, "factor_shift": 2 * shift, "factor": on_grid(entries, shift)}


def _inequalities(rows: Inequalities, limits: LimitRows, room: float, cap: int) -> Record:
    firsts, sizes = rows.start[:-1], np.abs(rows.number)
    # A multiplier that is off by h/2 moves the bound by at most h·(Σ|a|)².
    reach = float(np.square(np.add.reduceat(sizes, firsts)).sum())
    totals = np.abs(limits.numbers).sum(axis=1, dtype=float)
    totals[limits.family == TREE] = limits.numbers.shape[1]
    reach += float(np.where(limits.family == CROWD, totals**2, 2 * totals).sum())
    largest = np.append(rows.multiplier, limits.multiplier).max(initial=0)
    shift = shift_for(room / max(reach, 1), largest)
    fits = np.maximum.reduceat(sizes, firsts) <= LARGEST_NUMBER
    rows = rows.chosen(np.flatnonzero(fits & (on_grid(rows.multiplier, shift) > 0)))
    number = rows.number.astype(np.int64)
    least = np.abs(np.add.reduceat(number, rows.start[:-1]))
    if cap:
        least = np.array([least_square_sum(float(total), cap) for total in least], dtype=np.int64)
    of_limits = _limit_rows(limits, on_grid(limits.multiplier, shift))
    return {
        "cut_shift": shift,
        "lengths": np.diff(rows.start),
        "vertices": rows.vertex,
        "numbers": number,
        "least": least,
        "multipliers": on_grid(rows.multiplier, shift),
        **(of_limits if len(limits.family) else {}),
    }
