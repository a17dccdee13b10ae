"""What the comments above a SNAP or KONECT edge list declare."""

import re
from dataclasses import dataclass

Comments = list[tuple[int, str]]

KONECT = re.compile(r"%\s*(sym|asym|bip)\b\s*(\w+|$)", re.I)
KONECT_SIZE = re.compile(r"%\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})\s*$")
SNAP_DIRECTION = re.compile(r"#\s*(un)?directed\s+(?:\w+\s+)?(?:graph|network)\b", re.I)
SNAP_SIZE = re.compile(r"#\s*Nodes:\s*(\d{1,18}),?\s+Edges:\s*(\d{1,18})\s*$", re.I)


@dataclass
class Preamble:
    """`numbered` vertices are 1 to that number; in a bipartite file each column counts alone."""

    directed: bool | None = None
    bipartite: bool = False
    multigraph: bool = False
    vertices: int = 0
    numbered: bool = False
    edges: int = 0
    size_line: int = 0


def read_preamble(comments: Comments) -> Preamble:
    """The declarations among the comments."""
    found, konect = Preamble(), False
    for line, comment in comments:
        if match := KONECT.match(comment):
            konect, structure = True, match[1].lower()
            found.directed, found.bipartite = structure == "asym", structure == "bip"
            found.multigraph = match[2].lower().startswith(("positive", "multi"))
        elif konect and (match := KONECT_SIZE.match(comment)):
            found.edges, found.vertices, found.size_line = int(match[1]), int(match[2]), line
            found.numbered = not found.bipartite
        elif match := SNAP_DIRECTION.match(comment):
            found.directed = not match[1]
        elif match := SNAP_SIZE.match(comment):
            found.vertices, found.edges, found.size_line = int(match[1]), int(match[2]), line
    return found


def declares_edge_list(comments: Comments) -> bool:
    """Whether the comments rule out a matrix."""
    return any(KONECT.match(comment) or SNAP_SIZE.match(comment) for _, comment in comments)
