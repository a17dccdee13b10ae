"""Finding a catalog file: in WORKBENCH_DATA, else in the cache, else at its pinned address."""

import hashlib
import logging
import os
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from workbench.instances.catalog.listing import Source, is_archive
from workbench.instances.errors import InputError, file_errors
from workbench.instances.runtime.files import write_atomically

TIMEOUT_SECONDS = 20

log = logging.getLogger("workbench")


def fetch(name: str, source: Source) -> Path:
    """The path of a copy of the network's file whose SHA-256 is the pinned one."""
    if (path := _in_data_folder(source)) is None:
        return _from_cache(name, source)
    if not _is_pinned_file(path, source):
        raise InputError(
            f"{path}: not the catalog's file for {name} (its SHA-256 differs); "
            f"replace it by {_whence(source)}, or give its path to read it as it is"
        )
    return path


def at_hand(source: Source) -> bool:
    """Whether `fetch` would find a file without a download."""
    return _in_data_folder(source) is not None or _cache_path(source).is_file()


def _in_data_folder(source: Source) -> Path | None:
    """WORKBENCH_DATA lists folders as PATH does. The first that has the file counts."""
    folders = filter(None, os.environ.get("WORKBENCH_DATA", "").split(os.pathsep))
    paths = (Path(folder).expanduser() / source.file for folder in folders)
    return next(filter(Path.is_file, paths), None)


def _whence(source: Source) -> str:
    if is_archive(source.url):
        return f"{PurePosixPath(source.file).name} from the archive {source.url}"
    return source.url or "the original"


def _cache_path(source: Source) -> Path:
    import pooch

    return Path(pooch.os_cache("modularity-workbench")) / source.file


def _is_pinned_file(path: Path, source: Source) -> bool:
    with file_errors(path, "read"):
        return hashlib.sha256(path.read_bytes()).hexdigest() == source.sha256


def _from_cache(name: str, source: Source) -> Path:
    import pooch

    path = _cache_path(source)
    if path.is_file() and _is_pinned_file(path, source):
        return path
    if not source.url:
        raise InputError(
            f"{name}: there is no address to download it from; save it as {source.file} "
            "in a folder, and set WORKBENCH_DATA to that folder (see docs/graphs.md)"
        )
    log.info("downloading %s to %s", name, path)
    pooch.get_logger().setLevel(logging.WARNING)
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    try:
        if is_archive(source.url):
            with tempfile.TemporaryDirectory() as folder:
                archive = pooch.retrieve(source.url, None, "it.zip", folder, downloader=downloader)
                content = _member(Path(archive), source)
            write_atomically(path, content)
        else:
            pooch.retrieve(source.url, source.sha256, path.name, path.parent, downloader=downloader)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"{name}: the download failed ({_cause(error)}); save {_whence(source)} "
            f"as {source.file} in a folder, and set WORKBENCH_DATA to that folder"
        ) from error
    return path


def _member(archive: Path, source: Source) -> bytes:
    """The pinned file, wherever the archive keeps it; a ValueError if it is not there."""
    wanted = PurePosixPath(source.file).name.lower()
    try:
        with zipfile.ZipFile(archive) as files:
            for member in files.namelist():
                if PurePosixPath(member).name.lower() == wanted:
                    content = files.read(member)
                    if hashlib.sha256(content).hexdigest() == source.sha256:
                        return content
    except (zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
        raise ValueError(error) from error
    raise ValueError(wanted)


def _cause(error: OSError | ValueError) -> str:
    if not isinstance(error, OSError):
        return "the downloaded file has the wrong SHA-256"
    if (response := getattr(error, "response", None)) is not None:
        return f"HTTP status {response.status_code}"
    return error.strerror or "no connection"
