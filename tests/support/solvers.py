"""The solvers that the tests run on. One that is not installed is skipped."""

from importlib.util import find_spec
from shutil import which

import pytest

FOUND = {
    "highs": True,
    "scip": find_spec("pyscipopt"),
    "cbc": which("cbc"),
    "glpk": which("glpsol"),
}


def needs(solver):
    found = FOUND[solver] if solver in FOUND else find_spec(solver)
    return pytest.mark.skipif(not found, reason=f"{solver} is not installed")


each_solver = pytest.mark.parametrize(
    "solver", [pytest.param(name, marks=needs(name)) for name in FOUND]
)
