"""The one way to get a graph, whatever its source."""

import logging
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from workbench.instances import catalog
from workbench.instances.catalog.download import fetch
from workbench.instances.catalog.loading import load_named
from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError, NoGraphError, file_errors, unknown_name, within
from workbench.instances.formats.catalog import is_graph_name
from workbench.instances.formats.layers import stacked
from workbench.instances.formats.objects import graph_arcs, object_arcs
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.read import Built, Rules, bytes_by, file_by
from workbench.instances.formats.rules import to_digraph, to_graph
from workbench.instances.graph import Digraph, Graph
from workbench.instances.objectives.catalog import MODULARITY, find_objective
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition

log = logging.getLogger("workbench")


class Named(str):
    """A name in the catalog, even if a file has that name too."""


def load(source: Any, *, objective: str | Objective = "modularity", **options: Any) -> Graph:
    """Read a graph from a file, a name, a generator, or an object in memory.

    Args:
        source: A path, `"-"` for standard input, a catalog name, a generator such as
            `"ring-of-cliques:cliques=4,size=3"`, a NetworkX or igraph graph, a SciPy or NumPy
            matrix, a pandas edge table or labelled matrix, or a `Graph`. For `multilayer`, also a
            list or dictionary of these, with one for each layer.
        objective: The objective that the graph is read for. It decides whether arcs, negative
            weights and two sides are kept or refused.
        options: The reading options, such as `symmetrize="sum"`.

    >>> import numpy as np
    >>> load(np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]])).reading
    'matrix, 3 vertices, 2 edges, weighted'
    """
    objective = find_objective(objective)
    chosen = ReadOptions.from_keywords(options)
    if isinstance(source, Graph):
        return _prepared(source, chosen, objective)
    rules = partial(to_graph, objective=objective, split=bool(chosen.two_mode))
    if objective.sides and chosen.two_mode is None:
        chosen = replace(chosen, two_mode=True)
    if isinstance(source, str | os.PathLike):
        text = os.fspath(source)
        found = None if isinstance(source, Named) else _from_file(rules, text, chosen)
        if not found and objective.name == "directed":
            found = _before_symmetrizing(rules, text, chosen)
        return found or _prepared(_from_name(text), chosen, objective)
    with within(type(source).__name__):
        if objective.layered and isinstance(source, list | tuple | Mapping):
            return _from_layers(source, chosen, objective)
        arcs, title = object_arcs(source, chosen)
        return rules(arcs, chosen, title or "graph")


def load_directed(source: Any, **options: Any) -> Digraph:
    """Like `load`, but arcs keep their direction. Weights and loops are left out.

    >>> import numpy as np
    >>> load_directed(np.array([[0, 2, 0], [0, 0, 1], [0, 1, 0]])).reading
    'matrix, 3 vertices, 3 arcs'
    """
    chosen = ReadOptions.from_keywords(options)
    if isinstance(source, Digraph):
        return source
    if isinstance(source, str | os.PathLike):
        text = os.fspath(source)
        found = _from_file(to_digraph, text, chosen)
        if found := found or _before_symmetrizing(to_digraph, text, chosen):
            return found
        source = _from_name(text)
    if isinstance(source, Graph):
        return to_digraph(graph_arcs(source), replace(chosen, directed=None), source.title)
    with within(type(source).__name__):
        arcs, title = object_arcs(source, chosen)
        return to_digraph(arcs, chosen, title or "graph")


def graph_files(folder: Path) -> list[Path]:
    """The files in a folder that are named like graphs, sorted."""
    with file_errors(folder, "read"):
        return sorted(
            path for path in Path(folder).iterdir() if is_graph_name(path) and not path.is_dir()
        )


def read_folder(folder: Path, read: Callable[[Path], Built]) -> Iterator[Built]:
    """Its graphs. Other data, such as `meta.json`, is skipped; a damaged graph is refused."""
    found = False
    for path in graph_files(folder):
        try:
            graph = read(path)
        except NoGraphError as error:
            log.warning("skipped %s", error)
        else:
            found = True
            yield graph
    if not found:
        raise InputError(f"{folder}: the folder holds no graph files")


def _from_file(rules: Rules[Built], source: str, options: ReadOptions) -> Built | None:
    """None if the text names neither standard input nor a file."""
    if source == "-":
        return bytes_by(rules, sys.stdin.buffer.read(), options, "standard input", "stdin", "")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises for an unknown user)
    is_file = os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112
    return file_by(rules, path, options) if is_file else None


def _before_symmetrizing(rules: Rules[Built], name: str, options: ReadOptions) -> Built | None:
    """The arcs of a network that the catalog makes undirected; None for any other name."""
    source = catalog.entry(name).source if name in catalog.names() else None
    if source is None or not source.options.get("symmetrize"):
        return None
    own = ReadOptions(**source.options)
    wanted = replace(
        own,
        symmetrize=options.symmetrize,
        directed=options.directed,
        unweighted=options.unweighted or own.symmetrize == "union",
        drop_loops=own.drop_loops or options.drop_loops or None,
        largest_component=own.largest_component or options.largest_component,
    )
    return file_by(lambda arcs, given, _: rules(arcs, given, name), fetch(name, source), wanted)


def _from_layers(source: Any, options: ReadOptions, objective: Objective) -> Graph:
    """Each layer is read by itself, as a plain graph. One in memory may have no edges."""
    each, layers = replace(options, largest_component=False), {}
    for name, layer in source.items() if isinstance(source, Mapping) else enumerate(source):
        with within(f"layer {name!r:.40}"):
            if isinstance(layer, str | os.PathLike | Graph):
                arcs = graph_arcs(load(layer, **vars(each)))
            else:
                arcs = object_arcs(layer, each)[0]
                if len(arcs.tails):
                    arcs = graph_arcs(to_graph(arcs, each, "graph", MODULARITY))
        layers[name] = arcs
    rest = ReadOptions(
        drop_loops=False if any((a.tails == a.heads).any() for a in layers.values()) else None,
        lookalikes=options.lookalikes,
        largest_component=options.largest_component,
        no_limits=options.no_limits,
    )
    return to_graph(stacked(layers), rest, "graph", objective)


def _from_name(source: str) -> Graph:
    from workbench.instances.generators.registry import GENERATORS, generate

    if source in catalog.all_names():
        return load_named(source)
    name, colon, _ = source.partition(":")
    if name in GENERATORS:
        return generate(source)
    path = Path(os.path.expanduser(source))  # noqa: PTH111
    if os.path.isdir(path) and source:  # noqa: PTH112
        raise InputError(f"{source}: a folder, not a graph file")
    if colon and re.fullmatch(r"[\w-]{2,}", name) and not source.startswith(f"{name}://"):
        raise unknown_name("generator", name, GENERATORS)
    if source.endswith(("/", os.sep)):
        raise InputError(f"{source}: no such folder")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{source}: no such file")
    raise unknown_name("file or graph", source, [*catalog.names(), *GENERATORS])


def _prepared(graph: Graph, options: ReadOptions, objective: Objective) -> Graph:
    """Apply the options that make sense for a graph that has been read already."""
    wanted = ReadOptions(
        unweighted=options.unweighted,
        drop_loops=options.drop_loops or None,
        largest_component=options.largest_component,
        symmetrize=options.symmetrize if graph.directed else None,
        directed=False if graph.directed and options.directed is False else None,
        two_mode=True if options.two_mode and graph.sides is None else None,
    )
    described = graph.reading or not objective.is_modularity
    if described and wanted == ReadOptions() and not objective.misfit(graph):
        return graph
    if graph.sides is not None:
        wanted = replace(wanted, two_mode=True)
    if graph.loops and not wanted.drop_loops:  # whoever made the graph has decided on them
        wanted = replace(wanted, drop_loops=False)
    with within(graph.title):
        prepared = to_graph(graph_arcs(graph), wanted, graph.title, objective)
    if not graph.reading:
        return prepared
    outcome = prepared.reading.removeprefix("graph, ")
    return replace(prepared, reading=f"{graph.reading}; then {outcome}")


def given_partition(graph: Graph, given: object, layout: str | None = None) -> Partition:
    """From a file, a vertex attribute, or communities in any usual shape."""
    if isinstance(given, str | os.PathLike):
        from workbench.instances.formats.partitions import read_partition

        return read_partition(graph, str(given), layout)
    return as_partition(graph, given)
