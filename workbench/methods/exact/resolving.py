"""From the name of an exact method, or a user's model, to a `Method`; and from that to a task."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from workbench.execution.watch import in_worker
from workbench.instances.errors import InputError, unknown_name
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective, pair_objective
from workbench.instances.result import Result
from workbench.instances.runtime.threads import limit_threads
from workbench.methods.catalog import CUT_EXACT, find_exact
from workbench.methods.exact.choice import check_taken, solver_of
from workbench.methods.exact.solving import exact_task
from workbench.methods.method import MODULARITY, Method, names_users_method, resolve_method
from workbench.methods.task import Task
from workbench.methods.user.functions import UserFunction
from workbench.methods.user.programs import Program
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.options import Watch, unwatched
from workbench.options.solving import SolveOptions

HOW_TO_SOLVE = ("solver", "solver_options", "warm_start")
"""Among the options of any formulation these are ours, and do not reach a user's function."""
WHAT_TO_SOLVE = (
    *("modules", "cohesion", "gap", "max_communities"),
    *("certificate", "all_optima", "within", "max_optima"),
)
"""The options of `solve` that a study can give to one of our exact methods."""
NOT_FOR_USERS_MODELS = ("start", "checkpoint", "scheduler")
"""In Python, a user's function that has a keyword of such a name gets it as its own."""


def is_users_model(model: object) -> bool:
    """Whether it is meant as a function, and not as one of our exact methods."""
    return callable(model) or (isinstance(model, str) and names_users_method(model))


def resolve_exact(
    model: str | UserFunction,
    options: Mapping[str, object] | None = None,
    *,
    solver: str | None = None,
    objective: Objective = MODULARITY,
    folder: Path = Path(),
) -> Method:
    """From a name, `file.py:function`, `module:function` or a function.

    Args:
        options: The model's own, those of `solve` that it takes, and `HOW_TO_SOLVE`.
    """
    given = {**(options or {}), **({} if solver is None else {"solver": solver})}
    if objective.is_cut:
        return _cut_method(model, given)
    if is_users_model(model):
        method = replace(resolve_method(model, given, folder=folder), exact=True)
        if method.refinements or isinstance(method.code, Program):
            raise InputError(f"{model}: name a model as file.py:function, with no refinement")
        solver_of(_options_of(method, SolveOptions()))
        return method
    entry = find_exact(str(model))
    method = Method(entry.name, entry.name, given, exact=True)
    asked = _options_of(method, SolveOptions(model=entry.name))
    check_taken(entry, asked)
    if asked.solver or asked.solver_options:
        solver_of(asked)
    return method


def own_options(method: Method) -> dict[str, object]:
    """Those that go to the user's function, or that choose a variant of one of our models."""
    ours = HOW_TO_SOLVE if method.code else (*HOW_TO_SOLVE, *WHAT_TO_SOLVE)
    return {k: v for k, v in method.options.items() if not (method.exact and k in ours)}


def exact_method_task(
    method: Method,
    graph: Graph,
    objective: Objective,
    time_limit: float | None,
    log: bool | None = None,
    checkpoint: Checkpoint | None = None,
) -> Task:
    """A study's run. By default a solver logs in a worker, whose output is kept with the run."""
    has_log = method.code is not None or "log" in find_exact(method.name).takes
    asked = SolveOptions(
        model=method.name,
        time_limit=time_limit,
        checkpoint=checkpoint,
        log=has_log and (in_worker() if log is None else log),
    )
    return _task(method, graph, objective, asked, unwatched)


def solve_graph(graph: Graph, watch: Watch = unwatched, **keywords: Any) -> Result:
    """The run of `solve`. The keywords are the fields of `SolveOptions`."""
    asked = SolveOptions(**keywords)
    objective = pair_objective(asked.objective, asked.resolution)
    if is_users_model(asked.model):
        _check_users_flags(asked)
        modules = {} if asked.modules is None else {"modules": asked.modules}
        method = resolve_exact(asked.model, {**modules, **asked.options}, objective=objective)
    else:
        method = Method(str(asked.model), str(asked.model), asked.options, exact=True)
    task = _task(method, graph, objective, asked, watch)
    with limit_threads(asked.threads):
        return task.run(asked.time_limit)


def _task(
    method: Method, graph: Graph, objective: Objective, asked: SolveOptions, watch: Watch
) -> Task:
    options = _options_of(method, asked)
    if method.code is None:
        return exact_task(graph, objective, options, watch)
    from workbench.methods.exact.users_model import users_model_task

    assert not isinstance(method.code, Program)
    return users_model_task(method.code.load(), graph, objective, options)


def _options_of(method: Method, asked: SolveOptions) -> SolveOptions:
    own = own_options(method)
    ours: dict = {key: value for key, value in method.options.items() if key not in own}
    return replace(asked, options=own, **ours)


def _check_users_flags(asked: SolveOptions) -> None:
    for key in (*WHAT_TO_SOLVE, "together", "apart"):
        value = getattr(asked, key)
        if key not in ("modules", "max_optima") and (value or (key == "within" and value == 0)):
            flag = key.replace("_", "-")
            raise InputError(f"{flag} is not available for your own model; write it into the model")
    for key in NOT_FOR_USERS_MODELS:
        if getattr(asked, key) is not None:
            raise InputError(
                f"{key} is not available for your own model, which a solver runs without the prover"
            )


def _cut_method(model: object, options: Mapping[str, object]) -> Method:
    name = "exact" if model == "auto" else model
    if is_users_model(model) or options:
        raise InputError("your own models, solvers and options cannot be used with a cut objective")
    if name not in ("exact", *CUT_EXACT):
        raise unknown_name("exact cut method", str(name), ["auto", *CUT_EXACT])
    return Method(str(name), str(name), exact=True)
