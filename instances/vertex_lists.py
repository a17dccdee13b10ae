"""Reading `A,B` on a command line as vertices, whose names may themselves have commas."""

import csv
from collections import Counter
from collections.abc import Hashable

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.vertex_names import some_names

QUOTING = """quote a name that has a comma: '"a, b",c'"""


def listed_vertices(graph: Graph, flag: str, text: str) -> list[Hashable]:
    """The vertices that the text names: by id, or else by a label that only one has.

    It is read as a row of a CSV file; or, for two names, split at the one comma that leaves two.
    """
    labels = list(map(str, graph.attributes.get("label", ())))
    uses = Counter(labels)
    known = {
        label: name for label, name in zip(labels, graph.names, strict=False) if uses[label] == 1
    }
    known |= {str(name): name for name in graph.names}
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
        raise InputError(f"{flag} takes sets of two or more vertices, such as 'A,B'; not {text!r}")
    unknown = next(cell for cell in readings[0] if cell not in known)
    hint = f"; {QUOTING}" if any("," in name for name in known) else ""
    ids = some_names(graph.names)
    raise InputError(
        f"{flag}: unknown vertex {unknown!r}; the ids in {graph.title} are {ids}{hint}"
    )
