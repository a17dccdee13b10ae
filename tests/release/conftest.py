"""What the manual of the last release shows, and so must keep working.

These tests use only what that manual names, so they pass unchanged when anything else moves. An
entry leaves their tables only together with an upgrade step in CHANGELOG.md.
"""

import shutil
from pathlib import Path

import pytest

from workbench.cli.main import main

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def command(capsys):
    """Carry out a command line that must succeed, and give what it printed."""

    def carry_out(line):
        capsys.readouterr()
        try:
            main(line.split())
        except SystemExit as end:
            assert not end.code, capsys.readouterr().err
        return capsys.readouterr().out

    return carry_out


@pytest.fixture
def samples(tmp_path, monkeypatch):
    """Work in a copy of the folder `study-2`. The value is the folder of all the samples."""
    shutil.copytree(SAMPLES / "study-2", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return SAMPLES
