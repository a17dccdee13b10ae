"""From each earlier format of a store to this one."""

import json
import sqlite3
from dataclasses import replace

from workbench.methods.method import Method
from workbench.methods.names import unique_names, without_folders
from workbench.methods.rivals.rival import Rival
from workbench.methods.user.sources import checksum_of
from workbench.study.storage.packing import as_json
from workbench.study.storage.rows import FORMAT

_UNCHANGED = """bound, cap, seconds, details, labels, leaves, merges, divisive, optima, certificate,
    verified, cached, time_limit, memory_limit, environment, steps, counters"""

FROM_FORMAT = {
    1: """
    ALTER TABLE graphs ADD COLUMN directed INTEGER DEFAULT 0;
    ALTER TABLE graphs ADD COLUMN sides BLOB;
    ALTER TABLE runs ADD COLUMN amount REAL;
    ALTER TABLE runs ADD COLUMN steps TEXT DEFAULT '[]';
    ALTER TABLE runs ADD COLUMN counters TEXT DEFAULT '{}';
    """,
    2: f"""
    CREATE TABLE archive (name TEXT NOT NULL);
    CREATE TABLE inputs (id INTEGER PRIMARY KEY, description TEXT UNIQUE);
    CREATE TABLE new_runs (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL, status TEXT NOT NULL, reason TEXT, output TEXT,
        value REAL, bound REAL, cap INTEGER, seconds REAL, details TEXT,
        labels BLOB, leaves BLOB, merges BLOB, divisive INTEGER, optima BLOB, certificate BLOB,
        verified INTEGER, cached INTEGER, time_limit REAL, memory_limit REAL, environment TEXT,
        steps TEXT, counters TEXT, inputs INTEGER REFERENCES inputs
    );
    INSERT INTO new_runs SELECT
        id, key, status, without_folders(reason), without_folders(output),
        coalesce(cut, amount, q), {_UNCHANGED}, NULL FROM runs;
    DROP TABLE runs;
    ALTER TABLE new_runs RENAME TO runs;
    CREATE INDEX runs_by_key ON runs (key);
    UPDATE study SET description = study_in_format_3(description);
    """,
}

FORMER_OPTIONS = {"certificate": "certify", "max_optima": "most_optima"}
"""What formats 1 and 2 called two options of our exact methods."""
FORMER_RIVALS = {
    "of_igraph": "a433ff8c274f0f95ad311108ae55bbb75c6a10ecc906d621319d2bcd8c30b911",
    "of_leidenalg": "493d5df4c43e945f3e92c2b7b05174f15c255d6a8f4fc4eedd3faa1b79b749d0",
    "of_networkx": "04cbb252a12b78f1881889d9b417cddf2a6e02c5ed876816a0c979d7b98ecfd0",
}
"""In format 2 a rival's checksum also covered our module that calls it, which had this SHA-256."""


def migrate(database: sqlite3.Connection, version: int) -> None:
    """Bring a store up to date in one transaction, so that a kill leaves it as it was."""
    database.create_function("without_folders", 1, without_folders)
    database.create_function("study_in_format_3", 1, _study_in_format_3)
    steps = "".join(FROM_FORMAT[each] for each in range(version, FORMAT))
    database.executescript(f"BEGIN; {steps} PRAGMA user_version = {FORMAT}; COMMIT; VACUUM;")


def as_formerly_keyed(method: Method) -> Method:
    """The method with the identity that it had before format 3.

    `migrate` cannot change the keys: they are hashes, and a store does not describe the runs that
    its last study did not use. So a run gets its new key when a study next asks for it.
    """
    if isinstance(code := method.code, Rival):
        source = FORMER_RIVALS.get(code.place.rpartition(".")[2], "")
        checksum = checksum_of({"version": code.version.encode()}, {"code": source})
        return replace(method, code=replace(code, checksum=checksum))
    if code is None and method.exact:
        options = {FORMER_OPTIONS.get(key, key): value for key, value in method.options.items()}
        return replace(method, options=options)
    return method


def _study_in_format_3(description: str) -> str:
    study = without_folders(json.loads(description))
    current = {former: name for name, former in FORMER_OPTIONS.items()}
    labels = unique_names([note["label"] for note in study["methods"]])
    for note, label in zip(study["methods"], labels, strict=True):
        note["label"] = label
        if note["kind"] == "exact" and not note["checksum"]:
            note["options"] = {current.get(key, key): one for key, one in note["options"].items()}
        if note.get("version"):
            note["checksum"] = checksum_of({"version": note["version"].encode()})
    return as_json(study)
