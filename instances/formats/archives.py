"""Zip files: a workbook, NumPy's arrays, or a folder with one graph in it."""

import io
import re
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath

from workbench.instances.errors import InputError, NoGraphError
from workbench.instances.formats.arcs import Arcs, Doubt, index_of_ids, look_up, shown
from workbench.instances.formats.catalog import FORMATS, ZIP, function_at
from workbench.instances.formats.decoding import decoded, unpacked
from workbench.instances.formats.file_names import NOT_A_GRAPH, is_graph_name, split_name
from workbench.instances.formats.graph_files.adjacency_lists import adjacency_arcs
from workbench.instances.formats.limits import check_expansion
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.read import blamed_on, parsed
from workbench.instances.formats.tables.separators import guess_separator, split
from workbench.instances.formats.tables.xlsx import read_workbook

VERTEX_TABLE = re.compile(r"(?i)(?:.*[\W_])?(?:nodes|vertices|node_?list)")
OTHER_TABLE = re.compile(r"(?i)(?:.*[\W_])?(?:gprops|attributes|features|labels|communities)")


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
    if len(tables) == 1 and arcs.ends_only:
        with blamed_on(tables[0]):
            return _with_vertices(arcs, tables[0], decoded(files[tables[0]], options)[0], options)
    return arcs


def zip_kind(data: bytes) -> str:
    """The name of the format: xlsx, npz, or zip for any other content."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception as error:  # zipfile lets through whatever a damaged directory raises
        raise InputError("not a zip file or an xlsx workbook, or a damaged one") from error
    if any(name.startswith("xl/") or name == "[Content_Types].xml" for name in names):
        return "xlsx"
    return "npz" if names and all(name.endswith(".npy") for name in names) else "zip"


def files_in(data: bytes, options: ReadOptions) -> dict[str, bytes]:
    """The unpacked content of each file, but for those that macOS adds."""
    files, total = {}, 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_expansion(len(data), sum(part.file_size for part in archive.infolist()), options)
            for part in archive.infolist():
                if part.flag_bits & 1:
                    raise InputError("the zip file is encrypted; unpack it first")
                if not (part.is_dir() or re.search(r"(?:^|/)(?:__MACOSX|\.\w|\._)", part.filename)):
                    with archive.open(part) as stream:
                        content = unpacked(stream.read(part.file_size + 1), options)
                    check_expansion(len(data), total := total + len(content), options)
                    files[part.filename] = content
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each kind of compression has errors of its own
        raise InputError(f"the zip file is damaged or cut short ({error})") from error
    return files


def _only_graph(files: dict[str, bytes], options: ReadOptions) -> tuple[str, Arcs]:
    graphs, errors = {}, {}
    for name in _likely_graphs(list(files)):
        try:
            with blamed_on(name):
                if files[name].startswith(ZIP) and zip_kind(files[name]) == "zip":
                    raise InputError("a zip file inside a zip file; unpack the outer one")
                graphs[name] = parsed(files[name], split_name(PurePosixPath(name))[1], options)
        except InputError as error:
            errors[name] = error
    if len(graphs) > 1:
        listed = ", ".join(map(shown, list(graphs)[:8]))
        raise InputError(f"several files in it may be graphs ({listed}); unpack the one you want")
    if not graphs and not any(is_graph_name(PurePosixPath(name)) for name in files):
        raise NoGraphError(next(iter(errors.values()), "the zip file holds no graph"))
    if not graphs:
        raise next(iter(errors.values()))
    ((name, arcs),) = graphs.items()
    arcs.notes += [Doubt(f"skipped {error}") for error in errors.values()]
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
        tails=vertex[arcs.tails],
        heads=vertex[arcs.heads],
        attributes={key: [row[at] for row in rows] for at, key in enumerate(header) if at},
        notes=[*arcs.notes, f"vertices from {shown(file)}"],
    )
