"""Finding the user's function, in a form that a worker on any machine can load."""

import io
import pickle
import secrets
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from workbench.execution.watch import watched
from workbench.instances.errors import InputError, unknown_name
from workbench.instances.runtime.calls import describe_error
from workbench.methods.user.file_states import is_users
from workbench.methods.user.process_state import prints_diverted
from workbench.methods.user.scopes import is_recording, observed, open_scope, users_file
from workbench.methods.user.sources import Sources, checksum_of, package_checksum

UserFunction = Callable[..., Any]

IMPORT_SECONDS = 300

_importing, _registering = threading.RLock(), threading.Lock()


@dataclass(frozen=True)
class Addressed:
    """A function in the user's `sources`, or without them in an installed module."""

    place: str
    name: str
    checksum: str
    sources: Sources | None = None

    @classmethod
    def at(cls, address: str, folder: Path) -> "Addressed":
        """From `file.py:function` or `module:function`, without running any of it."""
        place, _, name = address.rpartition(":")
        is_module = all(map(str.isidentifier, place.split("."))) and not place.endswith(".py")
        if not name or not (is_module or place.endswith(".py")):
            raise InputError(f"{address}: name a function as file.py:function or module:function")
        if is_module:
            stem = Path(*place.split("."))
            root, entries = folder, [stem.with_suffix(".py"), stem / "__init__.py"]
        else:
            file = folder / Path(place).expanduser()
            root, entries = file.parent, [Path(file.name)]
        for entry in entries:
            if (root / entry).is_file():
                sources = Sources.of(root, entry)
                return cls(place, name, sources.checksum, sources)
        if not is_module or (checksum := package_checksum(place)) is None:
            raise InputError(f"{place}: no such {'module' if is_module else 'file'}")
        return cls(place, name, checksum)

    def load(self) -> UserFunction:
        """Import it. Any fault is an InputError."""
        sources = self.sources
        with _importing:
            scope = open_scope((sources and sources.root, self.place, self.checksum))
            with watched(IMPORT_SECONDS, foreign=True), user_code(self.place):
                found: Any = sources.imported(scope) if sources else import_module(self.place)
        for part in self.name.split("."):
            if not hasattr(found, part):
                known = [key for key, value in vars(found).items() if callable(value)]
                raise InputError(f"{self.place}: {unknown_name('function', part, known)}")
            found = getattr(found, part)
        if not callable(found):
            raise InputError(f"{self.place}: {self.name} is not a function")
        return found


@dataclass(frozen=True)
class Given:
    """A function object from Python. Only `pickled` travels; None means that it cannot."""

    name: str
    pickled: bytes | None
    function: UserFunction | None = field(default=None, compare=False)
    referred: frozenset[str] = frozenset()

    @classmethod
    def of(cls, function: UserFunction) -> "Given":
        """Take it as it is now."""
        pickled, referred = _pickle(function)
        return cls(function_name(function), pickled, function, frozenset(referred))

    @cached_property
    def checksum(self) -> str:
        """Covers the function, what it closes over, and the modules that it refers to."""
        content = self.pickled or secrets.token_bytes(16)  # which matches no stored run
        return checksum_of({"function": content, **_as_loaded(self.referred)})

    def load(self) -> UserFunction:
        """The function itself, or in a worker its copy."""
        if self.function is not None:
            open_scope(("here", is_recording() and self.checksum), isolated=False)
            return self.function
        assert self.pickled is not None
        if (scope := open_scope(self.checksum)).loaded is None:
            with watched(IMPORT_SECONDS, foreign=True), user_code(self.name):
                scope.loaded = pickle.loads(self.pickled)
        return scope.loaded

    def __reduce__(self) -> tuple[type, tuple[object, ...], dict[str, str]]:
        return Given, (self.name, self.pickled), {"checksum": self.checksum}


def function_name(function: UserFunction) -> str:
    """What reports call a function, a `functools.partial` of one, or a callable object."""
    inner = getattr(function, "func", function)
    return getattr(inner, "__name__", type(inner).__name__)


@contextmanager
def user_code(name: str) -> Iterator[None]:
    """Keep its prints out of our results, and make its exceptions one line with their place."""
    try:
        with prints_diverted(), observed():
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if is_users(frame.filename)]
        place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
        raise InputError(f"{name} raised {describe_error(error)}{place}") from error


def _pickle(function: UserFunction) -> tuple[bytes | None, set[str]]:
    """None if it cannot be pickled; and the modules that the pickle refers to.

    A function from the user's own module goes by value, since a worker may be unable to import it.
    """
    home, referred = home_of(getattr(function, "func", function)), set[str]()
    by_value = sys.modules[home] if users_file(home) else None

    class NotingPickler(cloudpickle.Pickler):
        def reducer_override(self, thing: Any) -> Any:
            referred.add(home_of(thing))
            return super().reducer_override(thing)

    with _registering:
        if by_value is not None:
            cloudpickle.register_pickle_by_value(by_value)
        try:
            NotingPickler(stream := io.BytesIO()).dump(function)
        except Exception:
            return None, set()
        finally:
            if by_value is not None:
                cloudpickle.unregister_pickle_by_value(by_value)
    return stream.getvalue(), referred - {home}


def _as_loaded(names: Iterable[str]) -> dict[str, bytes]:
    """The user's modules as they are in memory, which lags behind an edit until a reload."""
    waiting, found = list(names), {}
    while waiting:
        name = waiting.pop()
        if f"loaded {name}" in found or name == "__main__" or not users_file(name):
            continue
        members = vars(sys.modules[name])
        found[f"loaded {name}"] = ascii(_outline(members, name)).encode()
        waiting += map(home_of, members.values())
    return found


def _outline(thing: object, module: str, depth: int = 8) -> object:
    """A module's own code and its plain constants, in a form that is the same in every process."""
    if thing is None or isinstance(thing, int | float | str | bytes):
        return thing
    parts: Iterable[object] = ()
    if isinstance(thing, CodeType):
        parts = thing.co_code, thing.co_names, thing.co_consts
    elif isinstance(thing, FunctionType) and thing.__module__ == module:
        parts = thing.__code__, thing.__defaults__, thing.__kwdefaults__
    elif isinstance(thing, type) and thing.__module__ == module:
        parts = vars(thing).values()
    elif isinstance(thing, Mapping):
        parts = [value for key, value in thing.items() if not str(key).startswith("__")]
    elif isinstance(thing, list | tuple):
        parts = thing
    return [_outline(part, module, depth - 1) for part in parts if depth]


def home_of(thing: object) -> str:
    """The name of a module, or of the module that defines a thing."""
    name = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
    return name if isinstance(name, str) else ""
