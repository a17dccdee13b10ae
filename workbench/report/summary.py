"""What the terminal and the page say about a study, an instance, and each method on it."""

from collections import Counter
from collections.abc import Iterable

from workbench.instances import formatting as text
from workbench.instances.objectives.objective import Objective
from workbench.methods.result import Result
from workbench.study.runs import Instance, Record
from workbench.study.statistics.inference import wilson_interval
from workbench.study.statistics.overall import InstanceGroup
from workbench.study.statistics.trials import Contest, Trial

LISTED_ONLY = (
    "not all optimal partitions were listed, so a miss may be nearer to one than its AMI says"
)


def gap_in(objective: Objective, least: float, most: float | None) -> str:
    """A gap in the objective's own unit, or the range that it lies in."""
    if objective.is_q:
        return text.gap_text(least, most)
    return text.amount_text(least) if least == most else text.amounts_text(least, most)


def note(trial: Trial) -> str:
    """What the line leaves out: reasons, the spread over seeds, an unfinished proof's bound."""
    tally = Counter(run.status for run in trial.runs)
    statuses = ", ".join(f"{n} {status}" for status, n in tally.items()) if len(tally) > 1 else ""
    reason = next((run.reason for run in trial.runs if run.reason), "")
    visited = trial.detail("partitions_visited")
    walk = (
        ""
        if visited is None
        else f"visited {text.counted(int(visited), 'partition', 'partitions')}"
    )
    parts = statuses, reason, _verdict(trial), walk, _spread(trial), _own_bound(trial)
    return "; ".join(filter(None, parts))


def agreement(contest: Contest) -> str:
    """A sentence on the exact methods that each arrived at the optimum, if several did."""
    names = [t.method for t in contest.trials if t.exact and t.solved and t.hits]
    if len(names) < 2 or not contest.proven:
        return ""
    return f"{', '.join(names[:-1])} and {names[-1]} agree."


def optima_text(instance: Instance) -> str:
    """The number of optimal partitions, or the least that it can be; nothing without a list."""
    if instance.listing is None:
        return ""
    return f"{'' if instance.optima_complete else '≥ '}{len(instance.listing.optima):,}"


def unlisted(contests: Iterable[Contest]) -> str:
    """A sentence that names the instances on which the AMI of a miss may be too low, if any."""
    names = [contest.instance.label for contest in contests if contest.optima_unlisted]
    more = f" and {len(names) - 3:,} more" * (len(names) > 3)
    return f"For {', '.join(names[:3])}{more}, {LISTED_ONLY}." if names else ""


def restarting(record: Record) -> str:
    """A sentence on equal time, if any run was made under it."""
    runs = [run for one in record.instances for run in one.runs if run.result and not run.exact]
    if not (times := sorted({run.time_limit or 0 for run in runs if run.restarted})):
        return ""
    which = "The" if all(run.restarted for run in runs) else "Some of the"
    seconds = " or ".join(f"{time:g}" for time in times)
    return (
        f"{which} heuristics were restarted with fresh seeds for {seconds} s, and a run is the "
        "best of its restarts."
    )


def _verdict(trial: Trial) -> str:
    if not trial.verdict:
        return ""
    reason = "" if trial.refuted else trial.details.get("verdict_reason")  # an alert has it
    return f"verdict: {trial.verdict}" + (f" ({reason})" if reason else "")


def _spread(trial: Trial) -> str:
    objective, values = trial.instance.objective, sorted(r.value for r in trial.results)
    if not values or len(trial.runs) < 2:
        return ""
    if not trial.spread and not trial.failures:
        return f"the same {objective.symbol} from {len(values)} seeds"
    low, high = (objective.text(value) for value in (values[0], values[-1]))
    seeds = "no mean" if trial.failures else f"mean of {len(values)} seeds"
    reach = f"= {low}" if low == high else f"from {low} to {high}"
    spread = f"{seeds}, {objective.symbol} {reach}"
    if trial.instance.optimum is None:
        return spread
    # On one graph, seeds are independent trials.
    interval = text.interval_text(*wilson_interval(trial.hits / len(trial.runs), len(trial.runs)))
    return f"{spread}, optimal in {trial.hits} of {len(trial.runs)} (95% CI {interval})"


def _own_bound(trial: Trial) -> str:
    if (answer := trial.answer) is None or answer.bound is None:
        return ""
    if trial.status.startswith("optimal") and trial.instance.answers(answer):
        return ""
    cap, root = answer.cap, trial.detail("root_bound") if trial.only_bounds else None
    scope = "" if cap is None else f", but only for at most {cap} communities"
    kind, bound = ("bound", answer.bound) if root is None else ("root bound", root)
    return f"its {kind} is {trial.instance.objective.text(bound)}{scope}"


def size_text(instance: Instance) -> str:
    """The graph's size, and whether it has weights, signs or sides."""
    graph = instance.graph
    pairs = ("arc", "arcs") if graph.directed else ("edge", "edges")
    vertices = text.counted(graph.nodes, "vertex", "vertices")
    if graph.layers:
        each, layers = (len(set(numbers.tolist())) for numbers in graph.layers)
        vertices = text.counted(each, "vertex", "vertices")
        vertices += f" in {text.counted(layers, 'layer', 'layers')}"
    sizes = vertices, text.counted(graph.edges, *pairs)
    weights = "signed" if graph.signed else "weighted" * graph.weighted
    return ", ".join(filter(None, [*sizes, weights, "two-mode" * (graph.sides is not None)]))


def best_label(instance: Instance) -> str:
    """What the best partition may be called."""
    return "best known" if instance.optimum is None else "optimum"


def found_text(objective: Objective, result: Result, joint: str = " with ") -> str:
    """A result's value and its number of communities."""
    nouns = objective.nouns
    count = text.counted(result.partition.count, *nouns)
    return f"{objective.value_name} = {objective.text(result.value)}{joint}{count}"


def verdict(instance: Instance) -> str:
    """One sentence on what is known about the optimum."""
    if instance.infeasible:
        return f"No partition is allowed, since {instance.infeasible}."
    if instance.best is None:
        return "No method gave a partition."
    found = found_text(instance.objective, instance.best)
    published = "" if instance.published is None else f" (published {instance.published:g})"
    if instance.optimum is not None:
        return f"Proven optimum{', verified' * instance.verified}: {found}{published}"
    if instance.conflicts:
        return (
            "Nothing is proven, because the runs contradict each other. Best known: "
            f"{found}{published}"
        )
    limit = instance.bound
    bound = "no bound" if limit is None else f"bound {instance.objective.text(limit)}"
    return f"Not proven. Best known: {found}; {bound}{published}"


def group_text(group: InstanceGroup) -> str:
    """How many instances it has, and whether their optima are proven."""
    instances = text.counted(len(group.contests), "instance", "instances")
    return f"{instances} {'with' if group.proven else 'without'} a proven optimum"


def title(record: Record) -> str:
    """The study's own title, or else what it does."""
    kinds = {run.exact for instance in record.instances for run in instance.runs}
    return record.title or (
        "Exact methods" if kinds == {True} else "Heuristics against the optimum"
    )


def scope(record: Record) -> str:
    """The size of the study, how much of it is proven, and any objective but modularity."""
    instances = [instance for instance in record.instances if not instance.tuning]
    runs = [run for instance in instances for run in instance.runs]
    tuning = len(record.instances) - len(instances)
    bases = {note.label: note.base for note in record.methods if tuning}
    heuristics = {bases.get(run.method) or run.method for run in runs if not run.exact}
    methods = text.counted(len(heuristics), "heuristic", "heuristics")
    if runs and not heuristics:
        methods = text.counted(len({run.method for run in runs}), "exact method", "exact methods")
    proven = sum(instance.optimum is not None for instance in instances)
    verified = sum(instance.verified for instance in instances)
    sentences = [
        f"{methods} on {text.counted(len(instances), 'instance', 'instances')}; the optimum is "
        f"proven for {proven:,}{f' and verified for {verified:,}' if verified else ''}."
    ]
    if record.instances and not (objective := record.instances[0].objective).is_modularity:
        direction = "maximised" if objective.maximised else "minimised"
        name = f"{objective.name} with {objective.setting}" if objective.setting else objective.name
        sentences.append(f"The objective is {name}, which is {direction}.")
    if tuning:
        others = text.counted(tuning, "other instance", "other instances")
        sentences.append(f"Options were chosen on {others}.")
    return " ".join(sentences)


def incomplete(record: Record) -> str:
    """A warning if runs are missing, and otherwise nothing."""
    if not record.missing:
        return ""
    runs = text.counted(record.missing, "planned run is", "planned runs are")
    return f"Incomplete study: {runs} missing, so these results may change."


def all_warnings(record: Record) -> list[str]:
    """For a document that sets them all alike."""
    return [
        *filter(None, [incomplete(record)]),
        *(f"Conflict: {line}" for line in record.conflicts),
        *(f"Wrong formulation: {line}" for line in record.failed_verdicts),
        *mixed_origins(record),
    ]


def mixed_origins(record: Record) -> list[str]:
    """A line if the times come from several machines, and one if the runs from several versions."""
    runs = [run for instance in record.instances for run in instance.runs]
    machines = Counter(run.machine for run in runs if run.machine and run.result)
    versions = Counter(run.version for run in runs if run.version)
    forms = (
        (machines, "The times come from {} machines, so compare them with care: {}."),
        (versions, "The runs come from {} versions of the workbench: {}."),
    )
    return [form.format(len(tally), _listed(tally)) for tally, form in forms if len(tally) > 1]


def _listed(tally: Counter[str], most: int = 4) -> str:
    parts = [
        f"{name} ({text.counted(runs, 'run', 'runs')})" for name, runs in tally.most_common(most)
    ]
    return "; ".join(parts + ["and others"] * (len(tally) > most))
