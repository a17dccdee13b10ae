"""Whatever the checker derives from a mutated proof is true by enumeration.

A mutant's old claim would be refused almost always, which would test nothing. So each mutant gets
the most dangerous claim there is: the one that the checker itself derives from it.
"""

import json
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.models.checker.reading import Invalid

from checking import followed, verdict_of
from objective_oracle import NAMES, exact_value, random_instance, values_of
from oracles import all_labelings, random_graph
from prover_checks import (
    PROVER_SETTINGS,
    certify,
    certify_any,
    content_of,
    records_of,
    use_packings,
)

GRAPHS, MUTANTS = 40, 50
ODD = (-1, 0, 2**25, 2**50 - 1, 2**63, -(2**63), 10**30, True, 0.5, float("nan"), None, "1", [])


def mutated_number(value, rng):
    if rng.random() < 0.1 or type(value) is not int:
        return rng.choice(ODD)
    return rng.choice([value + 1, value - 1, -value, 2 * value, value // 2, rng.randrange(5)])


def mutate(records, rng):
    """Change a number, a list, a record, or the shape of the tree."""
    place = rng.randrange(len(records))
    record, dice = records[place], rng.random()
    key = rng.choice([k for k, v in record.items() if k != "kind" and v != []] or ["kind"])
    u, v = rng.sample(range(5), 2)
    if dice < 0.05:
        records[place] = dict(rng.choice(records))
    elif dice < 0.1 and len(records) > 1:
        del records[place]
    elif dice < 0.25:
        rule, other = rng.sample(["dominated", "twins"], 2)
        records.insert(place, {"kind": "merge", rule: [u, v], other: []})
        records[place]["ratios"] = [rng.randrange(4) for _ in records[place]["twins"]]
    elif dice < 0.3:
        records.insert(place, {"kind": "repel", "pairs": [u, v]})
    elif dice < 0.4 and record["kind"] == "bound":
        side, other = rng.sample(["together", "apart"], 2)
        plain = {key: [] if isinstance(value, list) else 0 for key, value in record.items()}
        fix = record | {"kind": "fix", side: [u, v], other: []}
        records[place : place + 1] = [fix, rng.choice([plain | {"kind": "bound"}, record])]
    elif key == "objective":
        record[key] = rng.choice(NAMES)
    elif not (isinstance(record[key], list) and record[key]):
        record[key] = mutated_number(record[key], rng)
    elif dice < 0.5:
        record[key] = rng.choice([record[key][::-1], record[key][1:], record[key] * 2, []])
    elif dice < 0.6:
        record[key] = [mutated_number(value, rng) for value in record[key]]
    else:
        at = rng.randrange(len(record[key]))
        record[key] = [
            *record[key][:at],
            mutated_number(record[key][at], rng),
            *record[key][at + 1 :],
        ]


def with_another_weight(graph, record, rng):
    """Another graph, and the record patched to describe it."""
    record["weights"][rng.randrange(graph.edges)] *= rng.choice([2, 3, 7])
    weights = [float(weight * Fraction(*record["unit"])) for weight in record["weights"]]
    edges = record["tails"], record["heads"], weights
    return replace(
        Graph.from_edges(graph.names, *edges, directed=graph.directed), sides=graph.sides
    )


def fates_of_mutants(original, outcome, rng):
    labelings, fates = list(all_labelings(original.nodes)), Counter()
    claim, *proof = records_of(outcome.certificate)
    for _ in range(MUTANTS):
        graph, records = original, json.loads(json.dumps(proof))
        if rng.random() < 0.15:
            graph = with_another_weight(graph, records[0], rng)
        else:
            for _ in range(rng.choice([1, 1, 1, 2, 3])):
                mutate(records, rng)
        try:
            proven = followed(content_of(records), graph)
        except (Invalid, InputError) as refusal:
            fates[type(refusal)] += 1
            continue
        resolution = proven.instance.resolution
        asked = find_objective(proven.instance.objective, resolution)
        best = labelings[asked.merit(values_of(graph, asked, labelings)).argmax()]
        size = 1 if asked.is_q else Fraction(abs(graph.adjacency).sum())
        slack = size * (1 + resolution) * Fraction(proven.instance.rounded, 10**13)
        assert asked.merit(proven.bound - exact_value(graph, asked, best)) >= -slack, records
        assert abs(proven.value - exact_value(graph, asked, proven.partition.labels)) <= slack
        same = [proven.value, proven.bound] == [Fraction(*claim[k]) for k in ("value", "bound")]
        assert verdict_of(graph, content_of([claim, *records])).valid == same
        fates[same] += 1
    return fates


@pytest.mark.parametrize("cells", [None, 4])
def test_whatever_is_accepted_is_true(cells, monkeypatch):
    if cells:
        use_packings(monkeypatch, cells)
    rng, fates = random.Random(0), Counter()
    for seed in range(GRAPHS):
        graph = random_graph(seed, 7, 6)
        outcome = certify(graph, rng.choice([1.0, 0.5, 2**0.5]), rng.choice(PROVER_SETTINGS))
        fates += fates_of_mutants(graph, outcome, rng)
    assert min(fates[fate] for fate in (True, False, Invalid, InputError)) >= 30, fates


def test_whatever_is_accepted_is_true_under_any_objective():
    rng, fates = random.Random(0), Counter()
    for seed in range(GRAPHS):
        graph, asked = random_instance(NAMES[1 + seed % 8], seed, 7)
        outcome = certify_any(graph, asked, rng.choice(PROVER_SETTINGS))
        fates += fates_of_mutants(graph, outcome, rng)
    assert min(fates[fate] for fate in (True, False, Invalid, InputError)) >= 30, fates
