"""Between a graph's vertex numbers and what other people call its vertices."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from numbers import Real
from operator import itemgetter

import numpy as np
from scipy import sparse

from workbench.instances.errors import AmbiguousError, InputError, unknown_name
from workbench.instances.formats.lookalikes import composed, first_alike
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.spelling import spelled

NAMES_SHOWN = 5
USUAL_NAMINGS = ("name", "label")
# A partition read by the wrong names is a random one, and keeps far fewer edges inside its
# communities. Two shares of the edges that differ by less than this tell nothing.
CLEAR_LEAD = 0.2
ID = "id"
QUOTING = """quote a name that has a comma: '"a, b",c'"""
FLOAT = re.compile(r"-?\d{1,20}(?:\.\d*(?:[eE][-+]?\d\d?)?|[eE]\+\d\d?)", re.ASCII)


def names_as_text(graph: Graph) -> list[str]:
    """The vertex ids as a file has them. Ids that only Python can tell apart are refused."""
    texts = [str(name) for name in graph.names]
    if len(set(texts)) < len(texts):
        twice = Counter(texts).most_common(1)[0][0]
        raise InputError(f"{graph.title}: two vertices would both be written as {twice!r}")
    return texts


def some_names(names: Sequence[Hashable]) -> str:
    """The first few, for a message."""
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(repr(name) for name in names[:NAMES_SHOWN]) + more


def is_naming(graph: Graph, key: str) -> bool:
    """Whether a vertex attribute tells all vertices apart."""
    values = graph.attributes.get(key, ())
    return all(map(_is_label, values)) and len(set(map(str, values))) == graph.nodes


def check_label_count(graph: Graph, labels: int) -> None:
    """Refuse a list of labels that does not have one for each vertex."""
    if labels != graph.nodes:
        rest = list(graph.names)[labels:]
        which = f"; none for {some_names(rest)}" if rest else ""
        raise InputError(f"the partition has {labels} labels for {graph.nodes} vertices{which}")


class Roll:
    """Finds vertices by name: as it is, or else by its text, so that 7 and "7.0" find "7".

    The names are the ids, or the values of the vertex attribute `naming`. `found` counts the names
    that partitions have used rightly. Labels such as `Upland` and `upland` are kept apart, merged,
    or, if `lookalikes` is empty, refused.
    """

    def __init__(self, graph: Graph, naming: str = ID, lookalikes: str = "keep") -> None:
        if naming != ID and naming not in graph.attributes:
            raise unknown_name("vertex attribute", naming, graph.attributes)
        if naming != ID and not is_naming(graph, naming):
            raise InputError(f"the attribute {naming} does not tell all vertices apart")
        self.graph, self.naming = graph, naming
        self.names: Sequence[Hashable] = graph.names if naming == ID else graph.attributes[naming]
        self._lookalikes = lookalikes
        self.found = 0
        self._numbers: dict[object, int] = {str(name): v for v, name in enumerate(self.names)}
        self._numbers.update((name, v) for v, name in enumerate(self.names))

    def find(self, name: object) -> int | None:
        """The number of the vertex, if there is one of that name."""
        try:
            if name in self._numbers:
                return self._numbers[name]
        except TypeError:  # not hashable
            return None
        text = _whole(name) or str(name)
        if self.graph.layers is not None and isinstance(name, tuple):
            text = "@".join(_whole(part) or str(part) for part in name)
        return self._numbers[text] if text in self._numbers else self._respelled.get(composed(text))

    def partition(self, members: Iterable[tuple[object, object]]) -> Partition:
        """From (name, label) pairs that name each vertex exactly once."""
        return self._labelled((self._number(name), label) for name, label in members)

    def in_order(self, labels: Collection[object], order: Iterable[int] | None = None) -> Partition:
        """From a label for each vertex, in the graph's order or in that of these vertices."""
        check_label_count(self.graph, len(labels))
        vertices = range(self.graph.nodes) if order is None else order
        return self._labelled(zip(vertices, labels, strict=True))

    def numbers(self, names: Iterable[object]) -> list[int] | None:
        """The number of each of these vertices, or None if one is unknown."""
        found = [self.find(name) for name in names]
        known = [vertex for vertex in found if vertex is not None]
        return known if len(known) == len(found) else None

    def shared_edges(self, tails: Ints, heads: Ints, weights: Floats | None = None) -> int:
        """How well these pairs of vertex numbers fit the graph's edges.

        Each edge among them counts 1, and 1 more if it has the same weight.
        """
        given = np.ones(len(tails)) if weights is None else weights
        theirs = sparse.csr_array((given, (tails, heads)), self.graph.adjacency.shape)
        if not self.graph.directed:
            theirs = theirs + theirs.T
        ours = self.graph.adjacency.tocoo()
        found = theirs[ours.row, ours.col]
        same = weights is not None and np.isclose(found, ours.data, atol=0)
        return int(np.count_nonzero(found) + np.count_nonzero(same))

    @cached_property
    def _respelled(self) -> dict[Hashable, int]:
        """The names in Unicode's composed form, and without the `.0` of a whole number."""
        return {_whole(str(name)) or composed(str(name)): v for v, name in enumerate(self.names)}

    def _number(self, name: object) -> int:
        if (vertex := self.find(name)) is None:
            shown = name.item() if isinstance(name, np.generic) else name
            raise InputError(
                f"unknown vertex {shown!r:.80}; "
                f"the {self.naming}s in {self.graph.title} are {some_names(self.names)}"
            )
        self.found += 1
        return vertex

    def _labelled(self, members: Iterable[tuple[int, object]]) -> Partition:
        labels = [-1] * self.graph.nodes
        codes: dict[object, int] = {}
        for vertex, label in members:
            if labels[vertex] >= 0:
                raise InputError(f"vertex {self.names[vertex]!r} is listed more than once")
            if not _is_label(label):
                raise InputError(
                    f"vertex {self.names[vertex]!r} has no community, only {label!r:.60}"
                )
            labels[vertex] = codes.setdefault(label, len(codes))
        if missing := [name for name, c in zip(self.names, labels, strict=True) if c < 0]:
            kind = "vertex" if len(missing) == 1 else "vertices"
            raise InputError(f"the partition is missing {kind} {some_names(missing)}")
        if not any(isinstance(label, str) for label in codes):
            return Partition(labels)
        ways = (
            f"{spelled(partition_format='merge-lookalikes')} if they are one community",
            f"{spelled(partition_format='keep-lookalikes')} if they are two",
        )
        firsts = first_alike(list(codes), self._lookalikes or None, *ways)
        return Partition(labels if firsts is None else np.take(firsts, labels))


def by_fitting_names(
    graph: Graph,
    read: Callable[[Roll], Partition],
    naming: str,
    remedy: Callable[[str], str],
    lookalikes: str = "keep",
) -> Partition:
    """What `read` finds by this naming. With none, by the ids or else by a usual attribute.

    NetworkX writes its vertices to GML and Pajek files as labels, and numbers them anew. If its
    vertices were numbers too, a partition fits both ways, and only one of them was meant.
    `remedy(naming)` tells the user how to choose.
    """
    usual = [key for key in USUAL_NAMINGS if is_naming(graph, key)]
    readings, errors = {}, []
    for key in [naming] if naming else [ID, *usual]:
        roll = Roll(graph, key, lookalikes)
        try:
            readings[key] = read(roll)
        except InputError as error:
            errors.append((roll.found, error))
    if not readings:
        raise max(errors, key=itemgetter(0))[1]  # that of the naming that got furthest
    (first, chosen), *others = readings.items()
    for second, other in others:
        if other != chosen and _inside(graph, other) > _inside(graph, chosen) - CLEAR_LEAD:
            raise AmbiguousError(
                f"the partition may name each vertex by its {first} or by its {second}, which "
                f"differ: {_inside(graph, chosen):.0%} of the edges are inside communities by "
                f"{first}, and {_inside(graph, other):.0%} by {second}",
                *dict.fromkeys(map(remedy, (first, second))),
            )
    return chosen


def _inside(graph: Graph, partition: Partition) -> float:
    """The share of the edges' weight that is inside communities."""
    tails, heads, weights = graph.skeleton.edge_list()
    return float(weights[partition.labels[tails] == partition.labels[heads]].sum() / weights.sum())


def _whole(name: object) -> str | None:
    """The digits of a whole number that is held or written as a float."""
    if isinstance(name, Real) and not isinstance(name, int) and float(name).is_integer():
        return str(name // 1).removesuffix(".0")
    if isinstance(name, str) and FLOAT.fullmatch(name) and (number := Decimal(name)) == int(number):
        return str(int(number))
    return None


def _is_label(label: object) -> bool:
    try:
        hash(label)
        return label is not None and label != "" and bool(label == label)  # NaN differs from itself
    except TypeError:  # a list, or pandas.NA
        return False


def listed_vertices(graph: Graph, flag: str, text: str) -> list[Hashable]:
    """The vertices in `A,B` on a command line: by id, or else by a label that only one has.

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
