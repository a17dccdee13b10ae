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
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

from workbench.instances.errors import InputError
from workbench.instances.runtime.files import write_atomically

OUR_IMPORTS = re.compile(rb"^from (workbench\S*) import", re.MULTILINE)
NEVER_COMPILED = re.compile(r"workbench\.instances\.runtime\.(?!arrays)")
CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """The entries of one function, in the form that Numba's dispatcher asks for."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._name = f"{self._module}.{function.__name__}.{sys.implementation.cache_tag}"
        self._sources = source_hash(self._module)  # now, since the files may change as we run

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


@cache
def source_hash(module: str) -> str:
    """A hash of a module's source, and of the source of our modules that it imports from."""
    source = Path(str(sys.modules[module].__file__)).read_bytes()
    names = (name.decode() for name in OUR_IMPORTS.findall(source))
    imported = (source_hash(name) for name in names if not NEVER_COMPILED.match(name))
    return _short_hash(source + "".join(imported).encode())


def _variant(signature: object) -> str:
    processor = cpu_target.target_context.codegen().magic_tuple()
    return _short_hash(repr((signature, processor, numba.__version__)).encode())


def _short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
