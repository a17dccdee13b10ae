"""The guard in conftest.py."""

from pathlib import Path

pytest_plugins = ["pytester"]

HIDDEN_DOWNLOAD = """
import os, subprocess, sys

def test_it():
    address = os.environ["http_proxy"] + "/graph.net"  # the guard's own, so nothing leaves
    fetch = f"import urllib.request; urllib.request.urlopen({address!r})"
    subprocess.run([sys.executable, "-c", fetch], env=os.environ | {"no_proxy": ""})
"""


def test_a_download_in_a_child_process_fails_a_test_that_ignores_it(pytester):
    pytester.makeconftest(Path(__file__).with_name("conftest.py").read_text())
    pytester.makepyfile(HIDDEN_DOWNLOAD)
    outcome = pytester.runpytest_inprocess()
    outcome.assert_outcomes(passed=1, errors=1)
    outcome.stdout.fnmatch_lines(["*tried to download from*graph.net*"])
