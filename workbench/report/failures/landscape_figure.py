"""The distribution of Q over all partitions, and the best Q for each number of communities."""

from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.drawing.labels import folded
from workbench.instances.formatting import q_text
from workbench.validation.misses.landscape import Landscape


@style.house_style()
def landscape_figure(landscape: Landscape) -> Figure:
    """Two panels, with a line at each value that a method reached."""
    figure, (left, right) = style.grid(2, 2, (style.WIDTH / 2, 4.2), (0.75, 0.55, 0.25, 0.6))
    _distribution(left, landscape)
    levels = landscape.levels
    right.plot([k.communities for k in levels], [k.q for k in levels], "o-", color=style.BLUE)
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    right.set(xlabel="communities", ylabel="Q")
    style.set_heading(right, "The best Q for each number of communities", _extent(landscape))
    _mark_methods(left, right, landscape)
    return figure


def _distribution(axes: Axes, landscape: Landscape) -> None:
    bins = landscape.distribution
    edges = [bins[0].low, *(each.high for each in bins)]
    series = (
        ("partitions", [each.partitions for each in bins], style.FAINT),
        ("local optima", [each.local_optima for each in bins], style.BLUE),
    )
    for label, counts, colour in series:
        axes.stairs(counts, edges, fill=True, color=colour, label=label)
    top = max(each.partitions for each in bins)
    axes.set(yscale="log", ylim=(0.6, 3 * top**1.15), xlabel="Q", ylabel="partitions")
    axes.legend(frameon=False, loc="upper left", ncols=2)
    detail = (
        f"{landscape.partitions:,} partitions, including {landscape.local_optima:,} local optima"
    )
    style.set_heading(axes, landscape.graph.title, detail)


def _mark_methods(left: Axes, right: Axes, landscape: Landscape) -> None:
    tied = [list(group) for _, group in groupby(landscape.ranks, lambda each: each.rank)]
    for number, group in enumerate(tied):
        colour = style.PALETTE[(1 + number) % len(style.PALETTE)]
        names = ", ".join(each.method for each in group[:2])
        more = f" and {len(group) - 2} more" if len(group) > 2 else ""
        left.axvline(group[0].q, color=colour, lw=1, ls="--")
        label = folded(f"rank {group[0].rank:,}: {names}{more}", 56)
        right.axhline(group[0].q, color=colour, lw=1, ls="--", label=label)
    if tied:
        for text in right.legend(frameon=False, loc="best", fontsize=8).get_texts():
            text.set_parse_math(False)


def _extent(landscape: Landscape) -> str:
    if landscape.optimum is None:
        return "Among the partitions visited before the enumeration was stopped"
    return f"The optimum is {q_text(landscape.optimum)}"
