"""Kernels that run as plain Python must give the very bits that their machine code gives."""

import copy
import gc
import json
import logging
from contextlib import contextmanager

import networkx as nx
import numpy as np
import pytest

import workbench
from workbench.cli import quick_start
from workbench.cli.main import main
from workbench.instances.runtime.dispatch import Kernel
from workbench.instances.runtime.kernel_cache import KernelCache
from workbench.instances.runtime.uncompiled import interpreted, uncompiled_for


def weighted(graph, low=0.1):
    rng = np.random.default_rng(0)
    nx.set_edge_attributes(graph, {edge: rng.uniform(low, 2) for edge in graph.edges}, "weight")
    return graph


SPARSE = "erdos-renyi:nodes=16,degree=4,seed=1"
INSTANCES = {
    "modularity": (SPARSE, {}),
    "real weights": (weighted(nx.gnm_random_graph(14, 36, 1)), {"resolution": 1.3}),
    "directed": (nx.gnm_random_graph(12, 40, 2, directed=True), {"objective": "directed"}),
    "signed": (weighted(nx.gnm_random_graph(12, 36, 3), -2), {"objective": "signed"}),
    "cluster editing": (SPARSE, {"objective": "cluster-editing"}),
}


def interpretable():
    import workbench.api.exact
    import workbench.heuristics.local_search.louvain  # noqa: F401

    return [each for each in gc.get_objects() if type(each) is Kernel and each.interpretable]


@contextmanager
def replaced(by):
    """Wherever Python code calls an interpretable kernel, it calls `by(kernel, *arguments)`."""

    class Replaced(Kernel):
        __call__ = by

    kernels = interpretable()
    for each in kernels:
        each.__class__ = Replaced
    try:
        yield kernels
    finally:
        for each in kernels:
            each.__class__ = Kernel


def described(value):
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, value.tobytes()
    return [*map(described, value)] if isinstance(value, tuple) else (type(value), value)


def test_each_call_returns_and_writes_the_same_both_ways():
    called = set()

    def both_ways(kernel, *arguments):
        copied = copy.deepcopy(arguments)
        plain, compiled = interpreted(kernel.py_func, *copied), Kernel.__call__(kernel, *arguments)
        assert described((plain, copied)) == described((compiled, arguments)), kernel
        called.add(kernel)
        return compiled

    with replaced(both_ways) as kernels:
        workbench.solve(SPARSE, max_communities=2, apart=[[0, 1]])
        for name in ("real weights", "signed"):
            graph, options = INSTANCES[name]
            workbench.solve(graph, **options)
            workbench.run("louvain", graph, **options)
        workbench.run("memetic", SPARSE, population=4, generations=40)
    assert called == set(kernels)


@pytest.mark.parametrize("name", INSTANCES)
def test_the_partition_the_bound_and_the_certificate_are_the_same_both_ways(name):
    def answer():
        result = workbench.solve(INSTANCES[name][0], certificate=True, **INSTANCES[name][1])
        return result.status, result.communities, result.bound, result.details, result.certificate

    with replaced(lambda kernel, *arguments: interpreted(kernel.py_func, *arguments)):
        plain = answer()
    assert plain == answer() and plain[0] == "optimal"


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Makes the same kernel again, as a new process would, with a cache that starts empty."""
    monkeypatch.setattr(
        "workbench.instances.runtime.kernel_cache.folders_for", lambda _: [tmp_path]
    )

    def doubled(x):
        return 2 * x

    def made():
        kernel = Kernel(doubled, {})
        kernel.interpretable = True
        return kernel

    monkeypatch.setattr("workbench.instances.runtime.kernel_cache.source_hash", lambda _: "same")
    return made


def test_only_the_first_process_runs_a_kernel_uncompiled(new_kernel):
    for first in (True, False, False):
        kernel = new_kernel()
        with uncompiled_for(60) as allowance:
            assert (kernel(2), kernel(3)) == (4, 6)
        assert allowance.used == first == (not kernel.signatures)
    assert kernel.stats.cache_hits


def test_a_kernel_is_compiled_once_the_allowance_is_spent(new_kernel):
    kernel = new_kernel()
    with uncompiled_for(1e-12) as allowance:
        assert kernel(2) == 4 and not kernel.signatures
        assert kernel(3) == 6 and kernel.signatures
    assert allowance.used


@pytest.fixture
def first_run(monkeypatch, capsys):
    """Runs a command as if `singletons` had never been compiled, and gives what it prints."""
    from workbench.heuristics.local_search import leiden

    monkeypatch.delenv("WORKBENCH_ALWAYS_COMPILE")
    monkeypatch.setattr(logging.getLogger("workbench"), "handlers", [])
    ours = leiden.singletons.py_func

    def run(*arguments):
        kernel = Kernel(ours, {})
        kernel.interpretable = True
        monkeypatch.setattr(leiden, "singletons", kernel)
        monkeypatch.setattr(KernelCache, "holds", lambda cache, _: cache is not kernel._cache)
        monkeypatch.setattr(KernelCache, "first_wanted", lambda _: True)
        with pytest.raises(SystemExit) as ending:
            main(list(arguments))
        assert not ending.value.code
        return capsys.readouterr().out, bool(kernel.signatures)

    return run


@pytest.mark.parametrize("command", [("solve", SPARSE), ("run", "leiden", SPARSE)])
def test_an_uncompiled_run_says_so_beside_its_time(first_run, command, monkeypatch):
    text, compiled = first_run(*command)
    (line,) = (line for line in text.splitlines() if line.startswith("seconds"))
    assert "(uncompiled" in line and not compiled
    assert json.loads(first_run(*command, "--json")[0])["uncompiled"] is True

    text, compiled = first_run(*command, "--time-limit", "60")
    assert compiled and "uncompiled" not in text
    monkeypatch.setattr(quick_start, "MOST_VERTICES", 15)
    text, compiled = first_run(*command, "--json")
    assert compiled and "uncompiled" not in text


def test_a_comparison_is_always_compiled(first_run):
    arguments = "--methods", "leiden", "--exact", "none", "--jobs", "0"
    text, compiled = first_run("compare", SPARSE, *arguments)
    assert compiled and "uncompiled" not in text
