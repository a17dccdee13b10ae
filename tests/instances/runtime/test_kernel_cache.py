import os
import subprocess
import sys

import numba
import pytest
from numba.core.codegen import JITCPUCodegen

from workbench.instances.errors import InputError
from workbench.instances.runtime import kernel_cache
from workbench.instances.runtime.arrays import kernel

CALLEE = """
from workbench.instances.runtime.arrays import kernel

@kernel
def factor():
    return {}
"""
CALLER = """
from workbench.instances.runtime.arrays import kernel
from workbench_callee import factor

@kernel
def scaled(x):
    return factor() * x
"""
PROBE = """
from caller import scaled
print(scaled(7), scaled(0.5), sum(scaled.stats.cache_hits.values()))
"""


def test_kernels_are_loaded_from_disk_until_a_callee_changes_or_a_file_is_damaged(tmp_path):
    def run():
        command = [sys.executable, "-B", "-c", PROBE]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.check_output(command, env=environment, text=True).split()

    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "workbench_callee.py").write_text(CALLEE.format(2))
    assert run() == ["14", "1.0", "0"]
    assert run() == ["14", "1.0", "2"]
    (tmp_path / "workbench_callee.py").write_text(CALLEE.format(3))
    assert run() == ["21", "1.5", "0"]

    cut, flipped = tmp_path.glob("__pycache__/caller.*.nbc")
    (emptied,) = tmp_path.glob("__pycache__/workbench_callee.*.nbc")
    cut.write_bytes(cut.read_bytes()[:-100])
    flipped.write_bytes(flipped.read_bytes().replace(b"\x7fELF", b"\0\0\0\0") + b"!")
    emptied.write_bytes(b"")
    assert run() == ["21", "1.5", "0"]
    cut.write_bytes(b"")  # so it is compiled again, against a callee that comes from the disk
    assert run() == ["21", "1.5", "1"]


def test_code_goes_to_the_first_writable_folder_and_serves_one_processor(tmp_path, monkeypatch):
    def loaded():
        compiled = kernel(halved)
        assert compiled(3) == 1.5
        return bool(compiled.stats.cache_hits)

    def halved(x):
        return x / 2

    (blocked := tmp_path / "file").touch()
    image, user = tmp_path / "image", tmp_path / "user"
    monkeypatch.setattr(kernel_cache, "folders_for", lambda _: (blocked, image))
    assert not loaded() and loaded()

    monkeypatch.setattr(kernel_cache, "folders_for", lambda _: (image, user))
    monkeypatch.setattr(kernel_cache, "write_atomically", read_only)
    assert loaded()
    monkeypatch.setattr(JITCPUCodegen, "magic_tuple", lambda _: ("another", "processor", ""))
    assert not loaded() and not loaded()


def read_only(path, _):
    raise InputError(f"{path}: cannot write")


SOURCE = """
import numpy as np
from typing import NamedTuple
from workbench.instances.runtime.arrays import kernel, lean_kernel

STEP, TABLE = 2, np.array([1, 2])

class Span(NamedTuple):
    low: int
    high: int

@kernel
def inner(span, shift=1):
    "A docstring."
    return sum([TABLE[k] * STEP for k in range(2)]) + span.high + shift

@kernel
def outer(span):
    return inner(span)
"""


@pytest.mark.parametrize(
    ("old", "new", "recompiled"),
    [
        ("= 2,", "= 3,", True),
        ("[1, 2]", "[1, 3]", True),
        ("shift=1", "shift=2", True),
        ("range(2)", "range(1)", True),
        ("low: int\n    high: int", "high: int\n    low: int", True),
        ("@kernel\ndef inner", "@lean_kernel\ndef inner", True),
        ("A docstring.", "Another.", False),
        ("STEP, TABLE =", "UNUSED = 1\nSTEP, TABLE =", False),
    ],
)
def test_an_entry_is_named_by_all_that_is_compiled_into_it(old, new, recompiled):
    def entry(source):
        exec(source, names := {"__name__": "example"})
        signature = (numba.typeof(names["Span"](1, 2)),)
        return names["outer"]._cache._file(kernel_cache._variant(signature))

    assert old in SOURCE and (entry(SOURCE) != entry(SOURCE.replace(old, new))) == recompiled
