"""Search nodes and their proofs as bytes, so that they can wait on disk or in a checkpoint.

An open node's weights follow from the root's. Only those of pairs that are apart are stored, since
`DenseProblem.without` may have cleared them.
"""

import sqlite3
import weakref
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from workbench.instances.errors import InputError
from workbench.models.prover.encoding import decoded, encoded
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.semidefinite import Iterate
from workbench.models.prover.search.node import Node, Phase
from workbench.models.prover.search.proof import NodeProof

CACHE_KIB = 2**15
"""A `RecordFile` reaches the disk only beyond this size."""
PIECE = 2**26
"""SQLite takes no value of a gigabyte, and the proof of a large root can be longer."""


class RecordFile:
    """Records by number, in a temporary database that has no name and so outlives no process.

    Attributes:
        lengths: Of each record, in the order of their arrival.
        size: The bytes that it holds.
    """

    def __init__(self) -> None:
        self.lengths: dict[int, int] = {}
        self.size = 0

    def put(self, key: int, record: bytes) -> bool:
        """Keep a record, and say whether the disk had room for it."""
        view, starts = memoryview(record), range(0, len(record), PIECE)
        pieces = ((hex(key), start, view[start : start + PIECE]) for start in starts)
        try:
            self._database.executemany("REPLACE INTO records VALUES (?, ?, ?)", pieces)
        except sqlite3.OperationalError:
            return False
        self.lengths[key], self.size = len(record), self.size + len(record)
        return True

    def read(self, key: int) -> bytes:
        """A record, which stays."""
        query = "SELECT piece FROM records WHERE key = ? ORDER BY start"
        return b"".join(piece for (piece,) in self._database.execute(query, (hex(key),)))

    def pop(self, key: int) -> bytes:
        """A record, whose room is freed."""
        record = self.read(key)
        with suppress(sqlite3.OperationalError):  # on a full disk even this may fail
            self._database.execute("DELETE FROM records WHERE key = ?", (hex(key),))
        self.size -= self.lengths.pop(key)
        return record

    @cached_property
    def _database(self) -> sqlite3.Connection:
        database = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        weakref.finalize(self, database.close)
        database.execute(f"PRAGMA cache_size = -{CACHE_KIB}")
        # The key is text, since a node's id has a bit for each level of the tree.
        database.execute("CREATE TABLE records (key TEXT, start, piece, PRIMARY KEY (key, start))")
        return database


class ProofLog(RecordFile, Mapping[int, NodeProof]):
    """The proofs of the nodes that have ended, by id. A checkpoint only copies their bytes."""

    def add(self, node: int, record: bytes) -> None:
        """Keep an encoded proof."""
        if not self.put(node, record):
            raise InputError(
                "cannot keep the proof in the temporary folder; set TMPDIR to one with more room"
            )

    def __getitem__(self, node: int) -> NodeProof:
        if node not in self.lengths:
            raise KeyError(node)
        return decoded(self.read(node))

    def __iter__(self) -> Iterator[int]:
        return iter(self.lengths)

    def __len__(self) -> int:
        return len(self.lengths)


def node_bytes(node: Node) -> bytes:
    """In any phase. A relaxation that is under way becomes the start of the next one."""
    problem, relaxation = node.problem, node.relaxation
    apart = np.triu(problem.apart)
    fields = {
        "id": node.id,
        "vertex": node.vertex,
        "apart": apart,
        "apart_weights": problem.weight[apart],
        "degree": problem.degree,
        "bound": node.bound,
        "excluded": node.excluded,
        "begun": node.phase is not Phase.NEW,
        # A round on which nothing has been decided yet is ended once more.
        "history": node.history[:-1] if node.phase is Phase.ROUND_OVER else node.history,
        "proof": node.proof,
        "start": node.start if relaxation is None else relaxation.paused(),
    }
    return encoded(fields, rounded=node.phase is Phase.NEW)


def node_from(record: bytes, root: DenseProblem) -> Node:
    """The node, ready to be reduced and relaxed. `root` is the problem of its search."""
    fields = decoded(record)
    problem, apart = root.contracted(fields["vertex"]), fields["apart"]
    weight = problem.weight.copy()
    weight[apart] = weight.T[apart] = fields["apart_weights"]
    apart, degree, start = apart | apart.T, fields["degree"], fields["start"]
    # A pair that the root has forbidden since then has set the scale of the node's relaxation.
    if (problem.apart & (~apart | (weight < problem.weight - problem.unit))).any():
        weight, degree, start = problem.weight, problem.degree, Iterate.cold(problem.size)
    problem = replace(problem, weight=weight, degree=degree, apart=apart | problem.apart)
    plain = {key: fields[key] for key in ("id", "bound", "excluded", "history", "proof")}
    phase = Phase.REDUCING if fields["begun"] else Phase.NEW
    return Node(problem, fields["vertex"], start, phase=phase, **plain)


def proof_so_far(node: Node | bytes) -> tuple[int, NodeProof]:
    """The id of an open node, and its steps."""
    if isinstance(node, Node):
        return node.id, NodeProof(node.proof)
    fields = decoded(node)
    return fields["id"], NodeProof(fields["proof"])
