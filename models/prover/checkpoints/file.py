"""A checkpoint's file: a line with the format's version, records, and a SHA-256 of all that."""

import glob
import hashlib
import os
import re
import secrets
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from workbench.instances.errors import InputError
from workbench.models.prover.encoding import LENGTH_BYTES

FORMAT, VERSION = b"modularity-checkpoint", 2
DIGEST_BYTES = 32
BLOCK = 2**20


def write_records(path: Path, records: Iterable[bytes]) -> None:
    """Replace the file in one step, holding only one record in memory at a time."""
    temporary, digest = _beside(path, f"{secrets.token_hex(8)}.part"), hashlib.sha256()
    try:
        with temporary.open("xb") as stream:
            for piece in _pieces(records):
                digest.update(piece)
                stream.write(piece)
            stream.write(digest.digest())
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def read_records(path: Path) -> Generator[bytes, None, None]:
    """Nothing is yielded before the whole file has passed its checksum."""
    try:
        with path.open("rb") as stream:
            first, end = _checked_extent(path, stream)
            stream.seek(first)
            while stream.tell() < end:
                length = int.from_bytes(stream.read(LENGTH_BYTES), "little")
                yield stream.read(min(length, end))
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error


def refusal(path: Path, why: str) -> InputError:
    """The error for a file that we can neither go on from nor overwrite."""
    return InputError(f"{path}: {why}; it is left as it is, so move it away or name another file")


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Check that the file can be written, and keep other runs from it within the block.

    On a disk without locks two runs may share it. Each write is whole, and the last one stays.
    """
    with ExitStack() as stack:
        try:
            if path.exists() and not path.is_file():
                raise InputError(f"{path}: {'a folder, ' if path.is_dir() else ''}not a file")
            path.parent.mkdir(parents=True, exist_ok=True)
            marker = _beside(path, "workbench-lock")
            locked = _locked(stack.enter_context(marker.open("ab")), marker)
            stack.callback(marker.unlink, missing_ok=True)
            parts = _beside(Path(glob.escape(path.name)), f"{'[0-9a-f]' * 16}.part").name
            for part in path.parent.glob(parts) if locked else ():
                part.unlink()  # left by a run that was killed while it wrote
        except BlockingIOError:
            advice = "wait, or name another file"
            raise InputError(f"{path}: another run is using this checkpoint; {advice}") from None
        except OSError as error:
            raise InputError(f"{path}: cannot write: {error.strerror}") from error
        yield


def _locked(stream: BinaryIO, marker: Path) -> bool:
    """False if the disk has no locks. The system releases one when its holder dies."""
    if sys.platform == "win32":
        stream.close()  # or it could not be removed
        return False
    import fcntl

    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except OSError:
        return False
    if not (marker.exists() and os.path.samestat(marker.stat(), os.fstat(stream.fileno()))):
        raise BlockingIOError  # its holder removed it after we had opened it
    return True


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}.{ending}")


def _pieces(records: Iterable[bytes]) -> Iterator[bytes]:
    yield b"%s %d\n" % (FORMAT, VERSION)
    for record in records:
        yield len(record).to_bytes(LENGTH_BYTES, "little")
        yield record


def _checked_extent(path: Path, stream: BinaryIO) -> tuple[int, int]:
    """Where the records begin and end."""
    line, end = stream.readline(100), os.fstat(stream.fileno()).st_size - DIGEST_BYTES
    if not (opening := re.fullmatch(FORMAT + rb" (\d+)\n", line)):
        raise refusal(path, "it is not a checkpoint, or its beginning is damaged")
    if (version := int(opening[1])) > VERSION:
        raise refusal(path, f"a checkpoint of format {version} needs a later version of workbench")
    digest = hashlib.sha256(line)
    while block := stream.read(max(0, min(BLOCK, end - stream.tell()))):
        digest.update(block)
    if stream.read() != digest.digest():
        raise refusal(path, "the checkpoint is damaged or cut short")
    return len(line), end
