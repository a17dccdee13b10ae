"""Numbers as people write them: weights with either decimal mark, times, and numbered vertices."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Column, Place, shown, undeclared
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.spelling import spelled

GROUPING = {".": ",", ",": "."}
SPACES = " '’\u00a0\u202f\u2009"
ZERO = re.compile(r"[-+]?(?:0+(?:[.,]0*)?|[.,]0+)(?:[eE][-+]?\d+)?")
TICKS = {"true", "True", "TRUE", "x", "X"}
MISSING = {"na", "n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—", "."}
MISSING |= {"#n/a", "#num!", "#div/0!"}  # a spreadsheet's
INFINITE = {"inf", "-inf", "infinity", "-infinity"}
DATE = re.compile(
    r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{2,4})(?:[T ].*)?|\d\d?:\d\d(?::[\d.]+)?"
)
TIME_AS_NUMBER = re.compile(
    r"(?:19|20)\d\d(?:[01]\d[0-3]\d)?|(?:[3-9]|1\d|2[0-4])\d{8}(?:\d{3})*(?:\.\d*)?"
)
"""A year, a date such as 20240131, or a Unix time from 1979 to 2049."""


def _spelling(mark: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{GROUPING[mark]}{SPACES}]\d{{3}})+|\d+)"
    return re.compile(rf"[-+−]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


SPELLING = {mark: _spelling(mark) for mark in ".,"}
TO_PYTHON = {mark: str.maketrans(mark + "−", ".-", GROUPING[mark] + SPACES) for mark in ".,"}


def is_number(cell: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return bool(SPELLING["."].fullmatch(cell) or SPELLING[","].fullmatch(cell))


def all_numbers(cells: Iterable[str]) -> bool:
    """Whether every cell is a number or blank."""
    return all(not cell or is_number(cell) for cell in cells)


def is_missing(value: object) -> bool:
    """Whether the value is blank, or a mark such as NA."""
    return (text := str(value).lower()) in MISSING or not text


def is_matrix_cell(cell: str) -> bool:
    """Whether the text could stand in a matrix: a number, a tick or a gap."""
    return is_number(cell) or is_missing(cell) or cell.lower() in {*TICKS, *INFINITE, "false"}


def are_times(column: Column) -> bool:
    """Whether the cells are all dates or times. Numbers that are all round are not."""
    if not all(DATE.fullmatch(str(cell)) or TIME_AS_NUMBER.fullmatch(str(cell)) for cell in column):
        return False
    return not all(str(cell).endswith("000000") for cell in column)


def to_floats(values: Column, place: Place, stated: str | None, likely: str = ".") -> Floats:
    """The values as numbers, NaN where one is not a number.

    The decimal mark is the `stated` one, or else the one that the column itself shows.

    >>> to_floats(["1.250,5", "2", "heavy"], str, None)
    array([1250.5,    2. ,    nan])
    """
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values.astype(np.float64)
    mark = {"point": ".", "comma": ","}.get(stated or "", stated)
    if (mark or likely) == ".":
        try:
            return np.fromiter(map(float, values), np.float64, len(values))
        except (TypeError, ValueError, OverflowError):
            pass
    mark = mark or _decimal_mark(values, place, likely)
    return np.fromiter((_to_float(value, mark) for value in values), np.float64, len(values))


def _to_float(value: object, mark: str) -> float:
    if isinstance(value, str):
        text = value.strip()
        if text.lower() in INFINITE:
            return float(text)
        return float(text.translate(TO_PYTHON[mark])) if SPELLING[mark].fullmatch(text) else np.nan
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return np.nan


def _decimal_mark(values: Column, place: Place, likely: str) -> str:
    """The mark of the first value that can be read in only one way."""
    doubtful = None
    for entry, value in enumerate(values):
        if isinstance(value, str) and ("," in value or "." in value):
            marks = [mark for mark in ".," if SPELLING[mark].fullmatch(value.strip())]
            if len(marks) == 1:
                return marks[0]
            if marks and likely not in value and doubtful is None:
                doubtful = entry
    if doubtful is not None:
        raise AmbiguousError(
            f"{place(doubtful)}: {shown(values[doubtful])} is ambiguous, a fraction or thousands",
            spelled(decimal="point"),
            spelled(decimal="comma"),
        )
    return likely


def typed(text: str) -> int | float | str:
    """A vertex attribute that its file declares to be a number."""
    for kind in int, float:
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def is_zero(cell: str) -> bool:
    """Whether a matrix's cell is blank or zero, and so no edge even if weights are ignored."""
    return cell in ("", "0") or ZERO.fullmatch(cell) is not None


@dataclass(frozen=True)
class Numerals(Sequence[str]):
    """Numbers as text, made on demand: a header alone must not cost gigabytes."""

    numbers: range

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[str]:
        return map(str, self.numbers)

    def __getitem__(self, position: Any) -> Any:
        chosen = self.numbers[position]
        return Numerals(chosen) if isinstance(chosen, range) else str(chosen)


def one_to(count: int) -> Numerals:
    """The names "1" to `count`."""
    return Numerals(range(1, count + 1))


def worded_lines(text: str, comment: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that is neither blank nor a comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if (words := line.split()) and words[0][0] not in comment:
            yield number, words


def whole_number(word: str, where: str) -> int:
    """A count or a vertex number."""
    if not (word.isascii() and word.isdigit()):
        raise InputError(f"{where}: expected a whole number, found {shown(word)}")
    if len(word) > 18:
        raise InputError(f"{where}: the number {shown(word)} is too large")
    return int(word)


def whole_numbers(words: Sequence[str], place: Place) -> Ints:
    """Many vertex numbers at once."""
    digits = "".join(words)
    if digits.isascii() and digits.isdigit() and max(map(len, words)) <= 18:
        return np.fromiter(map(int, words), np.int64, len(words))
    return np.array([whole_number(word, place(e)) for e, word in enumerate(words)], np.int64)


def positions(words: Sequence[str], count: int, place: Place) -> Ints:
    """Vertex numbers from 1 to `count`, as positions from 0."""
    numbers = whole_numbers(words, place)
    outside = (numbers < 1) | (numbers > count)
    if outside.any():
        entry = int(outside.argmax())
        raise undeclared(words[entry], place(entry))
    return numbers - 1


def are_numerals(names: Iterable[object]) -> bool:
    """Whether the names are all whole numbers, which may count different things."""
    return all(map(str.isdecimal, map(str, names)))
