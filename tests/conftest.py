import gc
import os
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pooch
import pytest
from hypothesis import HealthCheck, settings

from workbench.instances.catalog import download

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val):
    """The bytes of an archive hold the time, and every test process must find the same names."""
    return "bytes" if isinstance(val, bytes) else None


def pytest_collection_finish():
    """Or each search for garbage would visit all the libraries and tests again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def own_caches(tmp_path_factory, monkeypatch):
    """No test reads or adds to the user's optima and downloads, or sees another test's."""
    place = tmp_path_factory.getbasetemp() / f"cache-{uuid.uuid4().hex}"
    monkeypatch.setenv("WORKBENCH_CACHE", str(place))
    monkeypatch.setattr(pooch, "os_cache", lambda _: place / "downloads")


@pytest.fixture(autouse=True)
def catalog_only_if_marked(request, monkeypatch):
    """Only a test marked `catalog` sees WORKBENCH_DATA. It is skipped if a file is not there."""
    if not request.node.get_closest_marker("catalog"):
        monkeypatch.delenv("WORKBENCH_DATA", raising=False)
    elif not os.environ.get("WORKBENCH_DATA"):
        pytest.skip("set WORKBENCH_DATA to the folders that hold the catalog's files")
    else:
        monkeypatch.setattr(
            download, "_from_cache", lambda name, _: pytest.skip(f"WORKBENCH_DATA lacks {name}")
        )


@pytest.fixture(scope="session", autouse=True)
def refusing_proxy():
    """A proxy on loopback that passes nothing on, and notes in `asked` what it was asked for."""

    class Refusal(BaseHTTPRequestHandler):
        def refuse(self):
            self.server.asked.append(self.path)
            self.send_error(403)

        do_CONNECT = do_GET = do_HEAD = do_POST = refuse

        def log_message(self, *_):
            pass

    proxy = ThreadingHTTPServer(("127.0.0.1", 0), Refusal)
    proxy.asked = []
    with proxy, pytest.MonkeyPatch.context() as patch:
        for name in ("http_proxy", "https_proxy"):
            patch.setenv(name, f"http://127.0.0.1:{proxy.server_port}")
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield proxy
        proxy.shutdown()


@pytest.fixture(autouse=True)
def no_download(refusing_proxy):
    """A download fails the test, even in a child process, and even if its error is caught."""
    yield
    asked, refusing_proxy.asked = refusing_proxy.asked, []
    assert not asked, f"the test tried to download from {asked}; use a built-in graph, or mark it"


class Everything(set):
    def __contains__(self, _):
        return True


@pytest.fixture(autouse=True)
def no_warm_up(monkeypatch):
    """A test that watches a method's calls must see the same ones, whichever test ran before it."""
    monkeypatch.setattr("workbench.methods.warm_up._warm", Everything())
