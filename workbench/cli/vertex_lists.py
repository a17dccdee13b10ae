"""Reading `A,B` on a command line as vertices, whose names may themselves have commas."""

import csv
from collections import Counter
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from workbench.instances.errors import InputError

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.instances.objectives.objective import Objective
    from workbench.instances.problem import Problem

QUOTING = """quote a name that has a comma: '"a, b",c'"""


def problem_of(graph: "Graph", objective: "Objective", options: dict[str, Any]) -> "Problem":
    """With the constraints that a command's flags give."""
    from workbench.instances.problem import Problem
    from workbench.methods.method import with_constraints

    links = {key: vertex_groups(graph, f"--{key}", options[key]) for key in ("together", "apart")}
    return with_constraints(Problem(graph, objective), options | links)


def vertex_groups(graph: "Graph", flag: str, texts: list[str] | None) -> list[list[Hashable]]:
    """The vertices that each use of a flag names: by id, or else by a label that only one has."""
    if not texts:
        return []
    labels = list(map(str, graph.attributes.get("label", ())))
    uses = Counter(labels)
    known = {text: name for text, name in zip(labels, graph.names, strict=False) if uses[text] == 1}
    known |= {str(name): name for name in graph.names}
    return [_group(graph, known, flag, text) for text in texts]


def _group(graph: "Graph", known: dict[str, Hashable], flag: str, text: str) -> list[Hashable]:
    """As a row of a CSV file; or, for two names, split at the one comma that leaves two."""
    from workbench.instances.vertex_names import some_names

    try:
        row = next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error:
        row = text.split(",")
    halves = [[text[:at], text[at + 1 :]] for at, letter in enumerate(text) if letter == ","]
    if '"' in text and len(row) > 1 and known.keys() >= set(row):
        halves = []
    elif len(halves) == 1 and known.keys() >= set(halves[0]):
        row = halves[0]  # a name may begin with a space
    readings = [
        [cell if cell in known else cell.strip() for cell in each] for each in (row, *halves)
    ]
    valid = {tuple(each) for each in readings if len(each) > 1 and known.keys() >= set(each)}
    if len(valid) == 1:
        return [known[cell] for cell in valid.pop()]
    if valid:
        raise InputError(f"{flag} {text!r} can be read in several ways; {QUOTING}")
    if len(row) < 2:
        raise InputError(f"{flag} takes two or more vertices, as in A,B; not {text!r}")
    unknown = next(cell for cell in readings[0] if cell not in known)
    hint = f"; {QUOTING}" if any("," in name for name in known) else ""
    ids = some_names(graph.names)
    raise InputError(
        f"{flag}: unknown vertex {unknown!r}; the ids in {graph.title} are {ids}{hint}"
    )
