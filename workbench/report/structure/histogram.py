"""The Q of random graphs, and where the graph's own lies."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workbench.analysis.significance_test import Significance
from workbench.drawing import style
from workbench.instances.formatting import counted, q_text
from workbench.report.structure.wording import bin_edges, p_text, z_text


@style.house_style()
def significance_figure(test: Significance) -> Figure:
    """A histogram, and a line."""
    figure, (axes,) = style.grid(1, 1, (7.5, 4))
    style.set_margins(axes, 0.7, 0.55, 0.3, 0.6)
    if count := len(test.null_q):
        span = np.ptp(np.r_[test.null_q, test.q]) / max(float(np.ptp(test.null_q)), 1e-9)
        edges = bin_edges(test, int(np.clip(1.3 * span * count**0.5, 15, 150)))
        label = f"{counted(count, 'random graph', 'random graphs')} ({test.null})"
        axes.hist(test.null_q, edges.tolist(), color=style.BLUE, label=label)
    axes.axvline(test.q, ymax=0.88, color=style.ACCENT, lw=2, label=f"Q = {q_text(test.q)}")
    axes.set(xlabel="Q", ylabel="random graphs", ylim=(0, 1.16 * axes.get_ylim()[1]))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend(loc="upper center", ncols=2, frameon=False, borderaxespad=0)
    title = f"{test.observed.graph.title}: {test.method}"
    style.set_heading(axes, title, f"z-score {z_text(test)}, p-value {p_text(test)}")
    return figure
