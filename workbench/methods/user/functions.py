"""Finding the user's function, in a form that a worker on any machine can load."""

import importlib
import pickle
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from workbench.execution.watch import watched
from workbench.instances.errors import InputError, unknown_name
from workbench.instances.runtime.calls import describe_error
from workbench.methods.user.dependencies import (
    Pickle,
    behind_function,
    is_users,
    pickle_of,
    unknown,
    users_file,
)
from workbench.methods.user.process_state import prints_diverted
from workbench.methods.user.sources import Sources, checksum_of, package_checksum

UserFunction = Callable[..., Any]

IMPORT_SECONDS = 300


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
        with watched(IMPORT_SECONDS, foreign=True), user_code(self.place):
            found: Any = (
                self.sources.imported() if self.sources else importlib.import_module(self.place)
            )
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

    @classmethod
    def of(cls, function: UserFunction) -> "Given":
        """Take it as it is now."""
        found = _pickle(function)
        return cls(function_name(function), found.content if found else None, function)

    @cached_property
    def checksum(self) -> str:
        """Covers the function, what it closes over, and the modules that it uses."""
        if self.function is None or (found := _pickle(self.function)) is None:
            return checksum_of(unknown())
        module = _module_of(self.function)
        own = Sources.of(file.parent, Path(file.name)) if (file := users_file(module)) else None
        code = own.checksum if own else (module and package_checksum(module.__name__)) or ""
        behind = behind_function(found, own, packages=not code)
        return checksum_of({"function": found.content, "code": code.encode(), **behind})

    def load(self) -> UserFunction:
        """The function itself, or in a worker its copy."""
        if self.function is not None:
            return self.function
        with watched(IMPORT_SECONDS, foreign=True), user_code(self.name):
            return _unpickled(self.pickled)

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
        with prints_diverted():
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if is_users(Path(frame.filename))]
        place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
        raise InputError(f"{name} raised {describe_error(error)}{place}") from error


def _module_of(function: UserFunction) -> ModuleType | None:
    inner = getattr(function, "func", function)
    return sys.modules.get(getattr(inner, "__module__", None) or "")


def _pickle(function: UserFunction) -> Pickle | None:
    """By value if it is from the user's own module, which a worker may be unable to import."""
    module = _module_of(function)
    return pickle_of(function, module if users_file(module) else None)


@cache
def _unpickled(content: bytes) -> UserFunction:
    return pickle.loads(content)
