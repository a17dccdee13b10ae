"""The prover held to a known optimum, for the tests and for the larger run among the benchmarks."""

import json
from dataclasses import replace
from functools import cache, partial

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.modularity import Modularity, modularity
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates.writing import certified, prove_with_certificate
from workbench.models.checker.reading import unpacked
from workbench.models.exhaustive.subset_dp import solve_by_dp
from workbench.models.prover.all_optima import list_optima
from workbench.models.prover.components import ProofContext, components_of
from workbench.models.prover.constraints.constrained import prove_constrained
from workbench.models.prover.prove import Prover, prove
from workbench.models.prover.search.reductions import RULES
from workbench.models.prover.search.settings import Settings

from checking import verdict_of
from objective_oracle import random_instance, values_of
from oracles import all_labelings
from running import keeps_to

PROVER_SETTINGS = [
    Settings(rules, fixing, most_rounds, relaxation)
    for relaxation, few_rounds in (("semidefinite", 1), ("lp", 4), ("set-partitioning", 1))
    for rules in [(), ("dominance",), ("twins",), ("dominance", "twins"), ("repulsion",), RULES]
    for fixing in (False, True)
    for most_rounds in (None, few_rounds)
]

LOW_RANK_OBJECTIVES = (
    "directed",
    "bipartite",
    "potts",
    "signed",
    "signed-asymmetric",
    "cluster-editing",
)


def unchanged(objective, partition, *_):
    return partition


def linked(graph):
    return graph.subgraph(graph.linked_vertices())


def optimum_by_dp(graph, resolution=1.0):
    graph = linked(graph)
    outcome = solve_by_dp(
        Modularity.of(graph, resolution), Deadline(), Partition(np.zeros(graph.nodes))
    )
    return modularity(graph, outcome.partition, resolution)


def new_prover(objective, settings):
    """From a bad start, with no local search."""
    task = ProofContext(objective, Deadline(), unchanged, settings)
    return Prover(task, components_of(task, Partition(np.arange(objective.nodes) % 2)))


def check_prover(graph, resolution, settings, optimum):
    return check_proof(Modularity.of(linked(graph), resolution), settings, optimum)


def check_proof(objective, settings, optimum):
    """The bound holds at every step, and ends at the optimum. Returns the most search nodes."""
    prover, precision, unit = new_prover(objective, settings), objective.precision, objective.unit
    assert prover.standing().bound >= optimum - 1e-14 * unit
    while not prover.finished:
        prover.step()
        assert prover.standing().bound >= optimum - 1e-14 * unit
    standing, q = prover.standing(), objective.score(prover.partition())
    assert abs(standing.q - q) < 1e-13 * unit
    assert precision.proves(standing.bound, q)
    assert -1e-13 * unit < optimum - q < (1e-13 * unit if precision.exact else 1e-8)
    searches = [component.search for component in prover.components if component.search]
    return max((search.frontier.visited for search in searches), default=0)


def solve_round(relaxation):
    while not relaxation.step(precise=False):
        pass


def certify(graph, resolution=1.0, settings=None, **options):
    return certify_any(graph, find_objective(resolution=resolution), settings, **options)


def certify_any(graph, asked, settings=None, improve=unchanged, seconds=None, **options):
    """The outcome, with its certificate, from a bad start."""
    problem = Problem(graph, asked)
    start = Partition(problem.core_vertices % 2)
    options |= {"improve": improve, "settings": settings}
    return prove_with_certificate(problem, Deadline(seconds), start, **options)


@cache
def labelings_of(nodes):
    return np.array(list(all_labelings(nodes)))


def check_against_enumeration(name, seed, most):
    """On a random graph: the optimum, its certificate, a list, and both under constraints."""
    graph, asked = random_instance(name, seed, most)
    objective, settings = asked.on(graph), PROVER_SETTINGS[seed % len(PROVER_SETTINGS)]
    labelings, rng = labelings_of(graph.nodes), np.random.default_rng([2, seed])
    merits, precision = asked.merit(values_of(graph, asked, labelings)), objective.precision
    rounding = 1e-12 * objective.magnitude
    missed = rounding if precision.exact else precision.margin

    outcome = certify_any(graph, asked, settings)
    verdict = verdict_of(graph, outcome.certificate, objective=name)
    assert verdict.optimal and (verdict.tolerance == 0 or not precision.exact), verdict.statement
    assert merits.max() - missed <= asked.merit(verdict.value) <= merits.max() + rounding
    assert asked.merit(verdict.bound) >= merits.max() - rounding

    pairs = [(tuple(rng.choice(graph.nodes, 2, replace=False).tolist()),) for _ in range(2)]
    wishes = int(rng.choice([0, 0, 2, 3])), *(pair * int(rng.integers(2)) for pair in pairs)
    for constraints in Constraints(), Constraints(*wishes).among(np.arange(graph.nodes)):
        allowed = np.array([keeps_to(constraints, labels) for labels in labelings])
        if not allowed.any():
            continue
        if constraints.max_communities:  # the LP knows no cap
            settings = replace(settings, relaxation="semidefinite")
        best, start = merits[allowed].max(), Partition(np.arange(graph.nodes) % 2)
        solve = partial(prove_constrained, constraints=constraints) if constraints else prove
        found = solve(objective, Deadline(), start, improve=unchanged, settings=settings)
        value = objective.score(found.partition)
        assert keeps_to(constraints, found.partition.labels)
        assert objective.proves(found.bound, value)
        assert best - missed <= value and found.bound >= best - rounding

        within, shown = rng.choice([0, 0.0137, 0.0731]) * objective.unit, ~objective.indifferent()
        options = {"within": within, "most": 10**4, "constraints": constraints}
        listed, _ = list_optima(
            objective, Deadline(), found.partition, **options, settings=settings
        )
        wanted = labelings[allowed & (merits >= best - within - rounding)]
        assert {Partition(each.labels[shown]) for each in listed} == {
            Partition(labels[shown]) for labels in wanted
        }
    return outcome.details["search_nodes"]


def records_of(content):
    return [json.loads(line) for line in unpacked(content).splitlines()]


def content_of(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def merge_first(monkeypatch):
    """Treat every graph as large enough for the merges that need no matrix."""
    monkeypatch.setattr("workbench.models.prover.bounds.MERGED_FIRST_ABOVE", 0)


def large_graph_proofs(seed, monkeypatch, most=12):
    """With the thresholds lowered: a proof and a low-rank bound, both held to the subset DP.

    Yields the graph and each outcome with its certificate.
    """
    name = ("modularity", "potts", "modularity", *LOW_RANK_OBJECTIVES)[seed % 9]
    instances = (random_instance(name, 100 * seed + attempt, most) for attempt in range(100))
    for graph, asked in instances:
        problem = Problem(graph, asked)
        core, start = problem.core, Partition(problem.core_vertices % 2)
        if np.bincount(core.blocks()).max(initial=0) >= most // 2:
            break
    best, rounding = core.score(solve_by_dp(core, Deadline(), start).partition), core.rounding_error
    missed = 10 * rounding if core.precision.exact else core.precision.margin
    for searched in (True, False):
        with monkeypatch.context() as patch:
            merge_first(patch)
            # Short rounds leave a dual rough, so that there is still something to fix.
            patch.setattr("workbench.models.prover.relaxations.semidefinite.STEPS_PER_ROUND", 3)
            patch.setattr("workbench.models.prover.relaxations.semidefinite.DRIFTS_FROM", 2)
            if not searched:
                use_squares(patch, 1 + seed % 5, (3,))
                patch.setattr("workbench.models.prover.large.bound.Refinement.run", lambda _: ())
            context = ProofContext(core, Deadline(), unchanged, Settings(keep_proof=True))
            prover = Prover(context, components_of(context, start))
            prover.run(0.0, None)
            outcome = certified(problem, prover)
        assert min(prover.standing().bound, outcome.bound) >= best - 10 * rounding, seed
        if searched:
            assert best - missed <= prover.standing().q, seed
            assert core.proves(outcome.bound, core.score(prover.partition())), seed
        yield graph, outcome


def large_graph_steps(content):
    """Which of the steps for large graphs a certificate has."""
    records = records_of(content)
    steps = {record["kind"] for record in records} & {"contract", "squares"}
    return steps | {key for record in records for key in ("bonds", "negative") if record.get(key)}


def use_packings(monkeypatch, cells):
    """Treat every graph as too large for the dense prover."""
    monkeypatch.setattr("workbench.models.prover.bounds.SPARSE_FIRST_ABOVE", 0)
    monkeypatch.setattr("workbench.models.prover.bounds.MOST_VERTICES", 0)
    monkeypatch.setattr("workbench.models.prover.large.refinement.MOST_CELLS", cells)


def use_squares(monkeypatch, core, rounds=(2, 4)):
    """As `use_packings`, with the semidefinite bound first, and a packing too coarse to beat it."""
    use_packings(monkeypatch, 1)
    large = "workbench.models.prover.large"
    monkeypatch.setattr(f"{large}.low_rank.rounds.USUAL_CORE", core)
    monkeypatch.setattr(f"{large}.low_rank.rounds.FEWEST_VERTICES", 0)
    monkeypatch.setattr(f"{large}.low_rank.rounds.BOUNDS", rounds)
