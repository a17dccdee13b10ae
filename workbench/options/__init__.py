"""Options are declared once, as the fields of a frozen record.

From a record follow the keywords of a public function (`takes`), the flags of its command
(`cli.flags`) and the keys of a study file. Records import nothing heavy, to keep `--help` quick.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import field, fields
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record")
Watch = Callable[[str], None]
"""The keyword `watch` of a long function: called now and then with a line on its progress."""

OBJECTIVE = (
    "What to optimise: modularity, directed, bipartite, signed, signed-asymmetric, multilayer, "
    "potts, clique-partitioning, frustration, cluster-editing, density, map-equation, or your "
    "own as file.py:function."
)
RESOLUTION = "The resolution γ. A larger one gives smaller communities."
COUPLING = (
    "For multilayer, the weight ω that ties a vertex to itself in other layers; 1 by default."
)
ORDERED = "For multilayer, couple only adjacent layers, as in a time series."
TIME_LIMIT = "Seconds after which a run stops with its best partition so far."
VERBATIM = (
    "Write names to CSV files unchanged. By default a name that a spreadsheet would run as a "
    "formula, such as =1+1, gets a leading apostrophe."
)
THREADS = "The number of cores to use; all by default."


def unwatched(_: str) -> None:
    """The default `watch`."""


def option(default: object, description: str, metavar: str | None = None, **flag: object) -> Any:
    """A field of a record.

    Args:
        flag: How the flag differs from the keyword: its `type`, or Typer's `help`, `min` or
            `show_default`; or `percent`, the default as text, if it also takes `3%` for 0.03;
            or `listed`, if it also takes numbers with commas between them; or `python_only`.
    """
    return field(
        default=default,
        metadata={"help": description, "doc": description, "metavar": metavar} | flag,
    )


def takes(*records: type, others: str | None = None) -> Callable[[Function], Function]:
    """Show the records' fields in the signature and docstring of a function with `**options`.

    Args:
        others: The field that gathers all other keywords. Without one, they are a TypeError.
    """

    def declare(function: Function) -> Function:
        own = inspect.signature(function)
        added = [f for record in records for f in fields(record) if f.name not in own.parameters]
        keyword = inspect.Parameter.KEYWORD_ONLY
        signature = own.replace(
            parameters=[
                *(each for each in own.parameters.values() if each.kind != each.VAR_KEYWORD),
                *(inspect.Parameter(f.name, keyword, default=f.default) for f in added),
                *(
                    each
                    for each in own.parameters.values()
                    if each.kind == each.VAR_KEYWORD and others
                ),
            ]
        )

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            if others and (unknown := [key for key in keywords if key not in signature.parameters]):
                gathered = {key: keywords.pop(key) for key in unknown}
                keywords[others] = {**(keywords.get(others) or {}), **gathered}
            signature.bind(*arguments, **keywords)  # the TypeError of any other function
            return function(*arguments, **keywords)

        lines = "".join(f"{f.name}: {f.metadata.get('doc', f.metadata['help'])}\n" for f in added)
        text = inspect.cleandoc(function.__doc__ or "")
        checked.__doc__ = f"{text}\n\nOptions:\n{textwrap.indent(lines, '    ')}"
        checked.__signature__ = signature  # type: ignore[attr-defined]
        return cast(Function, checked)

    return declare


def picked(record: Callable[..., Record], keywords: Mapping[str, object]) -> Record:
    """The record of those keywords that are its fields."""
    names = names_of(record)
    return record(**{key: value for key, value in keywords.items() if key in names})


def names_of(*records: Any) -> set[str]:
    """The names of the records' fields."""
    return {each.name for record in records for each in fields(record)}
