"""Two views of one result, for a graph that has layers or is too large to draw."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.community_figure import draw_communities
from workbench.drawing.layer_flows import draw_layer_flows
from workbench.drawing.matrix_figure import draw_matrix
from workbench.drawing.partition import subtitle
from workbench.methods.result import Result


def result_figure(result: Result, kind: str | None = None, ax: Axes | None = None) -> Figure:
    """The view that `Result.plot` draws."""
    return result.plot(ax, kind)


@style.house_style()
def overview_figure(result: Result, title: str) -> Figure:
    """The graph of communities, or their flow between layers, beside the adjacency matrix."""
    figure, (left, right) = style.grid(2, 2, (style.WIDTH / 2, 5.6))
    style.set_margins(left, 0.15, 0.75, 0.15, 0.55)
    style.set_margins(right, 0.65, 0.95, 0.75, 0.55)
    if result.graph.layers is None:
        draw_communities(left, result.graph, result.partition)
    else:
        style.set_margins(left, 0.3, 0.2, 0, 0)
        draw_layer_flows(left, result.graph, result.partition)
    draw_matrix(right, result.graph, result.partition)
    style.set_heading(left, title, subtitle(result.problem, result.partition))
    style.set_heading(right, "its adjacency matrix", "communities are the blocks on the diagonal")
    return figure
