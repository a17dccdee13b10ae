"""Partitions in JSON, or as Python prints them: `[{1, 2}, {3}]`. A print is never evaluated."""

import ast
import json
import re
import warnings
from collections import Counter
from typing import Any

from workbench.instances.communities import reader_of
from workbench.instances.errors import InputError
from workbench.instances.formats.partitions.label_lists import from_label_pair, from_labels
from workbench.instances.formats.partitions.text_layouts import VertexRows, from_table
from workbench.instances.formats.spreadsheet import csv_cells
from workbench.instances.partition import Partition
from workbench.instances.vertex_names import Roll

FIELDS = ("communities", "partition", "membership")
OPENING = re.compile(r"\s*(?:[\w.]+\()?[\[{(]")
NAMED_GROUP = re.compile(r"^[\w #]+[:=] *(?=(?:frozenset\()?[\[{])", re.M)
DEFAULT_FACTORY = re.compile(r"(?<=defaultdict\()<class '\w+'>, ")
NUMPY_VECTOR = re.compile(r"\s*\[([-\d.\s]+)\]\s*")


def is_json(text: str) -> bool:
    """Whether the text starts as a JSON partition does, and not as a name such as `[red]`."""
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[-\d"\[\]{])', text))


def json_data(text: str) -> Any:
    """The value of the text, with its whole numbers as text."""
    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from error
    except RecursionError as error:
        raise InputError("the JSON is nested too deeply") from error


def from_data(roll: Roll, data: Any, order: str) -> Partition:
    """The partition that is all the data, or its field `communities` as in our own output."""
    if (sided := from_label_pair(roll, data, order)) is not None:
        return sided
    if isinstance(data, dict):
        data = next((data[key] for key in FIELDS if isinstance(data.get(key), list | dict)), data)
    if isinstance(data, dict) and [type(value) for value in data.values()] == [dict]:
        (data,) = data.values()  # a data frame of one column
    if isinstance(data, list) and data and all(isinstance(item, dict) and item for item in data):
        return _from_records(roll, data)
    if isinstance(data, list) and not any(isinstance(item, list | dict) for item in data):
        return from_labels(roll, data, order)
    return reader_of(data)(roll)


def _from_records(roll: Roll, records: list[dict[str, Any]]) -> Partition:
    """A table, with an object for each row."""
    header = list(records[0])
    rows: list[list[Any]] = [header, *([row.get(key) for key in header] for row in records)]
    cells = (csv_cells(("" if c is None else str(c) for c in row), verbatim=True) for row in rows)
    table = VertexRows(roll, "\n".join(map(",".join, cells)))
    if len(header) < 2 or not table.rows:
        raise InputError("each object must have a vertex and its community")
    return from_table(table)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """The dictionary of these pairs. A key may be given only once."""
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"{repeated!r} is listed more than once")
    return found


class _NoLiteralError(Exception):
    """The text is Python, but more than nested values."""


def printed_data(text: str) -> list[Any] | dict[str, Any] | None:
    """The nested lists and dictionaries, with all else as text. None if it is no such print."""
    if text.startswith("Clustering with "):  # igraph's, whose long lines are wrapped
        groups = re.split(r"(?m)^\[ *\d+\]", text)[1:]
        return [[" ".join(name.split()) for name in group.split(",")] for group in groups]
    text = NAMED_GROUP.sub("", DEFAULT_FACTORY.sub("", text))
    if not OPENING.match(text):
        return None
    if vector := NUMPY_VECTOR.fullmatch(text):
        return vector[1].split()
    try:
        with warnings.catch_warnings(action="ignore"):  # about escapes in strings
            values = [_value(line, depth=0) for line in ast.parse(text.strip()).body]
    except (_NoLiteralError, SyntaxError, RecursionError, MemoryError):
        return None
    if not all(isinstance(value, list | dict) for value in values):
        return None
    return values[0] if len(values) == 1 else values


def _value(node: ast.AST | None, depth: int) -> Any:
    match node:
        case ast.Expr(value=inner) | ast.Call(args=[inner]):  # frozenset(...), np.int64(...)
            return _value(inner, depth)
        case ast.Call(func=ast.Name(id="set" | "frozenset"), args=[]):
            return []
        case ast.Constant(value=value):
            return None if value is None else str(value)
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
            return f"-{number}"
        case ast.Tuple(elts=items) if depth > 1:  # a vertex of a grid
            return f"({', '.join(str(_value(item, depth)) for item in items)})"
        case ast.List(elts=items) | ast.Set(elts=items) | ast.Tuple(elts=items):
            return [_value(item, depth + 1) for item in items]
        case ast.Dict(keys=keys, values=values):
            pairs = zip(keys, values, strict=True)
            return without_repeats([(str(_value(k, 2)), _value(v, depth + 1)) for k, v in pairs])
    raise _NoLiteralError
