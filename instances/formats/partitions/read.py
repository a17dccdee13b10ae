"""Deciding what a partition's source is, and reading it that way."""

import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from workbench.instances.communities import Reader
from workbench.instances.errors import InputError, unknown_name, within
from workbench.instances.formats.catalog import split_name
from workbench.instances.formats.decoding import decoded, files_in, unpacked, zip_kind
from workbench.instances.formats.detect import binary_format
from workbench.instances.formats.graph_files.arrays import npy_arrays, npz_arrays
from workbench.instances.formats.graph_files.matlab import mat_arrays
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.partitions.label_lists import (
    from_arrays,
    from_attribute,
    from_infomap,
    from_pajek_project,
    is_infomap,
    is_pajek_project,
)
from workbench.instances.formats.partitions.nested import (
    from_data,
    is_json,
    json_data,
    printed_data,
)
from workbench.instances.formats.partitions.text_layouts import HEADER, from_text
from workbench.instances.formats.read import content_of, parsed
from workbench.instances.formats.spreadsheet import csv_cells
from workbench.instances.formats.tables.xlsx import read_workbook
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.spelling import spelled
from workbench.instances.vertex_names import Roll, by_fitting_names

FORMATS = (
    *("table", "lines", "labels", "labels-by-id", "json", "attribute", "graph"),
    *("pajek", "infomap", "array", "by-id", "by-label", "by-name"),
)
GRAPH_EXTENSIONS = {".graphml", ".gexf", ".gml", ".xgmml", ".gdf", ".dot", ".gv", ".cyjs"}
NAMING = re.compile(r"(?:^|,)by-([^,]+)$")
LOOKALIKES = re.compile(r"(?:^|,)(merge|keep)-lookalikes$")
ARRAYS: dict[str, Callable[[bytes, ReadOptions], dict[str, Any]]] = {
    "npy": npy_arrays,
    "npz": npz_arrays,
    "mat": mat_arrays,
}
PLAIN = ReadOptions()


def read_partition(graph: Graph, source: str | Path, format: str | None = None) -> Partition:
    """The partition in a file, or in the graph's vertex attribute of that name.

    `format` is one of `FORMATS`, and is guessed if that can be done safely. `table:COLUMN`,
    `graph:ATTRIBUTE`, `pajek:NAME` and `array:NAME` also say where in the file the communities
    are. `by-ATTRIBUTE`, alone or after a comma, says what the file calls the vertices. Last may
    come `merge-lookalikes` or `keep-lookalikes`, for labels such as `Upland` and `upland`.
    """
    stated, lookalikes = [*LOOKALIKES.split(format or ""), ""][:2]
    stated, naming = [*NAMING.split(stated), ""][:2]
    layout, _, part = stated.partition(":")
    if format is not None and layout not in FORMATS and (layout or not (naming or lookalikes)):
        raise unknown_name("partition format", layout, FORMATS)
    if part and layout in ("lines", "json", "attribute", "infomap"):
        raise InputError(f"the partition format {layout} takes no column")
    with within(source):
        if layout == "attribute" or (not layout and _is_attribute(graph, source)):
            if (key := str(source)) not in graph.attributes:
                raise unknown_name("vertex attribute", key, graph.attributes)
            return Roll(graph, lookalikes=lookalikes).in_order(graph.attributes[key])
        data = sys.stdin.buffer.read() if source == "-" else content_of(Path(source))
        reader = _reader(unpacked(data, PLAIN), Path(source), layout, part)
        return by_fitting_names(graph, reader, naming, _by_option, lookalikes)


def _by_option(naming: str) -> str:
    return spelled(partition_format=f"by-{naming}")


def _reader(data: bytes, path: Path, layout: str, part: str) -> Reader:
    suffix = split_name(path)[1]
    if layout == "graph" or (not layout and suffix in GRAPH_EXTENSIONS):
        return _graph_reader(data, suffix, part)
    kind = binary.name if (binary := binary_format(data, PLAIN)) else "text"
    kind = zip_kind(data) if kind == "zip" else kind
    if kind in ARRAYS:
        order = layout if layout.startswith("labels") else ""
        return partial(from_arrays, arrays=ARRAYS[kind](data, PLAIN), wanted=part, order=order)
    if layout == "array" or (part and layout.startswith("labels")):
        raise InputError("not a NumPy or MATLAB file, so it has no arrays to choose from")
    if kind == "zip":
        if len(files := files_in(data, PLAIN)) != 1:
            raise InputError(f"expected one file in the zip file, found {len(files)}")
        ((name, data),) = files.items()
        return _text_reader(_text(data, "text"), Path(name), layout, part)
    return _text_reader(_text(data, kind), path, layout, part)


def _graph_reader(data: bytes, suffix: str, attribute: str) -> Reader:
    holder = parsed(data, suffix, PLAIN)
    return partial(from_attribute, holder=holder, key=attribute or "community")


def _text_reader(text: str, path: Path, layout: str, part: str) -> Reader:
    """The text must say that it is anything but a table, which may have any name in it."""
    guessing = not layout and not text.startswith(HEADER)
    if layout == "pajek" or (guessing and is_pajek_project(text)):
        return partial(from_pajek_project, text=text, wanted=part)
    if layout == "infomap" or (guessing and is_infomap(text, path.suffix.lower())):
        return partial(from_infomap, text=text)
    if layout not in ("table", "lines") and (data := _nested_data(text, layout)) is not None:
        if isinstance(data, dict) and "nodes" in data and {"links", "edges"} & set(data):
            return _graph_reader(text.encode(), ".json", "")
        return partial(from_data, data=data, order="" if layout == "json" else layout)
    return partial(from_text, text=text, file_name=path.name, layout=layout, column=part)


def _nested_data(text: str, layout: str) -> Any:
    """The lists and dictionaries in JSON or in a print from Python; None for any other text."""
    if layout != "json" and not is_json(text):
        return printed_data(text)
    try:
        return json_data(text)
    except InputError:
        if (data := printed_data(text)) is None:
            raise
        return data


def _is_attribute(graph: Graph, source: str | Path) -> bool:
    is_file = os.path.exists(source) and not os.path.isdir(source)  # noqa: PTH110, PTH112
    is_attribute = source in graph.attributes
    if is_file and is_attribute:
        raise InputError(
            f"both a file and an attribute; write ./{source} "
            f"or give {spelled(partition_format='attribute')}"
        )
    if not (is_file or is_attribute or source == "-"):
        known = ", ".join(graph.attributes) or "none"
        raise InputError(f"no such file, nor a vertex attribute (the graph has: {known})")
    return is_attribute


def _text(data: bytes, kind: str) -> str:
    if kind == "xlsx":
        sheets, name = read_workbook(data, PLAIN)
        return "\n".join(",".join(csv_cells(row, verbatim=True)) for row in sheets[name])
    if data.startswith(HEADER.encode()):  # ours, whose names may hold what decoding tidies away
        with suppress(UnicodeError):
            return data.decode()
    return decoded(data, PLAIN)
