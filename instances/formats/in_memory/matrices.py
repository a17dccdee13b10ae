"""NumPy and SciPy adjacency matrices."""

from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, shown
from workbench.instances.formats.graph_files.numbered import one_to
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.matrix_cells import tidied_matrix
from workbench.instances.formats.tables.totals import Names
from workbench.instances.formats.tables.two_mode import ADVICE


def matrix_arcs(
    matrix: Any, labels: Names | None, options: ReadOptions, columns: Names | None = None
) -> Arcs:
    """The entries that are not zero. Without labels, the vertices are the row numbers.

    The names of the `columns` differ from the labels in a two-mode matrix, or by a total.
    """
    if matrix.ndim != 2:
        raise InputError(f"shape {matrix.shape} is not that of a matrix, which has two dimensions")
    height, width = matrix.shape
    if height != width and columns is None and not options.two_mode:
        edges = ", and --format edgelist its rows as edges" if 2 <= width <= 3 else ""
        raise InputError(f"shape {matrix.shape} is not square; {ADVICE}{edges}")
    check_size(max(height, width), 0, options)
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"the matrix holds {matrix.dtype}, not real numbers")
    if sparse.issparse(matrix):
        tails, heads, values = sparse.find(sparse.coo_array(matrix, dtype=np.float64, copy=True))
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        tails, heads = np.nonzero(dense)
        values = dense[tails, heads]
    rows = range(height) if labels is None else labels
    if columns is None:
        columns = rows if height == width else range(width) if labels is None else one_to(width)

    def place(entry: int) -> str:
        return f"edge {shown(rows[tails[entry]])} - {shown(columns[heads[entry]])}"

    arcs = Arcs("matrix", rows, tails, heads, place, {"weight": values})
    return tidied_matrix(arcs, columns, options)
