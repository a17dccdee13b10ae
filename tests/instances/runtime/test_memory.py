import operator
from types import SimpleNamespace

import pytest

from workbench.execution.pools import open_pool
from workbench.instances.runtime import memory
from workbench.instances.runtime.calls import Call

resource = pytest.importorskip("resource")


@pytest.mark.parametrize(
    ("membership", "files", "ulimit", "gigabytes"),
    [
        ("0::/job/step", {"job/step/memory.max": "max"}, None, 40),
        ("0::/job/step", {"job/memory.max": 10**10, "job/step/memory.max": "max"}, None, 4),
        ("0::/outside/the/container", {"memory.max": 5 * 10**9}, None, 2),
        ("2:cpu:/\n4:memory:/job", {"memory/job/memory.limit_in_bytes": 10**10}, None, 4),
        ("0::/", {}, 10**10, 8),
    ],
)
def test_two_workers_share_what_is_granted(
    tmp_path, monkeypatch, membership, files, ulimit, gigabytes
):
    for name, content in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.setattr(memory.psutil, "virtual_memory", lambda: SimpleNamespace(total=10**11))
    monkeypatch.setattr(resource, "getrlimit", lambda _: (ulimit or resource.RLIM_INFINITY, 0))
    assert memory.memory_share(2) == pytest.approx(gigabytes)


def test_a_worker_knows_its_limit():
    with open_pool(1, None, 1, 0.75) as pool:
        ((_, reply),) = pool.replies([Call(operator.call, memory.own_memory)])
    assert reply.value == 0.75
