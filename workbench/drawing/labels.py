"""Names in figures. A long one is folded or set smaller, and is never cut."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from workbench.instances.formatting import printable
from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints

LETTER, BOLD_LETTER, LINE = 0.62, 0.68, 1.2
"""As shares of the font's size: the width of an average letter, and the height of a line."""

FONT, CLEARANCE = 7.0, 7.5
"""In points: the size of a vertex's name, and its distance from the middle of the vertex."""

NAMES_SHARE = 0.4
"""Of a panel, the most that the names of its rows may take."""

SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])


def folded(name: object, letters: int) -> str:
    """In lines of at most this many letters, broken after punctuation where that is possible.

    >>> print(folded("mine.py:anneal[sweeps=80,start=single]", 24))
    mine.py:anneal
    [sweeps=80,start=single]
    """
    lines = [""]
    for phrase in re.split(r"(?<=[ ,:/])|(?=\[)", printable(str(name))):
        if len(phrase.rstrip()) <= letters:
            words = [phrase]
        else:
            words = re.findall(rf".{{1,{letters}}}(?:$|(?<=[-_.=]))|.{{1,{letters}}}", phrase)
        for word in words:
            if len(lines[-1] + word.rstrip()) > letters:
                lines.append("")
            lines[-1] += word
    return "\n".join(line.rstrip() for line in lines)


def extent(text: str) -> tuple[int, int]:
    """The letters of its longest line, and its number of lines."""
    lines = text.split("\n")
    return max(map(len, lines)), len(lines)


def fitted(
    name: object, size: float, width: float, height: float, letter: float = LETTER
) -> tuple[str, float]:
    """The name, folded, and the largest font up to `size` in which it fits a box of points."""
    while True:
        text = folded(name, max(1, int(width / (letter * size))))
        lines = extent(text)[1]
        if lines == 1 or lines * LINE * size <= height or size <= 1:  # the least that can be set
            return text, size
        size = max(1, 0.93 * size)


def vertex_names(
    axes: Axes, graph: Graph, vertices: Ints, size: float
) -> tuple[list[str], float, float]:
    """Names for the rows of a panel, with their font and the inches that they need."""
    names = [printable(str(graph.names[vertex])) for vertex in vertices.tolist()]
    room = NAMES_SHARE * min(axes.bbox.size) / axes.figure.dpi
    inches_per_point = LETTER * max(1, *map(len, names)) / 72
    size = min(size, room / inches_per_point)
    return names, size, inches_per_point * size


def label_vertices(axes: Axes, graph: Graph, points: Floats) -> int:
    """Name the vertices from the highest degree down. Returns how many found no room."""
    pixels, per_point = axes.transData.transform(points), axes.figure.dpi / 72
    taken: list[Bbox] = []
    for vertex in np.argsort(-graph.skeleton.rows.degree, kind="stable").tolist():
        name = folded(graph.names[vertex], 16)
        half = FONT * per_point * np.array(extent(name)) * (LETTER, LINE) / 2
        places = pixels[vertex] + SIDES * (half + CLEARANCE * per_point)
        boxes = [Bbox([place - half, place + half]) for place in places]
        if free := [box for box in boxes if not box.count_overlaps(taken)]:
            box = min(free, key=lambda box: box.padded(4 * per_point).count_contains(pixels))
            taken.append(box)
            x, y = axes.transData.inverted().transform(box.get_points().mean(axis=0))
            text = axes.text(x, y, name, size=FONT, ha="center", va="center", parse_math=False)
            text.set_bbox({"fc": "white", "ec": "none", "alpha": 0.7, "pad": 0.3})
    return graph.nodes - len(taken)
