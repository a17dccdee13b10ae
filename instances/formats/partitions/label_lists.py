"""Partitions that are a label for each vertex: in a list, an array, a graph file or Infomap's."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.instances.communities import ROWS_AND_COLUMNS, label_pair
from workbench.instances.errors import AmbiguousError, InputError, check_choice, unknown_name
from workbench.instances.formats.arcs import Arcs, shown
from workbench.instances.formats.graph_files.pajek import parse_pajek
from workbench.instances.formats.options import ReadOptions
from workbench.instances.partition import Partition
from workbench.instances.spelling import spelled
from workbench.instances.vertex_names import Roll

PAJEK_PARTITION = re.compile(
    r"^[ \t]*\*partition\b(.*)\n\s*+\*vertices\b.*+([^*]*+)", re.IGNORECASE | re.MULTILINE
)
PAJEK_LINKS = re.compile(r"^[ \t]*\*(?:arcs|edges|matrix)", re.IGNORECASE | re.MULTILINE)
CLU_HEADING = re.compile(r"^#\s*node(?:_?id)?\s+(?:module|cluster)\s+flow\b", re.M | re.I)
CLU_ROW = re.compile(r"(?P<node>\d+)\s+(?P<module>\d+)\s+[-+.\deE]+")
TREE_ROW = re.compile(r'(?P<module>\d+)(?::\d+)+\s+[-+.\deE]+\s+"(?P<name>.*)"\s*(?P<node>\d*)')
COMMENTS = re.compile(r"(?:\s*+#.*+)*+\s*+")


def from_labels(roll: Roll, labels: Sequence[object], order: str, sided: bool = False) -> Partition:
    """Give out the labels in the graph's order (`labels`) or by ascending id (`labels-by-id`).

    An edge list has its vertices in order of appearance, while the program that wrote the labels
    may have gone by number. With no `order`, the two must agree. `sided` labels are those of
    the first side and then those of the second.
    """
    side = (
        roll.graph.sides if sided and roll.graph.sides is not None else [False] * roll.graph.nodes
    )
    vertices = np.argsort(side, kind="stable").tolist()
    in_order = roll.in_order(labels, vertices)
    if order == "labels":
        return in_order
    try:
        ids = [int(re.sub("^(?:left|right):", "", str(name))) for name in roll.graph.names]
    except ValueError:
        if not order:
            return in_order
        raise InputError("labels-by-id needs vertex ids that are whole numbers") from None
    by_id = roll.in_order(labels, sorted(vertices, key=lambda v: (side[v], ids[v])))
    if not order and by_id != in_order:
        raise AmbiguousError(
            "the graph's vertices are not in numerical order",
            f"{spelled(partition_format='labels-by-id')} if the labels go by ascending id",
            f"{spelled(partition_format='labels')} if they follow the graph's file",
        )
    return by_id


def from_label_pair(roll: Roll, data: Any, order: str) -> Partition | None:
    """scikit-network's labels of the rows and of the columns, if that is what the data are."""
    pair = label_pair(roll, data)
    return None if pair is None else from_labels(roll, pair, order, sided=True)


def from_numbered_labels(roll: Roll, labels: Sequence[object]) -> Partition:
    """Label k is that of vertex k, counted from 1, as Pajek, METIS and MATLAB define it."""
    order = Roll(roll.graph).numbers(range(1, roll.graph.nodes + 1))
    return roll.in_order(labels, order) if order else from_labels(roll, labels, "")


def from_arrays(roll: Roll, arrays: dict[str, Any], wanted: str, order: str) -> Partition:
    """The array of that name, or the only one with an entry for each vertex."""
    if wanted and wanted not in arrays:
        raise unknown_name("array", wanted, arrays)
    vectors = {name: a.ravel().tolist() for name, a in arrays.items() if name in ROWS_AND_COLUMNS}
    if not wanted and (sided := from_label_pair(roll, vectors, order)) is not None:
        return sided
    n = roll.graph.nodes
    fitting = {
        name: array
        for name, array in arrays.items()
        if wanted in ("", name) and array.shape in ((n,), (n, 1), (1, n), (n, 2))
        if isinstance(array, np.ndarray) and array.dtype.kind in "biufU"
    }
    if not fitting:
        shapes = ", ".join(f"{name} {array.shape}".strip() for name, array in arrays.items())
        raise InputError(f"expected a vector of {n} labels, found {shapes or 'no array'}")
    if len(fitting) > 1:
        ways = (spelled(partition_format=f"array:{name}") for name in fitting)
        raise AmbiguousError(f"it has the arrays {', '.join(fitting)}", *ways)
    (array,) = fitting.values()
    if array.size == n:
        return from_labels(roll, array.ravel().tolist(), order)
    return roll.partition(array.tolist())


def from_attribute(roll: Roll, holder: Arcs, key: str) -> Partition:
    """The communities that another graph has in a vertex attribute."""
    check_choice("vertex attribute", key, holder.attributes)
    return _from_holder(roll, holder, holder.attributes[key])


def is_pajek_project(text: str) -> bool:
    """Whether the text has a named partition, or a network that was meant to come with one."""
    return bool(PAJEK_PARTITION.search(text) or PAJEK_LINKS.search(text))


def from_pajek_project(roll: Roll, text: str, wanted: str) -> Partition:
    """The only partition, or the one of that name or number."""
    found = [(name.strip().strip('"'), rows) for name, rows in PAJEK_PARTITION.findall(text)]
    if not found:
        raise InputError("this Pajek file has no *Partition")
    if not wanted and len(found) > 1:
        names = ", ".join(name for name, _ in found)
        ways = (spelled(partition_format=f"pajek:{name}") for name, _ in found)
        raise AmbiguousError(f"it has the partitions {names}", *ways)
    known = {str(number): rows for number, (_, rows) in enumerate(found, 1)} | dict(found)
    if (wanted or "1") not in known:
        raise unknown_name("partition", wanted, dict(found))
    labels = re.sub("[%#].*", "", known[wanted or "1"]).split()
    if not PAJEK_LINKS.search(text):
        return from_numbered_labels(roll, labels)
    holder = parse_pajek(text, ReadOptions(relation="all"))
    if len(labels) != len(holder.names):
        raise InputError(f"the partition has {len(labels)} labels for {len(holder.names)} vertices")
    return _from_holder(roll, holder, labels)


def _from_holder(roll: Roll, holder: Arcs, labels: Sequence[object]) -> Partition:
    """A file that numbers its vertices may have their ids in an attribute. The edges tell."""

    def shared_edges(names: Sequence[object]) -> int:
        vertex = np.array(roll.numbers(names))
        return roll.shared_edges(vertex[holder.tails], vertex[holder.heads])

    namings = [holder.names, *(holder.attributes.get(other, ()) for other in ("name", "label"))]
    names = max(filter(roll.numbers, namings), key=shared_edges, default=holder.names)
    return roll.partition(zip(names, labels, strict=True))


def is_infomap(text: str, suffix: str) -> bool:
    """Three bare columns are Infomap's only under its heading, or in a file named .clu."""
    top = COMMENTS.match(text)
    assert top  # it matches the empty text
    headed = suffix == ".clu" or CLU_HEADING.search(top[0])
    first = text[top.end() :].partition("\n")[0].strip()
    return bool(TREE_ROW.fullmatch(first) or (headed and CLU_ROW.fullmatch(first)))


def from_infomap(roll: Roll, text: str) -> Partition:
    """The modules at the top of the hierarchy. Vertices go by Infomap's ids, or else its names."""
    rows = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("*"):  # the links of an .ftree file
            break
        if match := TREE_ROW.fullmatch(line) or CLU_ROW.fullmatch(line):
            rows.append(match.groupdict())
        elif line and line[0] != "#":
            raise InputError(f"line {number}: not a row of Infomap's: {shown(line)}")
    nodes = [row["node"] for row in rows]
    names = [row.get("name") for row in rows]
    known = names if not roll.numbers(nodes) and roll.numbers(names) else nodes
    return roll.partition(zip(known, (row["module"] for row in rows), strict=True))
