"""Opening a store's SQLite file: one study at a time, and only a file that is ours."""

import json
import shutil
import sqlite3
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from workbench.instances.errors import InputError
from workbench.methods.user.file_states import STORE
from workbench.study.storage.locking import has_locks, locked
from workbench.study.storage.migration import FROM_FORMAT, migrate
from workbench.study.storage.rows import FORMAT, RUNS

APPLICATION_ID = int.from_bytes(b"ModW")
SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE study (description TEXT NOT NULL);
CREATE TABLE archive (name TEXT NOT NULL);
CREATE TABLE graphs (
    fingerprint TEXT PRIMARY KEY, names TEXT, tails BLOB, heads BLOB, weights BLOB,
    directed INTEGER DEFAULT 0, sides BLOB
);
CREATE TABLE instances (id INTEGER PRIMARY KEY, graph TEXT REFERENCES graphs, description TEXT);
CREATE TABLE plan (
    id INTEGER PRIMARY KEY, instance INTEGER REFERENCES instances, method INTEGER, seed INTEGER,
    key TEXT, skipped TEXT, run INTEGER REFERENCES runs
);
CREATE INDEX plan_by_key ON plan (key);
{RUNS}
COMMIT;
"""
JOURNALS = (f"{STORE}-wal", f"{STORE}-journal")
"""What a killed study leaves beside the store, with its last runs or a change to be undone."""
COPY_TRIES = 5


@contextmanager
def open_database(folder: Path | None, writing: bool) -> Iterator[sqlite3.Connection]:
    """The folder's store, made if need be; without a folder, one in memory.

    Writing locks the folder. Reading takes no lock and changes nothing there.
    """
    if folder is None:
        with closing(sqlite3.connect(":memory:")) as database:
            database.executescript(SCHEMA)
            yield database
        return
    path = folder / STORE
    if not writing and not path.is_file():
        raise InputError(f"{folder}: no {STORE} here; `compare --out` and `study` make one")
    ours = locked(folder) if writing else _copy_of(folder)
    try:
        with ours as place, _connected(place) as database:
            version = _check_format(database, path, writing)
            _check_whole(database, place)
            if version != FORMAT:
                migrate(database, version)
            with _logged_ahead(database):
                yield database
    except sqlite3.OperationalError as error:
        raise InputError(f"{path}: {error}") from error
    except (sqlite3.DatabaseError, zlib.error, json.JSONDecodeError) as error:
        raise InputError(f"{path}: damaged, or not a store ({error}); move it away") from error


def check_length(database: sqlite3.Connection, file: Path) -> None:
    """SQLite reads the missing end of a page as zeros, and says nothing."""
    if file.stat().st_size % database.execute("PRAGMA page_size").fetchone()[0]:
        raise sqlite3.DatabaseError("its end is missing")


def _check_whole(database: sqlite3.Connection, folder: Path) -> None:
    check_length(database, folder / STORE)
    if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("it fails SQLite's own check")


@contextmanager
def _connected(folder: Path) -> Iterator[sqlite3.Connection]:
    """As the only user of the file, SQLite needs no shared memory, which network disks lack."""
    path, lockless = (folder / STORE).absolute(), not has_locks(folder)
    address = f"{path.as_uri()}?vfs=unix-none" if lockless else path
    with closing(sqlite3.connect(address, uri=lockless)) as database:
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
        database.execute("PRAGMA secure_delete = ON")  # the file gets shared
        yield database


@contextmanager
def _logged_ahead(database: sqlite3.Connection) -> Iterator[None]:
    """A commit is then one append: it survives SIGKILL, and a power cut cannot damage the file.

    If SQLite refuses, its usual journal is as safe, and waits for the disk at each commit.
    """
    with suppress(sqlite3.OperationalError):
        database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
    try:
        yield
    finally:
        with suppress(sqlite3.Error):  # at rest the store is a single file
            database.execute("PRAGMA journal_mode = DELETE")


@contextmanager
def _copy_of(folder: Path) -> Iterator[Path]:
    """A scratch folder with the store as it was at one moment, to be recovered and migrated."""
    for _ in range(COPY_TRIES):
        with tempfile.TemporaryDirectory(prefix="workbench-") as scratch:
            if _copied(folder, Path(scratch)):
                yield Path(scratch)
                return
    raise InputError(f"{folder}: another study is running here; wait until it has finished")


def _copied(folder: Path, scratch: Path) -> bool:
    """Whether no study wrote to the store while it was being copied."""

    def stamps() -> dict[Path, tuple[int, int]]:
        files = (folder / name for name in (STORE, *JOURNALS))
        return {f: (f.stat().st_size, f.stat().st_mtime_ns) for f in files if f.exists()}

    try:
        before = stamps()
        for file in before:
            shutil.copyfile(file, scratch / file.name)
        return stamps() == before
    except FileNotFoundError:
        return False
    except OSError as error:
        raise InputError(f"{folder / STORE}: cannot read a copy: {error.strerror}") from error


def _check_format(database: sqlite3.Connection, path: Path, writing: bool) -> int:
    """The format of the store, which is made if the file is new."""
    application, version, tables = (
        database.execute(query).fetchone()[0]
        for query in (
            "PRAGMA application_id",
            "PRAGMA user_version",
            "SELECT count(*) FROM sqlite_master",
        )
    )
    if writing and (application, version, tables) == (0, 0, 0):
        database.executescript(SCHEMA)
        return FORMAT
    if application != APPLICATION_ID:
        raise InputError(f"{path}: not written by workbench; move it, or choose another folder")
    if version not in (FORMAT, *FROM_FORMAT):
        raise InputError(f"{path}: format {version} needs a later version of workbench")
    return version
