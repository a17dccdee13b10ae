"""The state of the user's files, under names that give no path of the machine away.

A name is a start and a hash of each part of the path from there. It cannot be read, but the file
can be found again by hashing the entries of each folder on the way.
"""

import hashlib
import json
import os
import re
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from workbench import heuristics, instances, models

STORE, MARKER = "study.sqlite", ".workbench-files.json"
"""In an output folder: the runs, and the list of the report's files."""
ABSENT = ""
CODE_MARK = "code "
"""The state of a program or a source file begins with this."""
LARGEST_HASHED = 20_000_000
"""A file of more bytes is known by its size and date."""
CODE = (".py", ".sh", ".bat", ".cmd", ".r", ".jl", ".pl", ".awk", ".m", ".c", ".cpp", ".jar", ".so")
NO_INPUT = re.compile(
    r"__pycache__|\.workbench.*|\.DS_Store|\.nfs.*|\..*\.sw.|.*(~|\.log|\.err)|(nohup|slurm-.*)\.out"
)
"""What Python, editors, shells and job schedulers leave in a folder."""
CACHES = ("WORKBENCH_CACHE", "NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME")


@cache
def is_users(file: str) -> bool:
    """Whether a file belongs neither to Python, nor to an installed package, nor to us."""
    path, others = Path(file), [sysconfig.get_path("stdlib"), str(Path(__file__).parents[2])]
    others += [place for layer in (heuristics, instances, models) for place in layer.__path__]
    installed = {"site-packages", "dist-packages"} & set(path.parts)
    return not (installed or file.startswith("<") or any(map(path.is_relative_to, others)))


def is_code(file: Path) -> bool:
    """Whether it is a program, or the source of one."""
    return file.suffix.lower() in CODE or (file.is_file() and os.access(file, os.X_OK))


def short_hash(content: bytes) -> str:
    """Enough of a SHA-256 to notice any change that was not designed to hide."""
    return hashlib.sha256(content).hexdigest()[:16]


def stamp(path: Path) -> tuple[int, int, int] | None:
    """What changes when a file is written; None if there is no such file."""
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    return found.st_size, found.st_mtime_ns, found.st_ctime_ns


def state_of(path: Path) -> str:
    """A hash of a file's content, or of the names in a folder."""
    with suppress(OSError):
        if (written := stamp(path)) and path.is_file():
            return _content_hash(path.absolute(), written)
        if written and path.is_dir():
            names = [entry.name for entry in _entries(path) if not (entry / STORE).exists()]
            return short_hash(ascii(names).encode())
    return ABSENT


@lru_cache(2**16)
def name_of(path: Path, folder: Path) -> str:
    """It starts at the working folder, the method's `folder` or the root."""
    if not path.is_absolute():
        start, parts = "cwd", path.parts
    elif path.is_relative_to(folder):
        start, parts = "folder", path.relative_to(folder).parts
    else:
        start, parts = f"root{path.drive}", path.parts[1:]
    return "/".join([start, *map(_hidden, parts)])


class FileFinder:
    """The inverse of `name_of`. It lists each folder once."""

    def __init__(self, folder: Path) -> None:
        self._starts = {"cwd": Path(), "folder": folder}
        self._listed: dict[Path, dict[str, str]] = {}

    def path(self, name: str) -> Path | None:
        """None if nothing has that name now."""
        start, *parts = name.split("/")
        path = self._starts.get(start, Path(start.removeprefix("root") + "/"))
        for part in parts:
            if path not in self._listed:
                self._listed[path] = {_hidden(entry): entry for entry in ("..", *_names_in(path))}
            if part not in self._listed[path]:
                return None
            path /= self._listed[path][part]
        return path


def files_under(places: Iterable[Path]) -> Iterator[Path]:
    """These files, and those in these folders and below, without results, logs and caches."""
    caches = [tempfile.gettempdir(), *filter(None, map(os.environ.get, CACHES))]
    skipped, seen = {Path(cache).resolve() for cache in caches}, set()
    waiting = sorted(places, reverse=True)
    while waiting:
        if os.path.isfile(path := waiting.pop()):  # noqa: PTH113 (never raises)
            yield path
        elif os.path.isdir(path) and (real := path.resolve()) not in seen:  # noqa: PTH112
            seen.add(real)
            waiting += (entry for entry in _entries(path) if not _is_tooling(entry, skipped))


def _is_tooling(path: Path, caches: set[Path]) -> bool:
    """A hidden folder, a cache, or an environment of Python or conda."""
    if not os.path.isdir(path):  # noqa: PTH112
        return False
    is_environment = not {"pyvenv.cfg", "conda-meta"}.isdisjoint(_names_in(path))
    return path.name.startswith(".") or is_environment or path.resolve() in caches


def _entries(folder: Path) -> list[Path]:
    names, results = _names_in(folder), set[str]()
    if STORE in names or MARKER in names:
        results = {"checkpoints", *(name for name in names if name.startswith((STORE, "report.")))}
        with suppress(OSError, ValueError, KeyError, TypeError):
            written = json.loads((folder / MARKER).read_bytes())["files"]
            results |= {name.partition("/")[0] for name, _ in written}
    return [folder / name for name in names if not (name in results or NO_INPUT.fullmatch(name))]


def _names_in(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))  # noqa: PTH208 (much faster)
    except OSError:
        return []


def _hidden(part: str) -> str:
    return short_hash(os.fsencode(part))[:10]


@lru_cache(2**16)
def _content_hash(file: Path, written: tuple[int, int, int]) -> str:
    large = written[0] > LARGEST_HASHED
    content = ascii(written[:2]).encode() if large else file.read_bytes()
    return CODE_MARK * is_code(file) + short_hash(content)
