"""From a file to a graph: unpack, decode, detect, parse, and apply the rules."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from workbench.instances.errors import InputError, NoGraphError, unknown_name
from workbench.instances.formats.arcs import Arcs
from workbench.instances.formats.catalog import FORMATS, function_at
from workbench.instances.formats.decoding import decoded, unpacked
from workbench.instances.formats.detect import binary_format, text_format
from workbench.instances.formats.file_names import split_name
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.rules import to_graph
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.objectives.objective import Objective

Built = TypeVar("Built")
Rules = Callable[[Arcs, ReadOptions, str, str], Built]
"""`to_graph` or `to_digraph`."""


def read_file(path: Path, options: ReadOptions, objective: Objective = MODULARITY) -> Graph:
    """The graph in a file, titled with the file's name without its extensions."""
    return file_by(partial(to_graph, objective=objective), Path(path), options)


def file_by(rules: Rules[Built], path: Path, options: ReadOptions) -> Built:
    """What these rules make of a file."""
    return bytes_by(rules, _content(path), options, str(path), *split_name(path))


def read_text(path: Path) -> str:
    """The text of a file that is not itself one graph, unpacked and decoded as if it were."""
    data = _content(path)
    with blamed_on(str(path)):
        return decoded(unpacked(data, ReadOptions()), ReadOptions())[0]


def bytes_by(
    rules: Rules[Built], data: bytes, options: ReadOptions, origin: str, title: str, suffix: str
) -> Built:
    """What these rules make of a file's content. Messages call the file `origin`."""
    if options.format not in (None, *FORMATS):
        raise unknown_name("format", str(options.format), FORMATS)
    with blamed_on(origin), _collector_paused():
        return rules(parsed(unpacked(data, options), suffix, options), options, title, origin)


@contextmanager
def blamed_on(origin: str) -> Iterator[None]:
    """Name the source in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        kind = NoGraphError if isinstance(error, NoGraphError) else InputError
        raise kind(f"{origin}: {error}") from error.__cause__
    except RecursionError as error:
        raise InputError(f"{origin}: nested too deeply") from error
    except MemoryError as error:
        raise InputError(f"{origin}: too large for the memory available") from error


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A parser's millions of small objects all stay alive; searching them doubles its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error


def parsed(data: bytes, suffix: str, options: ReadOptions) -> Arcs:
    """The pairs that an unpacked file lists."""
    if binary := binary_format(data, options):
        return function_at(binary.parser)(data, options)
    text, notes = decoded(data, options)
    if not text or text.isspace():
        raise InputError("the file is empty, so the graph has no edges")
    format = FORMATS[options.format] if options.format else text_format(text, suffix, options)
    arcs = function_at(format.parser)(text, options)
    arcs.notes += notes
    return arcs
