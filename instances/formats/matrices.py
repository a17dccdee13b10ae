"""A matrix as entries: its totals left out, and its rows matched to its columns by name."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from itertools import compress
from operator import ne
from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Arcs, Names, Pairs, listed, shown
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.lookalikes import composed
from workbench.instances.formats.numbers import are_numerals, to_floats
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.sides import on_two_sides
from workbench.instances.runtime.arrays import Flags
from workbench.instances.spelling import spelled

TOTAL = re.compile(
    r"(?:(?:grand|row|col(?:umn)?)[\W_]*)?(?:all|totals?|sums?|margins?|totale|totaal|summe|gesamt)"
    r"|gesamtergebnis|total général|[σ∑]",
    re.I,
)
MEASURE = re.compile(
    r"(?<![a-z])(?:num|number|no\. of|abundance|effort|sampled?|frequency|count|mean|degree|total)"
    r"(?![a-z]|[\W_]*\d)",
    re.I,
)
FEWEST_TO_ADD = 3  # with fewer rows, one is often the sum of the others by chance


def is_total(name: Hashable) -> bool:
    """Whether a row or a column is named like one of totals."""
    return bool(TOTAL.fullmatch(str(name)))


def loosely(name: Hashable) -> str:
    """What is left of a name in R's header: `Ann.Lee` of `Ann Lee`, and `X7` or `V7` of `7`."""
    return re.sub(r"\W", ".", re.sub(r"^[vx](?=\d)", "", str(composed(name)).casefold()))


def not_a_vertex(name: Hashable, cause: str, options: ReadOptions) -> AmbiguousError:
    """The refusal of a row or a column that may describe the vertices, and not be one."""
    return AmbiguousError(
        f"{shown(name)} {cause}",
        f"{spelled(ignore=','.join([*options.ignored, str(name)]))} to leave it out",
        f"{spelled(ignore='none')} if it is a vertex",
    )


def as_two_mode() -> str:
    """The advice for a matrix whose rows are not its columns."""
    options = f"{spelled(two_mode=True)} or {spelled(objective='bipartite')}"
    return f"{options} if the rows and the columns are two kinds of vertex"


def as_neighbours() -> str:
    """The advice for a table that may be an adjacency list."""
    return f"{spelled(format='adjlist')} if each row is a vertex and its neighbours"


def array_arcs(matrix: Any, rows: Names, columns: Names, options: ReadOptions) -> Arcs:
    """The entries of a NumPy or SciPy matrix."""
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"the matrix holds {matrix.dtype}, not real numbers")
    check_size(max(matrix.shape), 0, options)
    if sparse.issparse(matrix):
        tails, heads, values = sparse.find(sparse.coo_array(matrix, dtype=np.float64, copy=True))
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        tails, heads = np.nonzero(dense)
        values = dense[tails, heads]

    def place(entry: int) -> str:
        return f"edge {shown(rows[tails[entry]])} - {shown(columns[heads[entry]])}"

    arcs = Arcs("matrix", rows, tails, heads, place, {"weight": values})
    return matrix_arcs(arcs, columns, options)


def matrix_arcs(arcs: Arcs, columns: Names, options: ReadOptions) -> Arcs:
    """`arcs` has the rows' names, and an entry for each cell that is not zero."""
    arcs.matrix = arcs.ends_only = True
    arcs, columns = _without_margins(arcs, columns, options)
    rows = arcs.names
    if columns == rows:
        return arcs
    for key in str, loosely:
        position = {key(name): at for at, name in enumerate(rows)}
        order = np.array([position.get(key(name), -1) for name in columns], np.int64)
        if sorted(order.tolist()) == list(range(len(rows))):
            square = replace(arcs, heads=order[arcs.heads])
            # The rows a, b and the columns A, B may well be two kinds of vertex.
            symmetric = Pairs.of(square.tails, square.heads, None).is_symmetric()
            if key is str or symmetric or not options.two_mode:
                return square
    odd = sorted(set(map(str, rows)) ^ set(map(str, columns)))
    shared = len(rows) + len(columns) - len(odd)
    alike = not (are_numerals(rows) and are_numerals(columns)) and 2 * shared > len(odd)
    if options.two_mode and not alike:
        return on_two_sides(arcs, rows, columns)
    if options.two_mode is not None and shared and isinstance(columns, tuple):
        # A crosstab has rows only for the tails of arcs, and columns only for their heads.
        vertices = {str(name): name for name in (*rows, *columns)}
        position = {text: at for at, text in enumerate(vertices)}
        heads = np.array([position[str(name)] for name in columns])[arcs.heads]
        names = tuple(vertices.values())
        return replace(arcs, names=names, heads=heads, matrix=not options.two_mode)
    if alike:
        raise AmbiguousError(
            f"{shown(odd[0])} is not both a row and a column of the matrix",
            "each vertex one name",
            f"{spelled(ignore=odd[0])} to leave it out",
            f"{spelled(two_mode=False)} if it rightly has only one, as in a crosstab",
        )
    ways = as_two_mode(), f"{spelled(format='edgelist')} if each row is an edge", as_neighbours()
    shape = f"{len(rows)} by {len(columns)}"
    raise AmbiguousError(f"this matrix is {shape}, and not square with matching names", *ways)


def _without_margins(arcs: Arcs, columns: Names, options: ReadOptions) -> tuple[Arcs, Names]:
    """Less the rows and columns that are to be ignored, and those of totals."""
    sides, ends, ignored = (arcs.names, columns), (arcs.tails, arcs.heads), options.ignored
    sparse_and_unnamed = not isinstance(columns, tuple) and 100 * len(ends[0]) < len(columns) ** 2
    if options.ignore == "none" or (sparse_and_unnamed and not ignored):
        return arcs, columns
    dropped = [among(names, lambda n: is_total(n) or str(n) in ignored) for names in sides]
    _check_margins(arcs, columns, dropped, options)
    if not any(map(np.any, dropped)):
        return arcs, columns
    gone = dict.fromkeys(compress([*arcs.names, *columns], np.concatenate(dropped)))
    kept = ~(dropped[0][arcs.tails] | dropped[1][arcs.heads])
    tails, heads = ((np.cumsum(~dropped[side]) - 1)[ends[side][kept]] for side in (0, 1))
    rows, columns = (tuple(compress(sides[side], ~dropped[side])) for side in (0, 1))
    arcs.notes.append(f"{listed(gone)} left out")
    return replace(arcs.only(kept), names=rows, tails=tails, heads=heads), columns


def among(items: Iterable[Any], test: Callable[[Any], bool]) -> Flags:
    """Which of them pass the test."""
    return np.fromiter(map(test, items), bool)


def _check_margins(arcs: Arcs, columns: Names, dropped: list[Flags], options: ReadOptions) -> None:
    """Totals must add up the others. An outer row or column that does so too may be no vertex."""
    sides, ends = (arcs.names, columns), (arcs.tails, arcs.heads)
    values = to_floats(arcs.columns["weight"], arcs.place, options.decimal, arcs.decimal)
    values = np.nan_to_num(values, posinf=0, neginf=0)
    for side, names in enumerate(sides):
        inner, across = np.flatnonzero(~dropped[side]), ~dropped[1 - side]
        for at in {*np.flatnonzero(dropped[side]), *inner[:1], *inner[-1:]}:
            name, own = names[at], ends[side] == at
            compared = across & among(sides[1 - side], partial(ne, name))  # not the corner
            line, rest = (
                np.bincount(ends[1 - side], values * part, len(across))[compared]
                for part in (own, ~own & ~dropped[side][ends[side]])
            )
            adds_up = np.allclose(line, rest, rtol=0.01 if (rest % 1).any() else 0, atol=0)
            if dropped[side][at]:
                if not (adds_up or str(name) in options.ignored):
                    raise not_a_vertex(name, "is named like totals, but is not their sum", options)
            elif min(len(inner) - 1, len(line)) >= FEWEST_TO_ADD:
                # The hub of a windmill adds up the rest as well, but with equal weights.
                if adds_up and len(np.unique(line[line != 0])) > 1:
                    raise not_a_vertex(name, "is the sum of the others", options)
                measure = (line > 2 * rest).all() or MEASURE.search(str(name))
                if options.two_mode and measure and not str(name).isdecimal():
                    raise not_a_vertex(name, "may be a measure of the vertices", options)
