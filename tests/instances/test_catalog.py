import hashlib
import os
import random
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pooch
import pytest

import workbench
from workbench.instances import catalog
from workbench.instances.catalog import listing
from workbench.instances.catalog.download import fetch
from workbench.instances.catalog.loading import load_named
from workbench.instances.errors import InputError
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.modularity import modularity
from workbench.instances.partition import Partition

from oracles import needs_networks, to_igraph

CONTENT = b"a b\nb c\n"


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    """Serves a folder on loopback, in place of the real host for every test here."""
    served = tmp_path / "served"
    served.mkdir()
    httpd = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served))
    threading.Thread(target=httpd.serve_forever, args=(0.005,), daemon=True).start()
    monkeypatch.setattr(listing, "HOST", f"http://127.0.0.1:{httpd.server_port}")
    monkeypatch.setattr(pooch, "os_cache", lambda project: tmp_path / "cache")
    yield httpd
    httpd.shutdown()
    httpd.server_close()


@pytest.fixture
def source(tmp_path):
    (tmp_path / "served" / "tiny.txt").write_bytes(CONTENT)
    digest = hashlib.sha256(CONTENT).hexdigest()
    return listing.Source("tiny.txt", f"{listing.HOST}/tiny.txt", digest, {})


def marked(names):
    return [pytest.param(n, marks=needs_networks) if catalog.entry(n).source else n for n in names]


@pytest.mark.parametrize("name", marked(catalog.names()))
def test_each_network_is_as_listed(name):
    graph, entry = load_named(name), catalog.entry(name)
    assert (graph.nodes, graph.edges, graph.weighted) == (entry.nodes, entry.edges, entry.weighted)
    assert graph.title == name
    assert str(graph.nodes) in graph.reading
    assert all(isinstance(vertex, str) for vertex in graph.names)


@pytest.mark.parametrize(
    "name",
    marked(["karate", "lesmis", "lesmis_weighted", "celegansneural_weighted", "usair97_weighted"]),
)
def test_weights_give_the_published_modularity(name):
    graph = load_named(name)
    peer = to_igraph(graph)
    random.seed(0)
    runs = (peer.community_leiden("modularity", "weight", n_iterations=5) for _ in range(100))
    best = max(modularity(graph, Partition(run.membership)) for run in runs)
    assert best == pytest.approx(max(f.q for f in catalog.published(name)), abs=3e-4)


def test_published_optimum_is_the_most_precise_proven_figure():
    assert catalog.published_optimum("polbooks") == 0.527237
    assert catalog.published_optimum("power") is None
    assert catalog.published("my.gml") == []


def test_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean 'dolphins'"):
        load_named("dolfins")


def test_address_is_pinned_and_quoted():
    assert catalog.entry("dolphins").source.url.endswith(
        "/Alexander-Belyi/best-partition/15d147e762228ca54710e5201c5b43dc6e6a68c8"
        "/test-networks/Aloise/Dolphins%20Social%20Network.net"
    )


def test_download_is_cached_and_a_damaged_copy_is_replaced(source, tmp_path):
    fetch("tiny", source).write_bytes(b"damaged")
    assert fetch("tiny", source).read_bytes() == CONTENT
    (tmp_path / "served" / "tiny.txt").unlink()
    assert fetch("tiny", source).read_bytes() == CONTENT


def test_data_folder_comes_first_and_is_checked(source, tmp_path, monkeypatch):
    monkeypatch.setenv("WORKBENCH_DATA", str(tmp_path))
    assert fetch("tiny", source).parent.name == "cache"
    (tmp_path / "tiny.txt").write_bytes(CONTENT)
    assert fetch("tiny", source) == tmp_path / "tiny.txt"
    (tmp_path / "tiny.txt").write_bytes(b"another graph")
    with pytest.raises(InputError, match="SHA-256 differs"):
        fetch("tiny", source)


def test_several_data_folders_are_searched_in_order(source, tmp_path, monkeypatch):
    folders = [tmp_path / name for name in ("missing", "second", "third")]
    for folder in folders[1:]:
        (folder / "set").mkdir(parents=True)
        (folder / "set" / "tiny.txt").write_bytes(CONTENT)
    monkeypatch.setenv("WORKBENCH_DATA", os.pathsep.join(["", *map(str, folders)]))
    assert fetch("tiny", replace(source, file="set/tiny.txt")) == folders[1] / "set" / "tiny.txt"


def test_a_file_is_taken_from_its_archive_and_checked(source, tmp_path):
    with zipfile.ZipFile(tmp_path / "served" / "ALL.ZIP", "w") as archive:
        archive.writestr("old/tiny.txt", "another graph")
        archive.writestr("new/TINY.TXT", CONTENT)
    packed = replace(source, file="set/tiny.txt", url=f"{listing.HOST}/ALL.ZIP")
    with pytest.raises(InputError, match=r"wrong SHA-256.*save tiny\.txt from the archive"):
        fetch("tiny", replace(packed, sha256="0" * 64))
    assert fetch("tiny", packed).read_bytes() == CONTENT
    assert [path.name for path in (tmp_path / "cache").rglob("*.*")] == ["tiny.txt"]


def test_a_pollination_web_comes_only_from_a_folder(source):
    with pytest.raises(InputError, match=r"no address.* pollination/vazarr\.csv .*WORKBENCH_DATA"):
        load_named("vazarr_binary")


def test_the_collections_leave_the_networks_groups_alone():
    sizes = {name: len(catalog.group(name)) for name in catalog.COLLECTIONS}
    assert (sizes["pace2021"], sizes["two-mode"], sizes["pollination"]) == (200, 10, 46)
    assert catalog.group("all") == catalog.names()
    assert len(catalog.group("built-in")) == 5
    assert len(set(catalog.all_names())) == 38 + sum(sizes.values())


def test_a_published_value_belongs_to_its_objective():
    proven = [catalog.published_optimum(n, "clique-partitioning") for n in catalog.group("cplib")]
    assert sum(value is not None for value in proven) == 125
    assert catalog.published_optimum("house97", "frustration") == 4
    assert catalog.published_optimum("house97", "signed") is None
    assert catalog.published_optimum("exact003") is None
    assert catalog.published_optimum("karate", "potts") is None
    assert [(f.q, f.proven) for f in catalog.published("exact183", "cluster-editing")] == [
        (2789, False)
    ]


@pytest.mark.parametrize(
    "name", marked(n for g in catalog.COLLECTIONS for n in catalog.group(g)[:3])
)
def test_the_smallest_of_each_collection_are_as_listed(name):
    entry = catalog.entry(name)
    graph = load_named(name)
    assert (graph.nodes, graph.edges, graph.weighted) == (entry.nodes, entry.edges, entry.weighted)
    find_objective(entry.objective).check_graph(graph)


def test_the_classic_heuristics_miss_the_optimum_of_the_trap():
    assert workbench.solve(load_named("two_triangles")).q == pytest.approx(5 / 14)
    graph = load_named("greedy_trap")
    assert workbench.solve(graph, "enumerate").q == pytest.approx(23 / 98)
    for method in ("chl", "cnm", "spectral-kl", "girvan-newman"):
        assert workbench.run(method, graph).q < 23 / 98 - 1e-6


def test_wrong_content_is_refused_and_not_kept(source, tmp_path):
    with pytest.raises(InputError, match="wrong SHA-256"):
        fetch("tiny", replace(source, sha256="0" * 64))
    assert not list((tmp_path / "cache").iterdir())


def test_failed_download_says_what_to_do(source, server):
    with pytest.raises(InputError, match=r"^dolphins: .*404.* as dolphins\.net .*WORKBENCH_DATA"):
        load_named("dolphins")
    server.RequestHandlerClass = lambda *request: None  # hangs up without an answer
    with pytest.raises(InputError, match=r"^tiny: .*no connection.*WORKBENCH_DATA to that folder$"):
        fetch("tiny", source)
