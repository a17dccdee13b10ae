"""The look that all figures share. Nothing here or in a figure uses pyplot or its global state."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from workbench.drawing.labels import BOLD_LETTER, fitted
from workbench.instances.formatting import counted
from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints

INK, MUTED, FAINT, ACCENT, BLUE = "#1c2430", "#5b6675", "#c3cad4", "#b4460a", "#0072b2"
RED = "#b3261e"
"""Of a negative weight."""

PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#e8d926", "#8a8f98")
"""After Okabe and Ito, for readers with any common colour blindness."""

SHAPES = ("o", "s", "^", "D", "v", "p", "X")
"""Seven shapes with eight colours tell 56 communities apart."""

WIDTH = 11.0
"""Inches across a figure that fills the page."""

MOST_NAMES = 80
"""A figure of one result names the vertices of a graph with at most this many."""

UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}

SETTINGS = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "text.color": INK,
    "axes.edgecolor": FAINT,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "svg.fonttype": "none",  # the browser draws the text, in any script
    "pdf.fonttype": 42,  # text that can be searched and edited
    "svg.hashsalt": "workbench",  # the same figure gives the same bytes
}


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings in place of the user's, for as long as a figure is being made."""
    with matplotlib.style.context(["default", SETTINGS]):
        yield


def colours(numbers: Ints) -> Floats:
    """The RGB of each community's colour number."""
    return to_rgba_array(PALETTE)[numbers % len(PALETTE), :3]


def tinted(numbers: Ints) -> Floats:
    """The same colours, light enough to carry text."""
    return 0.5 + 0.5 * colours(numbers)


def grid(
    panels: int, columns: int, size: tuple[float, float], margins: Sequence[float] = (0, 0, 0, 0)
) -> tuple[Figure, list[Axes]]:
    """A figure with this many panels, each in a cell of `size` inches, as `set_margins` sets it."""
    columns = min(columns, panels)
    rows = -(-panels // columns)
    figure = Figure(figsize=(columns * size[0], rows * size[1]))
    cells = figure.add_gridspec(rows, columns, left=0, right=1, bottom=0, top=1, wspace=0, hspace=0)
    for k in range(panels):
        set_margins(figure.add_subplot(cells[k]), *margins)
    return figure, figure.axes


def set_margins(axes: Axes, left: float, bottom: float, right: float, top: float) -> None:
    """Shrink a panel by these inches. Automatic layout would take longer than the drawing."""
    box = axes.get_position()
    width, height = (pixels / axes.figure.dpi for pixels in axes.figure.bbox.size)
    across, up = box.width - (left + right) / width, box.height - (bottom + top) / height
    axes.set_position((box.x0 + left / width, box.y0 + bottom / height, across, up))


def set_heading(axes: Axes, title: str, detail: str = "") -> None:
    """A title in bold above a panel, with a line of detail under it. Neither is wider than it."""
    width = 72 * (axes.get_position(original=True).width * axes.figure.bbox.width) / axes.figure.dpi
    title, title_size = fitted(title, 10.5, width + 10, 18, BOLD_LETTER)
    detail, detail_size = fitted(detail, 8.5, width + 10, 13, 0.53)
    for text, lift, size, weight, colour in (
        (title, 19 if detail else 6, title_size, "bold", INK),
        (detail, 6, detail_size, "normal", MUTED),
    ):
        axes.annotate(
            text,
            (0, 1),
            (0, lift),
            xycoords="axes fraction",
            textcoords="offset points",
            size=size,
            weight=weight,
            color=colour,
            parse_math=False,
        )


def set_caption(axes: Axes, lines: list[str], graph: Graph, drop: float = 6) -> None:
    """Small print, `drop` points below a drawing of the graph, with what the drawing leaves out."""
    axes.annotate(
        "\n".join([*lines, *left_out(graph)]),
        (0, 0),
        (0, -drop),
        xycoords="axes fraction",
        textcoords="offset points",
        va="top",
        size=8,
        color=MUTED,
        linespacing=1.35,
    )


def left_out(graph: Graph) -> list[str]:
    """A line on the vertices that no figure shows, if there are any."""
    isolated = graph.nodes - len(graph.linked_vertices())
    lone = counted(isolated, "isolated vertex", "isolated vertices")
    return [f"{lone} left out"] if isolated else []


@house_style()
def as_file(figure: Figure, format: str, dpi: int = 160) -> bytes:
    """The figure as `png`, `svg` or `pdf`, with any large drawing in it as an embedded bitmap."""
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format=format, dpi=dpi, metadata=UNDATED.get(format))
    return stream.getvalue()
