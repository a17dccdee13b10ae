"""The parallel search, on workers that answer in any order and lose jobs."""

import pickle
from concurrent.futures import Future

import networkx as nx
import numpy as np
import pytest
from sittings import RELAXATIONS, check_sittings

from workbench.instances.constraints import Constraints
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.calls import Reply
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.threads import limit_threads
from workbench.models.prover import branch_and_bound
from workbench.models.prover.all_optima import goal, list_optima
from workbench.models.prover.components import components_of
from workbench.models.prover.constraints.constrained import prove_constrained
from workbench.models.prover.parallel import window
from workbench.models.prover.prove import Prover, ProverSetup
from workbench.models.prover.search import waiting
from workbench.models.prover.search.settings import Settings

from checking import verdict_of
from oracles import q_of_each, random_graph
from prover_checks import certify, labelings_of, linked, optimum_by_dp, unchanged
from running import keeps_to


class Erratic:
    """Whenever the search waits, one job is done, chosen at random. A tenth are lost."""

    def __init__(self, count, seed, here=False):
        self.workers = self.cores = count
        self.caller_helps, self.rng = here, np.random.default_rng(seed)
        self.calls, self.most_out = [], 0
        Erratic.latest = self

    def submit(self, call):
        self.calls.append((Future(), pickle.dumps(call)))
        self.most_out = max(self.most_out, len(self.calls))
        return self.calls[-1][0]

    def work(self):
        future, pickled = self.calls.pop(self.rng.integers(len(self.calls)))
        if future.set_running_or_notify_cancel():
            call, lost = pickle.loads(pickled), self.rng.random() < 0.1
            future.set_result(Reply(None if lost else call.function(call.subject, *call.arguments)))


@pytest.fixture(autouse=True)
def short_jobs(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "STEPS_ALONE", 0)
    monkeypatch.setattr(window, "STEPS_PER_JOB", 1)
    monkeypatch.setattr(window, "wait", lambda *_: Erratic.latest.work())


def branching(relaxation="lp", most_rounds=1):
    """One round of the LP has no inequalities, so that even a small graph has a large tree."""
    return Settings(rules=(), fixing=False, most_rounds=most_rounds, relaxation=relaxation)


def new_prover(objective, settings, workers):
    task = ProverSetup(workers=workers).context(objective, Deadline(), unchanged, settings)
    return Prover(task, components_of(task, Partition(np.arange(objective.nodes) % 2)))


@pytest.mark.parametrize(
    "settings", [branching("semidefinite"), branching("lp", 2), branching("set-partitioning")]
)
def test_the_bound_holds_at_every_step_and_stop_and_ends_at_the_optimum(settings):
    most_out = 0
    for seed in range(6):
        graph, workers = linked(random_graph(seed, 13, 11)), Erratic(2, seed)
        prover, best = new_prover(Modularity.of(graph), settings, workers), optimum_by_dp(graph)
        while not prover.finished:
            prover.step()
            if workers.rng.random() < 0.05:
                prover.components[-1].rest()
            assert prover.standing().bound >= best - 1e-14
        assert prover.standing()[:2] == pytest.approx((best, best), abs=1e-8)
        most_out = max(most_out, workers.most_out)
    assert most_out > 1


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_on_two_threads_a_proof_that_is_stopped_at_random_ends_at_the_optimum(relaxation, tmp_path):
    graph, settings = load("cycle:nodes=7"), branching(relaxation)
    if relaxation != "lp":  # the stronger bounds need a harder graph to branch on
        graph, settings = load(nx.circulant_graph(13, [1, 5])), branching(relaxation, 3)
    workers, best = Erratic(2, 0, here=True), optimum_by_dp(graph)
    with limit_threads(2):
        counts = check_sittings(
            graph, tmp_path / "saved", settings, best, 0, workers=workers, longest=4
        )
    assert min(counts) > 1 and workers.most_out > 1


@pytest.mark.parametrize("memory", [2**30, 20_000], ids=["in memory", "on disk"])
def test_the_result_does_not_depend_on_who_does_a_job_or_when(memory, monkeypatch):
    monkeypatch.setattr(waiting, "MEMORY_BYTES", memory)
    objective, results = Modularity.of(load("cycle:nodes=7")), set()  # it has many optima
    for seed in range(2):
        prover = new_prover(objective, branching(), Erratic(2, seed, here=not seed))
        prover.run(0.0, None)
        results.add((prover.partition(), prover.standing()))
    assert len(results) == 1 and prover.standing().nodes > 10


@pytest.mark.parametrize("gap", [0.0, 0.6])
def test_a_certificate_verifies_also_with_nodes_out_and_on_disk(gap, monkeypatch):
    monkeypatch.setattr(waiting, "MEMORY_BYTES", 0)
    monkeypatch.setattr("workbench.models.prover.prove.SECONDS_BETWEEN_LOOKS", 0)
    graph, workers = load("cycle:nodes=7"), Erratic(2, 0)
    outcome = certify(graph, settings=branching(), gap=gap, setup=ProverSetup(workers=workers))
    verdict, best = verdict_of(graph, outcome.certificate), optimum_by_dp(graph)
    assert verdict.optimal == (not gap) and workers.most_out > 1
    assert best - 1e-12 <= verdict.bound <= best * (1 + gap) + 1e-12


@pytest.mark.parametrize("constraints", [Constraints(), Constraints(3, (), ((0, 1),))])
@pytest.mark.parametrize(("within", "most"), [(0.0, 1000), (0.03, 1000), (0.0, 2), (0.03, 15)])
def test_optima_and_lists_are_those_of_enumeration(constraints, within, most, monkeypatch):
    for name in ("PLAIN_STEPS", "MOST_STEPS"):  # walks too short to settle an open node
        monkeypatch.setattr(goal, name, 10)
    graph, workers = load("cycle:nodes=8"), Erratic(2, 0)
    objective = Modularity.of(graph)
    allowed = np.array([each for each in labelings_of(8) if keeps_to(constraints, each)])
    q = q_of_each(graph, allowed, 1.0)
    best, about = Partition(allowed[q.argmax()]), {"constraints": constraints}
    about["settings"] = branching("semidefinite")
    if constraints:
        start, sitting = Partition(np.arange(8) % 2), ProverSetup(workers=workers)
        found = prove_constrained(
            objective, Deadline(), start, improve=unchanged, setup=sitting, **about
        )
        assert objective.score(found.partition) == pytest.approx(q.max())
    listed, limit = list_optima(
        objective, Deadline(), best, within=within, most=most, workers=workers, **about
    )
    wanted = np.sort(q[q >= q.max() - within - 1e-12])[::-1]
    assert [objective.score(each) for each in listed] == pytest.approx(wanted[:most])
    assert len(set(listed)) == len(listed) and (limit is None) == (len(wanted) <= most)
    assert workers.most_out > 1
