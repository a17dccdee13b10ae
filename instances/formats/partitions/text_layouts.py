"""The three layouts of a text file: a table, a community a line, and a label a line."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from workbench.instances.errors import AmbiguousError, InputError, unknown_name
from workbench.instances.formats.numbers import is_number
from workbench.instances.formats.partitions.label_lists import (
    from_label_pair,
    from_labels,
    from_numbered_labels,
)
from workbench.instances.formats.roles import is_counting
from workbench.instances.formats.spreadsheet import csv_cells, spreadsheet_safe
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.spelling import spelled
from workbench.instances.vertex_names import Roll, names_as_text

SEPARATORS = ",\t;| "
ROWS_SAMPLED = 200
PAJEK_HEADING = re.compile(r"\s*\*(vertices|partition)\b", re.IGNORECASE)
SERIES_FOOT = re.compile(r"^(?:Name: .*, )?dtype: \w+\n?\Z", re.M)  # of a printed pandas Series
NAME_WITH_COLON = re.compile(r"([^:\t]+):\s")
FIRST_CELL = re.compile(r"\s*+([^\t]++(?=\t)|[^,;]++(?=[,;])|\S++)[\t,; ]")
METIS_FILE = re.compile(r"\.part\.\d+$")
HEADER = "vertex,community\n"  # of our own file
# Each in order of preference. Gephi's `Label` is a caption, so that word comes last.
VERTEX_WORDS = ("(vertex|node)(id)?", "id", "(vertex|node|shared)?name")
COMMUNITY_WORDS = (
    "(community|comm|cluster|module|modularityclass|partition|membership)(id|label|number)?",
    ".+(community|cluster|module)",
    "(group|class|block|part)(id)?",
    "label",
)
SEVERAL = re.compile(r"\d+(?:[\s;|]+\d+)+")
TITLE = 20  # rows at most


class VertexRows:
    """A file's rows without comments and blank lines, split where that finds the most vertices."""

    def __init__(self, roll: Roll, text: str) -> None:
        self.roll = roll
        names = [str(name) for name in roll.names]
        self._escaped = {safe: name for name in names if (safe := spreadsheet_safe(name)) != name}
        present = [separator for separator in SEPARATORS if separator in text] or [" "]
        self.rows = list(self._split(text, max(present, key=lambda s: self._fit(text, s))))
        # A formula with no apostrophe shows that the file has every name as it is.
        bare = set(self._escaped.values()) - set(self._escaped)
        if bare and any(cell in bare for row in self.rows for cell in row):
            self._escaped = {}

    def name(self, cell: str) -> str:
        """The vertex name in a cell: without padding, and without the apostrophe that we add."""
        if cell not in self._escaped and self.roll.find(cell) is None:
            cell = cell.strip()
        return self._escaped.get(cell, cell)

    def is_vertex(self, cell: str) -> bool:
        """Whether the cell names a vertex."""
        return self.roll.find(self.name(cell)) is not None

    def _fit(self, text: str, separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(self._split(text, separator), ROWS_SAMPLED))
        except InputError:
            return -1, 0
        named = sum(any(map(self.is_vertex, row)) for row in rows)
        return named, sum(len(row) > 1 for row in rows)

    def _split(self, text: str, separator: str) -> Iterator[list[str]]:
        stream = io.StringIO(text.replace("\t", " ") if separator == " " else text, newline="")
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
        try:
            for row in reader:
                if any(map(str.strip, row)) and not self._is_comment(row[0]):
                    yield [cell for cell in row if cell] if separator == " " else row
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from error

    def _is_comment(self, first: str) -> bool:
        return first.startswith(("#", "%")) and not self.is_vertex(first)


def from_text(roll: Roll, text: str, file_name: str, layout: str, column: str) -> Partition:
    """Read the text in that layout, or in the one that its shape points to."""
    if layout != "lines" and text.strip().count("\n") == 1:
        lines = [re.split(r"[\s,;]+", line.strip()) for line in text.strip().split("\n")]
        if layout != "table" and (sided := from_label_pair(roll, lines, layout)) is not None:
            return sided
    if layout.startswith("labels"):
        return from_labels(roll, _labels(text), layout)
    text = SERIES_FOOT.sub("", text)
    try:
        return _from_cells(VertexRows(roll, text), text, file_name, layout, column)
    except InputError:
        if layout == "table" or not (named := _named_lines(roll, text)):
            raise
        with suppress(InputError):
            return _from_lines(named)
        members = [cell for row in named.rows for cell in row if cell.strip()]
        if len(members) <= 2 * len(named.rows) or not all(map(named.is_vertex, members)):
            raise  # they are more like a table's labels
    return _from_lines(named)  # for its error


def _from_cells(
    cells: VertexRows, text: str, file_name: str, layout: str, column: str
) -> Partition:
    roll = cells.roll
    if not cells.rows:
        raise InputError("the file holds no partition")
    if layout == "lines":
        return _from_lines(cells)
    if roll.graph.layers is not None:
        _join_layers(cells)
    tidy_top(cells)
    if layout:
        return from_table(cells, column)
    pajek = PAJEK_HEADING.match(cells.rows[0][0])
    if not pajek and any(len(row) > 1 for row in cells.rows):
        return _from_table_or_lines(cells)
    if not pajek and all(cells.is_vertex(name) and not is_number(name) for (name,) in cells.rows):
        return _from_lines(cells)  # each vertex is alone
    labels = _labels(text)
    if pajek or METIS_FILE.search(file_name):
        return from_numbered_labels(roll, labels)
    return from_labels(roll, labels, "")


def _join_layers(cells: VertexRows) -> None:
    """In a table with a column `layer`, the column before it becomes `vertex@layer`."""
    header, *rows = cells.rows
    for at in _matches(header, ["layer"])[:1]:
        if at and all(len(row) == len(header) for row in rows):
            for row in rows:
                row[at - 1 : at + 1] = [f"{row[at - 1].strip()}@{row[at].strip()}"]
            header[at - 1 : at + 1] = ["vertex"]


def _from_table_or_lines(cells: VertexRows) -> Partition:
    # A table has a row for each vertex, and then its cells are too many to be communities.
    # So at most one reading succeeds, and the shape only chooses which error to give.
    with suppress(InputError):
        return _from_lines(cells)
    rows = cells.rows
    widths = [len(row) for row in rows]
    most_rows = 4 * len(rows) >= 3 * cells.roll.graph.nodes
    if has_header(cells) and (most_rows or len(set(widths)) == 1):
        return from_table(cells)
    if not most_rows or 2 * widths.count(1) > len(rows):
        return _from_lines(cells)
    if max(widths) > 2:
        raise AmbiguousError(
            "more than two columns and no header",
            f"{spelled(partition_format='table')} if the first two are vertex and community",
            f"{spelled(partition_format='lines')} if each line is a community",
        )
    return from_table(cells)


def _from_lines(cells: VertexRows) -> Partition:
    return cells.roll.partition(
        (cells.name(cell), label)
        for label, row in enumerate(cells.rows)
        for cell in row
        if cell.strip()
    )


def _named_lines(roll: Roll, text: str) -> VertexRows | None:
    """The members, if each line starts with a name: `circle0 a b`, or `Team 1: a, b`."""
    lines = [line for line in text.split("\n") if line.strip() and line[0] not in "#%"]
    for pattern in NAME_WITH_COLON, FIRST_CELL:
        matches = [match for line in lines if (match := pattern.match(line))]
        names = [match[1] for match in matches]
        if not lines or len(set(names)) < len(lines):
            continue
        strangers = all(roll.find(name) is None for name in names)
        if pattern is NAME_WITH_COLON or strangers or is_counting(names):
            members = VertexRows(roll, "\n".join(match.string[match.end() :] for match in matches))
            return members if members.rows else None
    return None


def _labels(text: str) -> list[str]:
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line[:1] not in "#%" and not PAJEK_HEADING.match(line)]
    if len(lines) == 1:
        return re.split(r"[\s,;]+", lines[0])
    first, *rest = lines or [""]
    named = _matches([first.strip('"')], COMMUNITY_WORDS) or all(map(is_number, rest))
    return rest if named and not (is_number(first.strip('"')) or first in rest) else lines


def from_table(cells: VertexRows, column: str = "") -> Partition:
    """The communities in `column`, or in the one that the header or the width points to."""
    rows = cells.rows
    if column or has_header(cells):
        header, *rows = rows
        vertex, community = _columns(cells, [cell.strip() for cell in header], column)
        for row in rows:
            if any(map(str.strip, row[len(header) :])):
                raise InputError(f"the row of {row[0]!r:.80} has more cells than the header")
    else:
        vertex, community = 0, 1
    for row in rows:
        if len(row) <= max(vertex, community):
            raise InputError(f"the row of {row[0]!r:.80} has no community")
        if SEVERAL.fullmatch(row[community].strip()):
            raise InputError(f"vertex {row[vertex]!r:.80} is in several communities")
    return cells.roll.partition((cells.name(row[vertex]), row[community].strip()) for row in rows)


def tidy_top(cells: VertexRows) -> None:
    """Drop a title above a sure header, and name the column of row names that R leaves unnamed."""
    for at, row in enumerate(cells.rows[:TITLE]):
        if _is_sure_header(row):
            del cells.rows[:at]
            break
        if any(map(cells.is_vertex, row)):
            break
    first, *rest = cells.rows
    short = len(rest) == cells.roll.graph.nodes and {len(row) for row in rest} == {len(first) + 1}
    if short and all(row[-1].strip() for row in rest) and not any(map(cells.is_vertex, first)):
        first.insert(0, "")


def has_header(cells: VertexRows) -> bool:
    """Whether the first row names the columns. An unknown vertex there must not pass for one."""
    first, *rest = cells.rows
    if len(first) < 2:
        return False
    if _is_sure_header(first):
        return True
    if first == ["0", "1"] and len(rest) == cells.roll.graph.nodes:  # as pandas numbers columns
        return True
    if cells.is_vertex(first[0]):
        return False
    if not first[0] or _matches(first, VERTEX_WORDS) or _matches(first, COMMUNITY_WORDS):
        return True
    return not is_number(first[1].strip()) and all(row[1:2] != first[1:2] for row in rest)


def _is_sure_header(row: list[str]) -> bool:
    return bool(_matches(row, VERTEX_WORDS) and _matches(row, COMMUNITY_WORDS[:1]))


def _columns(cells: VertexRows, header: list[str], column: str) -> tuple[int, int]:
    if column and column not in header:
        raise unknown_name("column", column, header)
    named = [header.index(column)] if column else _matches(header, COMMUNITY_WORDS)
    vertex = _vertex_column(cells, header, named)
    if not column and len(header) > 2 and named == _matches(header, ["label"]):
        named = []
    others = [at for at, name in enumerate(header) if at != vertex and (name or len(header) < 3)]
    choices = named or others
    if len(choices) != 1:
        raise AmbiguousError(
            f"which of the columns {', '.join(header[index] for index in choices)} holds the "
            "communities is unclear",
            *(spelled(partition_format=f"table:{header[index]}") for index in choices[:8]),
        )
    return vertex, choices[0]


def _vertex_column(cells: VertexRows, header: list[str], taken: list[int]) -> int:
    """Row numbers may happen to be the graph's ids, so an unnamed column is the last resort."""
    free = [at for at in range(len(header)) if at not in taken]
    worded = [at for word in VERTEX_WORDS for at in _matches(header, [word]) if at in free]
    indexed = len(header) > 2 and not header[0]
    rows = cells.rows[1:]
    for at in worded or free[1:] * indexed:
        listed = {row[at] for row in rows if at < len(row) and cells.is_vertex(row[at])}
        if 4 * len(listed) >= 3 * len(rows):
            return at
    return [*worded, *free, 0][0]


def _matches(header: list[str], words: Sequence[str]) -> list[int]:
    """The columns that match the first of the words that any column matches."""
    plain = [re.sub(r"[\s_.-]", "", cell.lower()) for cell in header]
    found = ([i for i, cell in enumerate(plain) if re.fullmatch(word, cell)] for word in words)
    return next(filter(None, found), [])


def partition_csv(graph: Graph, partition: Partition, verbatim: bool = False) -> str:
    """A row for each vertex. `verbatim` omits the apostrophe before a name like a formula.

    >>> partition_csv(Graph.from_edges(["a", "=b"], [0], [1]), Partition([0, 1])).split()
    ['vertex,community', 'a,0', "'=b,1"]
    """
    rows = zip(csv_cells(names_as_text(graph), verbatim), partition.labels.tolist(), strict=True)
    return HEADER + "".join(f"{cell},{label}\n" for cell, label in rows)
