import pytest

from workbench.instances.spelling import as_flags, spelling


@pytest.fixture(autouse=True)
def wording():
    """Messages as they are written, with flags. formats/test_advice.py tests Python's wording."""
    with spelling(as_flags):
        yield
