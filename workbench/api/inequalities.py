"""Is an inequality valid for the clique partitioning polytope, and is it a facet?"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import count, islice
from numbers import Rational, Real
from typing import Any

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError, TooLargeError, check_count
from workbench.instances.formatting import counted
from workbench.models.exhaustive.polytope import MOST_VERTICES, Polytope
from workbench.options import takes
from workbench.options.solving import SizeOptions


@dataclass(frozen=True)
class InequalityCheck:
    """What an inequality is to the polytope.

    Attributes:
        valid: Whether every allowed partition satisfies it.
        facet: Whether it is valid, and its face is not empty and has one dimension less than the
            polytope. An equation that all allowed partitions satisfy is no facet.
        dimension: That of its face, the hull of the partitions that meet it with equality. It is
            −1 if none does, and None if the inequality is not valid.
        polytope_dimension: That of the polytope, which is n(n − 1)/2 unless constraints lower it.
        counterexample: The communities of a partition that violates it most, or None.
        maximum: The largest value of the left side, and so the least b that is valid.
    """

    valid: bool
    facet: bool
    dimension: int | None
    polytope_dimension: int
    counterexample: list[list[Hashable]] | None
    maximum: Fraction

    def __repr__(self) -> str:
        if not self.valid:
            return f"<not valid: violated by {self.counterexample}>"
        if self.dimension == -1:
            return "<valid, but no facet: no partition meets it with equality>"
        if self.dimension == self.polytope_dimension:
            return "<valid, but no facet: every partition meets it with equality>"
        dimensions = f"the face has dimension {self.dimension} of {self.polytope_dimension}"
        return f"<valid, {'and a' if self.facet else 'but no'} facet: {dimensions}>"


@takes(SizeOptions)
def check_inequality(
    coefficients: Mapping[Any, Any], b: Any, *, nodes: int | None = None, **sizes: Any
) -> InequalityCheck:
    """Decide whether Σ a_ij·x_ij ≤ b is valid for the clique partitioning polytope, and a facet.

    Here x_ij is 1 if i and j share a community. Both answers are exact, and come from listing all
    partitions of up to 10 vertices. A float counts as the decimal that it prints as, so write a
    third as `Fraction(1, 3)`.

    Args:
        coefficients: A dictionary from `(i, j)` to a_ij. Vertices may have any names.
        b: The right side.
        nodes: The number of vertices, if there are more than the inequality names. The others get
            numbers that are not in use.

    >>> check_inequality({(0, 1): 1, (1, 2): 1, (0, 2): -1}, 1, nodes=5)
    <valid, and a facet: the face has dimension 9 of 10>
    >>> check_inequality({("a", "b"): 1, ("b", "c"): 1}, 1)
    <not valid: violated by [['a', 'b', 'c']]>
    >>> check_inequality({("a", "b"): 1, ("b", "c"): 1}, 1, max_size=2).valid
    True
    """
    terms, right = _terms(coefficients), _exact("the right side", b)
    names = _vertices(terms, nodes)
    limits = Constraints.limits(**sizes)
    polytope = Polytope(len(names), limits)
    if not len(polytope.corners):
        raise InputError(
            f"the polytope is empty: no partition of {counted(len(names), 'vertex', 'vertices')} "
            f"has {limits.in_words(limits.max_communities)}"
        )
    scale = math.lcm(right.denominator, *(a.denominator for a in terms.values()))
    number = {name: v for v, name in enumerate(names)}
    values = polytope.values(
        {(number[i], number[j]): int(a * scale) for (i, j), a in terms.items()}
    )
    highest, whole = int(values.argmax()), polytope.dimension()
    maximum = Fraction(values[highest], scale)
    if maximum > right:
        communities = [[names[v] for v in group] for group in polytope.partition(highest).groups()]
        return InequalityCheck(False, False, None, whole, communities, maximum)
    face = polytope.dimension(values == int(right * scale))
    return InequalityCheck(True, 0 <= face == whole - 1, face, whole, None, maximum)


def _terms(coefficients: Mapping[Any, Any]) -> dict[tuple[Hashable, Hashable], Fraction]:
    shape = "the coefficients are a dictionary such as {(0, 1): 1, (1, 2): -1}"
    if not isinstance(coefficients, Mapping):
        raise InputError(f"{shape}, not {coefficients!r:.60}")
    terms: dict[tuple[Hashable, Hashable], Fraction] = {}
    for pair, a in coefficients.items():
        if not (isinstance(pair, tuple | frozenset) and len(pair) == 2):
            raise InputError(f"{pair!r:.60} is not a pair of vertices; {shape}")
        i, j = pair
        if len({i, j}) == 1:
            raise InputError(
                f"{pair!r} pairs a vertex with itself; x_ii is 1, so move it to the right side"
            )
        if (i, j) in terms or (j, i) in terms:
            raise InputError(
                f"{(j, i)!r} and {pair!r} are the same variable; give it one coefficient"
            )
        terms[i, j] = _exact(f"the coefficient of {pair!r}", a)
    return terms


def _exact(what: str, number: object) -> Fraction:
    if isinstance(number, Rational):  # NumPy's integers would overflow
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Real | Decimal) and (decimal := Decimal(str(number))).is_finite():
        return Fraction(decimal)
    raise InputError(f"{what} must be a finite number, not {number!r:.60}")


def _vertices(terms: Mapping[tuple[Hashable, Hashable], object], nodes: int | None) -> list[Any]:
    """The named ones and then the others, or all in order if they are whole numbers."""
    named: list[Any] = list(dict.fromkeys(name for pair in terms for name in pair))
    if nodes is None and not named:
        raise InputError("the inequality names no vertex; give some coefficients, or nodes")
    nodes = len(named) if nodes is None else nodes
    check_count("nodes", nodes)
    if nodes < len(named):
        raise InputError(f"the inequality names {len(named)} vertices, but nodes is {nodes}")
    if nodes > MOST_VERTICES:
        raise TooLargeError(
            f"an inequality can be checked on at most {MOST_VERTICES} vertices, not {nodes:,}"
        )
    first = 1 if nodes in named and 0 not in named else 0  # the user counts from 1 to n
    unused = (number for number in count(first) if number not in named)
    names = [*named, *islice(unused, nodes - len(named))]
    return sorted(names) if all(isinstance(name, Rational) for name in names) else names
