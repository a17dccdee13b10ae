"""The Q that each cohesion condition costs on the small networks."""

from collections.abc import Iterator
from functools import cache
from typing import get_args

import workbench as wb
from workbench.instances.cohesion import Cohesion, meets
from workbench.instances.runtime.files import write_atomically

from measuring import REPORTS, table

CONDITIONS = get_args(Cohesion)
BY_XTP = ["florentine", "davis", "karate"]
BY_CHL = [*BY_XTP, "chesapeake", "dolphins", "lesmis", "lesmis_weighted", "a00_main", "p53"]
BY_CHL += ["polbooks", "football"]
LIMIT = 60


@cache
def unconstrained(name: str) -> wb.Result:
    """The proven optimum, which every cost is measured from."""
    best = wb.solve(name, threads=1)
    if best.status != "optimal":
        raise RuntimeError(f"{name}: the optimum is not proven ({best.status})")
    return best


def xtp() -> Iterator[list[object]]:
    """The constrained optimum, as far as XTP proves it."""
    for name in BY_XTP:
        best = unconstrained(name)
        for cohesion in CONDITIONS:
            found = wb.solve(name, cohesion=cohesion, time_limit=LIMIT, threads=1)
            status = found.status + (f" (cap {found.cap})" if found.cap else "")
            proven = found.status == "optimal_constrained"
            figures = [f"{best.q:.5f}", f"{found.q:z.5f}", _cost(found, proven)]
            yield [name, cohesion, *figures, found.partition.count, status]


def chl() -> Iterator[list[object]]:
    """Divisive CHL without a condition, and with each."""
    for name in BY_CHL:
        best = unconstrained(name)
        met = [c for c in CONDITIONS if meets(best.graph, best.partition, c).all()]
        runs = [wb.run("chl", name, cohesion=c, time_limit=LIMIT) for c in (None, *CONDITIONS)]
        yield [name, f"{best.q:.5f}", ", ".join(met) or "none", *map(_cell, runs)]


def _cell(found: wb.Result) -> str:
    stopped = "" if found.status == "done" else f", {found.status}"
    return f"{found.q:z.5f} ({_loss(found):z.1%}{stopped})"


def _cost(found: wb.Result, proven: bool) -> str:
    return f"{'' if proven or _loss(found) <= 0 else 'at most '}{_loss(found):z.1%}"


def _loss(found: wb.Result) -> float:
    return 1 - found.q / unconstrained(found.graph.title).q


if __name__ == "__main__":
    parts = [
        "# The cost of cohesion",
        "Made by `make benchmark-cohesion`. This page shows how much modularity is lost if every "
        "community must meet a [cohesion condition](../docs/cohesion.md). The optimum is the "
        "proven maximum without a condition, and a percentage is the share of it that is lost.",
        "## Exactly, by XTP",
        "The status `optimal_constrained` means that the cost is proven. With `optimal_for_cap`, "
        "only partitions of at most that many communities were searched, so the true cost may "
        "be lower.",
        table(["network", "condition", "optimum", "Q", "cost", "communities", "status"], xtp()),
        "## By divisive CHL",
        "Each cell gives the Q that `chl` reaches under the condition, and the loss. It is a "
        "heuristic, so the true cost may be lower. In particular, a condition that the optimal "
        "partition already meets costs nothing. A run finished unless its cell gives a status.",
        table(["network", "optimum", "the optimum meets", "no condition", *CONDITIONS], chl()),
    ]
    write_atomically(REPORTS / "cohesion.md", "\n\n".join(parts) + "\n")
