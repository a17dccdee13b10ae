"""Which entries of references.bib a study should cite."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from workbench.execution.environment import this_version
from workbench.instances import catalog
from workbench.methods.catalog import CUT_HEURISTICS, EXACT, EXACT_FOR, HEURISTICS, REFINEMENTS
from workbench.report.latex.escaping import escape
from workbench.study.runs import MethodNote, Record

METHODS = {
    name: entry.citations
    for name, entry in (EXACT_FOR["communities"] | CUT_HEURISTICS | HEURISTICS | EXACT).items()
}


def keys_of(note: MethodNote) -> list[str]:
    """The papers behind one method. Of a user's function, only the refinements have any."""
    if note.kind in ("command", "given"):
        return []
    first, *steps = (name.strip() for name in note.address.rpartition(":")[2].split("+"))
    ours = note.kind in ("built-in", "exact") and ":" not in note.address
    keys = list(note.citations or (METHODS.get(first, ()) if ours else ()))
    keys += [key for step in steps if step in REFINEMENTS for key in REFINEMENTS[step].citations]
    return [key for key in dict.fromkeys(keys) if key in entries()]  # a store may name others


def bibliography(record: Record) -> str:
    """BibTeX for this software, the objective, the methods, and the catalog's networks."""
    objectives = [instance.objective for instance in record.instances]
    keys = ["workbench", *(key for one in objectives for key in one.citations)]
    if any(objective.is_q and objective.resolution != 1 for objective in objectives):
        keys.append("reichardt2006")
    if any(instance.listing for instance in record.instances):
        keys.append("aref2023")
    keys += [key for note in record.methods for key in keys_of(note)]
    papers = [entries()[key].replace("VERSION", this_version()) for key in dict.fromkeys(keys)]
    return "\n".join([*papers, *_networks(record)])


def _networks(record: Record) -> Iterator[str]:
    """An entry for each source. A graph is the catalog's if its name and vertex count are."""
    used = {(instance.graph.title, instance.graph.nodes) for instance in record.instances}
    by_credit = defaultdict(list)
    for network in map(catalog.entry, catalog.all_names()):
        if (network.name, network.nodes) in used and network.group != "examples":
            by_credit[network.credit].append(network.name)
    for credit, names in by_credit.items():
        listed = ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} others"
        title = escape(f"The network{'s' * (len(names) > 1)} {listed}")
        key = "network_" + re.sub(r"\W", "_", names[0], flags=re.ASCII)
        fields = f"key = {{{key}}}", f"title = {{{{{title}}}}}", f"note = {{{escape(credit)}}}"
        yield f"@misc{{{key},\n  " + ",\n  ".join(fields) + "\n}\n"


@cache
def entries() -> dict[str, str]:
    """Every entry that we have, by its key."""
    text = (files("workbench.report") / "references.bib").read_text("utf-8")
    return {found[1]: found[0] for found in re.finditer(r"(?ms)^@\w+\{(\w+),.*?^\}\n", text)}
