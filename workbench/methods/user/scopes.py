"""What the user's Python code has imported and read in this process, as Python's audit events tell.

Code may import a module, or read a file, once and use it in every later run. So the record belongs
to the loaded code and not to a run. Each method has a scope of its own, with its own copies of the
user's modules, and one scope is open at a time.
"""

import importlib.util
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from workbench.instances.runtime.clock import off_the_clock
from workbench.methods.user.file_states import ABSENT, is_users, stamp, state_of

READING = {"open", "ctypes.dlopen", "sqlite3.connect", "import"}
LISTING = {"os.listdir", "os.scandir"}
STARTING = {"subprocess.Popen", "os.system", "os.posix_spawn", "os.spawn", "os.exec", "os.fork"}
EVENTS = READING | LISTING | STARTING
WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND
NO_FILES = ("/proc/", "/sys/", "/dev/")


class CodeScope:
    """One method's code in this process.

    Attributes:
        written: The files that the code wrote.
        read: The state of each file when it was last read. A relative path stays relative.
        commands: The words of each program that the code started, until the listener takes them.
        places: For the listener: where those programs could read.
        loaded: For its owner: the module or the function, once that is imported.
        copy: A folder of copied sources, whose files are not the user's.
    """

    def __init__(self, isolated: bool) -> None:
        self.read: dict[Path, str] = {}
        self.commands: set[tuple[str, ...]] = set()
        self.places: set[Path] = set()
        self.loaded: Any = None
        self.copy: Any = None
        self.isolated, self._cwd = isolated, Path.cwd()
        self.written: set[Path] = set()
        self._added_paths: dict[str, int] = {}
        self._own_modules: set[str] = set()
        self._shelved: dict[str, Any] = {}

    def enter(self) -> None:
        """Put back its modules, and its part of the search path."""
        sys.modules.update(self._shelved)
        for entry, place in self._added_paths.items():
            sys.path.insert(place, entry)
        importlib.invalidate_caches()

    def leave(self) -> None:
        """Take them away, since another method may have a `graphs.py` of its own."""
        own = self._own_modules & sys.modules.keys()
        self._shelved = {name: sys.modules.pop(name) for name in own}
        sys.path[:] = self.search_path()

    def search_path(self) -> list[str]:
        """`sys.path` without what the code added."""
        return [entry for entry in sys.path if entry not in self._added_paths]

    def adopt(self, modules: Iterable[str], paths_before: list[str]) -> None:
        """Own the user's modules among these, and what has been added to the search path."""
        if self.isolated:
            files = {name: users_file(name) for name in modules}
            tops = {name.partition(".")[0] for name, file in files.items() if file}
            self._own_modules |= {name for name in files if name.partition(".")[0] in tops}
            added = (entry for entry in sys.path if entry not in paths_before)
            self._added_paths |= {entry: sys.path.index(entry) for entry in added}

    def forget_temporary(self) -> None:
        """Drop the files that were there, and that the code has removed."""
        self.read = {p: state for p, state in self.read.items() if state == ABSENT or stamp(p)}
        self.written = set(filter(stamp, self.written))
        self.places = set(filter(stamp, self.places))

    def note_file(self, name: str, writing: bool) -> bool:
        """Whether this is news. A file that the code writes is no input of it."""
        if name.endswith(".pyc") and "__pycache__" in name:
            name = importlib.util.source_from_cache(name)
        path = Path(name) if Path.cwd() == self._cwd else Path(name).absolute()
        whole = path.absolute()
        if self.copy and whole.is_relative_to(self.copy.name):
            return False
        if str(whole).startswith(NO_FILES) or path.suffix in (".nbi", ".nbc"):  # Numba's cache
            return False
        if writing:
            self.written.add(whole)
            known = self.read.keys() & {path, whole}
            for one in known:
                del self.read[one]
            return bool(known)
        if whole in self.written or not is_users(str(whole)):
            return False
        before, self.read[path] = self.read.get(path), state_of(path)
        return before != self.read[path]


_scopes: dict[object, CodeScope] = {}
_open: CodeScope | None = None
_running = 0
_wrote_no_bytecode = False
_listener: Callable[[CodeScope], None] | None = None
_lock = threading.RLock()
_own_work = threading.local()


def open_scope(key: object, isolated: bool = True) -> CodeScope:
    """The scope of the code with this key. It starts afresh if a file that it read has changed.

    Args:
        isolated: False for a function of the caller's own process, whose modules are not ours to
            take away or to import again.
    """
    global _open
    if isolated or _listener is not None:
        _install_hook()
    with _lock, _unobserved():
        if _open is not None and _running and not isolated:
            return _open  # called from another method, which still needs its modules
        scope = _scopes.get(key)
        if scope is None or (isolated and any(state_of(p) != s for p, s in scope.read.items())):
            scope = _scopes[key] = CodeScope(isolated)
        if scope is not _open:
            if _open is not None:
                _open.leave()
            (_open := scope).enter()
        if _listener is not None:
            _listener(scope)
    return scope


def base_search_path() -> list[str]:
    """`sys.path` without what any method added."""
    return _open.search_path() if _open else sys.path


def is_recording() -> bool:
    """Whether a run's inputs are being recorded."""
    return _listener is not None


@contextmanager
def observed() -> Iterator[None]:
    """The block is the user's code, in the open scope."""
    global _running, _wrote_no_bytecode
    scope, modules, paths = _open, set(sys.modules), list(sys.path)
    with _lock:
        if not _running:
            _wrote_no_bytecode = sys.dont_write_bytecode
        _running += 1
        # Compiled files are trusted by size and by the second, which a quick edit can match.
        sys.dont_write_bytecode = True
    try:
        yield
    finally:
        with _lock:
            _running -= 1
            sys.dont_write_bytecode = bool(_running) or _wrote_no_bytecode
        if scope is not None and scope is _open:
            scope.forget_temporary()
            scope.adopt(sys.modules.keys() - modules, paths)


@contextmanager
def reporting_to(listener: Callable[[CodeScope], None]) -> Iterator[None]:
    """Within the block, the listener hears of each scope that is opened or learns something."""
    global _listener
    before, _listener = _listener, listener
    try:
        yield
    finally:
        _listener = before


def users_file(module: str) -> Path | None:
    """The file of a module that is loaded, if that is the user's own."""
    file = getattr(sys.modules.get(module), "__dict__", {}).get("__file__")
    return Path(file) if isinstance(file, str) and is_users(file) else None


@contextmanager
def _unobserved() -> Iterator[None]:
    before, _own_work.busy = getattr(_own_work, "busy", False), True
    try:
        with off_the_clock():
            yield
    finally:
        _own_work.busy = before


@cache
def _install_hook() -> None:
    """Python cannot remove a hook, so this one returns at once outside the user's code."""
    process = os.getpid()

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if not _running or event not in EVENTS or getattr(_own_work, "busy", False):
            return
        if _open is None or os.getpid() != process:
            return
        # Importing lists each folder of the search path, which says nothing of what is used.
        if event in LISTING and "importlib" in sys._getframe(1).f_globals.get("__name__", ""):
            return
        with _unobserved(), suppress(OSError, ValueError):  # the call itself will report those
            if _noted(_open, event, arguments) and _listener is not None:
                _listener(_open)

    sys.addaudithook(hook)


def _noted(scope: CodeScope, event: str, arguments: tuple[Any, ...]) -> bool:
    if event in STARTING:
        parts = [part if isinstance(part, list | tuple) else [part] for part in arguments]
        words = tuple(os.fsdecode(word) for part in parts for word in part if _is_path(word))
        scope.commands.add(words)
        return True
    target = arguments[1] if event == "import" else arguments[0]  # a compiled module's file
    if event in LISTING and target is None:
        target = "."
    if not _is_path(target) or (event == "open" and Path(os.fsdecode(target)).is_dir()):
        return False
    return scope.note_file(os.fsdecode(target), event == "open" and bool(arguments[2] & WRITING))


def _is_path(thing: object) -> bool:
    return isinstance(thing, str | bytes | os.PathLike)
