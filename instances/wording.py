"""A bound and communities in words, fields for JSON, and small tables for a notebook."""

import html
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.instances.partition import Partition


def bound_text(value: float, bound: float, maximised: bool = True) -> str:
    """Rounded away from the value, so that it holds as printed."""
    text = f"{(math.ceil if maximised else math.floor)(bound * 1e6) / 1e6:z.6f}"
    gap = abs(bound - value)
    relative = f", {gap / abs(value):.3%}" if abs(value) > 1e-12 else ""
    return text if math.isnan(value) else f"{text} (gap {gap:.3g}{relative})"


def communities_of(graph: "Graph", partition: "Partition") -> list[list[str]]:
    """As lists of the vertices' ids, as text."""
    groups = partition.groups() if partition.count else []
    return [[str(graph.names[v]) for v in group.tolist()] for group in groups]


def texts(names: Iterable[Hashable]) -> list[str]:
    """Vertex ids as JSON has them."""
    return [str(name) for name in names]


def attributes(source: object, *names: str) -> dict[str, object]:
    """These attributes of it, as fields for JSON."""
    return {name: getattr(source, name) for name in names}


def html_fields(fields: Mapping[str, object]) -> str:
    """A name and a value a row. Values of None are left out."""
    rows = (_row("th", [name]) + _row("td", [v]) for name, v in fields.items() if v is not None)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table with a heading for each column."""
    lines = [_row("th", header), *(_row("td", row) for row in rows)]
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _row(tag: str, cells: Iterable[object]) -> str:
    texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
    return "".join(f'<{tag} style="text-align: left">{html.escape(t)}</{tag}>' for t in texts)
