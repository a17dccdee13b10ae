"""What a run of the user's method depended on, and whether that is still the same.

Python code is observed, so its inputs are what it imported and read. A program cannot be, so its
inputs are all the files that it could have read. A file too many costs a run that is made again,
and a file too few passes off an old result as new.
"""

import glob
import json
import logging
import os
import re
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from importlib import metadata
from importlib.machinery import PathFinder
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from workbench.instances.runtime.clock import say_once
from workbench.methods.method import Method
from workbench.methods.rivals.rival import Rival
from workbench.methods.user import file_states as files
from workbench.methods.user import scopes
from workbench.methods.user.programs import Program

OURS = "modularity-workbench"
MOST_FILES = 20_000
"""The files that a program could read are looked at twice for each run."""
SEPARATORS = re.compile(r"""[\s=,:;@'"()&|<]+""")
REDIRECTION = re.compile(r">+\s*\S+")
SYSTEM_PROGRAMS = re.compile(r"(/usr(/local)?|/opt/[^/]+|/snap)?/s?bin")

_too_large: set[frozenset[Path]] = set()


class RunInputs(NamedTuple):
    """States by the names of `file_states`. A store holds this as JSON.

    Attributes:
        read: The files that Python code read, each `module:` that the search path gave it, and
            each installed `package:` that was loaded.
        places: The files and folders in which a program could read.
        offered: The files in those places, or else those of `depends`, before the run.
        written: Those of them that were written during the run; None if it was killed.
    """

    read: dict[str, str]
    places: list[str]
    offered: dict[str, str]
    written: list[str] | None

    @classmethod
    def of(cls, text: str) -> "RunInputs":
        """From its JSON."""
        return cls(**json.loads(text))


def has_inputs(method: Method | None) -> bool:
    """Whether it is the user's own. Our methods and the rivals are known by their versions."""
    return method is not None and method.code is not None and not isinstance(method.code, Rival)


class InputRecorder:
    """The inputs of one run, so far."""

    def __init__(self, method: Method, tell: Callable[[str], None]) -> None:
        self._method, self._folder, self._tell = method, _folder_of(method), tell
        self._scopes: set[scopes.CodeScope] = set()
        self._places: set[Path] = set()
        self._before: dict[Path, tuple[object, str]] = {}
        self._watch(_own_places(method))
        tell(self.text())

    def hear(self, scope: scopes.CodeScope) -> None:
        """The code has been loaded, has read a file, or is about to start a program."""
        self._scopes.add(scope)
        while scope.commands:
            scope.places |= {self._folder, *_places_of(scope.commands.pop(), Path.cwd())}
        if self._method.depends is None:
            self._watch(scope.places - scope.written)
        self._tell(self.text())

    def text(self, finished: bool = False) -> str:
        """Its `RunInputs` as JSON."""
        before, places, changed = self._before, self._places, set[Path]()
        if finished:
            after = {path: files.stamp(path) for path in _files_in(places, self._method) or ()}
            changed = {p for p in after if p not in before or before[p][0] != after[p]}
            changed = {path for path in changed if not files.is_code(path)}
            # What is gone was temporary.
            before = {path: before[path] for path in before if path in after}
            places = set(filter(files.stamp, places))
        inputs = RunInputs(
            self._read(changed),
            sorted(map(self._name, places)),
            {self._name(path): state for path, (_, state) in before.items()},
            sorted(map(self._name, changed)) if finished else None,
        )
        return json.dumps(inputs._asdict(), sort_keys=True, separators=(",", ":"))

    def _watch(self, places: set[Path]) -> None:
        for path in _files_in(places - self._places, self._method) or ():
            self._before.setdefault(path, (files.stamp(path), files.state_of(path)))
        self._places |= places

    def _read(self, outputs: set[Path]) -> dict[str, str]:
        if not self._scopes:
            return {}
        # A module that was loaded before the code ran may be used without any event.
        modules, packages = _loaded(tuple(sys.modules), *self._scopes)
        copies = [scope.copy.name for scope in self._scopes if scope.copy]
        own = (file for file in modules.values() if not any(map(file.is_relative_to, copies)))
        read = {file: files.state_of(file) for file in own}
        for scope in self._scopes:
            read |= scope.read
        return {
            **{self._name(p): state for p, state in read.items() if p.absolute() not in outputs},
            **{f"module:{name}": _module_state(name) for name in modules if "." not in name},
            **{f"package:{name}": _loaded_state(name) for name in packages},
        }

    def _name(self, path: Path) -> str:
        return files.name_of(path, self._folder)


def unchanged(
    _: None, method: Method, texts: Collection[str], outputs: Collection[str], litter: bool
) -> set[str]:
    """Those of a method's stored inputs that still hold. Call it where the runs are made.

    Args:
        outputs: The files that the study's programs write, which are no inputs.
        litter: Whether they keep making new files, so that a run which was killed has left some.
    """
    folder = _folder_of(method)
    finder, own_places = files.FileFinder(folder), _own_places(method)

    @cache
    def state(name: str) -> str:
        kind, _, what = name.partition(":")
        if kind in ("module", "package"):
            return _module_state(what) if kind == "module" else _package_state(what)
        path = finder.path(name)
        return files.ABSENT if path is None else files.state_of(path)

    @cache
    def offered(*names: str) -> dict[str, str] | None:
        found = _files_in({*own_places, *filter(None, map(finder.path, names))}, method)
        if found is None:
            return None
        return {files.name_of(path, folder): files.state_of(path) for path in found}

    def holds(inputs: RunInputs) -> bool:
        if any(state(name) != then for name, then in inputs.read.items()):
            return False
        if method.depends is not None:
            return offered() == inputs.offered
        if (now := offered(*inputs.places)) is None:
            return False
        names = {*inputs.offered, *(() if litter else now)}.difference(outputs)
        return all(now.get(name) == inputs.offered.get(name) for name in names)

    return {text for text in texts if holds(RunInputs.of(text))}


def outputs_among(histories: Iterable[Sequence[Sequence[str]]]) -> tuple[set[str], bool]:
    """The last two arguments of `unchanged`, from the inputs of each method's jobs, newest first.

    A file that changed during a run may have been edited by the user. It counts as a program's
    output only if a run created it, or if every run of a method wrote it, and at different times.
    """
    parsed = cache(RunInputs.of)
    created, recent, regular = set[str](), set[str](), set[str]()
    for jobs in histories:
        runs = [parsed(text) for job in jobs for text in job]
        finished = [(run, run.written) for run in runs if run.written is not None]
        states = defaultdict(list)
        for run, written in finished:
            created.update(name for name in written if name not in run.offered)
            for name in written:
                states[name].append(run.offered.get(name))
        regular |= {n for n, s in states.items() if len(s) == len(finished) and len(set(s)) > 1}
        recent.update(name for job in jobs if job for name in parsed(job[0]).written or ())
    return recent & (created | regular), len(recent & created) > 1


@cache
def providers() -> Mapping[str, list[str]]:
    """The installed packages that provide each top-level module."""
    return metadata.packages_distributions()


def matches(pattern: str) -> list[Path]:
    """The files and folders that an entry of `depends` stands for."""
    found = [pattern] if os.path.lexists(pattern) else glob.glob(pattern, recursive=True)  # noqa: PTH207
    return list(map(Path, found))


def _folder_of(method: Method) -> Path:
    if isinstance(method.code, Program):
        return Path(method.code.folder)
    sources = getattr(method.code, "sources", None)
    return Path(sources.root) if sources else Path.cwd()


def _own_places(method: Method) -> set[Path]:
    """Those that are known before the run."""
    if method.depends is not None:
        return {path for pattern in method.depends for path in matches(pattern)}
    if isinstance(method.code, Program):
        words = [*method.code.words, *map(str, method.options.values())]
        return _places_of(words, Path(method.code.folder))
    return set()


def _places_of(words: Sequence[str], folder: Path) -> set[Path]:
    """The working folder, PYTHONPATH, what the words name, and the folder of each program there."""
    pieces = [piece for word in words for piece in _pieces(word)]
    pieces += filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    pieces += filter(None, map(shutil.which, words[:1]))
    named = _existing(pieces, folder)
    for script in list(filter(files.is_code, named)):
        with suppress(OSError), script.open(errors="replace") as lines:
            first = lines.readline(200)
            if script.suffix in (".sh", ".bat", ".cmd") or re.match(r"#!.*sh\b", first):
                named |= set(filter(Path.is_file, _existing(_pieces(first + lines.read()), folder)))
    programs = [path.resolve() for path in named if files.is_code(path) and _is_own_program(path)]
    places = {*named, *(program.parent for program in programs)}
    return {folder} | {p for p in places if p not in folder.parents and files.is_users(str(p))}


def _pieces(text: str) -> list[str]:
    """`k.txt` in `--config=k.txt`, `-ck.txt`, `@k.txt` or `cat k.txt`; not in `> k.txt`."""
    pieces = [text, text.partition("=")[2], *SEPARATORS.split(REDIRECTION.sub(" ", text))]
    return [*filter(None, pieces), *(p[2:] for p in pieces if re.match(r"-\w.", p))]


def _existing(pieces: Iterable[str], folder: Path) -> set[Path]:
    paths = {Path(os.path.normpath(folder / os.path.expanduser(piece))) for piece in pieces}  # noqa: PTH111
    return {
        path for path in paths if files.stamp(path) and not str(path).startswith(scopes.NO_FILES)
    }


def _is_own_program(program: Path) -> bool:
    """Not one of the system or of an environment, whose neighbours are unrelated to it."""
    for place in (program.parent, program.resolve().parent):
        environment = any((place.parent / name).exists() for name in ("pyvenv.cfg", "conda-meta"))
        ours = place == Path(sys.executable).resolve().parent
        if environment or ours or SYSTEM_PROGRAMS.fullmatch(place.as_posix()):
            return False
    return True


def _files_in(places: Collection[Path], method: Method) -> list[Path] | None:
    """None if there are too many. The study file is none, as adding to a study keeps its runs."""
    if frozenset(places) not in _too_large:
        found = (path for path in files.files_under(places) if path != method.study_file)
        if len(listed := list(islice(found, MOST_FILES + 1))) <= MOST_FILES:
            return listed
        _too_large.add(frozenset(places))
        say_once(
            logging.WARNING,
            f"{method.label} could read over {MOST_FILES:,} files, too many to watch, so its "
            "stored runs are never reused; list its files under `depends` in a study file",
        )
    return None


@lru_cache(8)
def _loaded(names: tuple[str, ...], *_: scopes.CodeScope) -> tuple[dict[str, Path], set[str]]:
    """The user's files among these modules of some scopes, and the installed packages."""
    found = ((name, scopes.users_file(name)) for name in names if not name.endswith("main__"))
    packages = {package for name in names for package in providers().get(name, ())}
    return {name: file for name, file in found if file}, packages - {OURS}


def _module_state(name: str) -> str:
    """That of the file which an import would find, since another may now come first."""
    spec = PathFinder.find_spec(name, scopes.base_search_path())
    return files.state_of(Path(spec.origin)) if spec and spec.origin else files.ABSENT


def _package_state(name: str) -> str:
    """Its version, and its installer's hashes of its code, since that may change without one."""
    try:
        package = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return files.ABSENT
    listed = (package.read_text("RECORD") or "").splitlines()
    code = sorted(line for line in listed if not re.match(r"\.\.|[^/]*-info/|.*\.pyc,", line))
    return files.short_hash(ascii([package.version, code]).encode())


_loaded_state = cache(_package_state)
