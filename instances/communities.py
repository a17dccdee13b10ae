"""From the shapes in which Python programs hold communities to a Partition."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.vertex_names import ID, Roll, by_fitting_names, check_label_count

Reader = Callable[[Roll], Partition]
"""Communities that can be read by one naming of the vertices after another."""

IGRAPH_NAMES = ("_nx_name", "name", "id")
REMEDY = "a list with a label for each vertex, in the order of graph.names"
ROWS_AND_COLUMNS = ("labels_row", "labels_col")  # as scikit-network calls them
SHAPES = "sets of vertices, a dictionary from vertex to label, or one label for each vertex"


def as_partition(graph: Graph, communities: Any, naming: str = "") -> Partition:
    """The partition that `communities` describes, in the graph's own vertex names.

    It may be a Partition, a Result, an iterable of sets or lists, a dictionary (vertex to label, or
    label to members), labels in the order of `graph.names`, a pandas Series or two-column table,
    or an igraph clustering. A missing, repeated or unknown vertex is refused by name. Vertices go
    by `naming`, which is "id" or a vertex attribute; without it, by id or else by label or name.

    >>> as_partition(Graph.from_edges("abc", [0, 1], [1, 2]), [{"c"}, {"a", "b"}])
    Partition([0, 0, 1])
    """
    if hasattr(communities, "problem"):  # a Result
        if communities.graph is graph:
            return communities.partition
        communities, naming = communities.communities, _naming_of(graph, communities, naming)
    if isinstance(communities, Partition):
        check_label_count(graph, len(communities.labels))
        return communities
    if graph.sides is not None and (pair := label_pair(Roll(graph), communities)):
        return Roll(graph).in_order(pair, np.argsort(graph.sides, kind="stable").tolist())
    return by_fitting_names(graph, reader_of(communities), naming, lambda _: REMEDY)


def label_pair(roll: Roll, given: Any) -> list[object] | None:
    """The labels of a two-mode graph's first side and then its second, from scikit-network's pair.

    None for anything else, such as two communities that happen to be as large as the sides.
    """
    if isinstance(given, Mapping):
        given = [given.get(key) for key in ROWS_AND_COLUMNS]
    elif hasattr(given, "labels_row_"):
        given = [given.labels_row_, given.labels_col_]
    if roll.graph.sides is None or not isinstance(given, list | tuple) or len(given) != 2:
        return None
    sizes = [len(part) if isinstance(part, list | tuple | np.ndarray) else 0 for part in given]
    if sizes != np.bincount(roll.graph.sides).tolist():
        return None
    labels = [*given[0], *given[1]]
    return None if len(set(roll.numbers(labels) or ())) == len(labels) else labels


def reader_of(given: Any) -> Reader:
    """The reader for communities in any of the shapes of `as_partition`."""
    if hasattr(given, "iloc"):
        return _from_pandas(given)
    if hasattr(given, "as_clustering"):
        given = given.as_clustering()
    if hasattr(given, "membership"):
        return lambda roll: _from_igraph(roll, getattr(given, "graph", None), given.membership)
    if hasattr(given, "to_node_community_map"):  # CDlib's NodeClustering
        given = given.communities
    if isinstance(given, Mapping):
        return _from_mapping(given)
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"expected {SHAPES}, not {type(given).__name__}")
    items = list(given)
    groups = [_is_group(item) for item in items]
    if all(groups):
        return _from_groups(items)
    if any(groups) or isinstance(given, Set):
        raise InputError(
            f"expected {SHAPES}; {items[groups.index(False)]!r:.60} is not inside a community"
        )
    return lambda roll: roll.in_order(items)


def _naming_of(graph: Graph, result: Any, naming: str) -> str:
    """A result on another copy of the same graph goes by the ids."""
    return ID if result.graph.fingerprint == graph.fingerprint else naming


def _is_group(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _from_pairs(members: Iterable[tuple[object, object]]) -> Reader:
    listed = list(members)
    return lambda roll: roll.partition(listed)


def _from_groups(groups: Iterable[Iterable[object]]) -> Reader:
    return _from_pairs((name, label) for label, group in enumerate(groups) for name in group)


def _from_mapping(given: Mapping[Any, Any]) -> Reader:
    if not all(_is_group(value) and not isinstance(value, tuple) for value in given.values()):
        return _from_pairs(given.items())
    if all(isinstance(group, Set) and key in group for key, group in given.items()):
        # Each vertex with its whole community, as NetworkX's generators store them.
        return _from_groups({frozenset(group) for group in given.values()})
    lists = {key: list(value) for key, value in given.items()}

    def read(roll: Roll) -> Partition:
        # CDlib lists the communities of each vertex. If as many labels each list their members,
        # every vertex is alone, which this reading finds too.
        if len(lists) == roll.graph.nodes and all(lists.values()) and roll.numbers(lists):
            return roll.partition(_only_labels(lists))
        return _from_groups(lists.values())(roll)

    return read


def _only_labels(lists: Mapping[Any, list[object]]) -> Iterator[tuple[object, object]]:
    for name, (label, *others) in lists.items():
        if others:
            raise InputError(f"vertex {name!r:.80} is in several communities")
        yield name, label


def _from_pandas(given: Any) -> Reader:
    if given.ndim == 2 and "membership" in given and list(given)[1:] != ["membership"]:
        given = given["membership"]
    if given.ndim == 2 and given.shape[1] == 3 and given.columns[1] == "layer":
        return _from_pairs((row[:2], row[2]) for row in given.itertuples(index=False, name=None))
    if given.ndim == 2:
        if given.shape[1] == 2:
            return _from_pairs(given.itertuples(index=False, name=None))
        if given.shape[1] != 1:
            raise InputError("a table of communities needs two columns: vertex, then community")
        given = given.iloc[:, 0]
    index, values = given.index.tolist(), given.tolist()
    if all(map(_is_group, values)):
        return _from_groups(values)
    return lambda roll: _indexed(roll, index, values)


def _indexed(roll: Roll, index: Sequence[object], labels: Collection[object]) -> Partition:
    """An index of 0, 1, 2, ... gives positions, unless those are the graph's names."""
    if list(index) == list(range(len(index))) and not roll.numbers(index):
        return roll.in_order(labels)
    return roll.partition(zip(index, labels, strict=True))


def _from_igraph(roll: Roll, network: Any, labels: Sequence[object]) -> Partition:
    """By position if igraph's graph is ours, vertex for vertex, and otherwise by its names."""
    if network is None:
        return _indexed(roll, range(len(labels)), labels)
    columns = {key: network.vs[key] for key in IGRAPH_NAMES if key in network.vs.attributes()}
    if len(labels) == roll.graph.nodes and (order := _igraph_order(roll, network, columns)):
        return roll.in_order(labels, order)
    return _indexed(roll, next(iter(columns.values()), range(len(labels))), labels)


def _igraph_order(roll: Roll, network: Any, columns: Mapping[str, list[Any]]) -> list[int] | None:
    """Our number for each of igraph's vertices: the numbering that fits the edges best."""
    graph, positions = roll.graph, list(range(roll.graph.nodes))
    tails, heads = np.array(network.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    both_ways = np.r_[tails, heads], np.r_[heads, tails]
    same_edges = roll.shared_edges(*both_ways) == graph.adjacency.nnz
    # A graph that was loaded from this one has its attributes, in the same order.
    kept = [list(graph.attributes.get(key, ())) == column for key, column in columns.items()]
    if same_edges and kept and kept[0]:
        return positions
    named = [
        order for names in [*columns.values()] or [positions] if (order := roll.numbers(names))
    ]
    weights = _igraph_weights(network)

    def fit(order: list[int]) -> int:
        return roll.shared_edges(np.take(order, tails), np.take(order, heads), weights)

    return max(named + [positions] * same_edges, key=fit, default=None)


def _igraph_weights(network: Any) -> Any:
    weights = np.array(network.es["weight"] if network.is_weighted() else [None], dtype=object)
    return weights.astype(float) if all(isinstance(w, int | float) for w in weights) else None
