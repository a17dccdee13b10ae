"""The format of a text, from its content. The extension only settles what content cannot."""

import re
from typing import NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.formats.catalog import FORMAT_OF, FORMATS, Format, function_at
from workbench.instances.formats.options import ReadOptions

HEAD = 2**16
COMMENT = re.compile(r"^[ \t]*[#%].*", re.M)
TUPLES = re.compile(r"\s*\[?[(\[][^()\n]+,[^()\n]+[)\]](?:,\s*| *\n)[(\[]")
FOREIGN = {
    rb"version https://git-lfs": "a Git LFS pointer, and not the file itself",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as plain xlsx or as CSV",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded since it can run code; save GraphML",
    rb"\x89HDF": "an HDF5 file, which is not supported; save the matrix as .npy, .npz or CSV",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow file, which is not supported; save it as CSV",
}


class TextSample(NamedTuple):
    """What a format's `guess` is shown."""

    text: str
    head: str  # the first `HEAD` characters, less the comments
    named: str | None  # the format that the file's ending suggests
    options: ReadOptions


def binary_format(data: bytes, options: ReadOptions) -> Format | None:
    """The format that the first bytes show, or else the binary one that was asked for."""
    binary = {format: format.magic for format in FORMATS.values() if format.magic}
    shown = [format for format, magic in binary.items() if re.match(magic, data)]
    asked = [format for format in binary if format.name == options.format]
    for magic, refusal in FOREIGN.items():
        if re.match(magic, data):
            raise InputError(refusal)
    return next(iter(shown + asked), None)


def text_format(text: str, suffix: str, options: ReadOptions) -> Format:
    """The first format with the surest sign. Any other text is a table, which `csv` stands for."""
    if xml := _xml_format(text, suffix):
        return xml
    for format in FORMATS.values():
        if format.banner and re.search(format.banner, text[:HEAD]):
            return format
    head, named = COMMENT.sub("", text[:HEAD]), FORMAT_OF.get(suffix)
    for format in FORMATS.values():
        if format.signature and re.search(format.signature, head):
            return format
    if TUPLES.match(head):
        raise InputError("Python tuples or lists are not read; use GraphML or an edge list")
    sample = TextSample(text, head, named.name if named else None, options)
    for format in FORMATS.values():
        if format.guess and function_at(format.parser, format.guess)(sample):
            return format
    if named and named.hint is not None and re.search(named.hint, head):
        return named
    return FORMATS["csv"]


def _xml_format(text: str, suffix: str) -> Format | None:
    """None if the text is not XML."""
    by_root = {format.xml_root: format for format in FORMATS.values() if format.xml_root}
    roots = "|".join(by_root)
    opening = rf"(?i)\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:{roots})[\s>]|html[\s>]\s*[<\w])"
    if not re.match(opening, text):
        return None
    head = re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text[:HEAD])
    if root := re.search(rf"(?i)<(?:\w+:|!DOCTYPE\s+)?({roots})[\s>/\[]", head):
        return by_root[root[1].lower()]
    named = FORMAT_OF.get(suffix)
    if named and named.xml_root and (suffix != ".xml" or "<!ENTITY" in text):
        return named
    raise InputError("this is XML or HTML, but neither GraphML nor GEXF nor XGMML")
