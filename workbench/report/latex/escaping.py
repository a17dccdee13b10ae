"""Any text as ASCII that pdflatex sets with no package and in any font encoding."""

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
