"""Records that wait on disk, in a temporary file that has no name and so outlives no process."""

import weakref
from tempfile import TemporaryFile
from typing import IO

BLOCK_BYTES = 2**13
"""A record is kept in whole blocks, so that the room of any record can be used for any other."""


class SpillFile:
    """Records by key, in at most `room` bytes. The file is made for the first of them."""

    def __init__(self, room: int) -> None:
        self._file: IO[bytes] | None = None
        self._most_blocks, self._end = room // BLOCK_BYTES, 0
        self._free: list[int] = []
        self.places: dict[int, tuple[list[int], int]] = {}
        """The blocks and the length of each record."""

    @property
    def full(self) -> bool:
        """Whether no block is left."""
        return not self._free and self._end >= self._most_blocks

    def put(self, key: int, record: bytes) -> bool:
        """Keep a record, and say whether there was room for it."""
        blocks: list[int] = []
        try:
            for start in range(0, len(record), BLOCK_BYTES):
                blocks.append(self._write(record[start : start + BLOCK_BYTES]))
        except OSError:
            self._free += blocks
            self._most_blocks = self._end
            return False
        self.places[key] = blocks, len(record)
        return True

    def read(self, key: int) -> bytes:
        """A record, which stays."""
        blocks, length = self.places[key]
        return b"".join(self._at(block).read(BLOCK_BYTES) for block in blocks)[:length]

    def pop(self, key: int) -> bytes:
        """A record, whose room is freed."""
        record = self.read(key)
        self._free += self.places.pop(key)[0]
        return record

    def _write(self, piece: bytes) -> int:
        block = self._free[-1] if self._free else self._end
        if self.full or self._at(block).write(piece) < len(piece):
            raise OSError("no room")
        if self._free:
            return self._free.pop()
        self._end += 1
        return block

    def _at(self, block: int) -> IO[bytes]:
        if self._file is None:
            # Unbuffered, so that a full disk shows in the write that it spoils.
            self._file = TemporaryFile(buffering=0)  # noqa: SIM115  it lasts as long as this object
            weakref.finalize(self, self._file.close)
        self._file.seek(block * BLOCK_BYTES)
        return self._file
