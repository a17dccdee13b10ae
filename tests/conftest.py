import uuid

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_cache_of_optima(tmp_path_factory, monkeypatch):
    """No test reads or adds to the user's cache, or sees another test's."""
    place = tmp_path_factory.getbasetemp() / f"optima-{uuid.uuid4().hex}"
    monkeypatch.setenv("WORKBENCH_CACHE", str(place))
