"""What it takes to get the same numbers again: settings, seeds, machines, methods and graphs."""

import json
from collections import defaultdict
from collections.abc import Mapping

from workbench.execution.environment import this_version
from workbench.instances.formatting import counted
from workbench.report.citations import keys_of
from workbench.report.tables.model import Cell, Table
from workbench.study.runs import Record

FORMAT = 1


def provenance_json(record: Record) -> str:
    """All of it, for programs."""
    seeds = _seeds(record)
    contents = {
        "format": FORMAT,
        "title": record.title,
        "reported_by": this_version(),
        "missing_runs": record.missing,
        "settings": dict(record.settings),
        "environments": [dict(environment) for environment in record.environments],
        "methods": [
            vars(note) | {"seeds": seeds[note.label], "references": keys_of(note)}
            for note in record.methods
        ],
        "instances": [
            {
                "name": instance.name,
                "objective": {"name": instance.objective.name, **instance.objective.parameters},
                "constraints": instance.constraints,
                "nodes": instance.graph.nodes,
                "edges": instance.graph.edges,
                "fingerprint": instance.graph.fingerprint,
                "reading": instance.graph.reading,
                "generator": instance.family,
                "parameters": dict(instance.parameters),
            }
            for instance in record.instances
        ],
    }
    # JSON has no infinity, which a time limit may be; reading it back turns that into text.
    plain = json.loads(json.dumps(contents, default=str), parse_constant=str)
    return json.dumps(plain, indent=1) + "\n"


def facts(record: Record) -> list[tuple[str, str]]:
    """The settings, and each machine with its software, by name and in words."""
    lines = [(name, _words(value)) for name, value in record.settings.items()]
    for environment in record.environments:
        lines += [("machine", _machine(environment)), ("software", _software(environment))]
    cached = sum(run.cached for instance in record.instances for run in instance.runs)
    if cached:
        proofs = counted(cached, "proof and its time come", "proofs and their times come")
        lines.append(("cached", f"{proofs} from an earlier study, perhaps on another machine"))
    return [*lines, ("report", f"modularity-workbench {this_version()}")]


def tables(record: Record) -> list[Table]:
    """What each method's label stands for, and which graph each name."""
    seeds = _seeds(record)
    methods = [
        [
            *map(Cell, (note.label, note.kind, note.address, _words(note.options or ""))),
            Cell(_seeds_text(seeds[note.label])),
            Cell(note.checksum, tone="checksum"),
            Cell(", ".join(keys_of(note))),
        ]
        for note in record.methods
    ]
    graphs = [
        [Cell(name), Cell(graph.reading), Cell(graph.fingerprint, tone="checksum")]
        for name, graph in {one.name: one.graph for one in record.instances}.items()
    ]
    headings = ["method", "kind", "given as", "options", "seeds", "SHA-256 of its source", "BibTeX"]
    both = (
        Table("methods", "Methods", "", "llpplpp", headings, methods),
        Table("graphs", "Graphs", "", "lpp", ["graph", "read as", "fingerprint"], graphs),
    )
    return [table.without_empty_columns() for table in both if table.rows]


def _seeds(record: Record) -> dict[str, list[int]]:
    """The seeds with which each method did run."""
    seen = defaultdict(set)
    for instance in record.instances:
        for run in instance.runs:
            if run.seed is not None:
                seen[run.method].add(run.seed)
    return defaultdict(list, {method: sorted(seeds) for method, seeds in seen.items()})


def _seeds_text(seeds: list[int]) -> str:
    consecutive = len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1
    return f"{seeds[0]}–{seeds[-1]}" if consecutive else ", ".join(map(str, seeds))


def _machine(environment: Mapping[str, object]) -> str:
    forms = {"processor": "{}", "cores": "{} cores", "memory_gb": "{} GB", "system": "{}"}
    parts = [form.format(environment[key]) for key, form in forms.items() if environment.get(key)]
    runs = environment.get("runs")
    return ", ".join(parts) + (f"; {counted(runs, 'run', 'runs')}" if isinstance(runs, int) else "")


def _software(environment: Mapping[str, object]) -> str:
    packages = environment.get("packages")
    versions = {"Python": environment.get("python")}
    versions |= packages if isinstance(packages, Mapping) else {}
    return ", ".join(f"{name} {number}" for name, number in versions.items() if number)


def _words(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={_words(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_words, value)) or "none"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
