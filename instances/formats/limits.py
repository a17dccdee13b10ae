"""The sizes beyond which a file is refused before it can exhaust the machine."""

from workbench.instances.errors import InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.spelling import spelled

MOST_VERTICES = 50_000_000
MOST_EDGES = 200_000_000
DEEPEST_NESTING = 100
MOST_EXPANSION = 100
ALWAYS_UNPACKED = 2**28
ADDRESSABLE = 2**31 - 1  # a Graph numbers its vertices with 32 bits


def over_limit(what: str) -> InputError:
    """The refusal, with the option that lifts it."""
    return InputError(f"{what}; {spelled(no_limits=True)} lifts the limit")


def check_size(vertices: int, edges: int, options: ReadOptions) -> None:
    """Refuse a declared or actual size above the limits."""
    for count, most, what in (vertices, MOST_VERTICES, "vertices"), (edges, MOST_EDGES, "edges"):
        if count > most and not options.no_limits:
            raise over_limit(f"too large: {count:,} {what}, and the limit is {most:,}")
    if vertices > ADDRESSABLE:
        raise InputError(f"too large: {vertices:,} vertices, and a graph holds {ADDRESSABLE:,}")


def check_depth(depth: int, line: int, options: ReadOptions) -> None:
    """Refuse lists or elements nested too deeply."""
    if depth > DEEPEST_NESTING and not options.no_limits:
        raise over_limit(f"line {line}: nesting deeper than {DEEPEST_NESTING}")


def check_expansion(packed: int, unpacked: int, options: ReadOptions) -> None:
    """Refuse a small archive that unpacks to something huge."""
    if unpacked > max(ALWAYS_UNPACKED, MOST_EXPANSION * packed) and not options.no_limits:
        raise over_limit(f"too large: it unpacks to over {MOST_EXPANSION} times its size")
