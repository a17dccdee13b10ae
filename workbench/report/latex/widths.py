"""Estimating the width of text, and letting long names fold. The unit is a digit: half an em."""

import re
import unicodedata
from functools import lru_cache

from workbench.instances.formatting import printable
from workbench.report.latex.escaping import escape

WIDTHS = {
    **dict.fromkeys(" .,:;!'|()[]-fijlrst", 0.7),
    **dict.fromkeys("0123456789–", 1.0),
    **dict.fromkeys("ABCDEFGHIJKLNOPQRSTUVXYZmw%=+<>≥@#&", 1.6),
    **dict.fromkeys("MW…—", 2.1),
}
"""Of Computer Modern, roughly. Other letters are 1.1 wide, and a code point in brackets 9."""


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    """About how many digits wide the text is set."""
    return sum(WIDTHS.get(c) or (9 if "U+" in escape(c) else 1.1) for c in printable(text))


def breakable(text: str, room: float) -> str:
    r"""The text, escaped. A word wider than `room` may break after punctuation, or else anywhere.

    >>> print(breakable("on grid:rows=2", 8))
    on grid:\allowbreak{}rows=2
    """
    words = unicodedata.normalize("NFC", printable(text)).split(" ")
    return " ".join(r"\allowbreak{}".join(map(escape, _parts(word, room))) for word in words)


def _parts(word: str, room: float) -> list[str]:
    if width(word) <= room:
        return [word]
    parts = re.split(r"(?<=[,:/+_-])(?=.)|(?<=.)(?=\[)", word)
    return [piece for part in parts for piece in ([part] if width(part) <= room else part)]
