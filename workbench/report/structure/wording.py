"""A test of significance in words, and as a histogram of text."""

import math

import numpy as np

from workbench.analysis.significance_test import Significance
from workbench.instances.runtime.arrays import Floats

ROWS, LONGEST_BAR = 14, 40


def p_text(test: Significance) -> str:
    """The p-value, or its range, and whether more random graphs could lower it."""
    least, most = test.p_range
    if not len(test.null_q):
        return "1 (no random graph was finished)"
    if least != most:
        return f"{least:.3g} to {most:.3g} (not every optimum is proven)"
    floor = most == 1 / (len(test.null_q) + 1)
    return f"{most:.3g}" + " (the smallest that this many random graphs can give)" * floor


def z_text(test: Significance) -> str:
    """The z-score, or why there is none."""
    if test.z_score is None:
        return "none (the random graphs do not vary)" if len(test.null_q) > 1 else "none"
    return f"{test.z_score:z.2f}" + " (of the best Q found)" * bool(test.unproven)


def bin_edges(test: Significance, bins: int) -> Floats:
    """Equal bins that cover the random graphs and the graph itself."""
    low, high = min(test.null_q.min(), test.q), max(test.null_q.max(), test.q)
    margin = (high - low) / (2 * bins - 2) if high - low > 1e-9 else 0.005
    return np.linspace(low - margin, high + margin, bins + 1)


def histogram_lines(test: Significance) -> list[str]:
    """A bar for each range of Q, with the graph's own marked. Nothing if there is no spread."""
    if not len(test.null_q) or np.ptp(np.r_[test.null_q, test.q]) < 1e-9:
        return []
    edges = bin_edges(test, ROWS)
    counts, own = np.histogram(test.null_q, edges)[0], np.searchsorted(edges, test.q) - 1
    digits, lines = max(3, 1 - math.floor(math.log10(edges[1] - edges[0]))), []
    for row, count in enumerate(counts.tolist()):
        bar = f" {'#' * math.ceil(LONGEST_BAR * count / counts.max())} {count}" if count else ""
        middle = (edges[row] + edges[row + 1]) / 2
        lines.append(f"{middle: z.{digits}f} |{bar}" + " <- this graph" * bool(row == own))
    return lines
