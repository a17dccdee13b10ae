"""Multilayer modularity against its formula written out, enumeration, and leidenalg."""

import gzip
import json
import shutil
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench.instances.errors import InputError
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.options.studies import Execution
from workbench.study.harness import conducted
from workbench.study.storage.store import open_store
from workbench.study.study_file import read_study

from prover_checks import labelings_of

TWO = {"a": nx.Graph(["01", "12", "02", "23"]), "b": nx.Graph(["01", "23", "12"])}
THREE = {**TWO, "c": nx.Graph(["03", "12"])}
STORED = {"objective": "multilayer", "coupling": 0.5, "ordered": True}
SAMPLES = Path(__file__).parents[1] / "samples"


def drawn(seed, most=9):
    """Small layers with weights and loops, some of them empty, and the parameters."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 4))
    n = min(4, most // count)
    upper = np.triu(rng.choice([0, 0, 1, 1, 2, 0.3], (count, n, n)))
    upper[:, np.arange(n), np.arange(n)] *= rng.random((count, n)) < 0.2
    upper[rng.random(count) < 0.15] = 0
    upper[0, 0, 1] = 1
    graphs = [nx.from_numpy_array(np.maximum(one, one.T)) for one in upper]
    graph = wb.load(graphs, objective="multilayer", drop_loops=False)
    parameters = {
        "resolution": float(rng.choice([1, 1, 0.5, 1.7])),
        "coupling": float(rng.choice([0, 0.1, 0.5, 1, 2, np.pi / 7])),
        "ordered": bool(rng.integers(2)),
    }
    return graph, upper + upper.transpose(0, 2, 1), parameters


def plainly(layers, labels, resolution, coupling, ordered):
    count, n, _ = layers.shape
    total = twice_mu = 0.0
    for s, r, i, j in product(range(count), range(count), range(n), range(n)):
        k, together = layers[s].sum(axis=1), labels[s * n + i] == labels[r * n + j]
        if s == r and k.any():
            total += together * (layers[s, i, j] - resolution * k[i] * k[j] / k.sum())
            twice_mu += layers[s, i, j]
        elif s != r and i == j and (not ordered or abs(s - r) == 1):
            total += together * coupling
            twice_mu += coupling
    return total / twice_mu


@pytest.mark.parametrize("seed", range(30))
def test_the_score_is_the_formula(seed):
    graph, layers, parameters = drawn(seed, most=12)
    labels = np.random.default_rng(seed).integers(3, size=graph.nodes).tolist()
    value = wb.score(graph, labels, objective="multilayer", **parameters)
    assert value == pytest.approx(plainly(layers, labels, **parameters), abs=1e-13)


@pytest.mark.parametrize("seed", range(8))
def test_the_sparse_null_model_is_the_dense_one(seed):
    graph, _, parameters = drawn(seed)
    members = np.random.default_rng(seed).permutation(graph.nodes)[1:]
    own = find_objective("multilayer", **parameters).on(graph).restricted(members)
    dense = PairObjective("", own.rows, own.factors, own.coupling, own.scale, gains_need_links=True)
    partition = Partition(members % 2)
    assert own.score(partition) == pytest.approx(dense.score(partition))
    assert own.trivial_shares() == pytest.approx(dense.trivial_shares())
    assert own.magnitude == pytest.approx(dense.magnitude)
    assert (own.indifferent() == dense.indifferent()).all()


@pytest.mark.parametrize("seed", range(20))
def test_the_prover_and_the_checker_agree_with_enumeration(seed, tmp_path):
    graph, layers, parameters = drawn(seed)
    file, asked = tmp_path / "c", {"objective": "multilayer", **parameters}
    best = wb.solve(graph, certificate=file, **asked)
    assert best.status == "optimal"
    assert best.value == pytest.approx(wb.solve(graph, "enumerate", **asked).value, abs=1e-9)
    verdict = wb.verify(graph, file)
    assert verdict.optimal
    assert verdict.q == pytest.approx(plainly(layers, best.partition.labels, **parameters))


@pytest.mark.parametrize("seed", range(12))
def test_connected_communities_may_cross_between_coupled_copies(seed, tmp_path):
    graph, layers, parameters = drawn(seed, most=6)
    count, n, _ = layers.shape
    supra = nx.disjoint_union_all(map(nx.from_numpy_array, layers))
    for s, r, v in product(range(count), range(count), range(n)):
        if abs(s - r) == 1 or (s != r and not parameters["ordered"]):
            supra.add_edge(s * n + v, r * n + v)
    limits = [{"max_communities": 2}, {"min_size": 2}, {"max_size": 3}, {"max_communities": 1}]
    asked = {"objective": "multilayer", "connected": True, **parameters, **limits[seed % 4]}

    def allowed(labels):
        groups, get = Partition(labels).groups(), asked.get
        return len(groups) <= get("max_communities", 6) and all(
            get("min_size", 1) <= len(group) <= get("max_size", 6)
            and nx.is_connected(supra.subgraph(group.tolist()))
            for group in groups
        )

    values = [plainly(layers, x, **parameters) for x in filter(allowed, labelings_of(count * n))]
    proven = wb.solve(graph, certificate=tmp_path / "c", **asked)
    if not values:
        assert proven.status == "infeasible"
        return
    assert wb.verify(graph, tmp_path / "c").optimal
    others = wb.solve(graph, "dp", **asked), wb.solve(graph, "pairs", **asked)
    for found in proven, *others, wb.run("memetic", graph, seed=0, **asked):
        assert allowed(found.partition.labels) and found.value == pytest.approx(max(values))


def test_ordered_layers_connect_only_their_neighbours():
    labels, asked = [0] * 4 + [1] * 4 + [0] * 4, {"objective": "multilayer", "connected": True}
    assert wb.score(THREE, labels, **asked) == wb.score(THREE, labels, objective="multilayer")
    with pytest.raises(InputError, match="not connected"):
        wb.score(THREE, labels, ordered=True, **asked)


@pytest.mark.parametrize("ordered", [False, True])
def test_leidenalg_has_the_same_quality(ordered):
    leidenalg = pytest.importorskip("leidenalg")
    import igraph

    graphs = [igraph.Graph.from_networkx(nx.gnm_random_graph(12, 20, seed)) for seed in range(3)]
    for each in graphs:
        each.vs["id"] = range(12)
    between = igraph.Graph.Ring(3, circular=not ordered)
    between.vs["slice"], between.es["weight"] = graphs, 0.4
    layers, ties, _ = leidenalg.slices_to_layers(between)
    labels = np.random.default_rng(0).integers(3, size=36).tolist()
    quality = sum(leidenalg.RBConfigurationVertexPartition(g, labels).quality() for g in layers)
    quality += leidenalg.CPMVertexPartition(
        ties, labels, "weight", resolution_parameter=0
    ).quality()
    value = wb.score(graphs, labels, objective="multilayer", coupling=0.4, ordered=ordered)
    assert value == pytest.approx(quality / (120 + 2 * sum(ties.es["weight"])))


@pytest.mark.parametrize("method", ["leiden", "louvain", "memetic", "tabu", "combo", "leidenalg"])
def test_heuristics_find_the_optimum_of_plain_communities(method):
    if method == "leidenalg":
        pytest.importorskip("leidenalg")
    layers = [nx.barbell_graph(4, 0), nx.barbell_graph(4, 0), nx.complete_graph(4)]
    found = wb.run(method, layers, objective="multilayer", coupling=0.5, ordered=True, seed=1)
    assert {frozenset(v for v, _ in group) for group in found.communities} == {
        frozenset(range(4)),
        frozenset(range(4, 8)),
    }
    assert found.partition.count == 2


def test_a_certificate_is_for_one_coupling_and_one_order(tmp_path):
    file = tmp_path / "c"
    wb.solve(THREE, objective="multilayer", coupling=0.5, ordered=True, certificate=file)
    assert "coupling 1/2 between adjacent layers" in wb.verify(THREE, file).statement
    assert "coupling 0.5, not 1" in wb.verify(THREE, file, coupling=1).statement
    assert "for ordered layers" in wb.verify(THREE, file, ordered=False).statement
    assert not wb.verify({key: THREE[key] for key in "acb"}, file)
    claim, graph, *rest = gzip.decompress(file.read_bytes()).splitlines()
    for change in {"coupling": [1, 1]}, {"coupling": [-1, 2]}, {"ordered": 0}:
        forged = json.dumps(json.loads(graph) | change).encode()
        file.write_bytes(b"\n".join([claim, forged, *rest, b""]))
        assert not wb.verify(THREE, file)


def test_a_checkpoint_is_for_one_coupling(tmp_path):
    wb.solve(TWO, objective="multilayer", checkpoint=tmp_path / "c")
    with pytest.raises(InputError, match="coupling 1 between all layers"):
        wb.solve(TWO, objective="multilayer", coupling=2, checkpoint=tmp_path / "c")


def test_results_go_by_vertex_and_layer(tmp_path):
    from workbench.instances.formats.partitions import partition_csv, read_partition

    best = wb.solve(TWO, objective="multilayer", coupling=0.1)
    assert best.membership["0", "a"] == best.membership["1", "b"] != best.membership["3", "b"]
    frame = best.to_frame()
    assert list(frame) == ["vertex", "layer", "community"]
    assert wb.score(TWO, frame[::-1], objective="multilayer", coupling=0.1) == best.value
    ours = partition_csv(best.graph, best.partition)
    assert "\n0@a,0\n" in ours
    multinet = frame[::-1].set_axis(["actor", "layer", "cid"], axis=1)
    for text in ours, multinet.to_csv(index=False), multinet.to_csv():
        (tmp_path / "p.csv").write_text(text)
        assert read_partition(best.graph, tmp_path / "p.csv") == best.partition


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"objective": "multilayer", "coupling": -1}, "at least 0"),
        ({"objective": "multilayer", "coupling": float("nan")}, "finite"),
        ({"objective": "multilayer"}, "no layers"),
        ({"coupling": 1}, "only for multilayer"),
        ({"ordered": True}, "only for multilayer"),
    ],
)
def test_misplaced_parameters_are_refused(asked, cause):
    with pytest.raises(InputError, match=cause):
        wb.solve("karate", **asked)


@pytest.mark.catalog
def test_the_optimum_of_the_florentine_families():
    best = wb.solve("florentine_layers", objective="multilayer")
    assert (best.status, best.q) == ("optimal", pytest.approx(0.53))


def test_the_local_searches_predict_their_gains_with_sparse_factors():
    from workbench.heuristics.local_search.machinery import aggregate_graph as levels
    from workbench.heuristics.local_search.machinery.aggregation import aggregate
    from workbench.heuristics.local_search.machinery.local_moves import move_vertices

    graph = wb.load("temporal:size=6,degree=4,layers=5", objective="multilayer")
    pairs = find_objective("multilayer", 1.3, coupling=0.3, ordered=True).on(graph)
    level, owner = levels.sparse_level(pairs), levels.singletons(graph.nodes)
    for _ in range(3):
        labels = levels.singletons(len(level.margin))
        value, cost = pairs.score(Partition(owner)), levels.cost(level, labels)
        gain = move_vertices(level, labels, labels.copy(), len(labels))
        assert gain > 0
        assert cost - levels.cost(level, labels) == pytest.approx(gain)
        level, owner = aggregate(level, labels, levels.renumber(labels)), labels[owner]
        assert pairs.score(Partition(owner)) - value == pytest.approx(gain / pairs.scale)
    assert "factors" not in vars(pairs)


@pytest.mark.parametrize("vary", ["coupling", "resolution"])
@pytest.mark.parametrize("seed", [1, 4, 7])
def test_a_sweep_has_the_optimum_throughout(vary, seed):
    graph, _, parameters = drawn(seed)
    del parameters[vary]
    found = wb.sweep(graph, 0, 2, objective="multilayer", vary=vary, **parameters)
    assert found.status == "optimal"
    for interval in found.intervals:
        for point in interval.low, (interval.low + interval.high) / 2, interval.high:
            at = {"objective": "multilayer", vary: float(point), **parameters}
            assert interval.q(point) == pytest.approx(wb.solve(graph, "enumerate", **at).q)


def test_the_figure_has_a_band_for_each_flow():
    layers = [nx.Graph(["ab", "cd"]), nx.Graph(["ab", "bc", "ac", "dd"])]
    best = wb.solve(layers, objective="multilayer", coupling=0.01)
    flows = {(best.membership[v, 0], best.membership[v, 1]) for v in "abcd"}
    (axes,) = best.plot().axes
    assert len(axes.collections) == len(flows) == 3
    with pytest.raises(InputError, match="no layers"):
        wb.run("leiden", "karate").plot(kind="layers")


def test_a_study_keeps_its_layers_and_never_mixes_couplings(tmp_path):
    values = []
    for coupling in 0.25, 2:
        (tmp_path / "s.toml").write_text(
            f'objective = "multilayer"\ncoupling = {coupling}\nordered = true\n'
            'methods = ["leiden"]\nexact = []\n'
            'instances = [{ generator = "temporal", groups = 2, size = 3, degree = 2, layers = 3 }]'
        )
        study, out = read_study(tmp_path / "s.toml")
        with conducted(study, out, Execution(jobs=0)):
            pass
        with open_store(out, writing=False) as store:
            (stored,) = store.read().instances
        assert stored.objective == study.objectives[0]
        assert stored.graph.fingerprint == study.graphs[0].fingerprint
        assert stored.best.to_frame()["layer"].tolist() == [*"111111222222333333"]
        values.append(stored.best.value)
    assert values[0] < values[1]


def test_a_stored_certificate_still_verifies():
    verdict = wb.verify(THREE, SAMPLES / "certificate-v3-layers.gz")
    assert verdict.optimal
    assert "coupling 1/2 between adjacent layers" in verdict.statement


def test_a_stored_checkpoint_and_a_stored_study_still_open(tmp_path):
    """Both are for `STORED`. The checkpoint is of a run that stopped before its proof ended."""
    shutil.copytree(SAMPLES / "study-layers", tmp_path / "study")
    with open_store(tmp_path / "study", writing=False) as store:
        (stored,) = store.read().instances
    assert stored.objective == find_objective("multilayer", coupling=0.5, ordered=True)
    graph = wb.load(SAMPLES / "study-layers/ties.csv", objective="multilayer")
    assert stored.graph.fingerprint == graph.fingerprint
    best = wb.solve(graph, "dp", **STORED)
    assert stored.best.value == pytest.approx(best.value)
    saved = shutil.copy(SAMPLES / "checkpoint-layers-v2.ck", tmp_path)
    resumed = wb.solve(graph, checkpoint=saved, **STORED)
    assert resumed.details["sittings"] == 2 and resumed.value == pytest.approx(best.value)


def test_a_program_gets_the_layers(tmp_path):
    (program := tmp_path / "echo.sh").write_text(
        f'cat "$1" > {tmp_path}/seen-$2; printf "%s\\n" 0 0 1 1 0 0 0 1'
    )
    found = wb.run(f"command:sh {program} {{graph}} {{coupling}}", TWO, **STORED)
    assert found.membership["2", "a"] != found.membership["2", "b"] == found.membership["0", "a"]
    lines = "4 2, 0 0 1, 0 0 2, 0 1 2, 0 2 3, 1 0 1, 1 1 2, 1 2 3"
    assert (tmp_path / "seen-0.5").read_text().splitlines() == lines.split(", ")
    with pytest.raises(InputError, match="modularity has no value for"):
        wb.run(f"command:sh {program} {{graph}} {{coupling}}", "petersen")
