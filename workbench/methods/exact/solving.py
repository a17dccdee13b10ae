"""Which exact method answers a problem, and its run."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.outcome import Outcome
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.threads import limit_threads
from workbench.instances.spelling import spelled
from workbench.methods.catalog import EXACT, any_objective, find_exact
from workbench.methods.catalog.entry import Entry
from workbench.methods.catalog.exact import (
    ANY_CUT,
    CUT_MIP,
    ENUMERATE,
    ENUMERATE_CUTS,
    OWN_MODEL,
    PAIRS,
    XTP,
)
from workbench.methods.exact.huge_weights import solve_finely
from workbench.methods.options import checked_options
from workbench.methods.result import Result
from workbench.methods.task import Task
from workbench.methods.user.functions import function_name
from workbench.methods.warm_up import random_problem, warm_up
from workbench.options import names_of, picked
from workbench.options.solving import ConstraintOptions, SolveOptions

ENUMERATE_UP_TO = 9
"""`auto` enumerates graphs this small: there it is the fastest method as well as the plainest."""
DP_UP_TO = 17
"""Up to here, the DP is quicker than branch and price."""


def solve_problem(problem: Problem, options: SolveOptions) -> Result:
    """The optimum, or at the time limit the best partition and a valid bound."""
    entry = chosen_method(problem, options)
    entry.check_suits(problem.objective)
    check_taken(entry, [*problem.constraints.given(), *options.given()])
    method = partial(entry.function(), **variant_of(entry, options.options))
    if reason := problem.impossible():
        none = Outcome.without_partition(-math.inf, reason, problem.constraints.max_communities)
        return Task(entry.name, problem, lambda _: none, exact=True).run(options.time_limit)
    # A certificate and a user's model have their own judges.
    if problem.objective.linear and not (options.certificate or callable(options.model)):
        method = partial(solve_finely, method)
    solve = partial(method, problem, options)
    with limit_threads(options.threads):
        _warm_up(entry, problem, options)
        return Task(entry.name, problem, solve, exact=True).run(options.time_limit)


def chosen_method(problem: Problem, options: SolveOptions) -> Entry:
    """The method that is named, or for `auto` the one that suits the problem and the options."""
    if callable(options.model):
        return replace(OWN_MODEL, name=function_name(options.model))
    entry = find_exact(options.model, problem.objective.kind)
    if entry is ANY_CUT:
        from workbench.methods.exact.cuts import enumerable

        suits = enumerable(problem) or CUT_MIP.unsuitable(problem.objective)
        return ENUMERATE_CUTS if suits else CUT_MIP
    if entry is any_objective.SUITABLE:
        return _suitable(problem)
    if problem.objective.kind != "pairs" or options.model != "auto" or options.certificate:
        return entry
    given = {*problem.constraints.given(), *options.given(), *options.options}
    if given & {"modules", "cohesion", "solver"}:
        return XTP
    if options.root_only:
        return PAIRS
    tiny = len(problem.core_vertices) <= ENUMERATE_UP_TO and not problem.constraints
    return ENUMERATE if tiny and given.issubset(ENUMERATE.takes) else entry


def _suitable(problem: Problem) -> Entry:
    """For a sum over communities. An exhaustive method keeps to any constraints."""
    exhaustive, columns = any_objective.DP, any_objective.BRANCH_AND_PRICE
    most = DP_UP_TO
    if exhaustive.unsuitable(problem.objective):
        exhaustive, most = any_objective.ENUMERATE, ENUMERATE_UP_TO + 2
    taken = set(problem.constraints.given()).issubset(columns.takes)
    suits = taken and not columns.unsuitable(problem.objective)
    return columns if suits and problem.graph.nodes > most else exhaustive


def _warm_up(entry: Entry, problem: Problem, options: SolveOptions) -> None:
    """For a user's model, ours starts Pyomo and the solver."""
    if callable(options.model):
        entry, problem, options = XTP, random_problem(), replace(options, options={})
    ours = {
        "solver": options.solver,
        "root_only": options.root_only,
        "certificate": bool(options.certificate),
        "all_optima": options.lists_optima,
    }

    def trial(tiny: Problem, choices: Mapping[str, object], deadline: Deadline) -> None:
        own = {key: value for key, value in choices.items() if key not in ours}
        asked = picked(SolveOptions, {**choices, "model": entry.name, "options": own})
        entry.function()(tiny, asked, deadline, **variant_of(entry, own))

    warm_up(entry.address, problem, {**options.options, **ours}, trial)


def check_taken(entry: Entry, given: Iterable[str]) -> None:
    """Refuse an option or a constraint that the method does not take, and say which ones do."""
    for option in given:
        if option not in entry.takes:
            owners = " or ".join(other.name for other in EXACT.values() if option in other.takes)
            name = spelled(**{option: ...})
            if option in names_of(ConstraintOptions) and not owners:
                raise InputError(f"{entry.name} cannot keep to {name}")
            if owners and entry.kind in any_objective.KINDS:
                raise InputError(f"for this objective, {entry.name} does not take {name}")
            if not owners:
                raise unknown_name(f"{entry.name} option", option, entry.takes)
            raise InputError(f"{name} is an option of {owners}, not of {entry.name}")


def variant_of(entry: Entry, own: Mapping[str, object]) -> dict[str, object]:
    """A model's own options as its function takes them. A user's function checks its own."""
    if not own or entry.address == OWN_MODEL.address:
        return {}
    check_taken(entry, own)
    return checked_options(entry.name, entry.function(), own)
