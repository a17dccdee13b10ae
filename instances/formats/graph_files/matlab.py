"""The arrays of a MATLAB file. SciPy reads it in a process of its own, as damage can crash it."""

import io
import math
import pickle
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.formats.limits import MOST_EXPANSION, check_expansion, over_limit
from workbench.instances.formats.options import ReadOptions


def mat_arrays(data: bytes, options: ReadOptions) -> dict[str, Any]:
    """By their names in MATLAB, such as `Problem.A` or `layers{2}`. An object is an empty array."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("a MATLAB file of version 7.3, which is HDF5; save it with -v7")
    command = [sys.executable, "-P", "-m", __name__]
    done = subprocess.run(command, input=pickle.dumps((data, options)), capture_output=True)
    if done.returncode:
        raise InputError("not a MATLAB file, or a damaged one")
    if (arrays := pickle.loads(done.stdout)) is None:
        raise over_limit(f"too large: it unpacks to over {MOST_EXPANSION} times its size")
    return arrays


def _read(data: bytes, options: ReadOptions) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    dense = [
        shape for _, shape, kind in whosmat(io.BytesIO(data)) if kind not in ("sparse", "logical")
    ]
    check_expansion(len(data), 8 * sum(map(math.prod, dense)), options)
    variables = loadmat(io.BytesIO(data)).items()
    return dict(part for name, value in variables if name[0] != "_" for part in _parts(name, value))


def _parts(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if sparse.issparse(value):
        matrix = sparse.csc_array(value)
        matrix.check_format(full_check=True)  # SciPy's compiled code trusts the indices
        yield name, matrix
    elif type(value) is not np.ndarray:
        yield f"{name} (an object, which is not read)", np.empty((0, 0))
    elif value.dtype.names:
        for at, struct in enumerate(value.ravel("F"), 1):
            for key in value.dtype.names:
                yield from _parts(
                    f"{name}({at}).{key}" if value.size > 1 else f"{name}.{key}", struct[key]
                )
    elif value.dtype == object:
        for at, cell in enumerate(value.ravel("F"), 1):
            yield from _parts(f"{name}{{{at}}}", cell) if cell is not None else ()
    elif value.ndim == 3:
        yield from ((f"{name}(:,:,{at + 1})", value[:, :, at]) for at in range(value.shape[2]))
    elif value.size and value.dtype.kind != "U":
        yield name, value


if __name__ == "__main__":
    try:
        pickle.dump(_read(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except InputError:
        pickle.dump(None, sys.stdout.buffer)
