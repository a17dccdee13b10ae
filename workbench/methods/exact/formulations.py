"""The built-in Pyomo models, as exact methods. Each refuses a size before it does any work."""

from dataclasses import replace

from workbench.instances.constraints import UNCONSTRAINED
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.runtime.threads import thread_limit
from workbench.instances.runtime.trace import recording
from workbench.methods.exact import prover
from workbench.methods.exact.core import START_SHARE, best_start, completed
from workbench.models.formulations.variants import Edges, Rows, Square, Symmetry, XtpSymmetry
from workbench.models.incumbent import Conditions
from workbench.models.mip.drivers import bipartition as bipartition_driver
from workbench.models.mip.drivers import cuts as cut_driver
from workbench.models.mip.drivers import pairs as pair_driver
from workbench.models.mip.drivers import xtp as xtp_driver
from workbench.models.mip.solvers.backend import Solver
from workbench.models.mip.solvers.choice import find_backend
from workbench.options.solving import SolveOptions


def xtp(
    problem: Problem,
    options: SolveOptions,
    deadline: Deadline,
    *,
    symmetry: XtpSymmetry = "full",
    square: Square | None = None,
) -> Outcome:
    """The best partition into at most as many communities as the model has modules."""
    objective, solver, constraints = _modularity(problem), solver_of(options), problem.constraints
    modules = min(filter(None, (options.modules, constraints.max_communities)), default=None)
    xtp_driver.check_size(objective.graph, 1, constraints.cohesion)
    only_cohesion = constraints.given() == ["cohesion"] and not (options.given() or options.options)
    if options.model == "auto" and only_cohesion and (best := _cohesive_optimum(problem, deadline)):
        return best
    start = best_start(problem, options, deadline, options.modules)
    outcome = xtp_driver.solve_xtp(
        objective,
        deadline,
        start,
        modules,
        constraints.cohesion,
        solver,
        symmetry=symmetry,
        square=square,
        conditions=Conditions.of(problem),
    )
    return completed(outcome, problem, options, deadline)


def bipartition(
    problem: Problem,
    options: SolveOptions,
    deadline: Deadline,
    *,
    edges: Edges = "cut",
    symmetry: Symmetry = "full",
    square: Square | None = None,
) -> Outcome:
    """The best partition into at most two communities."""
    objective, solver = _modularity(problem), solver_of(options)
    graph = objective.graph
    bipartition_driver.check_size(graph.title, graph.nodes, graph.edges - graph.loops)
    start = best_start(problem, options, deadline, modules=2)
    outcome = bipartition_driver.solve_bipartition(
        objective, deadline, start, solver, edges=edges, symmetry=symmetry, square=square
    )
    return completed(outcome, problem, options, deadline)


def pairs(
    problem: Problem, options: SolveOptions, deadline: Deadline, *, rows: Rows | None = None
) -> Outcome:
    """The optimum, by a variable for each pair of vertices."""
    solver = solver_of(options)
    pair_driver.check_size(problem.core, solver, rows, bool(problem.core_constraints))
    start = Partition([]) if options.root_only else best_start(problem, options, deadline)
    outcome = pair_driver.solve_pairs(
        problem.core, deadline, start, solver, rows=rows, conditions=Conditions.of(problem)
    )
    return completed(outcome, problem, options, deadline)


def edge_cut(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """The least edge cut at the objective's sizes."""
    with off_the_clock():
        from workbench.methods.exact.cuts import cut_of, first_cut

    objective = cut_of(problem)
    cut_driver.check_size(objective)
    return cut_driver.solve(objective, deadline, first_cut(objective, deadline))


def solver_of(options: SolveOptions) -> Solver:
    """The solver that is asked for, imported and ready."""
    threads = options.threads or thread_limit()
    name = str(options.solver or "highs")
    warm = options.warm_start and not options.root_only
    solver = Solver(name, options.solver_options, options.log, threads, warm, options.root_only)
    with off_the_clock():
        find_backend(solver)
    return solver


def _cohesive_optimum(problem: Problem, deadline: Deadline) -> Outcome | None:
    """The prover's unconstrained optimum, if it happens to be cohesive. It takes far less time."""
    free, share = replace(problem, constraints=UNCONSTRAINED), deadline.share(START_SHARE)
    with recording(free.pairs.score, None):  # its partitions are no steps towards ours
        best = prover.solve(free, SolveOptions(), share)
    proven = free.pairs.proves(best.bound, free.pairs.score(best.partition))
    return best if proven and not problem.fault(best.partition) else None


def _modularity(problem: Problem) -> Modularity:
    assert isinstance(problem.core, Modularity)
    return problem.core
