"""What a study asks for, and the runs that this comes to."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from workbench.instances.errors import InputError, check_choice, check_whole, unknown_name
from workbench.instances.generators.registry import parse_spec
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.methods import cuts as cutting
from workbench.methods import heuristic
from workbench.methods.catalog import CUT_EXACT, EXACT, HEURISTICS
from workbench.methods.catalog.exact import COMPARED
from workbench.methods.exact.choice import impractical
from workbench.methods.exact.resolving import resolve_exact
from workbench.methods.method import MODULARITY, Method
from workbench.methods.names import unique_names
from workbench.methods.user.functions import UserFunction
from workbench.options.studies import ObjectiveOptions, StudyOptions
from workbench.study.published import published_optimum_of
from workbench.study.runs import Instance, MethodNote

DEFAULT_METHODS = ("chl", "cnm", "spectral-kl", "girvan-newman")
DEFAULT_FOR_PAIRS = ("cnm", "louvain", "leiden", "combo", "memetic")


@dataclass(frozen=True)
class Study(StudyOptions):
    """Every graph under every objective, with every method and seed.

    Attributes:
        objectives: They differ in their resolution alone.
        exact: None for each exact method that is practical, with the others listed as skipped.
        seeds: Those of the heuristics; None stands for a run without one.
        partitions: Partitions of the only graph that were made elsewhere, by name.
        tuning: More graphs, on which each method's best options are chosen.
        baseline: The label of the method that the reports test against each other one.
    """

    graphs: Sequence[Graph]
    methods: Sequence[Method] = ()
    objectives: Sequence[Objective] = (MODULARITY,)
    exact: Sequence[str | UserFunction | Method] | None = None
    seeds: Sequence[int | None] = (None,)
    partitions: Mapping[str, Partition] = field(default_factory=dict)
    tuning: Sequence[Graph] = ()
    baseline: str | None = None
    title: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.certificates or self.optima) and self.objectives[0].is_cut:
            raise InputError(
                "certificates and lists of optima are not available for the cut objectives"
            )
        if self.truth is not None and not any(self.truth in g.attributes for g in self.graphs):
            known = dict.fromkeys(key for graph in self.graphs for key in graph.attributes)
            raise unknown_name("vertex attribute", self.truth, known)
        if shared := {g.fingerprint for g in self.tuning} & {g.fingerprint for g in self.graphs}:
            title = next(graph.title for graph in self.graphs if graph.fingerprint in shared)
            raise InputError(f"{title} is both an instance and a tuning instance")
        if self.partitions and len(self.graphs) + len(self.tuning) != 1:
            raise InputError(f"a given partition needs exactly one graph, not {len(self.graphs)}")
        if not self.graphs or not (self.methods or self.partitions or _exact_methods(self)):
            raise InputError("nothing to compare: name a graph, and a heuristic or an exact method")

    @property
    def settings(self) -> dict[str, object]:
        """What the reports say of it."""
        first = self.objectives[0]
        if not first.is_cut:
            aim: dict[str, object] = {"resolutions": [one.resolution for one in self.objectives]}
        else:
            aim = {"parts": first.parts, "imbalance": first.imbalance}
        limits = {"time_limit": self.time_limit, "memory_limit": self.memory_limit}
        seeds = [seed for seed in self.seeds if seed is not None]
        named = {key: name for key in ("baseline", "truth") if (name := getattr(self, key))}
        return {"objective": first.name, **aim, "seeds": seeds, **limits, **named}


class Job(NamedTuple):
    """One row of the results. Jobs with the same `key` have the same answer.

    Attributes:
        method: None for a partition made elsewhere, which is `given`.
        skipped: Why it is not to be run, if it is not.
    """

    instance: int
    label: str
    method: Method | None
    seed: int | None
    key: str
    skipped: str = ""
    given: Partition | None = None
    time_limit: float | None = None


class Plan(NamedTuple):
    """The instances, as yet without runs, and the jobs in the order of the results."""

    instances: list[Instance]
    methods: list[MethodNote]
    jobs: list[Job]


def first_seeds(count: int | None) -> Sequence[int | None]:
    """The seeds 0 to `count - 1`; without a count, one run with no seed."""
    if count is None:
        return (None,)
    check_whole("seeds", count, 1)
    return range(count)


def objective_named(options: ObjectiveOptions) -> Objective:
    """A cut has two parts unless more are asked for."""
    name, resolution, parts = options.objective, options.resolution, options.parts
    is_cut = name in OBJECTIVES and OBJECTIVES[name].pairs is None
    if is_cut and resolution != 1:
        raise InputError(f"the cut objective {name} has no resolution")
    return Objective(name, resolution, 2 if parts is None and is_cut else parts, options.imbalance)


def default_methods(objective: Objective) -> Sequence[str]:
    """The heuristics of a study that names none."""
    if objective.is_cut:
        return cutting.default_methods(objective)
    if objective.is_modularity:
        return DEFAULT_METHODS
    return (*DEFAULT_FOR_PAIRS, "tabu") if objective.definition.negative else DEFAULT_FOR_PAIRS


def make_plan(study: Study) -> Plan:
    """Cross everything."""
    limits = study.time_limits
    methods = _labelled([*_exact_methods(study), *_under_each(study.methods, limits)])
    labels = unique_names(list(study.partitions), reserved=[method.label for method in methods])
    given = dict(zip(labels, study.partitions.values(), strict=True))
    instances, jobs = list(_instances(study)), []
    for number, instance in enumerate(instances):
        aim = instance.objective  # as floats, or 1 and 1.0 would be different problems
        numbers = float(aim.resolution), aim.parts and (int(aim.parts), float(aim.imbalance))
        problem = instance.graph.fingerprint, aim.name, numbers
        for method in methods:
            reason = _reason_to_skip(method, instance, unasked=study.exact is None)
            for seed in (None,) if method.exact else study.seeds:
                key, limit = _key(*problem, method.identity, seed), method.time_limit
                limit = limits[-1] if limit is None else limit
                jobs.append(Job(number, method.label, method, seed, key, reason, None, limit))
        for label, partition in given.items():
            instance.objective.score(instance.graph, partition)  # refuses one of another length
            instance.objective.check_partition(partition)
            key = _key(*problem, partition.labels.tolist())
            jobs.append(Job(number, label, None, None, key, given=partition))
    notes = [method.note for method in methods] + [MethodNote(n, "given", n) for n in given]
    check_baseline(study.baseline, notes, tuned=bool(study.tuning))
    return Plan(instances, notes, jobs)


def check_baseline(baseline: str | None, notes: Sequence[MethodNote], tuned: bool) -> None:
    """Refuse a baseline that is not one heuristic. Tuning makes one of a method's variants."""
    labels = [note.label for note in notes if note.kind != "exact"]
    if baseline is None or baseline in labels:
        return
    heuristics = [note for note in notes if note.kind != "exact" and note.base]
    variants = [note.label for note in heuristics if note.base == baseline]
    if len(variants) > 1 and not tuned:
        raise InputError(
            f"the baseline {baseline!r} has several settings; list `tuning` instances to choose "
            f"one on, or name one of {', '.join(variants)}"
        )
    bases = dict.fromkeys(note.base for note in heuristics)
    if limits := [base for base in bases if base.startswith(f"{baseline}[time_limit=")]:
        raise InputError(
            f"the baseline {baseline!r} has several time limits; name one of {', '.join(limits)}"
        )
    check_choice("baseline", baseline, {**dict.fromkeys(labels), **bases})


def _under_each(methods: Sequence[Method], limits: Sequence[float | None]) -> Sequence[Method]:
    if len(limits) == 1:
        return methods
    return [method.under(limit) for method in methods for limit in limits if limit is not None]


def _instances(study: Study) -> Iterator[Instance]:
    graphs = [*study.graphs, *study.tuning]
    names = unique_names([graph.title for graph in graphs])
    for number, (name, graph) in enumerate(zip(names, graphs, strict=True)):
        for objective in dict.fromkeys(study.objectives):
            objective.check_graph(graph)
            published = published_optimum_of(graph, objective)
            roles = study.truth or "planted", number >= len(study.graphs)
            yield Instance(name, graph, objective, (), published, *parse_spec(graph.title), *roles)


def _exact_methods(study: Study) -> list[Method]:
    objective = study.objectives[0]
    unasked = list(CUT_EXACT if objective.is_cut else COMPARED)
    asked = unasked if study.exact is None else study.exact
    methods = [
        one if isinstance(one, Method) else resolve_exact(one, objective=objective) for one in asked
    ]
    if study.certificates:
        others = (method for method in methods if method.label != "prover")
        methods = [Method("prover", "prover", {"certificate": True}, exact=True), *others]
    if study.optima:
        listing = {"all_optima": True, "max_optima": study.optima}
        methods.append(Method("all-optima", "prover", listing, exact=True))
    return methods


def _labelled(methods: Sequence[Method]) -> list[Method]:
    """Without repeats, and with distinct labels. A user's method never takes one of ours."""
    distinct = list({_key(method.label, method.identity): method for method in methods}.values())
    ours_first = sorted(range(len(distinct)), key=lambda k: distinct[k].code is not None)
    labels = unique_names([distinct[k].label for k in ours_first])
    for k, label in zip(ours_first, labels, strict=True):
        distinct[k] = replace(distinct[k], label=label)
    return distinct


def _reason_to_skip(method: Method, instance: Instance, unasked: bool) -> str:
    graph, objective, name = instance.graph, instance.objective, method.name
    if method.code is not None:
        return ""
    if not objective.is_cut:
        entry = (EXACT if method.exact else HEURISTICS)[name]
        too_large = unasked and impractical(entry, graph)
        return heuristic.unsuitable(entry, objective) or too_large or ""
    if reason := cutting.unsuitable(name, objective):
        return reason
    return (method.exact and unasked and cutting.impractical(name, graph, objective)) or ""


def _key(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()
