"""From a file's bytes to its unpacked content, and to text with plain line ends."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from charset_normalizer import from_bytes

from workbench.instances.errors import InputError
from workbench.instances.formats.limits import check_expansion
from workbench.instances.formats.options import ReadOptions
from workbench.instances.spelling import spelled

PACKERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
NARROW = ["utf_8", "cp1252"]
WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def unpacked(data: bytes, options: ReadOptions) -> bytes:
    """The content of a gzip, bzip2 or xz file; any other file as it is."""
    opener = next((opener for magic, opener in PACKERS.items() if re.match(magic, data)), None)
    if opener is None:
        return data
    content = io.BytesIO()
    try:
        with opener(io.BytesIO(data)) as stream:
            while content.write(stream.read(2**22)):
                check_expansion(len(data), content.tell(), options)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed file is damaged or cut short ({error})") from error
    return content.getvalue()


def decoded(data: bytes, options: ReadOptions) -> str:
    """The text, with plain line ends."""
    if options.encoding:
        try:
            return _tidied(data.decode(options.encoding))
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{spelled(encoding=options.encoding)}: {error}") from error
    # Short texts are often valid in several, and names are no prose to judge them by.
    known = WIDE if b"\0" in data else NARROW
    valid = from_bytes(data, cp_isolation=known, threshold=10)
    found = next((each for each in valid if "utf_8" in each.could_be_from_charset), valid.best())
    if found is None or CONTROL.search(text := str(found), 0, 4096) or "\0" in text:
        raise InputError(
            "it holds binary data, or text that is neither Unicode nor Windows-1252; "
            f"name its character set with {spelled(encoding=...)}"
        )
    return _tidied(text)


def _tidied(text: str) -> str:
    """Without byte-order marks, which joined files have inside too, or DOS's end mark."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def zip_kind(data: bytes) -> str:
    """The name of the format: xlsx, npz, or zip for any other content."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception as error:  # zipfile lets through whatever a damaged directory raises
        raise InputError("not a zip file or an xlsx workbook, or a damaged one") from error
    if any(name.startswith("xl/") or name == "[Content_Types].xml" for name in names):
        return "xlsx"
    return "npz" if names and all(name.endswith(".npy") for name in names) else "zip"


def files_in(data: bytes, options: ReadOptions) -> dict[str, bytes]:
    """The unpacked content of each file, but for those that macOS adds."""
    files, total = {}, 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_expansion(len(data), sum(part.file_size for part in archive.infolist()), options)
            for part in archive.infolist():
                if part.flag_bits & 1:
                    raise InputError("the zip file is encrypted; unpack it first")
                if not (part.is_dir() or re.search(r"(?:^|/)(?:__MACOSX|\.\w|\._)", part.filename)):
                    with archive.open(part) as stream:
                        content = unpacked(stream.read(part.file_size + 1), options)
                    check_expansion(len(data), total := total + len(content), options)
                    files[part.filename] = content
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each kind of compression has errors of its own
        raise InputError(f"the zip file is damaged or cut short ({error})") from error
    return files
