"""The user's Python files as they were when the study began, and importing from them.

These are the files that travel to a cluster, so they must be found without running anything.
Whatever else a run uses is observed when it runs.
"""

import ast
import hashlib
import importlib
import importlib.util
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType

from workbench.instances.errors import file_errors
from workbench.methods.user.scopes import CodeScope

CODE = (".py", ".so", ".pyd")


@dataclass(frozen=True)
class Sources:
    """A file, and those in its `root` folder that it imports, by their paths within that folder."""

    root: str
    entry: str
    files: Mapping[str, bytes]

    @classmethod
    def of(cls, root: Path, entry: Path) -> "Sources":
        """Follow the import statements, without running anything."""
        files: dict[str, bytes] = {}
        waiting = [entry, *(_code_named(root, entry.parts[0]) if entry.parent.name else ())]
        while waiting:
            if (path := waiting.pop()).as_posix() in files:
                continue
            with file_errors(root / path, "read"):
                content = files[path.as_posix()] = (root / path).read_bytes()
            if path.suffix == ".py":
                waiting += [
                    file for top in _imported_by(content) for file in _code_named(root, top)
                ]
        return cls(str(root.resolve()), entry.as_posix(), files)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the files, wherever their folder is."""
        return checksum_of(self.files)

    def imported(self, scope: CodeScope) -> ModuleType:
        """The entry's module, from the user's folder if that still has these files, else a copy."""
        if scope.loaded is None:
            scope.loaded = _import(self._place(scope), Path(self.entry))
        return scope.loaded

    def _place(self, scope: CodeScope) -> Path:
        if all(_holds(Path(self.root, name), content) for name, content in self.files.items()):
            return Path(self.root)
        scope.copy = tempfile.TemporaryDirectory()
        for name, content in self.files.items():
            Path(scope.copy.name, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scope.copy.name, name).write_bytes(content)
        return Path(scope.copy.name)


def _import(root: Path, entry: Path) -> ModuleType:
    if str(root) not in sys.path:
        sys.path.append(str(root))  # last, so that their random.py does not replace Python's
    name = ".".join(entry.with_suffix("").parts).removesuffix(".__init__")
    if entry.parent.name:
        return importlib.import_module(name)
    known = name.isidentifier() and name not in sys.modules and importlib.util.find_spec(name)
    if not known or known.origin != str(root / entry):  # the name is taken, or cannot be imported
        name = f"_workbench_user_{name}"
    spec = importlib.util.spec_from_file_location(name, root / entry)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def checksum_of(files: Mapping[str, bytes], known: Mapping[str, str] | None = None) -> str:
    """SHA-256 of named contents, and of others whose own SHA-256 is `known`."""
    hashed = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    digests = sorted({**hashed, **(known or {})}.items())
    return hashlib.sha256(ascii(digests).encode()).hexdigest()


def package_checksum(module: str) -> str | None:
    """SHA-256 of the code of the installed package that holds this module; None without one."""
    try:
        spec = importlib.util.find_spec(module.partition(".")[0])
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    files = [Path(spec.origin)] if spec.has_location and spec.origin else []
    for folder in spec.submodule_search_locations or ():
        files += sorted(path for path in Path(folder).rglob("*") if path.suffix in CODE)
    return checksum_of({f"{k} {path.name}": path.read_bytes() for k, path in enumerate(files)})


def _imported_by(source: bytes) -> Iterator[str]:
    """The top-level names in its import statements."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # importing it will say where
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _code_named(root: Path, name: str) -> list[Path]:
    """The module or the whole package of this name in the folder."""
    if name == "workbench":
        return []
    paths = [*root.glob(f"{name}.*"), *root.glob(f"{name}/**/*")]
    return [path.relative_to(root) for path in paths if path.suffix in CODE and path.is_file()]


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
