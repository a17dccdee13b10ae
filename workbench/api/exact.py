"""The optimum of one graph."""

from collections.abc import Callable
from typing import Any

from workbench.api.certificates import certificate_file, write_certificate
from workbench.instances.formats.options import ReadOptions
from workbench.instances.load import load
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.methods.exact.solving import solve_problem
from workbench.methods.method import model_named, with_constraints
from workbench.methods.result import Result
from workbench.methods.user.objectives import resolve_objective
from workbench.options import Watch, picked, takes, unwatched
from workbench.options.solving import ConstraintOptions, PairOptions, SolveOptions


@takes(PairOptions, ConstraintOptions, SolveOptions, ReadOptions, others="options")
def solve(
    graph: Any,
    model: str | Callable[..., Any] = "auto",
    *,
    watch: Watch = unwatched,
    **keywords: Any,
) -> Result:
    """Find an optimal partition, and prove that it is optimal.

    At the time limit or Ctrl-C, the result has the best partition so far and a valid bound.

    Args:
        model: `auto`, an exact method that `workbench methods` lists, or a function that builds
            your own Pyomo model, which may be named as `"file.py:function"`.
        keywords: Any keyword that is not the workbench's is an option of the model.

    >>> best = solve("karate")
    >>> print(f"{best.q:.6f} {best.status} {len(best.communities)}")
    0.419790 optimal 4
    """
    objective = resolve_objective(**vars(picked(PairOptions, keywords)))
    options = picked(SolveOptions, {**keywords, "model": model_named(model), "watch": watch})
    loaded = load(graph, objective=objective, **vars(picked(ReadOptions, keywords)))
    problem = with_constraints(Problem(loaded, objective), keywords)
    file = certificate_file(problem, options)
    with graceful_interrupt():
        result = solve_problem(problem, options)
        if file is not None:
            write_certificate(result, file)
    return result
