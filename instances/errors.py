"""The errors that reach a user as one line."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral


class InputError(ValueError):
    """The `ValueError` for bad input or usage. Its one line names the place and the cause."""


class TooLargeError(InputError):
    """A method refuses a graph of this size. The message says what to use instead."""


class NoGraphError(InputError):
    """A file is intact, and holds data that cannot be a graph. Only such a file may be skipped."""


class AmbiguousError(InputError):
    """A source can be read in several ways. Each of the `ways` is an option, and when it fits."""

    def __init__(self, cause: str, *ways: str) -> None:
        super().__init__(f"{cause}; give {', or '.join(ways)}" if ways else cause)


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest match."""
    names = list(known)
    nearest = get_close_matches(name.lower(), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {name!r}; {hint if names else 'there are none'}")


def check_whole(name: str, value: object, least: int) -> None:
    """Refuse anything but a whole number of at least `least`."""
    if not (isinstance(value, Integral) and int(value) >= least):
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def check_count(what: str, count: object) -> None:
    """Refuse anything but a whole number of at least 1, and so also True."""
    if isinstance(count, bool):
        raise InputError(f"{what} must be a whole number of at least 1, not {count!r}")
    check_whole(what, count, 1)


def check_choice(kind: str, value: object, choices: Collection[str]) -> None:
    """Refuse a name that is not among the choices."""
    if not (isinstance(value, str) and value in choices):
        raise unknown_name(kind, str(value), choices)


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put the place in front of any InputError, and make one of input too deep or too large."""
    try:
        yield
    except InputError as error:
        kind = NoGraphError if isinstance(error, NoGraphError) else InputError
        raise kind(f"{place}: {error}") from error.__cause__
    except RecursionError as error:
        raise InputError(f"{place}: nested too deeply") from error
    except MemoryError as error:
        raise InputError(f"{place}: too large for the memory available") from error


@contextmanager
def file_errors(path: object, verb: str) -> Iterator[None]:
    """Make an InputError of the system's refusal to do this to a file: to read it, or write it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot {verb}: {error.strerror}") from error
