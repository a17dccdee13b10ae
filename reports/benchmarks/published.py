"""Our heuristics beside the published figures, with evidence on each difference."""

from collections.abc import Iterator
from functools import cache
from math import isqrt
from typing import NamedTuple

import workbench as wb
from workbench.instances import catalog
from workbench.instances.catalog.figures import Published
from workbench.methods.catalog import find_heuristic

from measuring import table, to_igraph, write_page

TOLERANCE = 0.005
METHODS = {  # the catalog's name: ours, and the edges that its seeded runs on a network may total
    "divisive CHL": ("chl", 2_500),
    "greedy (CNM)": ("cnm", 400_000),
    "spectral (no KL)": ("spectral", 20_000),
    "spectral + KL": ("spectral-kl", 20_000),
    "Girvan-Newman": ("girvan-newman", 5_000),
    "extremal": ("extremal", 110_000),
    "MSG-VM": ("msg", 400_000),
    "Combo": ("combo", 10_000),
}
MOST_SEEDS = 100
MOST_EDGES_FOR_BETWEENNESS = 10_000
PATIENCES = (4,)
NOTES = {"chl": "The difference on p53 is unexplained."}

load = cache(wb.load)


class Case(NamedTuple):
    """A published figure, and how to run the same method here."""

    network: str
    figure: Published
    method: str
    budget: int

    def q(self, seed: int | None = None, **options: object) -> float:
        if self.method == "msg":
            options |= {"l": self.figure.method.partition("l=")[2].rstrip(")"), "mover": True}
        return wb.run(self.method, load(self.network), seed=seed, **options).q

    def over_seeds(self, cost: int = 1, **options: object) -> list[float]:
        """Q for seeds 0, 1, ..., as many as the budget allows at `cost` times the usual work."""
        count = min(MOST_SEEDS, self.budget // (cost * load(self.network).edges))
        return [self.q(seed, **options) for seed in range(count)]

    def shown(self, q: float) -> str:
        return f"{q:.{self.figure.decimals}f}"

    def spread(self, values: list[float]) -> str:
        low, high = self.shown(min(values)), self.shown(max(values))
        runs = "1 seed gives" if len(values) == 1 else f"{len(values)} seeds give"
        return f"{runs} {low}" if low == high else f"{runs} {low} to {high}"

    def reached_by(self, values: list[float]) -> bool:
        return min(values) - TOLERANCE <= self.figure.q <= max(values) + TOLERANCE


def cases(prefix: str) -> Iterator[Case]:
    """Each figure for one method."""
    method, budget = METHODS[prefix]
    for network in catalog.names():
        for figure in catalog.published(network):
            if figure.method.startswith(prefix) and (
                method != "girvan-newman" or load(network).edges <= MOST_EDGES_FOR_BETWEENNESS
            ):
                yield Case(network, figure, method, budget)


def rows(prefix: str) -> Iterator[list[object]]:
    """A row a figure. Seeds are tried where the digits differ."""
    for case in cases(prefix):
        figure, q = case.figure, case.q()
        published, ours = case.shown(figure.q), case.shown(q)
        difference = round(float(ours) - figure.q, figure.decimals)
        mark = "**" if abs(difference) > TOLERANCE else ""
        paper = figure.source.split(",")[0].split()[0]
        setting = figure.method.removeprefix(prefix) if case.method == "msg" else ""
        yield [
            case.network + setting,
            paper,
            published,
            ours,
            f"{mark}{difference:+.{figure.decimals}f}{mark}" if difference else "",
            evidence(case, q) if difference else "",
        ]


def evidence(case: Case, q: float) -> str:
    """What seeds give; and if the figure is still out of reach, what else is known."""
    values, found = case.over_seeds(), []
    if values:
        hits = sum(case.shown(value) == case.shown(case.figure.q) for value in values)
        agreeing = f", and {hits} of them {'gives' if hits == 1 else 'give'} the published value"
        found.append(case.spread(values) + (agreeing if hits else ""))
    if abs(q - case.figure.q) <= TOLERANCE:
        return "".join(found)
    if "their graph has" in case.figure.source:
        cause = "Probably another graph"
        found.append(case.figure.source.rpartition("(")[2].rstrip(")"))
    elif case.reached_by([q, *values]):
        cause = "Chance" if find_heuristic(case.method).stochastic else "Ties"
    else:
        cause, more = other_cause(case, [q, *values])
        found += more
    return f"{cause}: {'; '.join(found)}" if found else cause


def other_cause(case: Case, seen: list[float]) -> tuple[str, list[str]]:
    """The cause of a difference that no seed closes, and the facts for it."""
    graph, found = load(case.network), []
    if case.method == "extremal":
        for patience in PATIENCES:
            if values := case.over_seeds(isqrt(patience), patience=patience):
                found.append(f"with `patience={patience}`, {case.spread(values)}")
                if case.reached_by(seen + values):
                    return "Probably the length of the search", found
    if case.method == "cnm":
        theirs = to_igraph(graph).community_fastgreedy().as_clustering().modularity
        found.append(f"igraph gives {case.shown(theirs)}")
        if not case.reached_by([theirs]):
            return "Not reproduced by igraph either", found
    return "Unexplained", found


def sections() -> Iterator[str]:
    """A table a method."""
    for prefix, (method, _) in METHODS.items():
        yield f"## `{method}`" + (" with `mover=true`" if method == "msg" else "")
        yield table(["network", "source", "published", "here", "difference", "why"], rows(prefix))
        if method in NOTES:
            yield NOTES[method]
        papers = {case.figure.source.partition(" (their")[0] for case in cases(prefix)}
        yield "Sources: " + "; ".join(sorted(papers)) + "."


if __name__ == "__main__":
    write_page(
        "published",
        "The heuristics beside their published figures",
        "make benchmark-published",
        "Each table sets the Q that a paper gives for a heuristic beside the Q of our "
        "implementation. The column *here* is one run with no seed and the default options, "
        f"rounded as in the paper. A difference above {TOLERANCE} is in bold. `girvan-newman` is "
        f"left out above {MOST_EDGES_FOR_BETWEENNESS:,} edges.",
        "Where the two differ, the heuristic runs again with the seeds 0, 1, 2 and so on, and "
        "with fewer seeds on a large network. For a deterministic heuristic, a seed changes how "
        f"ties are broken. If the published value is within {TOLERANCE} of the range of those "
        "runs, the cause is given as *Ties*, or as *Chance* for a stochastic heuristic.",
        *sections(),
        peers=["igraph"],
    )
