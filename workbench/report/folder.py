"""The output folder. A marker file lists what we wrote, so nothing else is ever replaced."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from workbench.instances.errors import InputError, file_errors
from workbench.instances.runtime.files import check_writable, write_atomically
from workbench.methods.user.file_states import MARKER
from workbench.report.drawings import Drawings, record_key
from workbench.report.tables import selection
from workbench.study.runs import Record

TEMPORARY = ".workbench.part"
FORMAT = 1
WHOLE = "."

CHARTS = (
    *("gap-heat-map", "gap-distribution", "quality-time", "seed-spread", "gap-by-*"),
    *("time-profile", "convergence", "time-to-target", "solved-time", "bounds"),
    "similarity-gap",
)

OUTPUTS = (
    *("results.csv", "summary.csv", "tests.csv", "traces.csv"),
    *("seeds.csv", "tuning.csv", "models.csv", "formulations.csv", "binding.csv"),
    "time-to-optimum.csv",
    *("provenance.json", "references.bib"),
    *("report.html", "report.md", "report.tex"),
    *(f"tables/{name}.tex" for name in selection.NAMES),
    *(f"figures/{name}.{ending}" for name in CHARTS for ending in ("pdf", "png")),
    *(f"figures/instances/*-{name}.svg" for name in ("partitions", "overview", "hierarchies")),
    *("partitions/*/*.csv", "logs/*/*.txt", "certificates/*.cert"),
)
"""Every place where a report may put a file. What LaTeX makes of them is at none of these."""

Checksums = set[tuple[str, str]]
"""Pairs of a path within the folder and the SHA-256 of a file that we wrote there."""


class Marker(NamedTuple):
    """The files that we wrote, and the key of each figure and of the `WHOLE` report."""

    files: Checksums
    keys: dict[str, str]


def check_folder(path: Path) -> None:
    """Refuse, before any work is done, a folder that `write_folder` would refuse."""
    inner = sorted({pattern.partition("/")[0] for pattern in OUTPUTS if "/" in pattern})
    for folder in (path, *(path / name for name in inner)):
        check_writable(folder)
    _our_files(path)


def write_folder(
    record: Record, path: Path, verbatim: bool = False, figures: bool = True, afresh: bool = False
) -> None:
    """Write the reports in place of our earlier ones. The caller holds the folder's lock.

    What the same runs gave before is kept, unless it is to be made `afresh`.
    """
    old, marker = _our_files(path), _read_marker(path / MARKER)
    about = record.title, record.settings, record.methods, record.environments, verbatim, figures
    whole, keys = record_key(record, True, *about), {} if afresh else marker.keys
    if keys.get(WHOLE) == whole and old == marker.files:
        return
    from workbench.report.contents import folder_contents  # slow to import, for its figures

    drawings = Drawings({(n, keys[n]): (path / n).read_bytes() for n, _ in old if n in keys})
    files = folder_contents(record, verbatim, drawings if figures else None)
    new = {(name, _checksum(content)) for name, content in files.items()}
    # While files change the marker owns both versions, so that a crash leaves the folder ours.
    _write_marker(path, Marker(old | new, {}))
    for name in {name for name, _ in old} - files.keys():
        _remove(path, name)
    changed = {name for name, _ in new - old}
    for name, content in files.items():
        if name in changed:
            _replace(path / name, content)
    _write_marker(path, Marker(new, {**drawings.keys, WHOLE: whole}))


def _replace(file: Path, content: bytes) -> None:
    """In one step, but without waiting for the disk: that takes longer than a small run."""
    temporary = file.with_name(TEMPORARY)  # one name, so the next try clears up after a kill
    with file_errors(file, "write"):
        file.parent.mkdir(parents=True, exist_ok=True)
        temporary.unlink(missing_ok=True)
        temporary.write_bytes(content)
        temporary.replace(file)


def _our_files(folder: Path) -> Checksums:
    """The files where our outputs go. Each must be as we wrote it, or emptied by a power cut."""
    try:
        written = _read_marker(folder / MARKER).files
        present = set(_outputs_in(folder))
    except OSError as error:
        raise InputError(f"{error.filename}: cannot read: {error.strerror}") from error
    names, empty = {name for name, _ in written}, _checksum(b"")
    if foreign := [n for n, checksum in present - written if checksum != empty or n not in names]:
        name = min(foreign)
        cause = "changed since workbench wrote it" if name in names else "not written by workbench"
        raise InputError(f"{folder / name}: {cause}; move it, or choose another output folder")
    return present


def _outputs_in(folder: Path) -> Iterator[tuple[str, str]]:
    for pattern in OUTPUTS:
        for file in folder.glob(pattern):
            plain = file.is_file() and not file.is_symlink()
            name = "/".join(file.parts[len(folder.parts) :])
            yield name, _checksum(file.read_bytes()) if plain else ""


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_marker(marker: Path) -> Marker:
    if not marker.exists():
        return Marker(set(), {})
    with suppress(ValueError, KeyError, TypeError):
        stored = json.loads(marker.read_bytes())
        if stored["format"] == FORMAT:
            files = {(name, checksum) for name, checksum in stored["files"]}
            return Marker(files, dict(stored.get("keys", ())))
    raise InputError(f"{marker}: damaged, or from another version; choose another output folder")


def _write_marker(folder: Path, marker: Marker) -> None:
    stored = {"format": FORMAT, "files": sorted(marker.files), "keys": marker.keys}
    write_atomically(folder / MARKER, json.dumps(stored))


def _remove(folder: Path, name: str) -> None:
    with file_errors(folder / name, "remove"):
        (folder / name).unlink(missing_ok=True)
    with suppress(OSError):  # a folder stays while anything is in it
        for inner in Path(name).parents[:-1]:
            (folder / inner).rmdir()
