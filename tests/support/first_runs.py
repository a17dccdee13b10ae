"""Run as a script: what each method reports for its first run in a process, and for its second.

The clock counts calls of Python functions in place of seconds, so the figures do not vary.
"""

import gc
import json
import sys
import time

import workbench as wb
from workbench.instances.runtime.compiling import observing_compiler
from workbench.methods.catalog import CUT_HEURISTICS, HEURISTICS
from workbench.methods.rivals.table import RIVALS
from workbench.methods.task import Task

calls = 0


def count(_frame, event, _):
    global calls
    calls += event == "call"


def counted(run):
    def run_and_count(*arguments):
        with observing_compiler(lambda kernel: sys.setprofile(None if kernel else count)):
            sys.setprofile(count)
            result = run(*arguments)
        sys.setprofile(None)
        return result

    return run_and_count


def runs():
    karate, small = wb.load("karate"), wb.load("petersen")
    for name in (*HEURISTICS, "cnm+moves+kl+exact", *RIVALS):
        yield name, lambda name=name: wb.run(name, karate)
    yield "spectral by Lanczos", lambda: wb.run("spectral", "grid:rows=16,columns=16")
    for name in CUT_HEURISTICS:
        yield f"cut {name}", lambda name=name: wb.cut(karate, name)
    for name in ("prover", "enumerate", "dp", "pairs", "bipartition"):
        yield name, lambda name=name: wb.solve(small, name)
    yield "xtp", lambda: wb.solve("two_triangles", "xtp")


if __name__ == "__main__":
    time.perf_counter = lambda: float(calls)
    Task.run = counted(Task.run)
    gc.disable()
    print(json.dumps({name: [run().seconds, run().seconds] for name, run in runs()}))
