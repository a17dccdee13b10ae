"""What the solvers that we reach through Pyomo call their options, and how far to trust them."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class Dialect(NamedTuple):
    """The defaults are those for a solver that we know nothing about.

    Attributes:
        interfaces: Pyomo's names for it, in the order in which they are tried.
        gap: Its option for the absolute gap; `seconds` and `threads` are alike.
        relative: The share of the objective by which it may stop short of the optimum, whatever
            its `options` say.
        bound: A pattern for its bound in its log, where Pyomo does not read that. `nodes` and
            `infeasible` are alike.
        count_nodes: From the solver's own model, for a Python interface that logs no such count.
    """

    interfaces: tuple[str, ...] = ()
    install: str = "Pyomo knows it, but finds neither its program nor its Python package"
    quadratic: bool = False
    options: Mapping[str, object] = {}
    gap: str | None = None
    seconds: str | None = None
    threads: str | None = None
    relative: float = 1e-4
    bound: str | None = None
    nodes: str | None = None
    infeasible: str | None = None
    count_nodes: Callable[[Any], int] | None = None


DIALECTS = {
    "cbc": Dialect(
        install="on Debian or Ubuntu: apt install coinor-cbc; or conda install coincbc",
        options={"ratioGap": 0, "preprocess": "off", "integerTolerance": 1e-7},
        gap="allowableGap",
        threads="threads",
        relative=0.0,
        bound=r"Lower bound: +(\S+)",
        nodes=r"Enumerated nodes: +(\d+)",
    ),
    "glpk": Dialect(
        install="on Debian or Ubuntu: apt install glpk-utils; or conda install glpk",
        options={"mipgap": 0, "nointopt": "", "nopresol": ""},
        relative=1e-7,
        bound=r">= +([-+]?\d[-+.\de]+)",
        nodes=r"\(\d+; (\d+)\)",
        infeasible=r"HAS NO (PRIMAL|INTEGER) FEASIBLE SOLUTION",
    ),
    "gurobi": Dialect(
        interfaces=("gurobi_direct", "gurobi"),
        install="pip install gurobipy",
        quadratic=True,
        options={"MIPGap": 0, "IntFeasTol": 1e-7, "FeasibilityTol": 1e-7, "DualReductions": 0},
        gap="MIPGapAbs",
        seconds="TimeLimit",
        threads="Threads",
        relative=0.0,
        nodes=r"Explored (\d+) nodes",
    ),
    "cplex": Dialect(
        interfaces=("cplex_direct", "cplex"),
        install="pip install cplex",
        quadratic=True,
        options={"mip_tolerances_mipgap": 0, "mip_tolerances_integrality": 1e-7},
        gap="mip_tolerances_absmipgap",
        seconds="timelimit",
        threads="threads",
        relative=0.0,
        nodes=r"Nodes = (\d+)",
        count_nodes=lambda cplex: cplex.solution.progress.get_num_nodes_processed(),
    ),
}


def dialect_of(name: str) -> Dialect:
    """Another of Pyomo's interfaces to a solver, such as `gurobi_direct`, has the same options."""
    if name in DIALECTS:
        return DIALECTS[name]
    return DIALECTS.get(name.partition("_")[0], Dialect())._replace(interfaces=())
