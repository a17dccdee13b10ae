"""The tables of a store."""

from workbench.study.storage.rows import RUNS

APPLICATION_ID = int.from_bytes(b"ModW")
FORMAT = 3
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
