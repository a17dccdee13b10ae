"""Figures of one result: a single view for a file, or two views for a graph too large to draw."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.result import Result
from workbench.report import style
from workbench.report.community_figure import draw_communities
from workbench.report.formatting import amount_text, counted
from workbench.report.graph_drawing import draw_graph
from workbench.report.hierarchy_figure import draw_hierarchy
from workbench.report.matrix_figure import draw_matrix
from workbench.report.partition_figure import drawable
from workbench.report.summary import value_name, value_text

VIEWS = {"graph": draw_graph, "communities": draw_communities, "matrix": draw_matrix}

MARGINS = {
    "graph": (0.4, 0.45, 0.4, 0.75),
    "communities": (0.4, 0.9, 0.4, 0.75),
    "matrix": (0.9, 1.25, 1.1, 0.75),
    "dendrogram": (0.7, 0.55, 1.3, 0.9),
}


@style.house_style()
def result_figure(result: Result, kind: str | None = None, ax: Axes | None = None) -> Figure:
    """One of `VIEWS`, or `dendrogram`. By default the graph if drawable, else its communities.

    It is drawn in `ax`, whose figure is returned, or else in a new figure.
    """
    kind = kind or ("graph" if drawable(result.graph) else "communities")
    if kind not in MARGINS:
        raise unknown_name("plot", kind, MARGINS)
    if not result.partition.count:
        raise InputError(f"{result.method} found no partition, so there is nothing to draw")
    if (axes := ax) is None:
        _, (axes,) = style.grid(1, 1, (8, 8))
        style.set_margins(axes, *MARGINS[kind])
    if kind == "dendrogram":
        axes = draw_hierarchy(axes, result)
    else:
        VIEWS[kind](axes, result.graph, result.partition)
    title = f"{result.graph.title}: {result.method}"
    status = "" if result.status == "done" else f" ({result.status})"
    style.set_heading(axes, title + status, _detail(result))
    return axes.figure.figure  # the whole figure, if the panel is in a subfigure


@style.house_style()
def overview_figure(result: Result, title: str) -> Figure:
    """The graph of communities beside the adjacency matrix, in the same colours."""
    figure, (left, right) = style.grid(2, 2, (style.WIDTH / 2, 5.6))
    style.set_margins(left, 0.15, 0.75, 0.15, 0.55)
    style.set_margins(right, 0.65, 0.95, 0.75, 0.55)
    draw_communities(left, result.graph, result.partition)
    draw_matrix(right, result.graph, result.partition)
    style.set_heading(left, title, _detail(result))
    style.set_heading(right, "its adjacency matrix", "communities are the blocks on the diagonal")
    return figure


def _detail(result: Result) -> str:
    if result.cut is not None:
        return (
            f"value {amount_text(result.cut)}, {counted(result.partition.count, 'part', 'parts')}"
        )
    communities = counted(result.partition.count, "community", "communities")
    resolution = "" if result.resolution == 1 else f" at resolution {result.resolution:g}"
    objective = result.problem.objective
    value = f"{value_name(objective)} = {value_text(objective, result.value)}"
    return f"{value}{resolution}, {communities}"
