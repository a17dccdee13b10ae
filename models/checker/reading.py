"""From the bytes of a certificate to whole numbers in stated ranges. Nothing here is trusted.

What is not the format raises `InputError`. What is the format but not a proof raises `Invalid`.
"""

import gzip
import io
import json
import zlib
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.instances.errors import InputError

Ints = NDArray[np.int64]
"""Every use of these says why it cannot overflow."""
Exact = NDArray[np.object_]
"""Python's integers, which never overflow."""

FORMAT, VERSION = "modularity-certificate", 3

LONGEST_TEXT = 2**31
LONGEST_LINE = 2**28
MOST_BITS = 8192
FREE_WORK, WORK_PER_BYTE = 5 * 10**7, 100


class Invalid(Exception):
    """The certificate does not prove its claim."""


def require(holds: object, otherwise: str) -> None:
    """Refuse the certificate unless this holds."""
    if not holds:
        raise Invalid(otherwise)


def longest_unpacked(packed: int) -> int:
    """The most text that this many compressed bytes may stand for."""
    return min(2**18 + 30 * packed, LONGEST_TEXT)


def unpacked(content: bytes) -> bytes:
    """The text of a certificate, which may be compressed."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    text, stream = io.BytesIO(), gzip.GzipFile(fileobj=io.BytesIO(content))
    try:
        while block := stream.read(2**20):
            if text.tell() + len(block) > longest_unpacked(len(content)):
                raise InputError("it unpacks to far more than a certificate would")
            text.write(block)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the compressed data are damaged or cut short: {error}") from None
    return text.getvalue()


class Reader:
    """The records of a certificate, one at a time. Fields are those of the current record.

    Args:
        watch: Is told, before each record, what share of the text has been read.
    """

    version = VERSION

    def __init__(self, text: bytes, watch: Callable[[float], None] | None = None) -> None:
        self._stream, self._length, self._watch = io.BytesIO(text), len(text), watch
        self.work, self.most_work = 0, FREE_WORK + WORK_PER_BYTE * len(text)
        self._fields: dict[str, Any] = {}
        self.line = 0

    def next(self, *kinds: str) -> str:
        """Go to the next record, which must be of one of these kinds, and return its kind."""
        require(not self.at_end(), "the proof ends before every case is closed")
        self.look()
        self.line += 1
        try:
            self._fields = json.loads(self._stream.readline(LONGEST_LINE).decode())
        except (ValueError, RecursionError):
            self._fields = {}
        if not isinstance(self._fields, dict) or not isinstance(self._fields.get("kind"), str):
            raise self.unreadable("not a record of a certificate")
        require(self._fields["kind"] in kinds, f"expected a record of kind {' or '.join(kinds)}")
        return self._fields["kind"]

    def look(self) -> None:
        """Let the watcher show the progress, or end the check."""
        if self._watch is not None:
            self._watch(self._stream.tell() / self._length)

    def at_end(self) -> bool:
        """Whether no record is left."""
        return self._stream.tell() == self._length

    def spend(self, work: int) -> None:
        """Count work before it is done, so that a short file cannot keep us busy for ever."""
        self.work += work
        if self.work > self.most_work:
            raise self.unreadable("it asks for far more work than a proof of its length would")

    def unreadable(self, why: str) -> InputError:
        """The error for a fault of form in this record."""
        return InputError(f"line {self.line}: {why}")

    def has(self, key: str) -> bool:
        """Whether the record has this field."""
        return key in self._fields

    def text(self, key: str) -> str:
        """One string."""
        value = self._fields.get(key)
        if not isinstance(value, str):
            raise self.unreadable(f"{key} must be a string")
        return value

    def listed(self, key: str, kind: type, count: int | None = None) -> list[Any]:
        """A list of exactly this type: neither true nor 1.0 is a whole number."""
        values = self._fields.get(key)
        if not isinstance(values, list) or not set(map(type, values)) <= {kind}:
            what = "whole numbers" if kind is int else "strings"
            raise self.unreadable(f"{key} must be a list of {what}")
        require(count in (None, len(values)), f"{key} has {len(values)} entries, not {count}")
        return values

    def whole(self, key: str, least: int, most: int) -> int:
        """One whole number in a range."""
        value = self._fields.get(key)
        if type(value) is not int:
            raise self.unreadable(f"{key} must be a whole number")
        require(least <= value <= most, f"{key} must be from {least} to {most}")
        return value

    def wholes(self, key: str, least: int, most: int, count: int | None = None) -> Ints:
        """Whole numbers in a range that 64 bits hold."""
        values = self.listed(key, int, count)
        inside = not values or (least <= min(values) and max(values) <= most)
        require(inside, f"each of {key} must be from {least} to {most}")
        return np.array(values, dtype=np.int64)

    def large(self, key: str, count: int) -> list[int]:
        """Whole numbers of any size that a graph's weights can give rise to."""
        values = self.listed(key, int, count)
        require(all(v.bit_length() <= MOST_BITS for v in values), f"{key} is too large")
        return values

    def fraction(self, key: str) -> Fraction:
        """A numerator and a denominator."""
        numerator, denominator = self.large(key, 2)
        require(denominator > 0, f"the denominator of {key} must be positive")
        return Fraction(numerator, denominator)

    def pairs(self, key: str, size: int) -> tuple[Ints, Ints]:
        """Pairs of different vertices, stored as all the first ones and then all the second."""
        ends = self.wholes(key, 0, size - 1)
        require(len(ends) % 2 == 0, f"{key} has half a pair")
        first, second = ends.reshape(2, -1)
        require((first != second).all(), f"{key} pairs a vertex with itself")
        return first, second
