"""The part that each column of an edge table plays: an end, the direction, or data."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import combinations, pairwise

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Arcs, Cells, Place, listed, shown
from workbench.instances.formats.matrices import as_neighbours
from workbench.instances.formats.numbers import (
    DATE,
    all_numbers,
    are_numerals,
    are_times,
    is_number,
)
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import (
    CHOICE,
    ROW_NUMBER,
    SIGN,
    WEIGHT,
    has_role,
    is_counting,
    lists_vertices,
    named_ends,
    paired_ends,
)
from workbench.instances.formats.sides import refuse_two_numberings
from workbench.instances.formats.tables.table import SAMPLE, as_text
from workbench.instances.runtime.arrays import Ints
from workbench.instances.spelling import spelled

DIRECTIONS = {
    "type": {"directed": True, "undirected": False, "mutual": False, "": False},
    "directed": {"true": True, "false": False},
}
CYTOSCAPE_NAMES = ("shared name", "name")
CYTOSCAPE_KIND = re.compile(r" \([^()]*\) ")
FEW = 5
UNLIKELY = 6  # e to the minus this is the chance that an end and a weight pass for two ends


def column_arcs(
    columns: Sequence[Cells], header: list[str] | None, place: Place, options: ReadOptions
) -> Arcs:
    """The edges in these columns, which may hold any objects; "" is a blank cell."""
    if header and not (options.columns or named_ends(header)):
        columns, header = _with_ends_split(columns, header)
    if len(columns) < 2:
        raise InputError(f"an edge list needs two columns; see {spelled(separator=...)}")
    first = int(bool(header and len(header) > 2 and ROW_NUMBER.fullmatch(header[0])))
    if not header or (is_counting(header[first:]) and str(options.weight) not in header):
        header = [""] * len(columns)  # the numbers that pandas gives to columns are no names
    layer = -1 if options.layer is None else _position(str(options.layer), header)
    first += layer == first  # the ends come after it
    sample = [as_text(column).tolist() for column in columns]
    ends = _stated_ends(options.columns, header) or _evident_ends(sample, header, first, options)
    codes, names = numbered(np.column_stack([columns[end] for end in ends]).ravel())
    if "" in names:
        where = place(int((codes == names.index("")).argmax()) // 2)
        raise AmbiguousError(f"{where}: an edge needs two vertices", as_neighbours())
    arcs = Arcs("edge list", names, codes[::2], codes[1::2], place, ends_only=True)
    if header[ends[0]] and not named_ends(header):
        arcs.notes.append(f"ends from columns {' and '.join(shown(header[end]) for end in ends)}")
    if layer in ends:
        raise InputError(
            f"column {layer + 1} holds the layers; name the ends with {spelled(columns=...)}"
        )
    if layer >= 0:
        arcs.columns[str(options.layer)] = columns[layer]
    asked = {str(options.weight), str(options.sign), *options.ignored} - set(header)
    for at in sorted(set(range(first, len(columns))) - {*ends, layer}):
        name, column = header[at], columns[at]
        if not name or name.isdigit() or str(at + 1) in asked:
            name = name if name == options.weight else str(at + 1)
        if header[at] or name in asked:
            _add_column(arcs, name, column, options)
        elif at == first + 2 > max(ends):
            _add_third_column(arcs, name, column, options)
        elif not (are_times(column) or (at < max(ends) and _never_falls(sample[at]))):
            _add_column(arcs, name, column, options)
            if all_numbers(sample[at]) and not (options.columns or options.weight or options.sign):
                raise _unnamed_numbers(sample, name)
    if options.two_mode is None and not (named_ends(header) or options.directed):
        refuse_two_numberings(arcs, two_kinds=bool(header[ends[0]]) and not paired_ends(header))
    return arcs


def _with_ends_split(
    columns: Sequence[Cells], header: list[str]
) -> tuple[Sequence[Cells], list[str]]:
    """Cytoscape's table holds both ends in one cell: `ash (pp) birch`."""
    known = {name.lower(): column for name, column in zip(header, columns, strict=True)}
    kinds = known.get("shared interaction", known.get("interaction"))
    for joined in (known[name] for name in CYTOSCAPE_NAMES if name in known):
        ends = []
        for row, cell in enumerate(map(str, joined)):
            kind = "" if kinds is None else f" ({kinds[row]}) "  # a name may have brackets too
            ends.append(cell.split(kind) if kind and kind in cell else CYTOSCAPE_KIND.split(cell))
        if set(map(len, ends)) == {2}:
            return [*np.array(ends, dtype=object).T, *columns], ["source", "target", *header]
    return columns, header


def _position(stated: str, header: list[str]) -> int:
    """That of the column with this name or number, or −1."""
    known = {str(at + 1): at for at in range(len(header))}
    known |= {name.lower(): at for at, name in enumerate(header) if name}
    return known.get(stated.lower(), -1)


def _stated_ends(stated: str | None, header: list[str]) -> tuple[int, int] | None:
    if not stated:
        return None
    chosen = [_position(name.strip(), header) for name in stated.split(",")]
    if len(chosen) != 2 or -1 in chosen or chosen[0] == chosen[1]:
        there = listed(header) if any(header) else f"1 to {len(header)}"
        raise InputError(f"{spelled(columns=...)} takes two of {there}, not {shown(stated)}")
    return chosen[0], chosen[1]


def _evident_ends(
    sample: list[list[str]], header: list[str], first: int, options: ReadOptions
) -> tuple[int, int]:
    """The columns named like ends, or else the first two, if no other pair is as likely."""
    if ends := named_ends(header):
        return ends
    if lists_vertices(header):
        raise AmbiguousError("this is a table of vertices", f"{spelled(columns='1,2')} for edges")
    if options.format != "edgelist" and _lists_neighbours(sample[first:], header[first:]):
        ways = as_neighbours(), spelled(format="edgelist")
        raise AmbiguousError("each vertex has one row, whose other cells name vertices", *ways)
    if ends := paired_ends(header):
        return ends
    usual, free = (first, first + 1), [at for at, name in enumerate(header) if _may_be_end(name)]
    if len(header) < first + 3 or len(sample[0]) < 2:
        rivals = []
    elif any(header) and not set(usual) <= set(free):
        rivals = list(combinations(free, 2)) or [(first + 1, first + 2)]
    elif not (rivals := _rival_ends(sample[first : first + 3], first)) and any(header):
        # Of `site, plant, pollinator`, any two may be meant.
        words = [at for at in free if at > first + 1 and not any(map(is_number, sample[at]))]
        if set(sample[first]).isdisjoint(sample[first + 1]):
            rivals = [(end, at) for at in words for end in usual[::-1] if any(sample[at])]
    explained = any(header) or options.weight or options.layer or options.two_mode
    if len(sample) == 3 and not (explained or rivals) and _may_start_with_layer(*sample):
        rivals = [(1, 2)]
    if rivals and len(sample) == 5 and all(map(all_numbers, sample)) and not any(header):
        raise _unnamed_numbers(sample, "4")
    if rivals:
        pairs = (spelled(columns=f"{a + 1},{b + 1}") for a, b in [*rivals[:3], usual])
        cause = "cannot tell which columns are the ends, and which hold times, layers or kinds"
        layer = str(first + 1) if rivals == [(first + 1, first + 2)] else ...
        raise AmbiguousError(cause, *pairs, _as_layers(layer))
    return usual


def _may_be_end(name: str) -> bool:
    return bool(name) and not (has_role(name) or name.lower() in ("t", "id", "suid", "key", "note"))


def _rival_ends(columns: list[list[str]], at: int) -> list[tuple[int, int]]:
    """Other pairs of columns that may be the ends, as in `time i j`, `layer i j w` or `i kind j`.

    Two ends draw on the same ids, and yet are never equal. An end and a weight often are.
    """
    first, second, third = columns
    links = {(a, b) for a, b in zip(first, second, strict=True) if a != b}
    faulty, apart = len(links) < 0.9 * len(first), set(first).isdisjoint(second)
    rivals = []
    if shared := _shared_ids(second, third):
        counts, ids = Counter(third), second + third
        expected_loops = sum(counts[cell] for cell in second) / len(second)
        rising = len(set(first)) > FEW and _never_falls(first) and are_numerals(ids)
        outgrown = rising and float(first[-1]) > 1.5 * max(map(float, ids))
        unlike = apart and len(set(first)) > 1 and (shared > 0.5 or not all_numbers(first))
        odd = shared >= 0.25 and (faulty or outgrown or unlike)
        if odd or expected_loops > UNLIKELY or are_times(first):
            rivals.append((at + 1, at + 2))
    if _shared_ids(first, third) and (faulty or (apart and not are_numerals(second))):
        rivals.append((at, at + 2))
    return rivals


def _may_start_with_layer(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether a list that is too short for `_rival_ends` to judge looks like `layer i j`.

    As `i j weight`, a few hubs would hold every edge, and no weight would equal the id before it.
    They would also make a loop or a repeat, or else have weights as varied and as large as the ids.
    """
    hubs, rows = len(set(first)), len(first)
    if not (1 < hubs <= rows / 2 and are_numerals(second + third)):
        return False
    if any(map(str.__eq__, second, third)):
        return False
    faulty = len({(a, b) for a, b in zip(first, second, strict=True) if a != b}) < rows
    varied = rows > FEW and 2 * hubs <= min(len(set(second)), len(set(third)))
    return faulty or (varied and 2 * max(map(float, third)) > max(map(float, second)))


def _shared_ids(tails: list[str], heads: list[str]) -> float:
    """The share of their ids that two columns have in common; 0 if they make loops."""
    if 500 * sum(map(str.__eq__, tails, heads)) > len(tails):
        return 0
    return len(set(tails) & set(heads)) / len({*tails, *heads})


def _never_falls(column: Sequence[str]) -> bool:
    return are_numerals(column) and all(a <= b for a, b in pairwise(map(float, column)))


def _lists_neighbours(sample: list[list[str]], header: list[str]) -> bool:
    """Whether each vertex has one row, in which the other cells name several other vertices."""
    rows = {vertex.removesuffix(":"): cells for vertex, *cells in zip(*sample, strict=True)}
    if len(rows) < max(4, len(sample[0])):
        return False
    names = {v: re.split(r"\s*[,;|]\s*", ",".join(cells)) for v, cells in rows.items()}
    chosen = {(v, name) for v in rows for name in names[v] if name in rows}
    if len(chosen) <= 1.2 * len(rows) or 10 * sum(v == u for v, u in chosen) > len(rows):
        return False
    # Small whole weights look like choices too, but are not mutual.
    mutual = len(rows) > FEW and 2 * len(chosen & {pair[::-1] for pair in chosen}) > len(chosen)
    return mutual or len(sample) == 2 or not are_numerals(rows) or any(map(CHOICE.search, header))


def _unnamed_numbers(sample: list[list[str]], extra: str) -> AmbiguousError:
    """The refusal of a table with more numbers than two ends and a weight."""
    layered = f"{spelled(columns='2,3', weight='4')} for `layer i j weight`"
    if len(sample) == 5:
        after = len(set(sample[1] + sample[3])) < len(set(sample[0] + sample[2]))
        layered = spelled(columns="1,3" if after else "2,4", weight="5", drop_loops=True)
        layered += " to add up layers, if each end has its layer beside it"
    return AmbiguousError(
        f"column {extra} holds numbers, and no header says what they are",
        f"{spelled(weight='3')} (or {extra}) to name the weights",
        layered,
        _as_layers("1" if len(sample) == 4 else ...),
        as_neighbours(),
        f"{spelled(format='matrix', two_mode=True)} for a two-mode matrix",
    )


def _as_layers(column: object) -> str:
    return f"{spelled(objective='multilayer', layer=column)} to keep layers apart"


def numbered(ids: Cells) -> tuple[Ints, tuple[Hashable, ...]]:
    """The number of each id in order of appearance, and the distinct ids.

    pandas makes one object of equal cells in a column. Numbering the objects by their addresses
    first leaves few strings to hash, which is otherwise the slowest step of reading.
    """
    import pandas as pd

    ids = ids.astype(object, copy=False)
    objects, addresses = pd.factorize(np.frombuffer(ids.tobytes(), np.intp))
    example = np.empty(len(addresses), np.intp)
    example[objects] = np.arange(len(ids))
    numbers, distinct = pd.factorize(ids[example])
    return numbers[objects], tuple(distinct.tolist())


def _add_column(arcs: Arcs, name: str, column: Cells, options: ReadOptions) -> None:
    meanings = DIRECTIONS.get(name.lower(), {})
    if column.dtype == object and not any(map(str, column)):
        return
    flags = {text: meanings.get(text.lower()) for text in set(map(str, column))} if meanings else {}
    if flags and None not in flags.values():  # as Gephi's Type
        arcs.directed = np.fromiter(map(flags.get, map(str, column)), bool, len(column))
    elif name not in arcs.columns:
        arcs.columns[name] = column
    elif WEIGHT.fullmatch(name) or SIGN.fullmatch(name) or name == options.weight:
        raise InputError(
            f"two columns are named {shown(name)}; give {spelled(weight=...)} a number"
        )


def _add_third_column(arcs: Arcs, name: str, column: Cells, options: ReadOptions) -> None:
    """Without a name it holds the weights, unless it may be a time or a layer."""
    if all(DATE.fullmatch(str(cell)) for cell in column):
        return
    _add_column(arcs, name, column, options)
    arcs.weight_column = name
    if options.weight is not None or options.unweighted or options.layer is not None:
        return
    sample = as_text(column).tolist()
    repeats = len(sample) - len(set(zip(arcs.tails[:SAMPLE], arcs.heads[:SAMPLE], strict=True)))
    rising = repeats and len(set(sample)) > FEW and _never_falls(sample)
    recurring = repeats > max(FEW, len(sample) / 4) and len(set(sample)) > 1
    if rising or (recurring and not options.repeats) or are_times(column):
        ways = f"{spelled(weight='none')} if so", f"{spelled(weight=name)} if they are weights"
        raise AmbiguousError(f"column {name} may hold times or layers", *ways, _as_layers(name))
