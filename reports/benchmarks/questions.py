"""All optima, constraints, the sweep, and SCIP beside HiGHS. About three minutes."""

from collections.abc import Iterator

import workbench as wb

from measuring import table, write_page

LIMIT = 120
LISTED = [
    *((name, 0.0) for name in ("karate", "davis", "dolphins", "lesmis", "polbooks", "football")),
    *((name, 0.0) for name in ("jazz", "netscience_main", "cycle:nodes=60")),
    ("karate", 0.02),
    ("dolphins", 0.003),
    ("polbooks", 0.001),
]
SWEPT = ["karate", "dolphins", "lesmis", "polbooks"]


def lists() -> Iterator[list[object]]:
    """The cost of a list beside that of the optimum."""
    for name, within in LISTED:
        alone, best = wb.solve(name), wb.solve(name, within=within, time_limit=LIMIT)
        extent = best.details["optima_cut_by"] or "complete"
        yield [
            name,
            within,
            len(best.optima),
            extent,
            f"{alone.seconds:.2f}",
            f"{best.seconds:.2f}",
        ]


def constraints() -> Iterator[list[object]]:
    """Limits on the communities, and pairs that go against the free optimum."""
    first, second, third = sorted(wb.solve("polbooks").communities, key=len)[:-4:-1]
    pairs = {
        "together": [(first[0], second[0]), (first[1], third[0])],
        "apart": [first[2:4], second[1:3]],
    }
    cases = [(name, {"max_communities": k}) for name in ("dolphins", "polbooks") for k in (2, 3, 4)]
    for name, options in [*cases, ("polbooks", pairs)]:
        best = wb.solve(name, time_limit=LIMIT, **options)
        asked = best.constraints or f"at most {best.cap} communities"
        yield [name, asked, best.status, f"{best.q:.6f}", f"{best.seconds:.2f}"]


def sweeps() -> Iterator[list[object]]:
    """From 0.5 to 2."""
    for name in SWEPT:
        found = wb.sweep(name, time_limit=5 * LIMIT)
        gap = max(interval.gap for interval in found.intervals)
        yield [name, len(found.breakpoints), found.status, f"{gap:g}", f"{found.seconds:.1f}"]


def solvers() -> Iterator[list[object]]:
    """XTP on karate, which both solvers and the prover must agree on."""
    for most in (2, 3, 4):
        asked = [{"solver": "highs"}, {"solver": "scip"}, {}]
        found = [wb.solve("karate", max_communities=most, **options) for options in asked]
        if len({(each.status, round(each.q, 10)) for each in found}) > 1:
            raise RuntimeError(f"karate in at most {most} communities: {found}")
        yield [most, f"{found[0].q:.6f}", *(f"{each.seconds:.2f}" for each in found)]


if __name__ == "__main__":
    write_page(
        "questions",
        "All optima, constraints, sweeps and other solvers",
        "make benchmark-questions",
        "## Lists of optima",
        "`solve` lists [every partition](../docs/optima.md) whose Q is within the given distance "
        "of the optimum. The time for the list includes the proof of the optimum.",
        table(
            [
                "network",
                "within",
                "partitions",
                "the list is",
                "seconds for the optimum",
                "seconds for the list",
            ],
            lists(),
        ),
        "## Constraints",
        "The prover finds the best partition under a limit on the number of communities, or "
        "under must-link and cannot-link pairs. The pairs are chosen so that the unconstrained "
        "optimum breaks them.",
        table(["network", "constraints", "status", "Q", "seconds"], constraints()),
        "## Sweeps from 0.5 to 2",
        "A [sweep](../docs/sweep.md) finds the optimum at every resolution in the range. A "
        "breakpoint is a resolution at which the optimal partition changes.",
        table(["network", "breakpoints", "status", "gap", "seconds"], sweeps()),
        "## Karate in at most M communities",
        "The last three columns are the seconds to prove the same optimum in three ways: by the "
        "XTP formulation linearised on HiGHS, by its quadratic form on SCIP, and by the prover.",
        table(["M", "Q", "HiGHS", "SCIP", "prover"], solvers()),
        peers=["highspy", "pyscipopt"],
    )
