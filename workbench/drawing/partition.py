"""One view of one partition: the graph, its communities, its matrix, layers or dendrogram."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.community_figure import draw_communities
from workbench.drawing.graph_drawing import draw_graph
from workbench.drawing.hierarchy import draw_hierarchy
from workbench.drawing.layer_flows import draw_layer_flows
from workbench.drawing.matrix_figure import draw_matrix
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.errors import unknown_name
from workbench.instances.formatting import counted
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem

VIEWS = {
    "graph": draw_graph,
    "communities": draw_communities,
    "matrix": draw_matrix,
    "layers": draw_layer_flows,
}

MARGINS = {
    "graph": (0.4, 0.45, 0.4, 0.75),
    "communities": (0.4, 0.9, 0.4, 0.75),
    "matrix": (0.9, 1.25, 1.1, 0.75),
    "layers": (0.6, 1.1, 0.4, 0.75),
    "dendrogram": (0.7, 0.55, 1.3, 0.9),
}
MOST_VERTICES, MOST_EDGES = 2_000, 20_000
"""Beyond these a drawing is slow to make and shows nothing."""


def drawable(graph: Graph) -> bool:
    """Whether the graph is small enough to draw."""
    return len(graph.linked_vertices()) <= MOST_VERTICES and graph.edges <= MOST_EDGES


@style.house_style()
def partition_drawing(
    problem: Problem,
    partition: Partition,
    title: str,
    kind: str | None = None,
    ax: Axes | None = None,
    tree: Dendrogram | None = None,
) -> Figure:
    """One of `VIEWS`, or else the `tree`. By default any layers, else the graph or its communities.

    It is drawn in `ax`, whose figure is returned, or else in a new figure.
    """
    usual = "graph" if drawable(problem.graph) else "communities"
    kind = kind or ("layers" if problem.graph.layers else usual)
    if kind not in MARGINS:
        raise unknown_name("plot", kind, MARGINS)
    if (axes := ax) is None:
        _, (axes,) = style.grid(1, 1, (8, 8), MARGINS[kind])
    if tree is not None:
        axes = draw_hierarchy(axes, problem, partition, tree)
    else:
        VIEWS[kind](axes, problem.graph, partition)
    style.set_heading(axes, title, subtitle(problem, partition))
    return axes.figure.figure  # the whole figure, if the panel is in a subfigure


def subtitle(problem: Problem, partition: Partition) -> str:
    """The partition's value, and its number of communities."""
    objective = problem.objective
    value = f"{objective.value_name} = {objective.text(problem.value(partition))}"
    if (resolution := objective.parameters.get("resolution", 1)) != 1:
        value += f" at resolution {resolution:g}"
    if objective.setting:
        value += f" with {objective.setting}"
    return f"{value}, {counted(partition.count, *objective.nouns)}"
