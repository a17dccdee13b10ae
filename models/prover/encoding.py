"""The prover's values as bytes that every later release must read.

A record is the length of a JSON text, that text, and the bytes of the arrays that it mentions, in
the order of their mention. Besides numbers, lists and arrays it may hold the classes that are
marked as `stored`. Their fields are part of the checkpoint's format, and a test pins them. To
change one, raise `checkpoints.file.VERSION`, and let `decoded` convert what the old one stored.
"""

import io
import json
import math
from collections.abc import Callable
from inspect import signature
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

LENGTH_BYTES = 8
Class = TypeVar("Class", bound=type)


class StoredForm(NamedTuple):
    """A class's name in a record, and its fields.

    Attributes:
        guides: The fields that are symmetric matrices and in no bound, so that they may be rounded.
    """

    name: str
    fields: tuple[str, ...]
    guides: tuple[str, ...]


FORMS: dict[type, StoredForm] = {}
_CLASSES: dict[str, type] = {}


def stored(name: str, guides: tuple[str, ...] = ()) -> Callable[[Class], Class]:
    """Let records hold a named tuple or a data class, under this name."""

    def register(kind: Class) -> Class:
        FORMS[kind] = StoredForm(name, tuple(signature(kind).parameters), guides)
        _CLASSES[name] = kind
        return kind

    return register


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
        if form := FORMS.get(type(item)):
            return {"kind": form.name} | {
                field: (symmetric if field in form.guides else plain)(getattr(item, field))
                for field in form.fields
            }
        if isinstance(item, np.ndarray):
            return array(item)
        if isinstance(item, dict):
            return {key: plain(each) for key, each in item.items()}
        if type(item) in (list, tuple):
            return [plain(each) for each in item]
        if isinstance(item, tuple):
            raise TypeError(f"{type(item).__name__} is not marked as `stored`")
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
        return _CLASSES[name](**fields)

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
