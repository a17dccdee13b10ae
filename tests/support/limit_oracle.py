"""Random problems that mix all the constraints, and the exact methods against brute force."""

import json
from collections import Counter
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from deadlines import AfterLooks

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.exact.solving import solve_problem
from workbench.models.certificates.writing import prove_with_certificate
from workbench.models.checker.reading import Invalid, Reader
from workbench.models.checker.verifying import as_stated, follow_proof, verify_certificate
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.models.prover.constraints import constrained
from workbench.models.prover.prove import ALONE, ProverSetup
from workbench.options.solving import SolveOptions

from checking import CLAIM
from objective_oracle import NAMES, random_instance, values_of
from prover_checks import PROVER_SETTINGS, content_of, labelings_of, records_of, unchanged


def random_problem(seed, most=8, name=None):
    """Each constraint is there by chance, and is sometimes too tight."""
    rng = np.random.default_rng([28, seed])
    for attempt in range(5):  # mostly of the larger sizes
        graph, objective = random_instance(
            name or NAMES[seed % len(NAMES)], 5 * seed + attempt, most
        )
        if (n := graph.nodes) > most - 3:
            break

    def perhaps(chance, low, high):
        return int(rng.integers(low, high + 1)) if rng.random() < chance else None

    def pairs():
        count = perhaps(0.25, 1, 3) or 0
        return tuple(tuple(rng.choice(n, 2, replace=False).tolist()) for _ in range(count))

    constraints = Constraints(
        min_size=perhaps(0.3, 2, 3),
        max_size=perhaps(0.45, 2, 5),
        min_communities=perhaps(0.3, 2, 5),
        max_communities=perhaps(0.3, 2, 4),
        connected=bool(rng.random() < 0.4),
        together=pairs(),
        apart=pairs(),
    )
    return (
        Problem(graph, objective, constraints)
        if constraints
        else random_problem(seed + 10**6, most, name)
    )


def crowded_problem(seed, nodes=8):
    """A dense graph whose best communities are too large, so that a list needs its cuts."""
    rng = np.random.default_rng([29, seed])
    tails, heads = np.triu_indices(nodes, 1)
    weights = rng.integers(3, 9, len(tails)) * rng.choice([1, -1], len(tails), p=[0.85, 0.15])
    weights = weights * (rng.uniform(1, 1.1, len(tails)) if seed % 3 == 0 else 1)
    together, apart = (((0, v),) * int(rng.random() < 0.4) for v in (1, 2))
    limits = Constraints(max_size=int(rng.integers(2, nodes - 1)), together=together, apart=apart)
    objective = (
        find_objective("signed", resolution=0.3)
        if seed % 2
        else find_objective("clique-partitioning")
    )
    return Problem(Graph.from_edges(nodes, tails, heads, weights), objective, limits)


def listing_seed(seed):
    """One for which `settings_for` asks for set partitioning."""
    return len(PROVER_SETTINGS) - 1 - seed % (len(PROVER_SETTINGS) // 3)


def allowed_among(problem, labelings):
    """Which rows of labels keep to the constraints, written out plainly."""
    limits, n = problem.constraints, problem.graph.nodes
    same = labelings[:, :, None] == labelings[:, None]
    sizes, count = same.sum(axis=2), labelings.max(axis=1) + 1
    allowed = (sizes.min(axis=1) >= (limits.min_size or 1)) & (
        sizes.max(axis=1) <= (limits.max_size or n)
    )
    allowed &= (count >= (limits.min_communities or 1)) & (count <= (limits.max_communities or n))
    for u, v in limits.together:
        allowed &= same[:, u, v]
    for u, v in limits.apart:
        allowed &= ~same[:, u, v]
    if limits.connected:
        edges = problem.graph.adjacency.toarray() != 0
        paths = same & (edges | edges.T | np.eye(n, dtype=bool))
        for k in range(n):
            paths |= paths[:, :, k, None] & paths[:, None, k]
        allowed &= (paths == same).all(axis=(1, 2))
    return allowed


class Truth(NamedTuple):
    """The allowed partitions and their merits."""

    problem: Problem
    labelings: np.ndarray
    merits: np.ndarray

    @classmethod
    def of(cls, problem):
        labelings = labelings_of(problem.graph.nodes)
        labelings = labelings[allowed_among(problem, labelings)]
        values = values_of(problem.graph, problem.objective, labelings)
        return cls(problem, labelings, problem.objective.merit(values))

    @property
    def rounding(self):
        return 1e-12 * self.problem.pairs.near(self.merits.max()).magnitude

    def check(self, partition, bound):
        """The partition is allowed and optimal, and the bound on its merit is valid."""
        best = self.merits.max()
        precision = self.problem.pairs.near(best).precision
        (own,) = self.merits[(self.labelings == partition.labels).all(axis=1)]
        assert own >= best - self.rounding - (0 if precision.exact else precision.margin)
        assert bound >= best - self.rounding


def check_method(truth, model, **options):
    problem = truth.problem
    result = solve_problem(problem, SolveOptions(model=model, **options))
    if not len(truth.merits):
        assert result.status == "infeasible" and result.details["reason"]
    else:
        assert result.status.startswith("optimal"), result.status
        truth.check(result.partition, problem.objective.merit(result.bound))
    return result


def check_optima(truth, within):
    problem, shown = truth.problem, ~truth.problem.pairs.indifferent()
    result = check_method(truth, "prover", within=within * problem.pairs.unit, max_optima=10**5)
    if len(truth.merits) and shown.any():
        floor = truth.merits.max() - within * problem.pairs.unit - truth.rounding
        wanted = {Partition(labels[shown]) for labels in truth.labelings[truth.merits >= floor]}
        assert result.details["optima_complete"]
        assert {Partition(each.labels[shown]) for each in result.optima} == wanted
        assert not any(map(problem.fault, result.optima))


def without_local_search():
    return patch.object(
        constrained, "repaired", lambda p, own, other: own if p.allows(own) else other
    )


def settings_for(problem, seed):
    settings = PROVER_SETTINGS[seed % len(PROVER_SETTINGS)]
    no_lp = problem.constraints.max_communities and settings.relaxation == "lp"  # it knows no cap
    return replace(settings, relaxation="auto") if no_lp else settings


def unaided(problem, seed, setup=ALONE):
    """The prover's outcome and certificate, from a bad start and without any local search."""
    start, settings = Partition(problem.core_vertices % 2), settings_for(problem, seed)
    with without_local_search():
        return prove_with_certificate(
            problem, Deadline(), start, improve=unchanged, settings=settings, setup=setup
        )


def stopped(problem, seed, path, looks):
    """A run of a few single steps, which leaves a checkpoint."""
    checkpoint, start = Checkpoint(path), Partition(problem.core_vertices % 2)
    how = {"constraints": problem.core_constraints, "edges": problem.core_edges}
    how |= {"settings": settings_for(problem, seed), "setup": ProverSetup(None, checkpoint)}
    with (
        without_local_search(),
        patch("workbench.models.prover.search.step.PAIRS_PER_BUDGET", 0),
        checkpoint.opened(problem, certified=True),
    ):
        return constrained.prove_constrained(
            problem.core, AfterLooks(looks), start, improve=unchanged, **how
        )


def check_resumed(truth, seed, path):
    """Three stopped runs have valid bounds, and a fourth certifies the optimum."""
    problem, checkpoint = truth.problem, Checkpoint(path)
    if not len(truth.merits):
        return
    for looks in np.random.default_rng(seed).integers(2, 30, 3):
        assert stopped(problem, seed, path, looks).bound >= truth.merits.max() - truth.rounding
    with checkpoint.opened(problem, certified=True):
        outcome = unaided(problem, seed, ProverSetup(None, checkpoint))
    verdict = verify_certificate(problem, outcome.certificate)
    assert verdict.optimal, verdict.statement
    truth.check(verdict.partition, problem.objective.merit(verdict.bound))


def check_unaided(truth, seed):
    problem, outcome = truth.problem, unaided(truth.problem, seed)
    if not len(truth.merits):
        assert outcome.bound == -np.inf and not outcome.partition.count
    else:
        verdict = verify_certificate(problem, outcome.certificate)
        assert verdict.optimal, verdict.statement
        truth.check(verdict.partition, problem.objective.merit(verdict.bound))
    return outcome


def mutate(records, rng):
    """Change a number, loosen or drop a constraint, or put in a step that may be false."""
    described, place, dice = records[0], rng.randrange(1, len(records)), rng.random()
    record, pair = records[place], rng.sample(range(4), 2)
    if dice < 0.3 and described.get("constraints"):
        name = rng.choice(described["constraints"])
        if type(described.get(name)) is int and rng.random() < 0.5:
            described[name] += 1 if name.startswith("max") else -1
        else:
            described["constraints"].remove(name)
    elif dice < 0.5:
        merge = {"kind": "merge", "dominated": pair, "twins": [], "ratios": []}
        steps = {"kind": "unfit", "pairs": pair}, {"kind": "repel", "pairs": pair}, merge
        records.insert(place + 1, rng.choice(steps))
    elif dice < 0.6:
        records[place] = {"kind": "empty"}
    else:
        record = described if dice < 0.65 else record
        keys = [key for key, value in record.items() if isinstance(value, list) and value]
        own = [
            key
            for key in keys
            if key.startswith(("limit_", "set_", "prices", "groups", "least", "parts"))
        ]
        if own:
            numbers = record[rng.choice(own)]
            at = rng.randrange(len(numbers))
            numbers[at] = rng.choice([numbers[at] + 1, numbers[at] - 1, 2 * numbers[at], 0])


def check_mutants(truth, seed, rng, mutants):
    """The bound that the checker derives from each holds under the constraints that it states."""
    fates, problem = Counter(), truth.problem
    if not len(truth.merits):
        return fates
    proof = json.dumps(records_of(unaided(problem, seed).certificate)[1:])
    for _ in range(mutants):
        records = json.loads(proof)
        for _ in range(rng.choice([1, 1, 2])):
            mutate(records, rng)
        try:
            stated = as_stated(problem, CLAIM + content_of(records))
            proven = follow_proof(Reader(content_of(records)), stated)
        except (Invalid, InputError):
            fates["refused"] += 1
            continue
        own = truth if stated.constraints == problem.constraints else Truth.of(stated)
        assert problem.objective.merit(proven.bound) >= own.merits.max() - own.rounding, records
        fates["true"] += 1
    return fates
