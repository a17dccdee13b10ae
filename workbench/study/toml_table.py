"""A table of a TOML file, whose every key and type is checked."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from workbench.instances.errors import InputError, check_whole, unknown_name

KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    dict: "a table",
    list: "a list",
}


class TomlTable:
    """Values by key. A key that is not `known` is refused at once, with the nearest match."""

    def __init__(self, values: Mapping[str, Any], known: Iterable[str]) -> None:
        self._values, names = values, list(known)
        for key in values:
            if key not in names:
                raise unknown_name("key", key, names)

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def one(self, key: str, *kinds: type, default: Any = None) -> Any:
        """The value, which must be of one of these kinds."""
        return _checked(key, self._values[key], kinds) if key in self else default

    def many(self, key: str, *kinds: type, default: Any = None) -> Any:
        """A list of values of these kinds, for which a single value may stand."""
        if key not in self:
            return default
        return [_checked(key, value, kinds) for value in _as_list(self._values[key])]


def grid(table: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Each way to take one value for every key.

    >>> list(grid({"a": [1, 2], "b": "x"}))
    [{'a': 1, 'b': 'x'}, {'a': 2, 'b': 'x'}]
    """
    for values in product(*_axes(table)):
        yield dict(zip(table, values, strict=True))


def sample_of_grid(table: Mapping[str, Any], count: int) -> list[dict[str, Any]]:
    """So many of them at random, in their order. A larger sample holds each smaller one."""
    check_whole("sample", count, 1)
    axes, rng, chosen = _axes(table), random.Random(0), set[tuple[int, ...]]()
    while len(chosen) < min(count, math.prod(map(len, axes))):
        # Python promises that `random`, unlike its other functions, stays the same for a seed.
        chosen.add(tuple(int(rng.random() * len(axis)) for axis in axes))
    return [
        {key: axis[at] for key, axis, at in zip(table, axes, places, strict=True)}
        for places in sorted(chosen)
    ]


def _axes(table: Mapping[str, Any]) -> list[list[Any]]:
    for key, value in table.items():
        if value == []:
            raise InputError(f"{key} is an empty list")
    return [_as_list(value) for value in table.values()]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _checked(key: str, value: Any, kinds: tuple[type, ...]) -> Any:
    if type(value) in kinds:
        return value
    if type(value) is int and float in kinds:
        return float(value)
    raise InputError(f"{key} must be {' or '.join(KINDS[kind] for kind in kinds)}, not {value!r}")
