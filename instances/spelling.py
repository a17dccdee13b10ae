"""How a message spells an option: as a keyword, a flag, or a key of a study file."""

import json
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


def as_keywords(options: dict[str, object]) -> str:
    """For Python."""
    return ", ".join(
        name if value is ... else f"{name}={_quoted(value) if isinstance(value, str) else value}"
        for name, value in options.items()
    )


def as_keys(options: dict[str, object]) -> str:
    """For a study file."""
    return ", ".join(
        name if value is ... else f"{name} = {_quoted(value)}" for name, value in options.items()
    )


def as_flags(options: dict[str, object]) -> str:
    """For the command line."""
    words = []
    for name, value in options.items():
        words.append(("--no-" if value is False else "--") + name.replace("_", "-"))
        if value is not ... and not isinstance(value, bool):
            words.append(shlex.quote(str(value)))
    return " ".join(words)


Spelling = Callable[[dict[str, object]], str]
_spelling: ContextVar[Spelling] = ContextVar("spelling", default=as_keywords)


def spelled(**options: object) -> str:
    """These options as the user would write them. The value `...` leaves only the name.

    >>> print(spelled(columns="2,3", header=False), "or", spelled(skip_rows=...))
    columns="2,3", header=False or skip_rows
    >>> with spelling(as_flags):
    ...     print(spelled(columns="2,3", header=False), "or", spelled(skip_rows=...))
    --columns 2,3 --no-header or --skip-rows
    >>> with spelling(as_keys):
    ...     print(spelled(columns="2,3", header=False), "or", spelled(skip_rows=...))
    columns = "2,3", header = false or skip_rows
    """
    return _spelling.get()(options)


@contextmanager
def spelling(style: Spelling) -> Iterator[None]:
    """Spell options in this way within the block."""
    token = _spelling.set(style)
    try:
        yield
    finally:
        _spelling.reset(token)


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
