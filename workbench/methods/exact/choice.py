"""Which exact method answers a request, and with which arguments."""

from collections.abc import Callable
from functools import partial

from workbench.heuristics.local_search.memetic import improve
from workbench.instances.errors import InputError, unknown_name
from workbench.instances.graph import Graph
from workbench.instances.outcome import Outcome
from workbench.instances.runtime.threads import thread_limit
from workbench.methods.catalog import EXACT, Entry, find_exact
from workbench.methods.options import checked_options
from workbench.models.mip.solvers.backend import Solver
from workbench.models.mip.solvers.choice import find_backend
from workbench.models.prover.constraints.constrained import prove_constrained
from workbench.models.prover.constraints.constraints import SideConstraints
from workbench.models.prover.prove import ProofStanding
from workbench.options.solving import SolveOptions

ENUMERATE_UP_TO = 9
"""`auto` enumerates graphs this small: there it is the fastest method as well as the plainest."""


def chosen_method(options: SolveOptions, constraints: SideConstraints, vertices: int) -> Entry:
    """The method that is named, or for `auto` one that suits. It must take every option."""
    name, given = str(options.model), _given(options, constraints)
    if options.certificate and (options.lists_optima or constraints):
        other = "a list of optima" if options.lists_optima else "constraints"
        raise InputError(f"a certificate covers only the optimum itself, not {other}")
    if name == "auto" and {"modules", "cohesion", "solver"} & {*given} and not options.certificate:
        name = "xtp"
    elif name == "auto" and vertices <= ENUMERATE_UP_TO and {*given} <= {"all_optima"}:
        name = "enumerate"
    chosen = find_exact(name)
    check_taken(chosen, options, constraints)
    return chosen


def check_taken(
    entry: Entry, options: SolveOptions, constraints: SideConstraints | None = None
) -> dict[str, object]:
    """Refuse an option that the method does not take, and give those that choose its variant."""
    for option in _given(options, constraints or SideConstraints(options.max_communities or 0)):
        if option not in entry.takes:
            owners = " or ".join(other.name for other in EXACT.values() if option in other.takes)
            if not owners:
                raise unknown_name(f"{entry.name} option", option, entry.takes)
            flag = option.replace("_", "-")
            raise InputError(f"{flag} is an option of {owners}, not of {entry.name}")
    return checked_options(entry.name, entry.function(), options.options) if options.options else {}


def solver_of(options: SolveOptions) -> Solver:
    """The solver that is asked for, imported and ready."""
    threads = options.threads or thread_limit()
    name = str(options.solver or "highs")
    solver = Solver(name, options.solver_options, options.log, threads, options.warm_start)
    find_backend(solver)
    return solver


def with_options(
    entry: Entry,
    options: SolveOptions,
    constraints: SideConstraints,
    watch: Callable[[ProofStanding], None] | None,
) -> Callable[..., Outcome]:
    """A function of an objective, a deadline and a start; imported and ready."""
    function = entry.function()
    if entry.name == "prover":
        if options.certificate:
            from workbench.models.certificates.writing import prove_with_certificate

            function = prove_with_certificate
        elif constraints:
            function = partial(prove_constrained, constraints=constraints)
        return partial(function, improve=improve, watch=watch, gap=options.gap)
    if "solver" in entry.takes:
        function = partial(function, solver=solver_of(options), **check_taken(entry, options))
    if entry.name == "xtp":
        caps = [cap for cap in (options.modules, options.max_communities) if cap is not None]
        return partial(function, modules=min(caps, default=None), cohesion=options.cohesion)
    return function


def impractical(entry: Entry, graph: Graph) -> str | None:
    """Why `compare` leaves this method out on this graph, if it does."""
    if (vertices := len(graph.linked_vertices())) > entry.most_vertices:
        return f"{vertices} vertices; practical up to {entry.most_vertices}"
    if graph.edges > entry.most_edges:
        return f"{graph.edges} edges; practical up to {entry.most_edges}"
    return None


def _given(options: SolveOptions, constraints: SideConstraints) -> list[str]:
    """The options that were given, among those that not every method takes."""
    given = {
        "certificate": options.certificate,
        "modules": options.modules is not None,
        "cohesion": options.cohesion is not None,
        "solver": options.solver is not None,
        "solver_options": options.solver_options,
        "log": options.log,
        "warm_start": not options.warm_start,
        "gap": options.gap,
        "max_communities": constraints.parts,
        "together": constraints.together,
        "apart": constraints.apart,
        "all_optima": options.lists_optima,
        "checkpoint": options.checkpoint is not None,
        "scheduler": options.scheduler is not None,
    }
    return [option for option, value in given.items() if value] + list(options.options)
