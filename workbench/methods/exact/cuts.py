"""Enumeration of cuts as an exact method, and the partition from which exact cut methods start."""

import numpy as np

from workbench.heuristics.cuts.graclus import graclus
from workbench.heuristics.cuts.multilevel import multilevel
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.exact.core import START_SHARE
from workbench.models.exhaustive import cut_enumeration
from workbench.options.solving import SolveOptions

PRACTICAL_PARTITIONS = 2 * 10**7
"""A few seconds of enumeration, if it has to look at every one."""


def enumerate_cuts(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Walk through the partitions into the objective's number of parts."""
    objective = cut_of(problem)
    cut_enumeration.check_size(objective)
    return cut_enumeration.solve(objective, deadline, first_cut(objective, deadline))


def cut_of(problem: Problem) -> CutObjective:
    """Its scorer, for a method that takes only cuts."""
    assert isinstance(problem.scorer, CutObjective)
    return problem.scorer


def first_cut(objective: CutObjective, deadline: Deadline) -> Partition:
    """The best of a few tries of the heuristic that is made for this objective."""
    heuristic = multilevel if objective.cut.balanced else graclus
    rng, share = np.random.default_rng(0), deadline.share(START_SHARE)
    return heuristic(objective, rng, share, tries=4).partition


def enumerable(problem: Problem) -> bool:
    """Whether a look at every partition takes only seconds."""
    return cut_enumeration.count_partitions(cut_of(problem)) <= PRACTICAL_PARTITIONS


def too_many_partitions(problem: Problem) -> str | None:
    """With few parts of a sparse graph the walk turns back early, except where it maximises."""
    graph, objective = problem.graph, cut_of(problem)
    sparse = objective.parts <= 3 and graph.edges <= 3 * graph.nodes
    prunes = sparse and not objective.cut.maximised
    most = cut_enumeration.MOST_PARTITIONS if prunes else PRACTICAL_PARTITIONS
    if cut_enumeration.count_partitions(objective) > most:
        return f"{graph.nodes} vertices in {objective.parts} parts; too many partitions"
    return None
