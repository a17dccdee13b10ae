"""The method under test."""

from dataclasses import replace

from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.problem import Problem
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.methods.user.calling import accepted_keywords, check_options
from workbench.methods.user.programs import Program


class Subject:
    """Runs the method in this process, where a debugger and a coverage tool can follow it."""

    def __init__(self, method: Method, objective: Objective) -> None:
        self._method, self.label, self.objective = method, method.label, objective
        if method.entry:
            method.entry.check_suits(objective)
        self._seed_keywords: list[str] = []
        if method.code is None or isinstance(method.code, Program):
            self.takes_seed = method.code is None or "seed" in method.code.placeholders
            return
        function = method.code.load()
        check_options(function, method.options)
        self._seed_keywords = [
            key for key in accepted_keywords(function, {"seed": 0}) if key not in method.options
        ]
        self.takes_seed = bool(self._seed_keywords)

    def run(self, graph: Graph, seed: int = 0, disturbance: int = 0) -> Result:
        """One run. A fault of the method is an InputError.

        The harness seeds the global generators with the run's seed, which would hide that a
        function draws from them and not from the seed that it takes. So for such a function they
        get another value for each `disturbance`.
        """
        problem = Problem(graph, self.objective)
        if not self._seed_keywords:
            return run_method(self._method, problem, seed=seed)
        options = {**dict.fromkeys(self._seed_keywords, seed), **self._method.options}
        method = replace(self._method, options=options)
        # Refinements draw from the harness's seed, so with them it has to stay as it is.
        shift = 0 if method.refinements else 1000 * disturbance
        return run_method(method, problem, seed=seed + shift)
