"""Take a Pyomo model, add to it, and solve it."""

from collections.abc import Mapping
from typing import Any

from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_pair_objective
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.methods.exact.pyomo_models import model_of, solve_pyomo
from workbench.methods.method import with_constraints
from workbench.methods.result import Result
from workbench.methods.user.objectives import loaded_objective
from workbench.models.mip.exported.whole_graph import pin_edges
from workbench.options import names_of
from workbench.options.solving import LinkOptions, SolveOptions


def pyomo_model(
    graph: Any,
    model: str = "xtp",
    *,
    resolution: float = 1.0,
    coupling: float | None = None,
    ordered: bool = False,
    modules: int | None = None,
    linearised: bool = False,
    objective: str = "modularity",
    pinned: bool = True,
    **keywords: Any,
) -> Any:
    """Build one of the built-in formulations as a Pyomo `ConcreteModel`, for you to add to.

    The model's objective is `model.Q`. The dictionary `model.vertex` gives, for each vertex name,
    the number that indexes its variables.

    Args:
        model: `xtp`, `bipartition` or `pairs`.
        modules: The most communities that `xtp` may use. The default is that of `solve`.
        linearised: Rewrite the squares exactly, for a solver that takes only linear models.
        objective: What is optimised. Only `pairs` takes objectives other than modularity.
        pinned: Add the constraints `model.pinned`, which make each edge's variable agree with the
            communities of its ends, whatever you add. Reported model sizes leave them out.
        keywords: The model's own options: `symmetry`, `edges`, `square` or `rows`. For `xtp` and
            `pairs`, also the constraints of `solve` but `cohesion`, which become `model.limits`.
    """
    aim = find_pair_objective(loaded_objective(objective), resolution, coupling, ordered)
    limits = {key: keywords.pop(key) for key in names_of(LinkOptions) & keywords.keys()}
    problem = with_constraints(Problem(load(graph, objective=aim), aim), limits)
    built = model_of(problem, model, modules, linearised, keywords)
    if pinned:
        pin_edges(built)
    return built


def solve_model(
    model: Any,
    solver: str = "highs",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    solver_options: Mapping[str, object] | None = None,
    log: bool = False,
) -> Result:
    """Solve a model from `pyomo_model`, with any variables and constraints that you added.

    The bound holds only for what the model allows, so the status is never `optimal`. The model's
    variables are left holding the solution, which has been checked against the model.

    Args:
        model: The Pyomo model.
        solver: `highs`, `scip`, `cbc`, `glpk`, `gurobi`, `cplex` or another solver that Pyomo
            knows.
        solver_options: The solver's own options, such as `{"presolve": "on"}`.
        log: Print the solver's log on standard error.

    >>> model = pyomo_model("cycle:nodes=6", "pairs")
    >>> model.x[0, 3].fix(1)
    >>> best = solve_model(model)
    >>> print(f"{best.q:.6f} {best.status}")
    0.111111 optimal_constrained
    """
    options = SolveOptions(
        solver=solver,
        time_limit=time_limit,
        threads=threads,
        solver_options=solver_options or {},
        log=log,
    )
    with graceful_interrupt():
        return solve_pyomo(model, options)
