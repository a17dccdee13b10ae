"""From a file to a graph: unpack, decode, detect, parse, and apply the rules."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TypeVar

from workbench.instances.errors import InputError, NoGraphError, unknown_name, within
from workbench.instances.formats.arcs import Arcs, index_of_ids, listed, look_up, shown
from workbench.instances.formats.catalog import (
    FORMATS,
    NOT_A_GRAPH,
    ZIP,
    function_at,
    is_graph_name,
    split_name,
)
from workbench.instances.formats.decoding import decoded, files_in, unpacked, zip_kind
from workbench.instances.formats.detect import binary_format, text_format
from workbench.instances.formats.graph_files.adjacency_lists import adjacency_arcs
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.layout import guess_separator, split
from workbench.instances.formats.tables.xlsx import read_workbook
from workbench.instances.runtime.garbage import collection_paused

VERTEX_TABLE = re.compile(r"(?i)(?:.*[\W_])?(?:nodes|vertices|node_?list)")
OTHER_TABLE = re.compile(r"(?i)(?:.*[\W_])?(?:gprops|attributes|features|labels|communities)")

Built = TypeVar("Built")
Rules = Callable[[Arcs, ReadOptions, str], Built]
"""`to_graph` or `to_digraph`."""


def file_by(rules: Rules[Built], path: Path, options: ReadOptions) -> Built:
    """What these rules make of a file."""
    with within(path):
        data = content_of(path)
    return bytes_by(rules, data, options, str(path), *split_name(path))


def read_text(path: Path) -> str:
    """The text of a file that is not itself one graph, unpacked and decoded as if it were."""
    with within(path):
        return decoded(unpacked(content_of(path), ReadOptions()), ReadOptions())


def bytes_by(
    rules: Rules[Built], data: bytes, options: ReadOptions, origin: str, title: str, suffix: str
) -> Built:
    """What these rules make of a file's content. Messages call the file `origin`."""
    if options.format not in (None, *FORMATS):
        raise unknown_name("format", str(options.format), FORMATS)
    with within(origin), collection_paused():
        return rules(parsed(unpacked(data, options), suffix, options), options, title)


def content_of(path: Path) -> bytes:
    """The bytes of a file."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from error


def parsed(data: bytes, suffix: str, options: ReadOptions) -> Arcs:
    """The pairs that an unpacked file lists."""
    if binary := binary_format(data, options):
        return function_at(binary.parser)(data, options)
    text = decoded(data, options)
    if not text or text.isspace():
        raise InputError("the file is empty, so the graph has no edges")
    format = FORMATS[options.format] if options.format else text_format(text, suffix, options)
    return function_at(format.parser)(text, options)


def parse_zip(data: bytes, options: ReadOptions) -> Arcs:
    """The graph in any kind of zip file."""
    kind = zip_kind(data)
    if kind == "xlsx" and options.format == "adjlist":
        sheets, name = read_workbook(data, options)
        return adjacency_arcs(list(enumerate(sheets[name], 1))[options.skip_rows :], options)
    if kind != "zip":
        return function_at(FORMATS[kind].parser)(data, options)
    files = files_in(data, options)
    name, arcs = _only_graph(
        files, replace(options, format=None) if options.format == "zip" else options
    )
    arcs.notes.append(f"from {shown(name)}")
    tables = [other for other in files if other != name and _is_named(other, VERTEX_TABLE)]
    if len(tables) == 1 and arcs.ends_only and not arcs.matrix:
        with within(tables[0]):
            return _with_vertices(arcs, tables[0], decoded(files[tables[0]], options), options)
    return arcs


def _only_graph(files: dict[str, bytes], options: ReadOptions) -> tuple[str, Arcs]:
    graphs, errors = {}, {}
    for name in _likely_graphs(list(files)):
        try:
            with within(name):
                if files[name].startswith(ZIP) and zip_kind(files[name]) == "zip":
                    raise InputError("a zip file inside a zip file; unpack the outer one")
                graphs[name] = parsed(files[name], split_name(PurePosixPath(name))[1], options)
        except InputError as error:
            errors[name] = error
    rivals = [*graphs, *(name for name in errors if not isinstance(errors[name], NoGraphError))]
    if graphs and len(rivals) > 1:
        raise InputError(
            f"several files in it may be graphs ({listed(rivals)}); unpack the one you want"
        )
    if not graphs and not any(is_graph_name(PurePosixPath(name)) for name in files):
        raise NoGraphError(next(iter(errors.values()), "the zip file holds no graph"))
    if not graphs:
        raise next(iter(errors.values()))
    ((name, arcs),) = graphs.items()
    return name, arcs


def _likely_graphs(names: list[str]) -> list[str]:
    """Without tables of vertex data, and without NAME.txt if it describes NAME.gml or the like."""
    named = [name for name in names if is_graph_name(PurePosixPath(name))] or names
    others = VERTEX_TABLE, OTHER_TABLE, NOT_A_GRAPH
    main = [name for name in named if not any(_is_named(name, other) for other in others)]
    described = {f"{name.rpartition('.')[0]}.txt" for name in main if not name.endswith(".txt")}
    return [name for name in main if name not in described] or named


def _is_named(name: str, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.fullmatch(split_name(PurePosixPath(name))[0]))


def _with_vertices(arcs: Arcs, file: str, text: str, options: ReadOptions) -> Arcs:
    """Add the lone vertices and the attributes of a table whose first column holds the ids."""
    lines = [line for line in text.lstrip("# ").split("\n") if line.strip()]
    separator = guess_separator(lines[:200])
    header, *rows = [split(line, separator) for line in lines] or [[]]
    ids = [row[0] for row in rows if len(row) == len(header)]
    if options.two_mode or len(ids) < len(rows) or not set(ids).issuperset(arcs.names):
        return replace(arcs, notes=[*arcs.notes, f"ignored {shown(file)}"])
    index = index_of_ids(ids, lambda row: f"row {row + 2}")
    vertex = look_up(arcs.names, index, arcs.place)
    return replace(
        arcs,
        names=tuple(ids),
        ends_only=False,
        tails=vertex[arcs.tails],
        heads=vertex[arcs.heads],
        attributes={key: [row[at] for row in rows] for at, key in enumerate(header) if at},
        notes=[*arcs.notes, f"vertices from {shown(file)}"],
    )
