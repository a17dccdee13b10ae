"""The prover's values as bytes that every later release must read.

A record is the length of a JSON text, that text, and the bytes of the arrays that it mentions, in
the order of their mention. `KINDS` names all that can be stored besides numbers, lists and arrays.
When a class changes, its entry gets a function that builds it from the fields that were stored.
"""

import io
import json
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.models.prover.large.bound import LargeBoundState
from workbench.models.prover.large.cells import CellDivision
from workbench.models.prover.large.low_rank.pairs import Stars
from workbench.models.prover.large.low_rank.relaxation import Embedding
from workbench.models.prover.large.low_rank.squares import Squares
from workbench.models.prover.large.packing import Packing
from workbench.models.prover.large.refinement import Refined
from workbench.models.prover.large.stage import Prices
from workbench.models.prover.large.witness import Trees, Witness
from workbench.models.prover.relaxations.dual import Dual
from workbench.models.prover.relaxations.inequalities import Inequalities
from workbench.models.prover.relaxations.semidefinite import Basis, Iterate
from workbench.models.prover.search.proof import Bounding, Fixing, NodeProof
from workbench.models.prover.search.reductions import Merges, Repulsions
from workbench.models.prover.set_partitioning.generation import Generation
from workbench.models.prover.set_partitioning.listing import ColumnEnumeration, Listed
from workbench.models.prover.set_partitioning.planning import PricingPlan
from workbench.models.prover.set_partitioning.pool import ColumnPool, Pricing
from workbench.models.prover.set_partitioning.search import Cases


class Kind(NamedTuple):
    """A class, and the attributes that are stored of it.

    Attributes:
        guides: Those that are symmetric matrices and in no bound, so that they may be rounded.
        build: From the stored fields as keywords, if the class itself no longer takes them.
    """

    of: type
    fields: str
    guides: str = ""
    build: Callable[..., object] | None = None


KINDS = {
    "inequalities": Kind(Inequalities, "start vertex number multiplier"),
    "dual": Kind(Dual, "factor inequalities"),
    "basis": Kind(Basis, "pairs idle column_basis row_basis seconds"),
    "iterate": Kind(Iterate, "y z inequalities due basis", guides="y z"),
    "bounding": Kind(Bounding, "dual value"),
    "fixing": Kind(Fixing, "dual apart group together"),
    "merges": Kind(Merges, "pairs ratios group"),
    "repulsions": Kind(Repulsions, "pairs"),
    "generation": Kind(Generation, "grain weight known prices tau"),
    "plan": Kind(PricingPlan, "order covers ceilings"),
    "cases": Kind(Cases, "chosen open"),
    "listing": Kind(
        ColumnEnumeration, "generation fallback most_steps plan proven cases slack found steps"
    ),
    "listed": Kind(Listed, "grain weight prices plan slack steps"),
    "pool": Kind(ColumnPool, "members values prices grain constant"),
    "pricing": Kind(Pricing, "prices value slack"),
    "cells": Kind(CellDivision, "cell centre size share first_cell first_pair"),
    "packing": Kind(Packing, "start variable coefficient gain multiplier"),
    "trees": Kind(Trees, "cells packing"),
    "squares": Kind(
        Squares, "shift stars multiplier core start vertex number mixing steering factor coarseness"
    ),
    "witness": Kind(Witness, "bound proof"),
    "prices": Kind(Prices, "cells anchor rows rounds"),
    "refined": Kind(Refined, "number bounds prices"),
    "stars": Kind(Stars, "vertices multiplier"),
    "embedding": Kind(Embedding, "vectors offsets stars rounds"),
    "large": Kind(LargeBoundState, "best plan refined embedding"),
    "proof": Kind(NodeProof, "steps pair"),
}
_NAMES = {kind.of: name for name, kind in KINDS.items()}
LENGTH_BYTES = 8


def encoded(value: object, rounded: bool = False) -> bytes:
    """Exactly, except that `rounded` keeps the matrices that only guide in single precision."""
    arrays: list[bytes] = []

    def array(given: NDArray[Any]) -> dict[str, object]:
        stored = np.packbits(given) if given.dtype == np.bool_ else _narrowed(given)
        stored = stored.astype(stored.dtype.newbyteorder("<"), copy=False)
        arrays.append(stored.tobytes())
        types = {"type": given.dtype.name, "stored": stored.dtype.name}
        return {"kind": "array", "shape": given.shape, **types}

    def symmetric(matrix: NDArray[Any]) -> dict[str, object]:
        upper = matrix[_upper(len(matrix))]
        # A power of two keeps any weights within the range of single precision, and rounds nothing.
        scale = math.ldexp(1, math.frexp(np.abs(upper).max(initial=0))[1])
        upper = (upper / scale).astype(np.float32 if rounded else np.float64)
        return {"kind": "symmetric", "size": len(matrix), "scale": scale, "upper": array(upper)}

    def plain(item: Any) -> object:
        if name := _NAMES.get(type(item)):
            guides = KINDS[name].guides.split()
            return {"kind": name} | {
                field: (symmetric if field in guides else plain)(getattr(item, field))
                for field in KINDS[name].fields.split()
            }
        if isinstance(item, np.ndarray):
            return array(item)
        if isinstance(item, dict):
            return {key: plain(each) for key, each in item.items()}
        if type(item) in (list, tuple):
            return [plain(each) for each in item]
        if isinstance(item, tuple):
            raise TypeError(f"{type(item).__name__} is not among the KINDS that can be stored")
        return item.item() if isinstance(item, np.generic) else item

    text = json.dumps(plain(value), separators=(",", ":")).encode()
    return b"".join((len(text).to_bytes(LENGTH_BYTES, "little"), text, *arrays))


def decoded(record: bytes) -> Any:
    """The inverse of `encoded`. Plain tuples come back as lists."""
    stream = io.BytesIO(record)

    def built(fields: dict[str, Any]) -> object:
        name = fields.pop("kind", None)
        if name is None:
            return fields
        if name == "array":
            return _array(stream, fields["shape"], fields["type"], fields["stored"])
        if name == "symmetric":
            matrix, upper = np.empty((fields["size"],) * 2), _upper(fields["size"])
            matrix[upper] = matrix.T[upper] = fields["upper"].astype(np.float64) * fields["scale"]
            return matrix
        return (KINDS[name].build or KINDS[name].of)(**fields)

    text = stream.read(int.from_bytes(stream.read(LENGTH_BYTES), "little"))
    return json.loads(text, object_hook=built)


def _narrowed(array: NDArray[Any]) -> NDArray[Any]:
    """Whole numbers in the fewest bytes that hold them."""
    if not (array.size and float(array.flat[0]).is_integer()):
        return array
    low, high = array.min(), array.max()
    for dtype in (np.int8, np.int16, np.int32):
        if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
            narrow = array.astype(dtype)
            return narrow if array.dtype.kind != "f" or (narrow == array).all() else array
    return array


def _array(stream: io.BytesIO, shape: list[int], wanted: str, stored: str) -> NDArray[Any]:
    count, dtype = math.prod(shape), np.dtype(stored).newbyteorder("<")
    if wanted == "bool":
        flat = np.unpackbits(np.frombuffer(stream.read(-(-count // 8)), np.uint8), count=count)
    else:
        flat = np.frombuffer(stream.read(count * dtype.itemsize), dtype)
    return flat.reshape(shape).astype(wanted)


def _upper(size: int) -> NDArray[np.bool_]:
    return ~np.tri(size, k=-1, dtype=np.bool_)
