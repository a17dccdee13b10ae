"""What a study asks for, and the runs that this comes to."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from workbench.instances import catalog
from workbench.instances.catalog.download import at_hand
from workbench.instances.catalog.loading import load_named
from workbench.instances.errors import InputError, check_choice, check_whole, unknown_name
from workbench.instances.generators.registry import parse_spec
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import MODULARITY, find_objective
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.spelling import spelled
from workbench.methods.catalog import COMPARED, CUT_HEURISTICS, HEURISTICS_FOR
from workbench.methods.catalog.exact import PROVER
from workbench.methods.method import Method, resolve_exact, with_constraints
from workbench.methods.names import unique_names, without_folders
from workbench.methods.user.calling import PLANTED
from workbench.methods.user.functions import UserFunction
from workbench.methods.user.inputs import has_inputs
from workbench.methods.user.objectives import loaded_objective
from workbench.methods.user.programs import Program
from workbench.options import names_of
from workbench.options.solving import LimitOptions
from workbench.options.studies import ObjectiveOptions, StudyOptions
from workbench.study.runs import Instance, MethodNote
from workbench.study.toml_table import grid

DEFAULT_METHODS = ("chl", "cnm", "spectral-kl", "girvan-newman")
DEFAULT_FOR_PAIRS = ("cnm", "louvain", "leiden", "combo", "memetic")
DEFAULT_FOR_KIND = {"communities": ("louvain", "leiden", "memetic"), "partition": ("plain",)}


@dataclass(frozen=True)
class Study(StudyOptions):
    """Every graph under every objective, with every method and seed.

    Attributes:
        objectives: They differ in their resolution alone.
        constraints: Each set of them, by the names of their options, makes its own instances.
        exact: None for each exact method that is practical, with the others listed as skipped.
        seeds: Those of the heuristics; None stands for a run without one.
        partitions: Partitions of the only graph that were made elsewhere, by name.
        tuning: More graphs, on which each method's best options are chosen.
        time_weight: The mean gap that options must save, to be worth twice the time.
        baseline: The label of the method that the reports test against each other one.
    """

    graphs: Sequence[Graph]
    methods: Sequence[Method] = ()
    objectives: Sequence[Objective] = (MODULARITY,)
    exact: Sequence[str | UserFunction | Method] | None = None
    seeds: Sequence[int | None] = (None,)
    partitions: Mapping[str, Partition] = field(default_factory=dict)
    tuning: Sequence[Graph] = ()
    time_weight: float = 0.0
    baseline: str | None = None
    title: str = ""
    constraints: Sequence[Mapping[str, object]] = ({},)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.certificates or self.optima) and self.objectives[0].kind != "pairs":
            raise InputError(
                "certificates and lists of optima are not available for the cut objectives, or any "
                "other that is no sum over pairs"
            )
        if self.truth is not None and not any(self.truth in g.attributes for g in self.graphs):
            known = dict.fromkeys(key for graph in self.graphs for key in graph.attributes)
            raise unknown_name("vertex attribute", self.truth, known)
        if not 0 <= self.time_weight < math.inf:
            raise InputError(f"time_weight must be at least 0, not {self.time_weight}")
        if shared := {g.fingerprint for g in self.tuning} & {g.fingerprint for g in self.graphs}:
            title = next(graph.title for graph in self.graphs if graph.fingerprint in shared)
            raise InputError(f"{title} is both an instance and a tuning instance")
        if not self.graphs or not (self.methods or self.partitions or _exact_methods(self)):
            raise InputError("nothing to compare: name a graph, and a heuristic or an exact method")

    @property
    def settings(self) -> dict[str, object]:
        """What the reports say of it."""
        first = self.objectives[0]
        aim = first.parameters
        if aim.pop("resolution", None) is not None:
            aim["resolutions"] = [one.resolution for one in self.objectives]
        limits = {"time_limit": self.time_limit, "memory_limit": self.memory_limit}
        seeds = [seed for seed in self.seeds if seed is not None]
        keys = "equal_time", "time_weight", "baseline", "truth", "root_only"
        named = {key: value for key in keys if (value := getattr(self, key))}
        return {"objective": first.name, **aim, "seeds": seeds, **limits, **without_folders(named)}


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


def objective_named(options: ObjectiveOptions, folder: Path = Path()) -> Objective:
    """The objective that these options describe."""
    parameters = dict(vars(options))
    objective = find_objective(loaded_objective(parameters.pop("objective"), folder), **parameters)
    if objective.resolution != 1 and "resolution" not in objective.parameters:
        raise InputError(f"the cut objective {objective.name} has no resolution")
    return objective


def constraint_grid(options: Mapping[str, Any]) -> list[dict[str, object]]:
    """A set of constraints for each combination, where a limit is a list. "none" sets no limit."""
    limits = {key: value for key, value in sorted(options.items()) if key in names_of(LimitOptions)}
    links = {key: value for key, value in options.items() if key not in limits}
    sets = [{**links, **choice} for choice in grid(limits)]
    return [
        {k: v for k, v in one.items() if v not in (None, "none", (), []) and v is not False}
        for one in sets
    ]


def default_methods(
    objective: Objective, constraints: Sequence[Mapping[str, object]] = ()
) -> Sequence[str]:
    """The heuristics of a study that names none."""
    known = HEURISTICS_FOR["pairs" if objective.kind == "cut" else objective.kind]
    if any(constraints):
        return [name for name, entry in known.items() if entry.constrained]
    if objective.kind in DEFAULT_FOR_KIND:
        return DEFAULT_FOR_KIND[objective.kind]
    if objective.kind == "cut":
        return [name for name, entry in CUT_HEURISTICS.items() if not entry.unsuitable(objective)]
    if objective.is_modularity:
        return DEFAULT_METHODS
    return (*DEFAULT_FOR_PAIRS, "tabu") if objective.negative else DEFAULT_FOR_PAIRS


def variants(
    resolve: Callable[[dict[str, Any]], Method],
    choices: Sequence[dict[str, Any]],
    name: str | None = None,
) -> Iterator[Method]:
    """A method for each choice. Its label shows the options; after a name, those that vary."""
    varied = [key for key in choices[0] if any(c[key] != choices[0][key] for c in choices)]
    for choice in choices:
        method = resolve(choice)
        shown = ",".join(f"{key}={choice[key]}" for key in (varied if name else choice))
        base = name or method.label
        yield replace(method, label=base + (f"[{shown}]" if shown else ""), base=base)


def make_plan(study: Study) -> Plan:
    """Cross everything."""
    limits = study.time_limits
    methods = _labelled([*_exact_methods(study), *_timed(study)])
    labels = unique_names(list(study.partitions), reserved=[method.label for method in methods])
    given = dict(zip(labels, study.partitions.values(), strict=True))
    instances, jobs = list(_instances(study)), []
    # Only a user's function sees the vertex attributes, so only its runs are keyed by them.
    seeing = {one.label for one in methods if has_inputs(one) and not isinstance(one.code, Program)}
    for number, instance in enumerate(instances):
        problem, shown = instance.problem, instance.posed.graph.attributes if seeing else {}
        attributes = [_key(shown)] if shown else []
        for method in methods:
            reason = _reason_to_skip(method, method.note.narrowed(problem), study.exact is None)
            limit = method.equal_time or method.time_limit
            limit = limits[-1] if limit is None else limit
            seen = attributes if method.label in seeing else ()
            for seed in (None,) if method.exact else study.seeds:
                key = run_key(problem, method.identity, seed, *seen)
                jobs.append(Job(number, method.label, method, seed, key, reason, None, limit))
        for label, partition in given.items():
            problem.value(partition)  # refuses one of another length
            if fault := problem.objective.fault(partition):
                raise InputError(f"the partition {label} {fault}")
            key = run_key(problem, partition.labels.tolist())
            jobs.append(Job(number, label, None, None, key, given=partition))
    notes = [method.note for method in methods] + [MethodNote(n, "given", n) for n in given]
    check_baseline(without_folders(study.baseline), notes, tuned=bool(study.tuning))
    return Plan(instances, notes, jobs)


def run_key(problem: Problem, *method: object) -> str:
    """The hash under which stores and the cache keep a run. A change to it needs a migration."""
    return _key(*problem.fingerprint, *method)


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
    timed = (note.base for note in heuristics if note.family == baseline)
    if limits := [base for base in dict.fromkeys(timed) if base != baseline]:
        raise InputError(
            f"the baseline {baseline!r} has several time limits; name one of {', '.join(limits)}"
        )
    check_choice("baseline", baseline, {**dict.fromkeys(labels), **bases})


def _timed(study: Study) -> Sequence[Method]:
    """The heuristics. With several times, each is under every one."""
    if len(study.equal_times) == 1:
        return [replace(one, equal_time=study.equal_times[0]) for one in study.methods]
    limit = "equal_time" if study.equal_times else "time_limit"
    if len(times := study.equal_times or study.time_limits) == 1:
        return study.methods
    return [one.under(limit, time) for one in study.methods for time in times if time is not None]


def _instances(study: Study) -> Iterator[Instance]:
    graphs = [*study.graphs, *study.tuning]
    names = unique_names([graph.title for graph in graphs])
    for number, (name, graph) in enumerate(zip(names, graphs, strict=True)):
        crossed = product(study.objectives, study.constraints)
        problems = [with_constraints(Problem(graph, aim), limits) for aim, limits in crossed]
        for problem in {_key(one.fingerprint): one for one in problems}.values():
            published = (
                None if problem.constraints else published_optimum_of(graph, problem.objective)
            )
            roles = study.truth or PLANTED, number >= len(study.graphs)
            yield Instance(name, problem, (), published, *parse_spec(graph.title), *roles)


def published_optimum_of(graph: Graph, objective: Objective) -> float | None:
    """The literature's optimum, if this is the very graph that the literature used.

    A title proves nothing: a user's file may share it, and read options alter the graph.
    """
    value = catalog.published_optimum(graph.title, objective.name)
    if value is None or objective.resolution != 1:
        return None
    source = catalog.entry(graph.title).source
    if source is not None and not at_hand(source):  # it would be, had this graph come from it
        return None
    try:
        original = load(load_named(graph.title), objective=objective.name)
        return value if original.fingerprint == graph.fingerprint else None
    except InputError:  # the catalog's copy is unreadable, so this graph did not come from it
        return None


def _exact_methods(study: Study) -> list[Method]:
    objective = study.objectives[0]
    unasked = [entry.name for entry in COMPARED[objective.kind]]
    asked = unasked if study.exact is None else study.exact
    methods = [resolve_exact(one, objective=objective) for one in asked]
    if study.root_only:
        methods = _at_the_root(methods, resolve_exact("auto", objective=objective))
    if study.certificates:
        others = (method for method in methods if method.label != PROVER.name)
        methods = [resolve_exact(PROVER.name, {"certificate": True}), *others]
    if study.optima:
        listing = {"all_optima": True, "max_optima": study.optima}
        methods.append(replace(resolve_exact(PROVER.name, listing), label="all-optima"))
    return methods


def _at_the_root(methods: list[Method], general: Method) -> list[Method]:
    """Each formulation as its relaxation, with the `general` method if none gives the optimum."""
    relaxed = [one.entry is None or "root_only" in one.entry.takes for one in methods]
    if not any(relaxed):
        raise InputError(
            f"{spelled(root_only=True)} needs a formulation among the exact methods, such as pairs"
        )
    return [general] * all(relaxed) + [
        replace(one, options={**one.options, "root_only": True}) if has_root else one
        for one, has_root in zip(methods, relaxed, strict=True)
    ]


def _labelled(methods: Sequence[Method]) -> list[Method]:
    """Without repeats, and with distinct labels. A user's method never takes one of ours."""
    distinct = list({_key(method.label, method.identity): method for method in methods}.values())
    ours_first = sorted(range(len(distinct)), key=lambda k: distinct[k].code is not None)
    bases = list(dict.fromkeys(distinct[k].base or distinct[k].label for k in ours_first))
    shown = dict(zip(bases, unique_names(without_folders(bases)), strict=True))
    for k, method in enumerate(distinct):
        base = method.base or method.label
        label = without_folders(method.label.replace(base, shown[base], 1))
        distinct[k] = replace(method, label=label, base=method.base and shown[base])
    labels = unique_names([distinct[k].label for k in ours_first])
    for k, label in zip(ours_first, labels, strict=True):
        distinct[k] = replace(distinct[k], label=label)
    return distinct


def _reason_to_skip(method: Method, problem: Problem, unasked: bool) -> str:
    constraints = problem.constraints
    if not method.exact and (reason := problem.impossible()):
        return f"no partition is allowed, since {reason}"
    if (entry := method.entry) is None:
        return ""
    if method.exact and (untaken := [key for key in constraints.given() if key not in entry.takes]):
        return f"cannot keep to {untaken[0]}"
    if reason := entry.unsuitable(problem.objective):
        return reason
    return (entry.impractical(problem) or "") if unasked and entry.impractical else ""


def _key(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()
