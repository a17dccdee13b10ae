"""Records of studies, built by hand."""

from dataclasses import replace

import numpy as np

from workbench.instances.dendrogram import Dendrogram
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.trace import Step
from workbench.instances.status import Status
from workbench.methods.result import Result
from workbench.study.runs import Instance, MethodNote, Record, Run

Q = MODULARITY
TRIANGLES = Graph.from_edges("abcdef", [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5])
HALVES, LOPSIDED, WHOLE = [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 1, 1], [0] * 6  # Q = 5/14, 6/49, 0
TREE = Dendrogram(np.arange(6), np.array([[0, 1], [4, 5], [3, 7], [2, 8], [6, 9]]))


def run(method, labels, status="done", bound=None, seed=None, graph=TRIANGLES, aim=Q, **extra):
    """A run with this partition. It is exact if it has a bound, which a proof implies."""
    partition, status = Partition(labels), Status(status)
    result = Result.of(
        method, Problem(graph, aim), partition, status=status, **{"seconds": 0.25, **extra}
    )
    result = replace(
        result, bound=(bound := result.value if status.startswith("optimal") else bound)
    )
    return Run(method, bound is not None, seed, status, result, details=result.details)


def failure(method, seed=None, reason="it broke", output=""):
    return Run(method, False, seed, Status.FAILED, reason=reason, output=output)


def instance(*runs, name="two", graph=TRIANGLES, aim=Q, **extra):
    return Instance(name, Problem(graph, aim), runs, **extra)


def record(*instances, **extra):
    return Record("A study", instances, **extra)


def scored(name, optimum=0.5, bound=None, aim=Q, **values):
    """An instance whose methods claim these values, a list of seeds each; None is a failure."""
    one = run("", HALVES, aim=aim)

    def claim(method, value, status=Status.DONE, bound=None, seed=None):
        result = replace(one.result, method=method, value=value, status=status, bound=bound)
        return Run(method, bound is not None, seed, status, result)

    runs = [claim("dp", optimum, Status.OPTIMAL, optimum)]
    if bound is not None:
        runs = [claim("dp", optimum, Status.TIME_LIMIT, bound)]
    for method, seeds in values.items():
        for seed, value in enumerate(seeds):
            runs.append(failure(method, seed) if value is None else claim(method, value, seed=seed))
    return instance(*runs, name=name, aim=aim)


def claiming(method, *steps, seed=None, status="done", seconds=None, limit=None, **extra):
    """A run that claims these steps of (seconds, Q) or (seconds, Q, bound), and ends there."""
    steps = tuple(Step(*step) for step in steps)
    last = steps[-1]
    made = run(method, HALVES, status, last.bound, seed, seconds=seconds or last.seconds, **extra)
    result = replace(
        made.result, value=last.value, bound=last.bound, steps=steps if steps[1:] else ()
    )
    return replace(made, result=result, time_limit=limit)


def grid_study(instances, methods, name="g{}".format, **extra):
    """The k-th method misses on every (k + 2)-th graph and takes k + 1 seconds.

    The last graph is unproven, and there the last method fails.
    """
    graph, members = replace(TRIANGLES, attributes={"planted": HALVES}, reading="by hand"), []
    for g in range(instances):
        last = g == instances - 1
        runs = [run("dp", HALVES, *(("time_limit", 0.5) if last else ("optimal",)))]
        for k, method in enumerate(methods):
            labels = HALVES if g % (k + 2) else (LOPSIDED, WHOLE)[g % 3 == 1]
            runs.append(run(method, labels, seed=0, seconds=k + 1.0))
        if last:
            runs[-1] = failure(methods[-1], 0, output="Traceback\n  <b>line 3</b>\x1b[2J")
        made = {"family": "planted", "parameters": {"mixing": g % 4 / 10, "seed": g}}
        members.append(instance(*runs, name=name(g), graph=graph, **made))
    notes = tuple(MethodNote(method, "built-in", "cnm+kl") for method in methods)
    return record(*members, methods=notes, **extra)


SKIPPED = Run("xtp", True, None, Status.SKIPPED, reason="far too many edges")
FAILED = failure("mine")
PROVEN = instance(run("dp", HALVES, "optimal"), SKIPPED, run("cnm", LOPSIDED, dendrogram=TREE))
OPEN = instance(run("pairs", HALVES, "time_limit", 0.5), run("girvan-newman", LOPSIDED))
CONFLICT = instance(run("dp", LOPSIDED, "optimal"), run("cnm", HALVES))
