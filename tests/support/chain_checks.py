"""The search over arcs held to the subset DP, for the tests and for a benchmark's longer run."""

import networkx as nx
import numpy as np

from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates.writing import certified
from workbench.models.checker.reading import Invalid, Reader
from workbench.models.checker.verifying import follow_proof
from workbench.models.exhaustive.subset_dp import solve_by_dp
from workbench.models.prover.search.settings import Settings

from prover_checks import content_of, merge_first, new_prover, records_of

OBJECTIVES = ("modularity", "modularity", "modularity", "potts", "directed", "signed")
MUTANTS = 6


def thin_instance(seed):
    """A ring, chain or strip of up to 12 vertices, by chance with chords, legs, loops, weights."""
    rng, name = np.random.default_rng([7, seed]), (*OBJECTIVES, "cluster-editing")[seed % 7]
    width = int(rng.choice([1, 1, 1, 2, 2, 3]))
    length = int(rng.integers(4, 12 // width + 1))
    rail = nx.cycle_graph(length) if rng.random() < 0.6 else nx.path_graph(length)
    shape = nx.convert_node_labels_to_integers(nx.cartesian_product(rail, nx.path_graph(width)))
    edges, n = list(shape.edges), len(shape)
    for v in rng.integers(n - 2, size=rng.integers(3) if width == 1 else 0).tolist():
        edges.append((v, v + 2))
    while n < 12 and rng.random() < 0.6 / width**2:
        v = int(rng.integers(n - 1))
        edges += [(v, n), (v + 1, n)][: rng.integers(1, 3)]
        n += 1
    edges += [(v, v) for v in rng.integers(n, size=rng.choice([0, 0, 3])).tolist()]
    tails, heads = rng.permutation(n)[np.unique(np.sort(edges), axis=0).T]
    takes, m = find_objective(name), len(tails)
    across = np.unique(np.sort(edges), axis=0) // width
    heavy_rungs = np.where(across[:, 0] == across[:, 1], 4.0, 1.0)
    kinds = np.ones(m), heavy_rungs, rng.integers(1, 6, m), rng.lognormal(size=m)
    weights = kinds[rng.integers(4) if takes.weights else 0]
    resolution = rng.choice([1, 1, 0.5, 0.25, 0.1, 2, 0.3719283]) if takes.has_resolution else 1
    return Graph.from_edges(n, tails, heads, weights), find_objective(name, float(resolution))


def on_any_size(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.bounds.ARCS_ABOVE", 0)
    monkeypatch.setattr("workbench.models.prover.chains.rails.LEAST_LENGTH", 0)
    monkeypatch.setattr("workbench.models.prover.chains.arcs.CELLS_PER_STEP", 20)


def other_rails(record, rng):
    rails = np.reshape(record["vertices"], (record["width"], -1))
    swapped = rails.copy()
    places = rng.integers(rails.size, size=2)
    swapped.flat[places] = rails.flat[places[::-1]]
    rails = (
        swapped,
        np.roll(rails, rng.integers(rails.size), axis=1),
        np.delete(rails, rng.integers(rails.shape[1]), axis=1),
        np.where(rng.random(rails.shape) < 0.2, rng.integers(12), rails),
        rails[rng.integers(len(rails)) :, ::-1],
        rails.reshape(1, -1) if len(rails) > 1 else np.resize(rails, (2, rails.size // 2)),
    )[rng.integers(6)]
    return {"kind": "rails", "width": len(rails), "vertices": rails.ravel().tolist()}


def check_chain(seed, monkeypatch):
    """Yields what happened to the bound from arcs, and to each mutant of its certificate."""
    problem, rng = Problem(*thin_instance(seed)), np.random.default_rng([8, seed])
    core = problem.core
    best = core.score(solve_by_dp(core, Deadline(), Partition(np.zeros(core.nodes))).partition)
    least = best - 10 * core.rounding_error
    with monkeypatch.context() as patch:
        on_any_size(patch)
        if seed % 4 == 0:
            merge_first(patch)
        prover = new_prover(core, Settings(keep_proof=True))
        component = prover.components[-1]
        while not prover.finished and (component.part is None or len(component.arcs.starts)):
            prover.step()
            assert prover.standing().q - 10 * core.rounding_error <= best, seed
            assert prover.standing().bound >= least, seed
            if component.arcs is None:
                return
    if (arcs := component.arcs) is None:
        return
    assert arcs.bound + core.constant >= least or len(prover.components) > 1, seed
    if component.source is not arcs:
        return
    outcome = certified(problem, prover)
    assert least <= outcome.bound <= prover.standing().bound + core.precision.margin, seed
    yield "bounded"
    if component.proven:
        assert core.proves(outcome.bound, core.score(outcome.partition)), seed
        yield "proven"
    _, *records = records_of(outcome.certificate)
    for _ in range(MUTANTS):
        mutant = [other_rails(r, rng) if r["kind"] == "rails" else r for r in records]
        try:
            proven = follow_proof(Reader(content_of(mutant)), problem)
        except Invalid:
            yield "refused"
            continue
        assert problem.objective.merit(proven.bound) >= least, seed
        yield "accepted"
