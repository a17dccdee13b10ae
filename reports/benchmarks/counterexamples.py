"""The census of five methods up to 8 vertices, in reports/census/. Nothing in it is timed."""

from collections.abc import Iterator

import workbench as wb
from workbench.drawing.style import as_file
from workbench.instances.formatting import gap_text, rate_text
from workbench.instances.runtime.files import write_atomically
from workbench.report.failures import wording
from workbench.report.failures.pair_figure import pair_figure
from workbench.validation.counterexamples.census import PERSISTENCE, Census

from measuring import REPORTS, table

TRIES = {"chl": 1, "cnm": 3, "spectral-kl": 2, "girvan-newman": 2, "leiden": 3}
"""The slower the method, the fewer, so that the whole takes a few minutes."""
NODES = 8
FOLDER = REPORTS / "census"


def overview(census: Census) -> list[object]:
    """One row for the method, over all sizes."""
    solved = sum(size.solved for size in census.sizes) / sum(size.graphs for size in census.sizes)
    always, gap = census.smallest_always, census.worst[0].gap
    return [
        f"[`{census.method}`](#{census.method})",
        f"{census.tries} to {PERSISTENCE * census.tries}",
        rate_text(solved),
        gap_text(gap, gap),
        wording.size_text(census.smallest[0].graph),
        wording.size_text(always.graph) if always else "none",
    ]


def section(census: Census) -> Iterator[str]:
    """The method's table and its smallest counterexamples, whose pictures this writes."""
    yield from (f"## {census.method}", table(*wording.size_table(census)))
    for stem, case in wording.leading_cases(census).items():
        yield f"**{wording.TITLES[stem]}:** {wording.case_text(case)}."
        if stem != "worst":
            name, figure = (
                f"{census.method}-{stem}.svg",
                pair_figure(case, census.method, "optimum"),
            )
            write_atomically(FOLDER / name, as_file(figure, "svg"))
            yield f"![The partition of {census.method}, and the optimum]({name})"
            yield "\n".join(f"- {line}" for line in case.explanation.lines()[1:])
        yield f"```\n{wording.recipe(case)}\n```"


if __name__ == "__main__":
    censuses = [wb.census(method, NODES, tries=tries) for method, tries in TRIES.items()]
    if any(census.status != "done" for census in censuses):
        raise SystemExit("a census was stopped, so nothing is written")
    header = [
        "method",
        "tries",
        "solved",
        "worst gap",
        "smallest failure",
        "smallest that always fails",
    ]
    parts = [
        f"# Five heuristics on every connected graph of up to {NODES} vertices",
        "Made by `make benchmark-counterexamples`; [the manual](../../docs/counterexamples.md) "
        "explains the census.",
        "A *try* is one run of the heuristic, with its own vertex order and seed. Where the "
        "table says 3 to 12 tries, a graph counts as solved if the first 3 all reach the proven "
        "optimum. If all 3 miss it, the graph gets up to 12, and it *always fails* if those all "
        "miss it too. More tries can only lower the share that is solved.",
        table(header, map(overview, censuses)),
        *(part for census in censuses for part in section(census)),
    ]
    write_atomically(FOLDER / "README.md", "\n\n".join(parts) + "\n")
