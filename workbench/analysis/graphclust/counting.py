"""What a clustering asks for, and how often each graph of a set holds each substructure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
from scipy import sparse

from workbench.analysis.graphclust import grouping, walks
from workbench.analysis.graphclust.substructure import Substructure, as_path, as_subgraph
from workbench.instances.errors import (
    InputError,
    TooLargeError,
    check_choice,
    check_whole,
    unknown_name,
)
from workbench.instances.graph import Digraph
from workbench.instances.runtime.clock import Deadline, check_time_limit
from workbench.instances.spelling import spelled
from workbench.options import Watch
from workbench.options.graph_sets import ClusterOptions

LARGEST_SIZE = {"subgraphs": 6, "paths": 10}
MOST_COUNTS = 50_000_000
"""Of a form in a graph, over the whole set: about a gigabyte."""


@dataclass(frozen=True)
class Choices(ClusterOptions):
    """The arguments of `workbench.cluster_graphs`, checked before any graph is read."""

    directed: bool = False

    def __post_init__(self) -> None:
        if (self.clusters is None) == (self.tightness is None):
            raise InputError(f"give either {spelled(clusters=...)} or {spelled(tightness=...)}")
        for name, value in (("clusters", self.clusters), ("svd", self.svd)):
            if value is not None:
                check_whole(name, value, 1)
        tightness = 0.0 if self.tightness is None else self.tightness
        if not (isinstance(tightness, Real) and 0 <= float(tightness) < math.inf):
            raise InputError(f"the tightness must be a number of at least 0, not {tightness!r}")
        check_choice("kind of substructure", self.substructures, LARGEST_SIZE)
        check_whole("the size", self.size, 2)
        if self.size > (most := LARGEST_SIZE[self.substructures]):
            raise InputError(
                f"the size of {self.substructures} can be at most {most}, not {self.size}"
            )
        check_whole("the limit", self.limit, 1)
        check_choice("distance", self.distance, grouping.DISTANCES)
        check_whole("the seed", self.seed, 0)
        check_time_limit(self.time_limit)


def count_substructures(
    graphs: Sequence[Digraph], choices: Choices, deadline: Deadline, watch: Watch
) -> tuple[sparse.csr_array, list[Substructure]]:
    """A row for each graph and a column for each substructure of 1 to `size` vertices that occurs.

    A path need not be induced, and follows the arcs. A subgraph is induced and weakly connected.
    """
    kind, size = choices.substructures, choices.size
    directed, limit = choices.directed, choices.limit
    trie, numbers, stored = walks.Trie.empty(), {"": 0}, 0
    visit = walks.visit_paths if kind == "paths" else walks.visit_subgraphs
    forms, counts = [], []
    for graph in graphs:
        texts = _labels_of(graph, choices.labels)
        labelled = _labelled(graph, directed, [numbers.setdefault(t, len(numbers)) for t in texts])
        trie.totals[1] = trie.totals[2] = 0
        state, done = walks.Visit.first(graph.nodes, int(size)), False
        while not done:
            _check_time(deadline)
            done = visit(labelled, trie, state, int(min(limit, 2**62)))
            if trie.totals[2] > limit:
                raise TooLargeError(
                    f"{graph.title}: more than {limit:,} {kind} of up to {size} vertices; "
                    f"lower {spelled(size=...)}, or raise {spelled(limit=...)}"
                )
            if trie.totals[0] > walks.MOST_FORMS or stored > MOST_COUNTS:
                raise TooLargeError(
                    f"{graph.title}: too many different {kind} (the limits are "
                    f"{walks.MOST_FORMS:,} forms, and {MOST_COUNTS:,} counts over all graphs); "
                    f"lower {spelled(size=...)}, or use fewer distinct {spelled(labels=...)}"
                )
        forms.append(trie.met[: trie.totals[1]].astype(np.int32))
        counts.append(trie.times[forms[-1]])
        trie.times[forms[-1]] = 0
        stored += len(forms[-1])
        watch(f"counted {len(forms):,} graphs")

    found = _identified(trie, list(numbers), kind, directed, deadline)
    kinds = sorted(set(found.values()), key=lambda one: (len(one.labels), len(one.edges), one))
    position = {one: column for column, one in enumerate(kinds)}
    column = np.zeros(walks.NO_FORM, dtype=np.int32)
    column[list(found)] = [position[one] for one in found.values()]
    start = np.cumsum([0, *map(len, forms)], dtype=np.int32)  # scikit-learn takes no wider
    entries = np.concatenate(counts), column[np.concatenate(forms)], start
    table = sparse.csr_array(entries, shape=(len(graphs), len(kinds)))
    table.sum_duplicates()
    if kind == "paths" and not directed:  # each was walked from both ends
        table.data //= np.array([2 if one.edges else 1 for one in kinds])[table.indices]
    return table, kinds


def _labels_of(graph: Digraph, attribute: str | None) -> list[str]:
    if attribute is None:
        return [""] * graph.nodes
    columns = {"id": graph.names, **graph.attributes}
    if attribute not in columns:
        raise InputError(f"{graph.title}: {unknown_name('vertex attribute', attribute, columns)}")
    return ["" if value is None else str(value) for value in columns[attribute]]


def _labelled(graph: Digraph, directed: bool, labels: list[int]) -> walks.Labelled:
    arcs = graph.arcs.astype(np.int64)
    ways = sparse.csr_array(walks.FORWARD * arcs + walks.BACKWARD * arcs.T)
    if not directed:
        ways.data[:] = walks.FORWARD | walks.BACKWARD
    columns = ways.indptr, ways.indices, ways.data, labels
    return walks.Labelled(*(np.array(column, dtype=np.int64) for column in columns))


def _identified(
    trie: walks.Trie, texts: list[str], kind: str, directed: bool, deadline: Deadline
) -> dict[int, Substructure]:
    """The substructure of each form."""
    found = {}
    for slot in np.flatnonzero(trie.key >= 0).tolist():
        _check_time(deadline)
        numbers, links = zip(*trie.steps(slot), strict=True)
        labels = [texts[number] for number in numbers]
        is_path = kind == "paths"
        found[slot] = as_path(labels, directed) if is_path else as_subgraph(labels, links, directed)
    return found


def _check_time(deadline: Deadline) -> None:
    """Counts for only some of the graphs are no answer."""
    if deadline.expired():
        raise TooLargeError(
            "the counting ran out of time; "
            f"lower {spelled(size=...)}, or raise {spelled(time_limit=...)}"
        )
