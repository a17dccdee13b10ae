"""Figures from the literature. They are for display: no method may read them."""

from dataclasses import dataclass

from workbench.instances.catalog.listing import by_name, table


@dataclass(frozen=True)
class Published:
    """An objective's value `q`, at resolution 1, that `source` prints to `decimals` places."""

    method: str
    q: float
    decimals: int
    proven: bool
    communities: int | None
    seconds: float | None
    source: str


def published(name: str, objective: str = "modularity") -> list[Published]:
    """What has been published on the named network; nothing for any other name."""
    return [
        Published(
            row["method"],
            float(row["q"]),
            len(row["q"].partition(".")[2]),
            row["proven"] == "yes",
            int(row["communities"]) if row.get("communities") else None,
            float(row["seconds"]) if row["seconds"] else None,
            row["source"],
        )
        for row in _rows(name, objective)
    ]


def published_optimum(name: str, objective: str = "modularity") -> float | None:
    """The most precise figure that is published as a proven optimum.

    >>> published_optimum("dolphins")
    0.528519
    >>> published_optimum("exact003", "cluster-editing")
    42.0
    """
    proven = [figure for figure in published(name, objective) if figure.proven]
    return max(proven, key=lambda figure: figure.decimals).q if proven else None


def _rows(name: str, objective: str) -> list[dict[str, str]]:
    """A benchmark instance has at most one figure, for the objective that it is read for."""
    if (row := by_name("benchmarks.csv").get(name)) is None:
        rows = table("published.csv") if objective == "modularity" else []
        return [row for row in rows if row["network"] == name]
    origin = by_name("origins.csv")[row["origin"]]
    if not row["published"] or origin["objective"] != objective:
        return []
    return [{**row, "q": row["published"], "method": origin["method"], "source": origin["source"]}]
