"""The prover, with a certificate of whatever it proves.

The claim is not the prover's: the checker follows the finished proof, and its result is both
written as the claim and returned as the bound. So no status rests on more than the file proves.
"""

import gzip
import io
import json
import math
import sys
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from workbench.instances.constraints import Constraints, ends_of
from workbench.instances.graph import Graph
from workbench.instances.objectives.multilayer import Multilayer
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates.cases import case_records, contraction_record
from workbench.models.certificates.cycles import cycle_records
from workbench.models.certificates.large import packing_records, squares_records
from workbench.models.certificates.numbers import (
    Record,
    exact_edges,
    exact_resolution,
    float_multiples,
    ratio,
    weight_unit,
)
from workbench.models.certificates.timing import SearchDeadline
from workbench.models.checker import reading
from workbench.models.checker.instance import digest
from workbench.models.checker.verifying import follow_proof, verdict_on
from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.chains.arcs import ArcSearch
from workbench.models.prover.components import Component, Improve, components_of
from workbench.models.prover.constraints.constrained import run_constrained
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.squares import Squares
from workbench.models.prover.prove import ALONE, ProofStanding, Prover, ProverSetup
from workbench.models.prover.search.proof import NodeProof
from workbench.models.prover.search.records import proof_so_far
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.sparse.search import CycleSearch

MOST_LISTED = 50_000
"""Listing more edges than this would take longer than all the rest, so a digest stands for them."""
SPARE_MARGIN = 0.001
"""The share of the margin that the prover leaves unused, and rounding may therefore take."""
SPARE_GAP = 1e-4
"""The share by which rounding may widen a gap that is left open."""
BLOCK = 2**20


def prove_with_certificate(
    problem: Problem,
    deadline: Deadline,
    start: Partition,
    *,
    improve: Improve,
    gap: float = 0.0,
    watch: Callable[[ProofStanding], None] | None = None,
    settings: Settings | None = None,
    setup: ProverSetup = ALONE,
) -> Outcome:
    """As `prove` on the problem's core, but the outcome is on the whole graph."""
    earlier = SearchDeadline(deadline, problem.graph.edges, setup.resumed)
    settings = replace(settings or Settings(), keep_proof=True)
    context = setup.context(problem.core, earlier, improve, settings)
    context = replace(context, spare=earlier.spare)

    def run(prover: Prover) -> None:
        earlier.components = prover.components
        prover.run(gap * (1 - 2 * SPARE_GAP), watch)

    if constraints := problem.core_constraints:
        ended = run_constrained(context, start, constraints, problem.core_edges, setup, run)
    else:
        run(ended := Prover(context, components_of(context, start), setup))
    deadline.cut_short |= earlier.cut_short
    if isinstance(ended, Outcome):
        return ended
    return replace(certified(problem, ended), cap=constraints.max_communities)


def certified(problem: Problem, prover: Prover) -> Outcome:
    """Where a prover that keeps its proofs stands on the problem's core, certified."""
    asked, objective = problem.objective, problem.pairs
    text = io.BytesIO()  # the one copy in memory: its value and the reader share its buffer
    text.writelines(map(_line, _records(problem, prover)))
    proof = text.getvalue()
    reader = reading.Reader(proof)
    allowed, reader.most_work = reader.most_work, sys.maxsize
    try:
        proven = follow_proof(reader, problem)
    except reading.Invalid as fault:
        raise RuntimeError(f"the checker refuses the prover's proof: {fault}") from fault
    claim: Record = {"kind": reading.FORMAT, "version": reading.VERSION}
    claim |= {"value": ratio(proven.value), "bound": ratio(proven.bound)}
    # A checker limits its work by the length of the text, so an unusually terse proof is padded.
    padding = b" " * ((reader.work - allowed) // reading.WORK_PER_BYTE)
    verdict, value = verdict_on(proven), objective.score(proven.partition)
    if proven.bound == proven.value or verdict.bound is None:
        bound = value  # the same number, as the scorer rounds it
    elif verdict.optimal:
        bound = asked.merit(verdict.bound)
    else:  # where the checker's tolerance is finer than ours, it is the one that counts
        bound = max(asked.merit(verdict.bound), value + objective.near(value).precision.margin)
    details = {"search_nodes": prover.standing().nodes}
    content = _packed(_line(claim) + padding, proof)
    return Outcome(proven.partition, bound, details=details, certificate=content)


def _records(problem: Problem, prover: Prover) -> Iterator[Record]:
    """Each component is a part, except that all with the trivial bound form the last one."""
    graph, asked, vertices = problem.graph, problem.objective, problem.core_vertices
    worked = [component for component in prover.components if component.source is not None]
    parts = np.full(graph.nodes, len(worked))
    for number, component in enumerate(worked):
        parts[vertices[component.members]] = number
    unit = 1.0 if asked.unitless else 4.0 ** round(math.log(problem.pairs.unit, 4))
    yield {
        "kind": "graph",
        "objective": asked.name,
        "resolution": ratio(exact_resolution(asked.resolution)),
        **_coupling_fields(asked),
        "names": [str(name) for name in graph.names],
        **_edge_fields(graph, asked),
        **_constraint_fields(problem.constraints),
        "dual_unit": ratio(Fraction(unit)),
        "partition": problem.from_core(prover.partition()).labels,
        "parts": parts,
    }
    for component in worked:
        yield from _part_records(vertices[component.members], component, unit)
    if parts.max() == len(worked):
        yield {"kind": "plain"}


def _constraint_fields(constraints: Constraints) -> Record:
    """Their names, and a field for each that has a number or pairs."""
    fields: Record = {"constraints": constraints.given()} if constraints else {}
    for name in constraints.given():
        if (value := getattr(constraints, name)) is not True:
            fields[name] = np.concatenate(ends_of(value)) if isinstance(value, tuple) else value
    return fields


def _coupling_fields(asked: Objective) -> Record:
    if not isinstance(asked, Multilayer):
        return {}
    return {
        "coupling": ratio(exact_resolution(float(asked.coupling))),
        "ordered": int(asked.ordered),
    }


def _edge_fields(graph: Graph, asked: Objective) -> Record:
    price = asked.resolution if asked.name == "potts" else asked.parameters.get("coupling", 0.0)
    unit = weight_unit(graph, asked, price)
    tails, heads, given = graph.edge_list()
    if len(given) > MOST_LISTED and (multiples := float_multiples(given, unit)) is not None:
        keys = tails.astype(np.int64) * graph.nodes + heads
        return {"digest": digest(keys, multiples), "unit": ratio(unit)}
    edges = exact_edges(graph, unit)
    return {"tails": tails, "heads": heads, "weights": edges.weight, "unit": ratio(edges.unit)}


def _part_records(members: Ints, component: Component, unit: float) -> Iterator[Record]:
    source, bound, cutoff = component.source, component.bound, component.value + component.margin
    spare = SPARE_MARGIN * component.margin
    if bound >= cutoff:
        spare = max(spare, SPARE_GAP * (bound - component.value))
    if isinstance(source, CycleSearch):  # it works on the members, and has its own reductions
        yield from cycle_records(source.state, unit)
        return
    yield from map(contraction_record, component.merges or ())
    if isinstance(source, BranchAndBound):
        groups, target = component.group[np.argsort(members)], max(cutoff, source.frontier.bound)
        constrained = (source.problem, groups) if component.constrained else None
        yield from case_records(_proofs(source), target, spare, unit, constrained)
    elif isinstance(source, ArcSearch):
        yield {"kind": "rails", "width": len(source.rails), "vertices": source.rails.ravel()}
    elif source is not None:
        assert component.part is not None
        relaxed = SparseProblem.of(component.part)
        share, room = relaxed.size / unit, max(cutoff - bound, 0)
        if isinstance(source.proof, Squares):
            yield from squares_records(source.proof, share)
        else:
            yield from packing_records(relaxed.network, source.proof, share, room + spare)


def _proofs(search: BranchAndBound) -> Mapping[int, NodeProof]:
    """By id: the log, which stays on disk, and the open nodes as far as they have come."""
    so_far = dict(map(proof_so_far, search.open_nodes()))
    return ChainMap(so_far, search.log)  # type: ignore[arg-type]  # only the first map is written to


def _line(record: Record) -> bytes:
    return json.dumps(record, separators=(",", ":"), default=np.ndarray.tolist).encode() + b"\n"


def _packed(head: bytes, proof: bytes) -> bytes:
    """Compressed, unless the text is so regular that a checker would take that for a bomb."""
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=3, mtime=0) as stream:
        stream.write(head)
        for start in range(0, len(proof), BLOCK):
            stream.write(proof[start : start + BLOCK])
    fits = len(head) + len(proof) <= reading.longest_unpacked(packed.tell())
    return packed.getvalue() if fits else head + proof
