"""The weight of each entry. Every column that could change it must be accounted for."""

import re
from typing import NamedTuple

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Arcs, Column, counted, listed, shown
from workbench.instances.formats.numbers import MISSING, is_missing, to_floats
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import BYSTANDER, KIND, LAYER, SIGN, WEIGHT, is_counting
from workbench.instances.runtime.arrays import Flags, Floats
from workbench.instances.spelling import spelled

POSITIVE = "+ positive pos plus friend ally like trust activation activates copresence"
NEGATIVE = "- − – negative neg minus foe enemy dislike distrust inhibition inhibits repression"
NEGATIVE += " represses mutualexclusion"
SIGN_WORDS = dict.fromkeys(POSITIVE.split(), 1) | dict.fromkeys(NEGATIVE.split(), -1)
WORDS = SIGN_WORDS | {"true": 1, "false": 0, "yes": 1, "no": 0, "y": 1, "n": 0, "p": 1}
FEW_KINDS = 3  # such as friend, foe and neutral
QUANTITY = re.compile(r"[-+$€£<>~]?\s*\d[\d.,:]*\s*[^\d\s]{0,4}")  # such as 45% or 12 km
# Fisher's z of a correlation that is 1 but for rounding, in single or in double precision
FISHER_Z_OF_ONE = 7.0, 19.0
NEARLY_ALL = 0.8  # of the vertices, so that one blank on a diagonal does not make it data


class EdgeValues(NamedTuple):
    """A number for each entry, not yet checked, and NaN where its cell holds none.

    Attributes:
        measured: They come from a column of weights, so that those of a repeated pair add up.
    """

    numbers: Floats
    cells: Column
    measured: bool


def edge_values(arcs: Arcs, options: ReadOptions, signed: bool) -> EdgeValues:
    """The weights times the signs. `signed` says that the objective is one for signed graphs."""
    names = [name for name in arcs.columns if name not in options.ignored]
    if arcs.from_library:
        asked = {str(options.weight).lower(), str(options.sign).lower()}
        usual = ("weight", "sign") if signed else ("weight",)
        names = [name for name in names if name in usual or name.lower() in asked]
    weight = _column("weight", WEIGHT, [n for n in names if n != options.sign], arcs, options)
    sign = _column("sign", SIGN, [name for name in names if name != weight], arcs, options)
    cells = _filled(arcs, weight, options) if weight else np.ones(len(arcs.tails))
    numbers = _numbers(cells, arcs, options)
    if sign:
        signs = _signs(arcs, sign, options)
        numbers = _times_signs(numbers, signs, arcs) if weight else signs
        cells = cells if weight else arcs.columns[sign]
    wants_signs = signed and not (sign or (numbers < 0).any())
    if wants_signs and weight and not (arcs.matrix or options.weight) and {*numbers} == {0, 1}:
        _signs(arcs, weight, options)  # refuses them, as 0 may be a foe
    for name in arcs.columns:
        if name not in names:
            arcs.notes.append(f"{shown(name)} ignored")
        elif name not in (weight, sign) and options.ignore != "none":
            _account_for(arcs, name, options, bool(weight), bool(sign), wants_signs)
    if options.unweighted:  # an edge whose weight is unknown is still an edge, but not in a matrix
        numbers = np.sign(numbers if arcs.matrix else np.nan_to_num(numbers, nan=1))
    only_signs = (numbers < 0).any() and (abs(numbers) == 1).all()
    return EdgeValues(numbers, cells, bool(weight) and not only_signs)


def _column(
    role: str, pattern: re.Pattern[str], names: list[str], arcs: Arcs, options: ReadOptions
) -> str | None:
    """The column that the option `role` names, or else the one that is named like its role."""
    stated = getattr(options, role)
    if stated == "none" and "none" not in names:
        return None
    wanted = role if stated is None else str(stated)
    found = [name for name in names if name == stated]
    found = found or [name for name in names if name.lower() == wanted.lower()]
    if stated is None:
        found = found or list(filter(pattern.fullmatch, names))
        found = found or [name for name in names if role == "weight" and name == arcs.weight_column]
    elif not found:
        raise InputError(
            f"no column or attribute {shown(wanted)} for {spelled(**{role: ...})}; "
            f"it has {listed(arcs.columns) or 'none'}"
        )
    if len(found) > 1:
        ways = (spelled(**{role: name}) for name in found[:8])
        raise AmbiguousError(f"each of {listed(found)} could hold the {role}s", *ways)
    if found and found[0].lower() != "weight" and not options.unweighted:
        arcs.notes.append(f"{role}s from {_called(found[0])}")
    return found[0] if found else None


def _account_for(
    arcs: Arcs, name: str, options: ReadOptions, weighted: bool, has_signs: bool, wants_signs: bool
) -> None:
    """Refuse a column with no role if it may hold the signs or the weights."""
    cells = arcs.columns[name]
    as_signs = f"{spelled(sign=name)} to take the signs from it"
    left_out = f"{spelled(ignore=','.join([*options.ignored, name]))} to leave it out"
    if LAYER.fullmatch(name):
        if options.drop_loops is None and "layers added up" in arcs.notes:  # one for each end
            ways = [f"{spelled(drop_loops=True)} to add them up", spelled(drop_loops=False)]
            raise AmbiguousError("a link between layers would become a loop", *ways)
        arcs.notes.append("layers added up")
        return
    bystander = BYSTANDER.fullmatch(name) and not _holds_signs(cells)
    if bystander or (options.sign == "none" and SIGN.fullmatch(name)):
        return
    texts = {str(cell).lower() for cell in cells} - {""}
    values = to_floats([str(WORDS.get(t, t)) for t in texts - MISSING], str, arcs.decimal)
    quantities = sum(bool(QUANTITY.fullmatch(text)) for text in texts)
    numeric = 2 * max(quantities, np.isfinite(values).sum()) >= len(values) > 0
    negative, undecided = (values < 0).any(), options.weight is None
    if not (has_signs or options.sign):
        if numeric and undecided and not (weighted or options.unweighted):
            wants_signs = False  # the weights come first
        if (wants_signs and (negative or 1 < len(texts) <= FEW_KINDS)) or _holds_signs(cells):
            raise AmbiguousError(f"{_called(name)} may hold signs", as_signs, left_out)
    if not (numeric and undecided):
        return
    if options.unweighted:
        matters = not weighted and (negative or (values == 0).any()) and len(texts) > 1
    elif KIND.fullmatch(name) and (weighted or (len(cells) > 5 and is_counting(cells))):
        matters = False
    else:
        matters = len(texts) > 1 or not (weighted or (values == 1).all())
    if matters:
        ways = [f"{spelled(weight=name)} if it is", left_out]
        ways += [spelled(format="matrix")] * bool(options.two_mode and len(arcs.columns) > 1)
        raise AmbiguousError(f"{_called(name)} holds numbers, and may be the weights", *ways)


def _called(name: str) -> str:
    return f"column {name if name.isdigit() else shown(name)}"


def _holds_signs(cells: Column) -> bool:
    """Whether the cells are words such as + and -, or 1 and -1, with both signs among them."""
    seen = set()
    for text in (str(cell).lower().removesuffix(".0") for cell in cells):
        if sign := SIGN_WORDS.get(text) or {"1": 1, "+1": 1, "-1": -1}.get(text):
            seen.add(sign)
        elif not (is_missing(text) or text == "0"):
            return False
    return len(seen) == 2


def _filled(arcs: Arcs, name: str, options: ReadOptions) -> Column:
    """An absent attribute (None) counts 1. A blank cell stays a gap unless a weight is stated."""
    cells, stated = arcs.columns[name], options.missing_weight
    if isinstance(cells, np.ndarray) and stated is None:
        return cells
    absent = [cell is None or (stated is not None and is_missing(cell)) for cell in cells]
    if not any(absent):
        return cells
    default = 1.0 if stated is None else to_floats([stated], str, ".")[0]
    arcs.notes.append(f"weight {default:g} for {counted(sum(absent), 'edge')} without one")
    return [default if gap else cell for gap, cell in zip(absent, cells, strict=True)]


def _numbers(cells: Column, arcs: Arcs, options: ReadOptions) -> Floats:
    """A column that holds nothing but yes and no, or plus and minus, counts too."""
    if len(cells) and str(cells[0]).lower() in WORDS:
        answers = [WORDS.get(str(cell).lower()) for cell in cells]
        if None not in answers and set(map(str, cells)) != {"-"}:  # a dash alone marks a gap
            return np.array(answers, dtype=np.float64)
    return to_floats(cells, arcs.place, options.decimal, arcs.decimal)


def _signs(arcs: Arcs, name: str, options: ReadOptions) -> Floats:
    """Where a stated column has no negative value, its zeros are the negative signs."""
    cells = arcs.columns[name]
    signs = to_floats([WORDS.get(str(c).lower(), c) for c in cells], arcs.place, None, arcs.decimal)
    if np.isnan(signs).any():
        entry = int(np.isnan(signs).argmax())
        raise InputError(
            f"{arcs.place(entry)}: {shown(cells[entry])} is not a sign; write + or -, "
            f"or give {spelled(ignore=name)}"
        )
    if (signs < 0).any() or len(np.unique(signs)) < 2:
        return signs
    if options.sign is None or signs.all():
        ways = [] if signs.all() else [f"{spelled(sign=name)} if 0 means a negative edge"]
        ways.append(f"{spelled(weight=name)} if they are weights, with 0 for no edge")
        raise AmbiguousError(f"the signs in {_called(name)} differ, but none is negative", *ways)
    return np.where(signs == 0, -1.0, signs)


def _times_signs(weights: Floats, signs: Floats, arcs: Arcs) -> Floats:
    """Weights that already have their signs must not get them twice."""
    if (weights < 0).any() and (clash := np.sign(weights) * signs < 0).any():
        raise AmbiguousError(
            f"{arcs.place(int(clash.argmax()))}: the weight and the sign disagree",
            f"{spelled(sign='none')} to go by the weights",
            f"{spelled(weight='none')} to go by the signs",
        )
    return abs(weights) * np.sign(signs)


def checked_weights(arcs: Arcs, values: EdgeValues, options: ReadOptions, negative: bool) -> Floats:
    """The weights, with 0 for each entry that is no edge. `negative` ones may be admitted."""
    numbers, cells, _ = values
    if zeros := int(np.count_nonzero(numbers == 0)):
        arcs.notes.append(f"{counted(zeros, 'entry', 'entries')} of weight 0 dropped")
    numbers = np.where(_dropped_loops(arcs, numbers, options), 0, numbers)
    gaps = np.isnan(numbers)
    if gaps.any():
        gaps[gaps] = [is_missing(cells[entry]) for entry in np.flatnonzero(gaps).tolist()]
        numbers[harmless := _harmless_gaps(arcs, gaps)] = 0
        arcs.notes.append(f"{counted(int(harmless.sum()), 'cell')} without a value skipped")
    unfit = ~(np.isfinite(numbers) & (negative | (numbers >= 0)))
    if unfit.any():
        entry = int(unfit.argmax())
        fault = _fault(cells[entry], numbers[entry], arcs.matrix)
        raise InputError(f"{arcs.place(entry)}: {fault}")
    return numbers


def _dropped_loops(arcs: Arcs, numbers: Floats, options: ReadOptions) -> Flags:
    """A loop on every vertex that has an edge is the diagonal of a matrix of similarities."""
    loops = (arcs.tails == arcs.heads) & (numbers != 0)
    if options.drop_loops is False or not loops.any():
        return np.zeros_like(loops)
    if options.drop_loops:
        arcs.notes.append(f"{counted(int(loops.sum()), 'loop')} dropped")
        return loops
    links = ~loops & (numbers != 0) & ~np.isnan(numbers)
    looped = np.bincount(arcs.tails[loops], minlength=len(arcs.names)) > 0
    looped = looped[
        np.bincount(np.r_[arcs.tails[links], arcs.heads[links]], minlength=len(looped)) > 0
    ]
    if not links.any() or looped.mean() < NEARLY_ALL:
        return np.zeros_like(loops)
    diagonal = numbers[loops & np.isfinite(numbers)]
    low, high = FISHER_Z_OF_ONE
    fisher = ((low < diagonal) & (diagonal < high) & (diagonal % 1 > 0)).all()
    fisher = fisher and abs(numbers[links]).max() < low / 2
    if not (looped.all() and (fisher or np.allclose(diagonal, diagonal[:1], rtol=1e-6, atol=0))):
        raise AmbiguousError(
            f"{arcs.place(int(loops.argmax()))}: all or nearly all vertices have a loop, as in a "
            "matrix of similarities",
            f"{spelled(drop_loops=True)} to leave them out",
            f"{spelled(drop_loops=False)} if they are data",
        )
    arcs.notes.append(f"the diagonal of {numbers[loops.argmax()]:g} dropped")
    return loops


def _harmless_gaps(arcs: Arcs, gaps: Flags) -> Flags:
    """Those on a matrix's diagonal, in one whole triangle, or between a vertex and all others."""
    count, links = len(arcs.names), arcs.tails != arcs.heads
    harmless = gaps & ~links & arcs.matrix
    for triangle in arcs.tails < arcs.heads, arcs.tails > arcs.heads:
        whole = np.count_nonzero(gaps & triangle) == count * (count - 1) // 2
        if arcs.matrix and whole and not (gaps & links & ~triangle).any():
            harmless |= triangle
    missing, known = (
        np.bincount(np.r_[arcs.tails[part], arcs.heads[part]], minlength=count)
        for part in (gaps & links, ~gaps & links)
    )
    dead = (missing >= count - 1) & (known == 0) & known.any()
    return harmless | (gaps & (dead[arcs.tails] | dead[arcs.heads]))


def _fault(cell: object, number: float, in_matrix: bool) -> str:
    if np.isinf(number):
        return f"the weight {shown(cell)} is infinite"
    if not np.isnan(number):
        return (
            f"negative weight {number:g}, which this objective does not take; "
            f"give {spelled(objective='signed')}, or another objective for signed graphs"
        )
    cause = f"the weight {shown(cell)} is not a number" if str(cell) else "the weight is missing"
    if is_missing(cell):
        return f"{cause}; give {spelled(missing_weight=0)} for no edge, or another weight"
    if in_matrix:
        return f"{cause}; {spelled(ignore=...)} leaves out a row or a column"
    return (
        f"{cause}; give {spelled(weight='none')} if the column holds no weights, "
        f"or {spelled(header=True)} if this row names the columns"
    )
