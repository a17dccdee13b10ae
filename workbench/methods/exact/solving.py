"""An exact method as a task: a heuristic's start, the proof, and then any list of optima."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import cast

from workbench.instances.cohesion import Cohesion, check_cohesion, meets
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.result import stopped_status
from workbench.instances.runtime.calls import WorkerPool
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.runtime.trace import stands
from workbench.instances.wording import bound_text
from workbench.methods.exact.choice import chosen_method, with_options
from workbench.methods.exact.side_constraints import (
    constraints_on,
    in_words,
    placed,
    vertices_that_matter,
)
from workbench.methods.exact.sittings import open_sitting, with_sittings
from workbench.methods.exact.starts import Allowed, heuristic_start, provers_start
from workbench.methods.heuristic import check_suits
from workbench.methods.task import Task, no_partition
from workbench.models.prover.all_optima import OptimaList, list_optima
from workbench.models.prover.constraints.constrained import NoPartitionError
from workbench.models.prover.constraints.constraints import SideConstraints
from workbench.models.prover.prove import ProofStanding
from workbench.options import Watch, unwatched
from workbench.options.solving import SolveOptions


def exact_task(
    graph: Graph, objective: Objective, options: SolveOptions, watch: Watch = unwatched
) -> Task:
    """The optimum, or the best partition and a valid bound. `watch` hears how it stands."""
    cohesion = cast(Cohesion | None, options.cohesion)
    check_cohesion(cohesion)
    constraints = constraints_on(graph, options.max_communities, options.together, options.apart)
    whole = objective.on(graph)
    vertices = vertices_that_matter(whole, constraints)
    entry, inner = chosen_method(options, constraints, len(vertices)), constraints.among(vertices)
    check_suits(entry, objective)

    def report(standing: ProofStanding) -> None:
        stands(*standing[:2])
        watch(_in_words(objective, standing))

    method = with_options(entry, options, inner, report)
    if options.certificate:
        method = partial(method, graph=graph, asked=objective)
    elif entry.name == "prover" and inner:
        method = partial(method, names=[graph.names[v] for v in vertices])
    if objective.is_modularity:  # some methods need its graph
        core = objective.on(graph.subgraph(vertices))
    else:
        core = replace(whole.restricted(vertices), constant=whole.constant)

    modules = 2 if entry.name == "bipartition" else options.modules
    allowed = Allowed(graph, vertices, constraints, cohesion, modules)
    known = None if options.start is None else allowed.checked(options.start)

    def work(deadline: Deadline) -> Outcome:
        if entry.name != "prover":
            # Without a warm start, this partition only gives XTP its default number of modules.
            with nullcontext() if options.warm_start else off_the_clock():
                found = heuristic_start(core, deadline)
            if known is not None:
                found = max([known, found] if allowed.admits(found) else [known], key=core.score)
            return solved(partial(method, core, deadline, found), deadline)
        with open_sitting(graph, objective, options, constraints, known) as sitting:
            found = provers_start(core, deadline, sitting.checkpoint)
            prove = partial(method, setup=sitting)
            if options.certificate:  # it speaks of the whole graph
                outcome = prove(whole, deadline, found.lifted(vertices, graph.nodes))
            else:
                outcome = solved(partial(prove, core, deadline, found), deadline, sitting.workers)
            return with_sittings(outcome, sitting.checkpoint)

    def solved(
        solve: Callable[[], Outcome], deadline: Deadline, workers: WorkerPool | None = None
    ) -> Outcome:
        try:
            outcome = solve()
        except NoPartitionError as reason:
            bound = core.trivial_bound() if deadline.cut_short else -math.inf
            return no_partition(bound, str(reason), inner.parts or None)
        if options.lists_optima:
            outcome = _with_optima(outcome, core, inner, options, deadline, watch, workers)
        optima = tuple(map(on_graph, outcome.optima))
        return replace(outcome, partition=on_graph(outcome.partition), optima=optima)

    def on_graph(partition: Partition) -> Partition:
        lifted = placed(partition, vertices, graph.nodes, constraints.parts)
        cohesive = cohesion is None or meets(graph, lifted, cohesion).all()
        if not (cohesive and constraints.met_by(lifted.labels)):
            raise RuntimeError(f"{entry.name} gave a partition that is not allowed")
        return lifted

    finish, scope = with_root_bound(objective), in_words(constraints)
    return Task(entry.name, graph, objective, work, finish, exact=True, constraints=scope)


def with_root_bound(objective: Objective) -> Callable[[Outcome], Outcome]:
    """Turns the `root_bound` of an outcome from a merit into the objective's own direction."""

    def turned(outcome: Outcome) -> Outcome:
        if not isinstance(root := outcome.details.get("root_bound"), float):
            return outcome
        details = {**outcome.details, "root_bound": objective.merit(float(root)) + 0.0}
        return replace(outcome, details=details)

    return turned


def _with_optima(
    outcome: Outcome,
    objective: PairObjective,
    constraints: SideConstraints,
    options: SolveOptions,
    deadline: Deadline,
    watch: Watch,
    workers: WorkerPool | None,
) -> Outcome:
    """Nothing is listed unless the optimum is proven."""
    listing, within = (
        OptimaList([], "time" if deadline.cut_short else "size"),
        options.within or 0.0,
    )
    if objective.proves(outcome.bound, objective.score(outcome.partition)):
        listing = list_optima(
            objective,
            deadline,
            outcome.partition,
            within=within,
            most=options.max_optima,
            constraints=constraints,
            workers=workers,
            watch=lambda count: watch(f"the optimum is proven; {count} listed so far"),
        )
    limit = str(stopped_status()) if listing.limit == "time" else listing.limit
    about = {
        "within": float(within),
        "optima": len(listing.partitions),
        "optima_complete": limit is None,
        "optima_cut_by": limit,
    }
    return replace(
        outcome,
        partition=(listing.partitions or [outcome.partition])[0],
        optima=tuple(listing.partitions),
        details={**outcome.details, **about},
    )


def _in_words(objective: Objective, standing: ProofStanding) -> str:
    value, bound = objective.merit(standing[0]), objective.merit(standing[1])
    text = bound_text(value, bound, objective.definition.maximised)
    return f"{objective.symbol} {value:z.6f}  bound {text}  search nodes {standing[2]}"
