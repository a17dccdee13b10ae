"""The graphs of a census, as graph6 codes: from NetworkX's atlas, nauty's geng or a file."""

import logging
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Generator, Iterable
from functools import cache
from numbers import Integral
from os import PathLike
from pathlib import Path

from workbench.instances.errors import InputError, within
from workbench.instances.formats.graph_files.graph6 import is_graph6
from workbench.instances.formats.read import read_text
from workbench.instances.spelling import spelled
from workbench.validation.counterexamples.small_graphs import MOST_VERTICES, size_of, to_graph6

ATLAS_VERTICES = 7
GENERATED_VERTICES = 11
"""There are 10⁹ connected graphs on 11 vertices, and 1.6·10¹¹ on 12."""

log = logging.getLogger("workbench")


class Population:
    """Every connected graph of up to `nodes` vertices. A file replaces those of its own sizes."""

    def __init__(
        self, nodes: int | None, file: str | PathLike[str] | None, default: int = ATLAS_VERTICES
    ) -> None:
        nodes = default if nodes is None and file is None else nodes
        if nodes is not None and not (isinstance(nodes, Integral) and 2 <= nodes <= MOST_VERTICES):
            raise InputError(f"nodes must be from 2 to {MOST_VERTICES}, not {nodes!r}")
        self._listed = {} if file is None else read_codes(Path(file))
        self.sizes = sorted(self._listed) if nodes is None else list(range(2, nodes + 1))
        if nodes is not None and (beyond := [size for size in self._listed if size > nodes]):
            log.warning(f"{file}: graphs of {min(beyond)} or more vertices are left out")
        largest = max((size for size in self.sizes if size not in self._listed), default=0)
        if largest > GENERATED_VERTICES:
            raise InputError(
                f"there are too many graphs on {largest} vertices for a census; "
                "`workbench hunt` searches among them"
            )
        if largest > ATLAS_VERTICES and find_geng() is None:
            raise InputError(
                f"graphs of over {ATLAS_VERTICES} vertices come from nauty's geng, which is not on "
                "the PATH; install it (apt install nauty, brew install nauty, or conda install -c "
                f"conda-forge nauty), or give a graph6 file with {spelled(graphs=...)}"
            )

    def codes(self, size: int) -> Generator[str, None, None]:
        """The graphs with this many vertices."""
        if size in self._listed:
            yield from self._listed[size]
        else:
            yield from atlas(size) if size <= ATLAS_VERTICES else _from_geng(size)


def find_geng() -> str | None:
    """The program, under Debian's name for it or its own."""
    return shutil.which("nauty-geng") or shutil.which("geng")


@cache
def atlas(size: int) -> list[str]:
    """The connected graphs with this many vertices, from the fewest edges up."""
    import networkx as nx

    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == size]
    return [to_graph6(nx.to_numpy_array(g, range(size))) for g in graphs if nx.is_connected(g)]


def read_codes(file: Path) -> dict[int, list[str]]:
    """The graphs in a graph6 file, which may be compressed, by their number of vertices."""
    text = read_text(file)
    with within(file):
        listed, edgeless = defaultdict(list), 0
        for code in _checked(text.splitlines()):
            nodes, edges = size_of(code)
            if edges:
                listed[nodes].append(code)
            edgeless += not edges
        if not listed:
            raise InputError("no graph in it has an edge")
    if edgeless:
        log.warning(f"{file}: graphs without edges have no modularity; {edgeless:,} left out")
    return listed


def _checked(lines: Iterable[str]) -> Iterable[str]:
    for number, line in enumerate(lines, 1):
        if not (code := line.strip().removeprefix(">>graph6<<")) or code[0] in "#%":
            continue
        if not is_graph6(code):
            raise InputError(f"line {number}: not graph6 (sparse6 and digraph6 are not supported)")
        if (nodes := ord(code[0]) - 63) > MOST_VERTICES:
            raise InputError(f"line {number}: a census takes at most {MOST_VERTICES} vertices")
        if (ord(code[-1]) - 63) % 2 ** (-(nodes * (nodes - 1) // 2) % 6) and nodes > 1:
            raise InputError(f"line {number}: the graph6 code has bits beyond its last vertex")
        yield code


def _from_geng(size: int) -> Iterable[str]:
    command = [str(find_geng()), "-c", "-q", str(size)]
    # In a session of its own, so that Ctrl-C cannot cut a line short.
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as geng:
        try:
            with within(command[0]):
                yield from _checked(geng.stdout or ())
            if geng.wait() != 0:
                raise InputError(f"{' '.join(command)} ended with code {geng.returncode}")
        finally:
            geng.kill()
