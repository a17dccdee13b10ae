"""Excel workbooks: one sheet that holds an edge list or a matrix."""

import io
import re
import warnings
from typing import Any

import numpy as np

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.formats.arcs import Arcs, counted, shown
from workbench.instances.formats.decoding import files_in
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.edge_table import table_arcs
from workbench.instances.formats.tables.layout import title_rows
from workbench.instances.formats.tables.table import CellTable
from workbench.instances.spelling import spelled

Rows = list[list[str]]
FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
EDGE_SHEETS = {"edges", "edge list", "edgelist", "links", "ties"}


def parse_xlsx(data: bytes, options: ReadOptions) -> Arcs:
    """The edge list or the matrix in a workbook."""
    sheets, name = read_workbook(data, options)
    rows = sheets[name]
    title = options.skip_rows or title_rows(rows[:200])
    kept = [at for at in range(title, len(rows)) if any(rows[at])]
    kept = [at for at in kept if not _is_comment(rows[at], options.comments)]
    if not kept:
        raise InputError(f"sheet {shown(name)} has no edges, so modularity is undefined")
    width = max(len(rows[at]) for at in kept)
    check_size(0, len(kept) * width, options)
    cells = np.array([rows[at] + [""] * (width - len(rows[at])) for at in kept], dtype=object)
    arcs = table_arcs(CellTable(cells, np.array(kept) + 1, "row").trimmed(), options, {})
    arcs.format = f"xlsx {arcs.format}"
    if len(sheets) > 1:
        arcs.notes.append(f"sheet {shown(name)}")
    if title and not options.skip_rows:
        arcs.notes.append(f"{counted(title, 'row')} of title skipped")
    return arcs


def read_workbook(data: bytes, options: ReadOptions) -> tuple[dict[str, Rows], str]:
    """The sheets, and the one to read: the stated one, the only table, or that called Edges."""
    parts = [part.replace(b"\0", b"") for part in files_in(data, options).values()]
    if any(b"<!ENTITY" in part for part in parts):
        raise InputError("XML entity declarations are refused")
    try:
        sheets = _sheets(data, options, computed=True)
        name = _chosen_sheet(sheets, options.sheet)
        if any(map(FORMULA.search, parts)):
            _check_computed(sheets[name], _sheets(data, options, computed=False)[name])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part happens to raise
        raise InputError("not an xlsx workbook, or a damaged one; unpack a zip file") from error
    return sheets, name


def _sheets(data: bytes, options: ReadOptions, computed: bool) -> dict[str, Rows]:
    import openpyxl

    sheets = {}
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible" or sheet.title == options.sheet:
                sheet.reset_dimensions()  # the declared ones are often wrong
                sheets[sheet.title] = [list(map(_text, row)) for row in sheet.values]
    return sheets


def _text(value: Any) -> str:
    if isinstance(value, bool) or (isinstance(value, float) and value.is_integer()):
        value = int(value)
    return "" if value is None else str(value).strip()


def _chosen_sheet(sheets: dict[str, Rows], stated: str | None) -> str:
    if stated is not None:
        if stated not in sheets:
            raise unknown_name("sheet", str(stated), sheets)
        return stated
    tables = [name for name, rows in sheets.items() if any(sum(map(bool, r)) > 1 for r in rows)]
    tables = [name for name in tables if name.lower() in EDGE_SHEETS] or tables
    if len(tables) > 1:
        listed = ", ".join(map(shown, tables[:8]))
        raise InputError(f"several sheets hold tables ({listed}); choose with {spelled(sheet=...)}")
    return (tables or list(sheets))[0]


def _check_computed(values: Rows, formulas: Rows) -> None:
    """A program that writes formulas stores no results, and those cells would pass for blank."""
    results = [
        (number, value)
        for number, rows in enumerate(zip(values, formulas, strict=True), 1)
        for value, formula in zip(*rows, strict=True)
        if value != formula
    ]
    if results and not any(value for _, value in results):
        raise InputError(
            f"row {results[0][0]}: a formula has no stored result; save the file from a spreadsheet"
        )


def _is_comment(row: list[str], marks: str | None) -> bool:
    first = next(filter(None, row))
    if marks is None:
        return first[0] in "#%" and sum(map(bool, row)) == 1
    return marks != "none" and first[0] in marks
