"""The names that reports show: distinct, and without the folders of the user's machine."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import PurePath
from typing import Any

LONGEST_PATH = 1024
_ROOT = re.compile(r"(?:(?<![\w./~}])|(?<=\s-\w))(?:/|[A-Za-z]:[/\\])(?=[\w.])")
"""The start of an absolute path: a word, the end of one as in `key=/`, or after a flag as `-I/`."""
_FOLDERS = re.compile(r"""(?:[^\s/\\'",:;=]+[/\\])+""")


def unique_names(wanted: Sequence[str], reserved: Iterable[str] = ()) -> list[str]:
    """Number the repeats, leaving alone every name that is not one.

    >>> unique_names(["a", "a", "a-2", "b"], reserved=["b"])
    ['a', 'a-3', 'a-2', 'b-2']
    """
    given = set(reserved)
    spoken_for = given.union(wanted)
    names = []
    for name in wanted:
        if name in given:
            name = next(new for k in count(2) if (new := f"{name}-{k}") not in spoken_for)
        given.add(name)
        spoken_for.add(name)
        names.append(name)
    return names


def without_folders(value: Any) -> Any:
    """Text with each absolute path of this machine cut to its last part, since reports get shared.

    Lists and dictionaries are cleaned within. Text that only looks like a path is left alone.

    >>> without_folders(f"--config={os.path.abspath('k.txt')} /r/python 1/2")
    '--config=k.txt /r/python 1/2'
    """
    if isinstance(value, Mapping):
        return {key: without_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_folders(item) for item in value]
    if not isinstance(value, str | PurePath):
        return value
    text, start = str(value), 0
    if len(home := os.path.expanduser("~")) > 1:  # noqa: PTH111 (its last part is the user's name)
        text = re.sub(rf"(?<![\w.]){re.escape(home)}(?![\w/\\.-])", "~", text)
    while root := _ROOT.search(text, start):
        start = root.end()
        if length := _length_of_folders(text[root.start() : root.start() + LONGEST_PATH]):
            text, start = text[: root.start()] + text[root.start() + length :], root.start() + 1
    return text


def _length_of_folders(path: str) -> int:
    """The folders that exist may have spaces in their names; any after them are gone by now."""
    length = 0
    for separator in list(re.finditer(r"[/\\]+", path))[1:]:
        if not os.path.isdir(path[: separator.end()]):  # noqa: PTH112 (never raises)
            break
        length = separator.end()
    gone = _FOLDERS.match(path, length) if length else None
    return gone.end() if gone else length


def file_names(names: Iterable[str]) -> list[str]:
    """Names that are valid and distinct on every system, those that ignore case included.

    >>> file_names(["../My Graph", "my graph", "NUL", ".."])
    ['my_graph', 'my_graph-2', 'nul_', 'unnamed']
    """
    plain = [re.sub(r"[^\w-]+", "_", name.casefold()).strip("_-")[-60:] for name in names]
    devices = re.compile(r"con|prn|aux|nul|com\d|lpt\d")  # Windows
    return unique_names([f"{n}_" if devices.fullmatch(n) else n or "unnamed" for n in plain])
