"""Names that differ as text, but are or may be one name."""

import re
import unicodedata
from collections.abc import Hashable

from workbench.instances.errors import AmbiguousError
from workbench.instances.formats.arcs import Names

FLOAT = re.compile(r"(?<![^\0])\d+(?:\.0+|(?:\.\d+)?e\+\d+)(?=\0)")  # what pandas makes of integers
STRAY_MARK = re.compile(r"[.,;](?<=[^\0.,;].)(?=\0)|[\u0300-\u036f\u200b]")
SPACING = re.compile(r"\s\s+|[^\S ]|_")


def composed(name: Hashable) -> Hashable:
    """The one form of all the texts that Unicode holds to be equal."""
    return unicodedata.normalize("NFC", name) if isinstance(name, str) else name


def first_alike(names: Names, choice: str | None, *ways: str) -> list[int] | None:
    """For each name, the position of the first that is the same. None if they all differ.

    Some differ only in how they are typed: in case, accents, spacing, number format, type, or a
    full stop at the end. The `choice` is to merge or keep those; without one they are refused.
    """
    joined = "\0".join(map(str, names)) + "\0"
    plain = unicodedata.normalize("NFKD", joined).casefold()
    if not (plain.isascii() and plain.replace("\0", "").isalnum()):  # only to save time
        plain = SPACING.sub(" ", STRAY_MARK.sub("", plain))
    if ".0" in plain or "e+" in plain:
        plain = FLOAT.sub(lambda number: f"{float(number[0]):.17g}", plain)
    if plain == joined and len(set(map(type, names))) < 2:
        return None
    keys = plain.split("\0")[:-1]
    if len(set(keys)) == len(keys) or len(keys) != len(names):
        return None
    seen: dict[Hashable, int] = {}
    firsts = []
    for at, (name, key) in enumerate(zip(map(composed, names), keys, strict=True)):
        exact = choice == "keep" or (choice is None and len(key) == 1 and key.isalpha())  # a and A
        firsts.append(first := seen.setdefault(name if exact else key, at))
        if choice is None and composed(names[first]) != name:
            raise AmbiguousError(f"{names[first]!r:.60} and {name!r:.60} look alike", *ways)
    return firsts if len(seen) < len(names) else None
