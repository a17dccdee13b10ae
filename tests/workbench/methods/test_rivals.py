"""Other libraries' methods by name."""

from importlib import metadata

import numpy as np
import pytest

import workbench
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import MODULARITY, find_objective
from workbench.methods.rivals.rival import find_rival
from workbench.methods.rivals.table import RIVALS

from objective_oracle import NAMES, random_instance, values_of
from oracles import all_labelings

igraph = pytest.importorskip("igraph")
pytest.importorskip("leidenalg")

MODULARITY = MODULARITY


def run(name, graph, objective=MODULARITY, **keywords):
    named = {"objective": objective.name, "resolution": objective.resolution}
    return workbench.run(name, graph, **named, **keywords)


@pytest.mark.parametrize("name", RIVALS)
def test_the_weights_decide(name):
    """In a complete graph, only they can tell two groups apart."""
    tails, heads = np.triu_indices(8, 1)
    graph = Graph.from_edges(8, tails, heads, np.where(tails % 2 == heads % 2, 20, 1))
    result = run(name, graph, seed=1)
    assert (result.method, result.communities) == (name, [[0, 2, 4, 6], [1, 3, 5, 7]])


@pytest.mark.parametrize("name", ["igraph-leiden", "networkx-louvain", "leidenalg"])
def test_a_seed_repeats_a_run_and_another_changes_it(name):
    graph = load("erdos-renyi:nodes=80")
    first, again, other = (run(name, graph, seed=seed).partition for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    "name", ["igraph-leiden", "igraph-louvain", "networkx-louvain", "networkx-greedy", "leidenalg"]
)
def test_the_resolution_is_passed_on(name):
    graph = load("karate")
    assert run(name, graph, find_objective(resolution=0.01)).partition.count == 1
    assert run(name, graph, find_objective(resolution=100)).partition.count == 34


@pytest.mark.parametrize(
    ("name", "objective_name"),
    [
        *(("leidenalg", objective) for objective in NAMES),
        *(("igraph-leiden", objective) for objective in ("directed", "potts")),
        ("networkx-louvain", "directed"),
    ],
)
def test_a_rival_optimises_the_objective_asked_for(name, objective_name):
    """A local search may miss an optimum, but on so few vertices seldom."""
    hits = 0
    for seed in range(20):
        graph, objective = random_instance(objective_name, seed, 6)
        optimum = objective.merit(values_of(graph, objective, list(all_labelings(graph.nodes))))
        found = max(objective.merit(run(name, graph, objective, seed=s).value) for s in range(3))
        hits += found >= optimum.max() - 1e-9
    assert hits >= 17


def test_options_reach_the_library():
    graph = load("karate")
    assert run("igraph-leiden", graph, n_iterations=0).partition.count == 34


def test_a_rival_runs_in_a_worker_and_the_report_has_its_version(tmp_path):
    table = workbench.compare("karate", ["igraph-louvain+kl"], exact=[], out=tmp_path, jobs=1)
    assert table["q"].min() > 0.4
    assert f"igraph {igraph.__version__}" in (tmp_path / "report.md").read_text()


def test_another_version_is_another_method(monkeypatch):
    rival = find_rival("igraph-leiden", MODULARITY)
    assert rival.version == f"igraph {igraph.__version__}"
    assert rival.citations == ("traag2019", "csardi2006")
    monkeypatch.setattr(metadata, "version", lambda package: "99")
    assert find_rival("igraph-leiden", MODULARITY).checksum != rival.checksum


def test_what_is_missing_or_does_not_suit_is_refused_in_a_line(monkeypatch):
    def missing(package):
        raise metadata.PackageNotFoundError(package)

    assert find_rival("leiden", MODULARITY) is None
    with pytest.raises(
        InputError, match=r"^igraph-louvain works only with modularity; not with potts$"
    ):
        find_rival("igraph-louvain", find_objective("potts"))
    monkeypatch.setattr(metadata, "version", missing)
    with pytest.raises(
        InputError, match=r"^leidenalg is not installed; run: pip install leidenalg$"
    ):
        find_rival("leidenalg", MODULARITY)


@pytest.mark.parametrize(
    "name", ["igraph-leiden", "networkx-louvain", "networkx-greedy", "leidenalg"]
)
@pytest.mark.parametrize("objective", ["modularity", "directed"])
def test_loops_count_in_the_degrees(name, objective):
    """A path with heavy loops at its ends, which a null model without them divides otherwise."""
    tails, heads = [0, 1, 2, 3, 4, 0, 5], [1, 2, 3, 4, 5, 0, 5]
    weights, asked = [9, 9, 1, 9, 9, 30, 30], find_objective(objective)
    graph = Graph.from_edges(6, tails, heads, weights, directed=objective == "directed")
    optimum = values_of(graph, asked, list(all_labelings(6))).max()
    assert max(run(name, graph, asked, seed=s).value for s in range(3)) == pytest.approx(optimum)


def test_walktrap_takes_its_level_of_highest_q_on_graphs_with_loops():
    for seed in range(8):
        rng, (tails, heads) = np.random.default_rng(seed), np.triu_indices(12)
        kept = rng.random(len(tails)) < np.where(tails == heads, 0.5, 0.2)
        weights = rng.integers(1, 4, kept.sum()) * np.where(tails == heads, 5, 1)[kept]
        graph = Graph.from_edges(12, tails[kept], heads[kept], weights)
        theirs = igraph.Graph(12, np.transpose([tails, heads])[kept].tolist())
        levels = theirs.community_walktrap(weights.tolist())
        cuts = [levels.as_clustering(k).membership for k in range(12 - len(levels.merges), 13)]
        best = values_of(graph, MODULARITY, cuts).max()
        assert run("igraph-walktrap", graph).q == pytest.approx(best)
