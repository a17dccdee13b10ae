"""Making the user's function or program ready to run."""

from workbench.instances.outcome import Outcome
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.method import Method
from workbench.methods.task import Task
from workbench.methods.user.calling import accepted_keywords, call_function, takes_any
from workbench.methods.user.programs import Program
from workbench.options import names_of
from workbench.options.solving import LinkOptions


def offered(problem: Problem, seed: int | None, limit: float | None) -> dict[str, object]:
    """What a user's function or program may ask for by name."""
    objective = problem.objective
    about = {"objective": objective.name, "resolution": objective.resolution}
    unset = dict.fromkeys(names_of(LinkOptions))
    constraints = unset | problem.constraints.keywords(problem.graph)
    return {"seed": seed, "time_limit": limit, **about, **objective.parameters, **constraints}


def users_task(method: Method, problem: Problem, seed: int | None, limit: float | None) -> Task:
    """A method that asks for the time limit has it in its details: its answer may depend on it."""
    code, graph, on_offer = method.code, problem.graph, offered(problem, seed, limit)
    assert code is not None
    if not isinstance(code, Program):
        del on_offer["objective"]  # many a library's function has a parameter of its own so named
    name = method.label if isinstance(code, Program) else code.name

    def work(deadline: Deadline) -> Outcome:
        if isinstance(code, Program):
            asked = set(code.placeholders)
            partition, seconds = code.run(graph, on_offer, method.options, deadline)
        else:
            function = code.load()
            asked = set(accepted_keywords(function, on_offer))
            # The constraints also reach a function that takes any keyword.
            limits = problem.constraints.keywords(graph) if takes_any(function) else {}
            partition, seconds = call_function(
                function, graph, on_offer, {**limits, **method.options}
            )
        details = {"time_limit": limit} if "time_limit" in asked else {}
        return Outcome(partition, details=details, seconds=seconds)

    return Task(name, problem, work)
