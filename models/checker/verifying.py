"""The verdict on a certificate: is its claim what its proof gives for this graph?"""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.wording import html_fields
from workbench.models.checker import reading
from workbench.models.checker.cases import bound_by_cases
from workbench.models.checker.constraints import constraints_text, read_constraints
from workbench.models.checker.contractions import contracted
from workbench.models.checker.cycles import loss_by_cycles
from workbench.models.checker.instance import (
    CertifiedInstance,
    Part,
    match_names,
    read_instance,
    read_objective,
)
from workbench.models.checker.layers import read_coupling
from workbench.models.checker.objectives import MODULARITIES, OBJECTIVES, WITHOUT_RESOLUTION
from workbench.models.checker.packings import bound_by_packing
from workbench.models.checker.rails import bound_by_rails
from workbench.models.checker.reading import Invalid, Reader, require
from workbench.models.checker.squares import bound_by_squares


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves. The verdict itself is true in a condition if it is `valid`.

    Attributes:
        valid: Whether the proof is correct. If not, it proves nothing, and the numbers are None.
        statement: Exactly what is proven, or why the certificate is invalid.
        optimal: Whether no partition is better than `partition`, or not by as much as `tolerance`.
        value: The objective's value at `partition`.
        q: The same value, if the objective is a modularity of any kind.
        bound: No partition is better than this. It is a lower bound if the objective is minimised.
        tolerance: It is None unless `optimal` is true. For a modularity it is 0 or 1e-8.
        constraints: In words, the constraints under which all this holds; None if there are none.
    """

    valid: bool
    statement: str
    optimal: bool = False
    q: float | None = None
    bound: float | None = None
    tolerance: float | None = None
    resolution: float | None = None
    partition: Partition | None = field(default=None, repr=False)
    objective: str | None = None
    value: float | None = None
    constraints: str | None = None

    def __bool__(self) -> bool:
        return self.valid

    def _repr_html_(self) -> str:
        shown = ("valid", "objective", "value", "bound", "optimal", "statement")
        return html_fields({name: getattr(self, name) for name in shown})


@dataclass(frozen=True)
class Proven:
    """The partition has this value, and none is better than `bound`."""

    instance: CertifiedInstance
    partition: Partition
    value: Fraction
    bound: Fraction


def verify_certificate(
    problem: Problem, content: bytes, watch: Callable[[float], None] | None = None
) -> Verdict:
    """Check a certificate, raising `InputError` if it cannot be read as one.

    Args:
        watch: Is told now and then what share has been checked.
    """
    reader = _opened(content, watch)
    try:
        value = reader.fraction("q" if reader.version == 1 else "value")
        bound, proven = reader.fraction("bound"), follow_proof(reader, problem)
    except Invalid as fault:
        return Verdict(False, f"Invalid at line {reader.line}: {fault}.")
    if value != proven.value:
        symbol = "Q" if proven.instance.objective in MODULARITIES else "value"
        reason = f"its partition has {symbol} = {_text(proven.value)}, not the {symbol} claimed"
        return Verdict(False, f"Invalid: {reason}.")
    if bound != proven.bound:
        reason = f"its proof gives the bound {_text(proven.bound)}, not the bound claimed"
        return Verdict(False, f"Invalid: {reason}.")
    return verdict_on(proven)


def stated_objective(content: bytes) -> tuple[str, float] | None:
    """The name and the resolution that a certificate gives. Nothing is checked."""
    reader = _opened(content)
    try:
        return read_objective(reader), float(reader.fraction("resolution"))
    except (Invalid, OverflowError):
        return None


def stated_coupling(content: bytes) -> tuple[float, bool]:
    """The coupling that a certificate gives, and whether it is ordered; else the defaults."""
    reader = _opened(content)
    try:
        read_objective(reader)
        coupling, ordered = read_coupling(reader)
    except Invalid:
        return 1.0, False
    return float(coupling), ordered


def as_stated(problem: Problem, content: bytes) -> Problem:
    """The problem with the certificate's constraints, if they can be read. Nothing is checked."""
    reader = _opened(content)
    try:
        read_objective(reader)
        vertex = match_names(reader.listed("names", str), problem.graph)
        return replace(problem, constraints=read_constraints(reader, np.argsort(vertex)))
    except Invalid:
        return problem


def other_problem(problem: Problem, content: bytes) -> str | None:
    """How the certificate's problem differs from this one, if it does. No proof is checked."""
    try:
        read_instance(_opened(content), problem)
    except Invalid as fault:
        return str(fault)
    return None


def claimed_gap(content: bytes) -> Fraction | float:
    """Between the value and the bound that a certificate claims. Nothing is checked."""
    reader = _opened(content)
    try:
        return abs(
            reader.fraction("bound") - reader.fraction("q" if reader.version == 1 else "value")
        )
    except Invalid:
        return math.inf


def follow_proof(reader: Reader, problem: Problem) -> Proven:
    """What the records after the claim prove.

    Splitting communities along the parts never lowers a sum. So the parts' bounds add up.
    A bound on all partitions also bounds those that keep to the constraints.
    """
    graph, instance = problem.graph, read_instance(reader, problem)
    labels = reader.wholes("partition", 0, graph.nodes - 1, graph.nodes)
    partition = Partition(labels[instance.vertex])
    if graph.layers and instance.constraints.connected:
        graph = Graph.from_edges(graph.names, *np.argsort(instance.vertex)[instance.ends])
    fault = problem.constraints.fault(graph, partition)
    require(fault is None, f"its partition {fault}")
    owner = np.zeros(graph.nodes, np.int64)
    for number, part in enumerate(instance.parts):
        owner[labels[part.members]] = number
    whole = all((owner[labels[p.members]] == i).all() for i, p in enumerate(instance.parts))
    require(whole or instance.constraints, "a community has vertices in two parts")

    total = ceiling = 0
    for part in instance.parts:
        most, own = _part_bound(reader, part, instance), part.total(labels[part.members])
        total += own
        ceiling += most - (most - own) % (2 if reader.version == 1 else part.step())
    require(reader.at_end(), "more records follow the end of the proof")
    total = total if whole else instance.formula.weights.total(labels)
    value, bound = instance.formula.value(total), instance.formula.value(ceiling)
    if instance.objective == "modularity":
        bound = min(bound, Fraction(1))
    require(max(abs(value), abs(bound)) <= sys.float_info.max, "its values are too large")
    return Proven(instance, partition, value, bound)


def verdict_on(proven: Proven) -> Verdict:
    """Put what is proven in words, and in floats with the bound rounded away from the value."""
    instance, gap = proven.instance, abs(proven.bound - proven.value)
    name, sign, allowed = instance.objective, instance.formula.sign, instance.formula.tolerance
    bound, is_q = float(proven.bound), name in MODULARITIES
    if instance.constraints and not is_q:  # they can force negative weight into a community
        allowed = max(allowed, abs(proven.value - instance.formula.value(0)) / 10**8)
    if gap and sign * bound < sign * proven.bound:
        bound = math.nextafter(bound, sign * math.inf)
    setting = [] if name == "modularity" else [f"under the objective {name}"]
    setting += [] if name in WITHOUT_RESOLUTION else [f"at resolution {_text(instance.resolution)}"]
    setting += [instance.formula.setting] if instance.formula.setting else []
    limits = constraints_text(instance.constraints)
    rivals = f"partition with {limits}" if limits else "partition"
    words = (
        f"{' '.join(setting).capitalize()}, the partition has {'Q =' if is_q else 'the value'} "
        f"{_text(proven.value)}, and no {rivals} scores {'more' if sign > 0 else 'less'}"
    )
    tolerance: float | None = None
    if gap == 0:
        words, tolerance = words + ".", 0.0
    elif gap < allowed:
        tolerance = float(allowed)
        words += f" than {bound!r}: it is optimal to within {tolerance:.3g}."
    else:
        words += f" than {bound!r}. It is not proven optimal."
    if name not in OBJECTIVES:
        words += " This is for the pair weights that the objective's own function gives."
    if instance.rounded:
        words += (
            " This is for the certificate's exact weights, which the graph's floating-point ones"
            " match to 13 digits."
        )
    value = float(proven.value)
    numbers = value if is_q else None, bound, tolerance, float(instance.resolution)
    optimal = tolerance is not None
    return Verdict(True, words, optimal, *numbers, proven.partition, name, value, limits)


def read_certificate(path: Path) -> bytes:
    """The bytes of a file, if it is not too long to be a certificate."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a file")
        if path.stat().st_size > reading.LONGEST_TEXT:
            raise InputError(f"{path}: too long for a certificate")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error


def _part_bound(reader: Reader, part: Part, instance: CertifiedInstance) -> int:
    kinds = "cases", "packing", "squares", "plain", "cycles", "rails"
    while (kind := reader.next("contract", *kinds)) == "contract":
        # The merges may lose every allowed partition, so what follows must bound all partitions.
        part, instance = contracted(reader, part), replace(instance, constraints=Constraints())
    if kind == "cycles":
        cap = instance.constraints.max_communities
        return _plain_bound(part) - loss_by_cycles(reader, part, cap)
    if kind == "packing":
        require(
            instance.objective == "modularity", "a packing is a valid bound only for modularity"
        )
        return bound_by_packing(reader, part)
    if kind == "rails":
        return bound_by_rails(reader, part)
    if kind == "squares":
        return bound_by_squares(reader, part)
    return bound_by_cases(reader, part, instance) if kind == "cases" else _plain_bound(part)


def _opened(content: bytes, watch: Callable[[float], None] | None = None) -> Reader:
    """At the claim."""
    reader = Reader(reading.unpacked(content), watch)
    try:
        reader.next(reading.FORMAT)
        reader.version = reader.whole("version", 1, 2**31)
    except (Invalid, InputError):
        raise InputError("not a certificate") from None
    if reader.version > reading.VERSION:
        known = f"this checker reads up to version {reading.VERSION}"
        raise InputError(f"a certificate of version {reader.version}; {known}")
    return reader


def _text(number: Fraction) -> str:
    """A short fraction as it is, and any other to the precision of a float."""
    if max(abs(number.numerator), number.denominator) >= 10**15:
        return repr(float(number))
    return str(number) if number.denominator == 1 else f"{number} ({float(number):.9g})"


def _plain_bound(part: Part) -> int:
    """The bound that needs no proof and no matrix: every pair of positive weight is together.

    The products with p < 0 raise weights, and count in full. Without them only a link can be
    positive.
    """
    proper = part.tail != part.head
    tail, head, weight = part.tail[proper], part.head[proper], part.link[proper]
    bound = 2 * part.link[~proper].sum()
    for p, left, right in part.products:
        if p < 0:
            bound -= p * left.sum() * right.sum()
        else:
            bound -= p * (left * right).sum()
            weight = weight - (p * left)[tail] * right[head]
    return bound + 2 * weight[weight > 0].sum()
