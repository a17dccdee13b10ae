"""The tables and sentences of the paired tests."""

from operator import neg

from workbench.instances.formatting import counted, p_text
from workbench.report.tables.model import Cell, Table, count, number, with_best
from workbench.study.statistics.paired import Comparison

BASIS = (
    "Each graph is one observation, averaged over its seeds and resolutions. Graphs without a "
    "proven optimum are included, since the difference between two methods does not depend on it. "
    "On each graph, a method that fails in a larger share of its runs loses, whatever its gap."
)


def friedman_sentence(comparison: Comparison) -> str:
    """The outcome of Friedman's test, or why there is none."""
    test, methods = comparison.friedman, len(comparison.ranks)
    if test is None:
        if comparison.graphs < 2 or methods < 3:
            return "Friedman's test needs at least three methods and two graphs."
        return "The methods tie on every graph, so there is nothing to test."
    p, source = p_text(test.p), "permutation test" if test.shuffled else f"{methods - 1} d.f."
    relation = f"< {p[1:]}" if p.startswith("<") else f"= {p}"
    return f"Friedman's test: χ² = {test.statistic:.2f}, p {relation} ({source})."


def ranks_table(comparison: Comparison) -> Table:
    """The mean rank of each heuristic, best first."""
    ranks = with_best([number(rank, "{:.2f}".format) for rank in comparison.ranks.values()], neg)
    return Table(
        "ranks",
        f"Mean ranks on {counted(comparison.graphs, 'graph', 'graphs')}",
        "Rank 1 is the smallest gap, and tied methods get the mean of their ranks. "
        f"{friedman_sentence(comparison)} " + BASIS,
        "lr",
        ["method", "mean rank"],
        [[Cell(method), rank] for method, rank in zip(comparison.ranks, ranks, strict=True)],
    )


def pairs_table(comparison: Comparison) -> Table:
    """Wilcoxon's test of each pair of heuristics, or of the baseline against each other one."""
    rows = []
    for pair in comparison.pairs:
        row = [
            Cell(pair.first),
            Cell(pair.second),
            *map(count, (pair.wins, pair.ties, pair.losses)),
        ]
        if pair.p is None:
            row += [Cell("n/a")] * 3
        else:
            adjusted = number(pair.adjusted, p_text)._replace(bold=pair.significant)
            row += [number(pair.statistic, "{:.10g}".format), number(pair.p, p_text), adjusted]
        rows.append(row)
    family = "all the pairs" if comparison.baseline is None else "these pairs"
    return Table(
        "tests",
        "Paired tests" if comparison.baseline is None else f"Paired tests of {comparison.baseline}",
        "Wilcoxon's two-sided signed-rank test on the gaps, with ties dropped, and Holm's "
        f"correction for {family}. Bold means that the first method is better at the 5% level. A "
        f"test needs at least two graphs, and one on which the methods differ. {BASIS}",
        "llrrrrrr",
        ["method", "against", "wins", "ties", "losses", "W", "p", "Holm's p"],
        rows,
    )
