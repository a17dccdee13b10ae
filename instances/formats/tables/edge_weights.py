"""Which column holds the weights, and whether they are fit to be weights."""

import re

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, Column, Doubt, counted, shown
from workbench.instances.formats.numbers import MISSING, is_number, is_zero, to_floats
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.pairs import Pairs
from workbench.instances.runtime.arrays import Floats

WEIGHT_NAME = re.compile(
    r"(?:(?:edge|link|tie|arc|e)[\W_]*)?(?:weights?|w|wt|wgt|gewicht|poids|peso)(?:\s*[(\[:].*)?",
    re.I,
)
BOOKKEEPING = {"id", "key", "label", "name"}
ANSWERS = {"true": 1, "false": 0, "yes": 1, "no": 0, "y": 1, "n": 0, "+": 1, "-": -1}


def weights_of(arcs: Arcs, options: ReadOptions, signed: bool, notes: list[str]) -> Floats | None:
    """The checked weight of each entry, or None if they have none."""
    if options.unweighted:
        if (signs := _signs(arcs, options, signed)) is None:
            notes += _all_pairs(arcs)
        return signs if signed or signs is None else abs(signs)
    if options.weight == "none" and "none" not in arcs.columns:
        return None
    name = _chosen_column(arcs, options.weight, signed)
    if name is None:
        notes += _all_pairs(arcs) or _ignored(arcs)
        return None
    if name.lower() != "weight":
        notes.append(f"weights from {'column ' + name if name.isdigit() else shown(name)}")
    values = _filled(arcs.columns[name], options.missing_weight, notes)
    weights = _numbers(values, arcs, options.decimal)
    unfit = ~(np.isfinite(weights) & (signed | (weights >= 0)))
    if unfit.any():
        entry = int(unfit.argmax())
        raise InputError(
            f"{arcs.place(entry)}: {_fault(values[entry], weights[entry], arcs.matrix)}"
        )
    return weights


def _numbers(values: Column, arcs: Arcs, decimal: str | None) -> Floats:
    """A column that holds nothing but yes and no, or plus and minus, counts too."""
    if len(values) and str(values[0]).lower() in ANSWERS:
        answers = [ANSWERS.get(str(value).lower()) for value in values]
        if None not in answers and 1 in answers:  # a dash alone marks a gap
            return np.array(answers, dtype=np.float64)
    return to_floats(values, arcs.place, decimal, arcs.decimal)


def _ignored(arcs: Arcs) -> list[str]:
    ignored = [shown(key) for key in arcs.columns if key.lower() not in BOOKKEEPING]
    listed = ", ".join(ignored[:5]) + (", ..." if ignored[5:] else "")
    return (
        [Doubt(f"ignored {listed} (--weight COLUMN reads one as the weights)")] if ignored else []
    )


def _all_pairs(arcs: Arcs) -> list[str]:
    """A table of all pairs says in some column which of them are tied."""
    count = len(arcs.names)
    every = (
        count * (count - 1) // 2 if arcs.sides is None else arcs.sides.sum() * (~arcs.sides).sum()
    )
    if not (arcs.columns and count > 3 and len(arcs.tails) >= every):
        return []
    links = Pairs.of(arcs.tails, arcs.heads, None).where(arcs.tails != arcs.heads)
    if len(np.unique(links.unordered().keys)) < every:
        return []
    columns = {name: _numbers(values, arcs, ".") for name, values in arcs.columns.items()}
    for name in sorted(columns, key=lambda name: len(np.unique(columns[name]))):  # 0 and 1 first
        zeros = np.count_nonzero(columns[name] == 0)
        if 1 < zeros < len(arcs.tails) and not np.isnan(columns[name]).any():
            cause = "every pair is listed, so the graph is complete"
            return [Doubt(f"{cause} (--weight {name!r} leaves out the pairs that have 0 there)")]
    return []


def _signs(arcs: Arcs, options: ReadOptions, signed: bool) -> Floats | None:
    """Ignoring the weights must not turn a zero, or a matrix's `NA`, into an edge."""
    if not (found := _weight_columns(arcs, signed)):
        return None
    values = arcs.columns[found[0]]
    if arcs.matrix:
        values = _filled(values, options.missing_weight, [])
    numbers = _numbers(values, arcs, ".")
    for entry in np.flatnonzero(np.isnan(numbers)).tolist():
        text = str(values[entry])
        if is_number(text):  # with a decimal comma
            numbers[entry] = 0 if is_zero(text) else -1 if text[0] in "-−" else 1
        elif arcs.matrix:
            raise InputError(f"{arcs.place(entry)}: {_fault(values[entry], np.nan, arcs.matrix)}")
    return np.sign(np.nan_to_num(numbers, nan=1))


def _weight_columns(arcs: Arcs, signed: bool) -> list[str]:
    """The columns with the best claim to be the weights."""
    return (
        [name for name in arcs.columns if name.lower() == "weight"]
        or [name for name in arcs.columns if WEIGHT_NAME.fullmatch(name)]
        or [name for name in arcs.columns if name.lower() == arcs.weight_column]
        or [name for name in arcs.columns if signed and name.lower() == "sign"]
    )


def _chosen_column(arcs: Arcs, wanted: str | None, signed: bool) -> str | None:
    names = list(arcs.columns)
    if wanted is not None:
        wanted = str(wanted)
        found = [name for name in names if name == wanted]
        found = found or [name for name in names if name.lower() == wanted.lower()]
        if not found:
            there = ", ".join(map(shown, names[:8])) or "none"
            raise InputError(f"no column or attribute {shown(wanted)} for --weight; it has {there}")
    else:
        found = _weight_columns(arcs, signed)
    if len(found) > 1:
        raise InputError(
            f"both {shown(found[0])} and {shown(found[1])} could be the weights; "
            "choose with --weight"
        )
    return found[0] if found else None


def _filled(values: Column, stated: str | None, notes: list[str]) -> Column:
    """An absent attribute (None) counts 1. A blank cell is an error unless a weight is stated."""
    if isinstance(values, np.ndarray) and stated is None:
        return values
    absent = [value is None or (stated is not None and _is_missing(value)) for value in values]
    if not any(absent):
        return values
    default = 1.0 if stated is None else to_floats([stated], lambda _: "--missing-weight", None)[0]
    notes.append(f"weight {default:g} for {counted(sum(absent), 'entry', 'entries')} without one")
    return [default if gap else value for gap, value in zip(absent, values, strict=True)]


def _is_missing(value: object) -> bool:
    return (text := str(value).lower()) in MISSING or not text


def _fault(value: object, number: float, in_matrix: bool) -> str:
    if in_matrix and _is_missing(value):
        return f"{shown(value)} is not a number; --missing-weight 0 reads it as no edge"
    if isinstance(value, str) and not value:
        return "the weight is missing; give --missing-weight W or --unweighted"
    if np.isnan(number):
        advice = "; --missing-weight W replaces it" if _is_missing(value) else ""
        return f"the weight {shown(value)} is not a number{advice}"
    if np.isinf(number):
        return f"the weight {shown(value)} is infinite"
    return (
        f"negative weight {shown(value)}; this objective needs positive weights, "
        "but --objective signed or --objective frustration takes any"
    )
