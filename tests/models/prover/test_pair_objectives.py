"""The prover on objectives that are not modularity, against brute force on their formula."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from workbench.instances.constraints import Constraints
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.objectives.precision import Precision
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Rows
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.all_optima import goal, list_optima
from workbench.models.prover.constraints.constrained import prove_constrained
from workbench.models.prover.prove import prove
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.split import best_split_by_search

from oracles import all_labelings
from prover_checks import PROVER_SETTINGS, check_proof, new_prover, unchanged
from running import keeps_to

N = 7
LABELINGS = np.array(list(all_labelings(N)))
KINDS = {  # the columns of U, their least entry, C, and whether only links gain
    "signed links": (0, 0, [], True),
    "one column": (1, 1, [1], True),
    "two columns": (2, 0, [1, 2], True),
    "gains without links": (2, -1, [1, -1], False),
}
cases = pytest.mark.parametrize(("kind", "size"), list(product(KINDS, [2.0**-30, 1.0, 2.0**30])))


def random_case(kind, size, seed):
    """An objective whose values are whole multiples of `size`, and its value at each labeling."""
    columns, least, coupling, gains_need_links = KINDS[kind]
    rng = np.random.default_rng(seed)
    links = np.triu(rng.integers(-4, 10, (N, N)) * (rng.random((N, N)) < rng.uniform(0.1, 0.9)))
    links, factors = size * (links + links.T), rng.integers(least, 3, (N, columns)).astype(float)
    coupling, constant = size * np.array(coupling), size * rng.integers(-50, 50)
    matrix = sparse.csr_array(links)
    rows = Rows(matrix.indptr.astype(np.int64), matrix.indices, matrix.data, abs(links).sum(axis=1))
    objective = PairObjective(
        kind, rows, factors, coupling, 1.0, constant, Precision(size, exact=True), gains_need_links
    )
    together = LABELINGS[:, :, None] == LABELINGS[:, None, :]
    return objective, constant + (together * (links - factors * coupling @ factors.T)).sum((1, 2))


@cases
def test_the_optimum(kind, size):
    for seed, settings in enumerate(PROVER_SETTINGS):
        objective, values = random_case(kind, size, seed)
        check_proof(objective, settings, values.max())


@cases
def test_the_optimum_under_constraints(kind, size):
    for seed in range(9):
        objective, values = random_case(kind, size, seed)
        constraints = Constraints(
            (None, 2, 3)[seed % 3], together=((0, 1),), apart=((1, 2), (3, 4))
        )
        start = Partition(range(N))
        found = prove_constrained(
            objective, Deadline(), start, constraints=constraints, improve=unchanged
        )
        best = values[[keeps_to(constraints, labels) for labels in LABELINGS]].max()
        assert keeps_to(constraints, found.partition.labels)
        assert objective.score(found.partition) == best <= found.bound < best + size / 2


@cases
def test_the_list_of_near_optima(kind, size, monkeypatch):
    monkeypatch.setattr(goal, "PLAIN_STEPS", 8)  # so that the relaxation is used too
    for seed in range(9):
        objective, values = random_case(kind, size, seed)
        within, shown = size * (0, 2, 5)[seed % 3], ~objective.indifferent()
        best = Partition(LABELINGS[values.argmax()])
        listed, limit = list_optima(
            objective, Deadline(), best, within=within, most=1000, constraints=Constraints()
        )
        wanted = {Partition(row[shown]) for row in LABELINGS[values >= values.max() - within]}
        assert {Partition(each.labels[shown]) for each in listed} == wanted
        assert (len(listed), limit) == (len(wanted), None)


@cases
def test_the_best_split(kind, size):
    for seed in range(6):
        objective, values = random_case(kind, size, seed)
        side = best_split_by_search(objective, np.arange(N), Deadline(), np.zeros(N, bool), np.copy)
        assert objective.score(Partition(side)) == values[LABELINGS.max(axis=1) < 2].max()


def test_the_scale_of_the_values_does_not_change_the_work():
    def steps(size, seed):
        objective, _ = random_case("gains without links", size, seed)
        prover, count = new_prover(objective, Settings(rules=(), fixing=False)), 0
        while not prover.finished:
            prover.step()
            count += 1
        return count, prover.standing().bound / size

    for seed in range(5):
        assert steps(2.0**-30, seed) == steps(1.0, seed) == steps(2.0**30, seed)


def test_a_component_that_is_too_large_keeps_the_trivial_bound(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.bounds.SPARSE_FIRST_ABOVE", 0)
    monkeypatch.setattr("workbench.models.prover.bounds.MOST_VERTICES", 0)
    objective, values = random_case("gains without links", 1.0, 0)
    objective = replace(objective, precision=Precision.of_step(0))
    found = prove(objective, Deadline(), Partition(range(N)), improve=unchanged)
    assert values.max() <= found.bound == pytest.approx(objective.trivial_bound())
