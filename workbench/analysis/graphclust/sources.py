"""From what a user lists as a set of graphs to the graphs, with their arcs as they are."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from os.path import isdir, isfile
from pathlib import Path
from typing import Any

from workbench.instances.errors import InputError
from workbench.instances.formats.catalog import FORMATS, split_name
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.read import bytes_by, read_text
from workbench.instances.formats.rules import to_digraph
from workbench.instances.graph import Digraph
from workbench.instances.load import load_directed, read_folder

GRAPH6 = FORMATS["graph6"].endings.split()


def load_set(sources: Any, **options: Any) -> Iterator[Digraph]:
    """A list of sources, or a dictionary by name. A folder stands for the graph files in it, and a
    `.g6` file for the graph on each of its lines."""
    if isinstance(sources, Mapping):
        for name, source in sources.items():
            yield replace(load_directed(source, **options), title=str(name))
        return
    for source in sources if isinstance(sources, list | tuple | Iterator) else [sources]:
        if not isinstance(source, str | PathLike):
            yield load_directed(source, **options)
        elif isdir(source):  # noqa: PTH112 (Path's raises for a name that is too long)
            for graphs in read_folder(Path(source), lambda path: list(load_set([path], **options))):
                yield from graphs
        elif isfile(source) and split_name(Path(source))[1] in GRAPH6:  # noqa: PTH113
            yield from _graph6_lines(Path(source), ReadOptions.from_keywords(options))
        else:
            yield load_directed(source, **options)


def _graph6_lines(path: Path, options: ReadOptions) -> Iterator[Digraph]:
    lines = enumerate(map(str.strip, read_text(path).split("\n")), start=1)
    codes = [(number, line) for number, line in lines if line and line[0] not in "#%"]
    if not codes:
        raise InputError(f"{path}: the file holds no graph")
    options, title = replace(options, format="graph6"), split_name(path)[0]
    for number, code in codes:
        own = f":{number}" if len(codes) > 1 else ""
        yield bytes_by(to_digraph, code.encode(), options, f"{path}{own}", title + own, "")
