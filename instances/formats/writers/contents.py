"""What there is to write, in the same form for every format."""

import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.formats.sides import ATTRIBUTE
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.vertex_names import names_as_text, some_names

log = logging.getLogger("workbench")


class VertexColumn(NamedTuple):
    """A vertex attribute. Its type has the name that GraphML and GEXF give it."""

    type: str
    texts: list[str | None]


@dataclass(frozen=True)
class GraphContents:
    """A graph's ids, labels and other columns as text. The columns include any `community`."""

    graph: Graph
    ids: list[str]
    labels: list[str]
    columns: dict[str, VertexColumn]
    partition: Partition | None
    verbatim: bool

    def edges(self) -> Iterator[tuple[int, int, str]]:
        """Tail, head and weight, the last with every digit that is needed to read it back.

        In a two-mode graph the tail is on the first side.
        """
        tails, heads, weights = self.graph.edge_list()
        if (sides := self.graph.sides) is not None:
            tails, heads = np.where(sides[tails], (heads, tails), (tails, heads))
        texts = (repr(weight).removesuffix(".0") for weight in weights.tolist())
        return zip(tails.tolist(), heads.tolist(), texts, strict=True)

    @property
    def edge_type(self) -> str:
        """The word that GraphML, GEXF and Gephi's tables have for the direction."""
        return "directed" if self.graph.directed else "undirected"

    def values(self, vertex: int) -> Iterator[tuple[int, str]]:
        """The number and the text of each column in which this vertex has a value."""
        texts = enumerate(column.texts[vertex] for column in self.columns.values())
        return ((number, text) for number, text in texts if text is not None)


def contents_of(graph: Graph, partition: Partition | None, verbatim: bool) -> GraphContents:
    """Gather what is to be written."""
    ids = names_as_text(graph)
    if not all(map(str.strip, ids)):
        raise InputError(
            f"{graph.title}: a vertex has a blank name, which cannot be an id in a file"
        )
    if padded := [name for name in ids if name != name.strip()]:
        log.warning(
            "the spaces around an id are lost when the file is read, as in %s", some_names(padded)
        )
    columns = {str(key): _column(values) for key, values in graph.attributes.items()}
    given = columns.pop("label").texts if "label" in columns else ids
    labels = [name if label is None else label for name, label in zip(ids, given, strict=True)]
    if graph.sides is not None:
        set_column(columns, ATTRIBUTE, _column(graph.sides.astype(int).tolist()))
    if partition is not None:
        partition = as_partition(graph, partition)
        set_column(columns, "community", _column(partition.labels.tolist()))
    return GraphContents(graph, ids, labels, columns, partition, verbatim)


def set_column(columns: dict[str, VertexColumn], key: str, column: VertexColumn) -> None:
    """Add a column; one that had the name before is kept under another."""
    if columns.get(key, column) != column:
        log.warning("the attribute %s is written as old_%s", key, key)
        set_column(columns, f"old_{key}", columns[key])
    columns[key] = column


def refuse_texts(texts: Iterable[str], pattern: str, format: str, instead: str) -> None:
    """Refuse the first text in which the pattern finds something that the format cannot hold."""
    for text in filter(re.compile(pattern).search, texts):
        raise InputError(f"{format} cannot hold the name {text!r:.80}; write {instead} instead")


def _column(values: Sequence[object]) -> VertexColumn:
    known: list[Any] = [None if isinstance(v, float) and math.isnan(v) else v for v in values]
    present = [value for value in known if value is not None]
    texts = [None if value is None else str(value) for value in known]
    if any(isinstance(value, bool) or not isinstance(value, Real) for value in present):
        return VertexColumn("string", texts)
    if all(isinstance(value, Integral) for value in present):
        return VertexColumn(
            "long" if all(len(text or "") < 19 for text in texts) else "string", texts
        )
    return VertexColumn(
        "double", [None if v is None else str(v if isinstance(v, int) else float(v)) for v in known]
    )
