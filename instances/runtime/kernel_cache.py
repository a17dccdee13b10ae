"""Where compiled kernels are kept between runs.

Numba's own cache can load the wrong machine code, and crash or compute nonsense. It notices a
change only to a kernel's own file, not to the kernels and types that this one imports; and two
processes that compile different signatures at once can swap their entries in its index. Here there
is no index: each entry is one file, named by a hash of all that it was compiled from. It begins
with a checksum, since loading damaged machine code aborts the process.

Numba's cache also ignores a folder that it cannot write to, such as one in a container image.
"""

import hashlib
import pickle
import sys
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryFile
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

from workbench.instances.errors import InputError
from workbench.instances.runtime.files import write_atomically

CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """The entries of one function, in the form that Numba's dispatcher asks for."""

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._module = kernel, kernel.py_func.__module__
        self._name = f"{self._module}.{kernel.py_func.__name__}.{sys.implementation.cache_tag}"

    @cached_property
    def _sources(self) -> str:
        return _short_hash(repr(_described(self._kernel, set())).encode())

    def load_overload(self, signature: object, context: Any) -> Any:
        """The compiled code, or None."""
        if (content := self._read(_variant(signature))) is None:
            return None
        # Numba's cache would also import its compiler's library, which loading does not need.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: object, compiled: Any) -> None:
        """Keep the compiled code, unless it holds addresses of this process."""
        if not compiled.library.has_dynamic_globals:
            bare = compiled._replace(type_annotation=None)  # a listing that is slow to make
            self._write(_variant(signature), dumps(bare._reduce()))

    def holds_any(self) -> bool:
        """Whether it has code at all, without reading any."""
        pattern = self._file("[0-9a-f]*")
        return any(any(folder.glob(pattern)) for folder in folders_for(self._module))

    def _read(self, variant: str) -> bytes | None:
        for folder in folders_for(self._module):
            with suppress(OSError):
                stored = (folder / self._file(variant)).read_bytes()
                checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
                if hashlib.sha256(content).digest() == checksum:
                    return content
        return None

    def _write(self, variant: str, content: bytes) -> None:
        stored = hashlib.sha256(content).digest() + content
        for folder in folders_for(self._module):
            with suppress(OSError, InputError):  # a full or read-only disk costs only time
                write_atomically(folder / self._file(variant), stored)
                for path in folder.glob(f"{self._name}.*.nbc"):
                    if self._sources not in path.name:
                        path.unlink(missing_ok=True)
                return

    def _file(self, variant: str) -> str:
        return f"{self._name}.{self._sources}.{variant}.nbc"


def is_compiled(kernel: Any) -> bool:
    """Whether some process has compiled it as it stands, or Numba is switched off."""
    return bool(numba.config.DISABLE_JIT) or kernel._cache.holds_any()


@cache
def folders_for(module: str) -> tuple[Path, Path]:
    """In `NUMBA_CACHE_DIR`, or else beside the module; and failing that, in the user's cache."""
    home = Path(str(sys.modules[module].__file__)).absolute().parent
    own = f"{home.name}_{_short_hash(bytes(home))}"  # so that two installs keep apart
    chosen = numba.config.CACHE_DIR
    first = Path(chosen, own) if chosen else home / "__pycache__"
    return first, Path(user_cache_dir("numba", appauthor=False), own)


def writable_place() -> str:
    """Where machine code goes, in words. It is an error if it cannot be kept."""
    own, users = folders_for(__name__)
    places = {own: numba.config.CACHE_DIR or "the package's __pycache__ folders"}
    if not numba.config.CACHE_DIR:  # an image built with that set must have its code there
        places[users] = str(users.parent)
    for folder, place in places.items():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
            return place
    tried = " or ".join(places.values())
    raise InputError(f"cannot write to {tried}; set NUMBA_CACHE_DIR to a folder that is writable")


def processor_name() -> str:
    """The kind of processor that machine code is made for."""
    return cpu_target.target_context.codegen().magic_tuple()[1]


def _described(thing: Any, seen: set[int]) -> object:
    """All that Numba compiles into a kernel: its code, and whatever that names, however deep."""
    if (function := getattr(thing, "py_func", None)) is not None:
        if id(thing) in seen:
            return function.__module__, function.__name__
        seen.add(id(thing))
        code, names = _code(function.__code__, function.__doc__)
        used = [function.__globals__.get(name) for name in names]
        modules = [each for each in used if isinstance(each, ModuleType) and _is_ours(each)]
        used += [getattr(module, name, None) for module in modules for name in names]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        used += [function.__defaults__, sorted(thing.targetoptions.items())]
        return function.__module__, function.__name__, code, [_described(one, seen) for one in used]
    if isinstance(thing, tuple):
        return _described(type(thing), seen), [_described(item, seen) for item in thing]
    if isinstance(thing, np.ndarray):
        return thing.dtype, thing.shape, thing.tobytes()
    if isinstance(thing, ModuleType):
        return thing.__name__
    if callable(thing):  # a class, such as a NamedTuple, or a function that Numba supplies
        about = "__module__", "__name__", "_fields", "_field_defaults"
        return [getattr(thing, name, None) for name in about]
    return thing


def _is_ours(module: ModuleType) -> bool:
    return module.__name__.startswith("workbench")


def _code(code: CodeType, docstring: str | None) -> tuple[object, list[str]]:
    """Its instructions and constants, and the names that it uses, with those of inner code."""
    names, constants = list(code.co_names), []
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            constant, inner = _code(constant, None)
            names += inner
        constants.append(None if constant is docstring else constant)
    return (code.co_code, code.co_argcount, code.co_varnames, constants, names), names


def _variant(signature: Any) -> str:
    processor = cpu_target.target_context.codegen().magic_tuple()
    about = signature, _records(signature), processor, numba.__version__
    return _short_hash(repr(about).encode())


def _records(types: Any) -> list[object]:
    """The NamedTuples among Numba's types, whose own text does not name their fields."""
    found: list[object] = []
    for each in getattr(types, "args", types):
        if isinstance(each, numba.types.BaseTuple):
            found += _described(getattr(each, "instance_class", None), set()), _records(each.types)
    return found


def _short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
