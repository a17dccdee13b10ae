"""Any text as ASCII that pdflatex sets with no package and in any font encoding, and its width."""

import re
import unicodedata
from functools import lru_cache

from workbench.instances.formatting import printable

SYMBOLS = {
    **{character: rf"\{character}" for character in "&%#_{}"},
    # The line break of a table would take these for its own arguments.
    **{character: f"{{{character}}}" for character in "[]*"},
    "$": r"$\$$",
    "\\": r"$\backslash$",
    "~": r"\~{}",
    "^": r"\^{}",
    "`": r"\`{}",
    '"': r"\texttt{\char34}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "×": r"$\times$",
    "…": r"\ldots{}",
    "†": r"$\dagger$",
    "‡": r"$\ddagger$",
    "²": "$^2$",
    "’": "'",
    **{
        letter: rf"\{name}{{}}"
        for letter, name in zip(
            "ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"], strict=True
        )
    },
    **{
        letter: rf"$\{unicodedata.name(letter).split()[-1].lower()}$"
        for letter in "αβγδεζηθικμνξπρστυφχψω"
    },
    "λ": r"$\lambda$",
}

ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)

WIDTHS = {
    **dict.fromkeys(" .,:;!'|()[]-fijlrst", 0.7),
    **dict.fromkeys("0123456789–", 1.0),
    **dict.fromkeys("ABCDEFGHIJKLNOPQRSTUVXYZmw%=+<>≥@#&", 1.6),
    **dict.fromkeys("MW…—", 2.1),
}
"""Of Computer Modern, roughly. Other letters are 1.1 wide, and a code point in brackets 9."""


@lru_cache(maxsize=4096)
def escape(text: str) -> str:
    r"""The text, with a code point in place of any letter that LaTeX lacks.

    >>> print(escape("50%_of--Muñoz 日"))
    50\%\_of-{}-Mu\~{n}oz {[}U+65E5{]}
    """
    text = unicodedata.normalize("NFC", printable(text))
    pieces = [_character(character) for character in text]
    for ligature in re.finditer(r"-(?=-)|'(?=')|,(?=,)", text):
        pieces[ligature.start()] += "{}"
    return "".join(pieces)


def _character(character: str) -> str:
    if character in SYMBOLS or character.isascii():
        return SYMBOLS.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in ACCENTS:
        return rf"\{ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    """About how many digits wide the text is set. A digit is half an em."""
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
