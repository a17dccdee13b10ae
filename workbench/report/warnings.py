"""What a reader must be told before trusting a report's figures."""

from collections import Counter

from workbench.report.formatting import counted
from workbench.report.summary import incomplete
from workbench.study.runs import Record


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
    parts = [f"{name} ({counted(runs, 'run', 'runs')})" for name, runs in tally.most_common(most)]
    return "; ".join(parts + ["and others"] * (len(tally) > most))
