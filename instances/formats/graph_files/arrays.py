"""The arrays of NumPy (.npy, .npz), SciPy (.npz) and MATLAB (.mat). Nothing is ever unpickled."""

import io
import sys
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError, NoGraphError
from workbench.instances.formats.arcs import Arcs, chosen_relation
from workbench.instances.formats.decoding import files_in
from workbench.instances.formats.graph_files.matlab import mat_arrays
from workbench.instances.formats.matrices import array_arcs
from workbench.instances.formats.numbers import Numerals
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.columns import column_arcs


def parse_npy(data: bytes, options: ReadOptions) -> Arcs:
    """Vertices are numbered from 0."""
    return _graph_among(npy_arrays(data, options), "NumPy", 0, options)


def parse_npz(data: bytes, options: ReadOptions) -> Arcs:
    """Vertices are numbered from 0."""
    return _graph_among(npz_arrays(data, options), "NumPy", 0, options)


def parse_mat(data: bytes, options: ReadOptions) -> Arcs:
    """Vertices are numbered from 1."""
    return _graph_among(mat_arrays(data, options), "MATLAB", 1, options)


def npy_arrays(data: bytes, options: ReadOptions, name: str = "") -> dict[str, Any]:
    """The array that `numpy.save` wrote. One of objects is left empty."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers from Python 2
            array = np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever Python's parser does
        if "allow_pickle" in str(error):
            return {f"{name} (pickled objects, never loaded)": np.empty(0)}
        raise InputError("not a NumPy array, or a damaged one") from error
    letters = np.frombuffer(
        array.tobytes() if array.dtype.kind == "U" else b"", f"{array.dtype.byteorder}u4"
    )
    if not array.itemsize or letters.max(initial=0) > sys.maxunicode:
        raise InputError("the array is empty, or its text is damaged")
    return {name: array}


def npz_arrays(data: bytes, options: ReadOptions) -> dict[str, Any]:
    """The arrays of `numpy.savez` by name, or the one matrix of `scipy.sparse.save_npz`."""
    files = {name.removesuffix(".npy"): part for name, part in files_in(data, options).items()}
    if not {"format", "shape", "data"} <= set(files):
        return dict(npy_arrays(part, options, name).popitem() for name, part in files.items())
    try:
        matrix = sparse.load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):  # SciPy's compiled code trusts the indices
            matrix.check_format(full_check=True)
    except Exception as error:
        raise InputError("not a SciPy sparse matrix, or a damaged one") from error
    return {"": matrix}


def _graph_among(arrays: dict[str, Any], kind: str, first: int, options: ReadOptions) -> Arcs:
    """The only square matrix, or else the only matrix."""
    as_edges = options.format == "edgelist" or options.columns
    matrices = {name: a for name, a in arrays.items() if a.ndim == 2 and min(a.shape) != 1}
    if not matrices:
        shapes = ", ".join(f"{name} {array.shape}".strip() for name, array in arrays.items())
        # An array that was left empty, or a stack of matrices, may be a graph that we cannot read.
        plain = arrays and all(
            array.ndim <= 2 and 0 not in array.shape for array in arrays.values()
        )
        kind_of_error = NoGraphError if plain else InputError
        raise kind_of_error(f"not a graph: expected a matrix, found {shapes[:200] or 'no array'}")
    if not (as_edges or options.two_mode or options.relation):
        matrices = {name: a for name, a in matrices.items() if len(set(a.shape)) == 1} or matrices
    name, matrix = list(matrices.items())[chosen_relation(matrices, options)]
    if not min(matrix.shape):
        raise InputError(f"{name or 'the array'} is no matrix of numbers")
    if as_edges and not sparse.issparse(matrix):
        arcs = _edge_rows(matrix, options)
    else:
        rows, columns = (Numerals(range(first, first + size)) for size in matrix.shape)
        arcs = array_arcs(matrix, rows, columns, options)
    notes = [*arcs.notes, f"from {name!r}"] if len(arrays) > 1 else arcs.notes
    return replace(arcs, format=f"{kind} {arcs.format}", notes=notes, relations=True)


def _edge_rows(array: Any, options: ReadOptions) -> Arcs:
    """An edge on each row, or in each column of two long rows. Ids are text, as in any file."""
    if array.dtype.kind not in "iufU":
        raise InputError(f"the array holds {array.dtype}, not numbers or text")
    columns = array if len(array) == 2 and array.shape[1] > 3 else array.T
    cells = [[str(value).removesuffix(".0") for value in column] for column in columns.tolist()]
    return column_arcs(list(np.array(cells, object)), None, lambda row: f"row {row}", options)
