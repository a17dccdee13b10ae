"""Run as a script, this runs what `workbench compile` runs, and lists the kernels left out."""

import ast
import importlib
from pathlib import Path

from numba.extending import is_jitted

import workbench
from workbench.cli.compile_steps import STEPS
from workbench.instances.runtime.kernel_cache import KernelCache


def is_kernel(value):
    return is_jitted(value) and isinstance(value._cache, KernelCache)


def modules():
    root = Path(workbench.__file__).parent
    for folder in root.iterdir():
        for path in folder.rglob("*.py") if folder.is_dir() else ():
            name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
            module = importlib.import_module(name.removesuffix(".__init__"))
            if any(is_kernel(each) for each in vars(module).values()):
                yield module, ast.parse(path.read_bytes())


def forgotten():
    """Those that Python names must have machine code; any other must be named by a kernel."""
    defined, from_python, from_kernels = set(), set(), set()
    for module, tree in modules():
        names = vars(module)
        defined |= {each for each in names.values() if is_kernel(each)}
        for statement in tree.body:
            callers = (
                from_kernels
                if is_jitted(names.get(getattr(statement, "name", "")))
                else from_python
            )
            used = (names.get(n.id) for n in ast.walk(statement) if isinstance(n, ast.Name))
            callers.update(each for each in used if is_kernel(each))
    assert len(defined) > 100
    needed = from_python | (defined - from_kernels)
    return sorted(f"{each.__module__}.{each.__name__}" for each in needed if not each.signatures)


if __name__ == "__main__":
    for step in STEPS.values():
        step()
    print(*forgotten())
