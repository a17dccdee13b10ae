"""The proofs of the search nodes that have ended: in memory while they are few, then on disk."""

import io
import weakref
from collections.abc import Iterator, Mapping
from tempfile import SpooledTemporaryFile, gettempdir

from workbench.instances.errors import InputError
from workbench.models.prover.checkpoints.encoding import decoded, encoded
from workbench.models.prover.search.proof import NodeProof

IN_MEMORY = 2**25


class ProofLog(Mapping[int, NodeProof]):
    """By node id. Each is encoded once, so a checkpoint only copies bytes.

    Attributes:
        size: The bytes that it holds.
    """

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115  it lasts as long as the log
        weakref.finalize(self, self._file.close)
        self._places: dict[int, tuple[int, int]] = {}
        self.size = 0

    def append(self, entry: tuple[int, NodeProof]) -> None:
        """Keep the proof of the node with this id."""
        self.add_record(entry[0], encoded(entry[1]))

    def add_record(self, node: int, record: bytes) -> None:
        """Keep a proof that is already encoded."""
        try:
            self._file.seek(0, io.SEEK_END)
            self._file.write(record)
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"{gettempdir()}: cannot keep the proof there: {error.strerror}; "
                "set TMPDIR to a folder with more room"
            ) from error
        self._places[node] = self.size, len(record)
        self.size += len(record)

    def record(self, node: int) -> bytes:
        """A proof as it is encoded."""
        start, length = self._places[node]
        self._file.seek(start)
        return self._file.read(length)

    def __getitem__(self, node: int) -> NodeProof:
        return decoded(self.record(node))

    def __iter__(self) -> Iterator[int]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)
