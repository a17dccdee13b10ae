"""multinet's .mpx: rows with commas, in sections such as `#LAYERS`, `#ACTORS` and `#EDGES`."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import ArcList, Arcs, as_columns, chosen_relation, shown
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.layout import split
from workbench.instances.spelling import spelled

Row = tuple[int, list[str]]
SECTIONS = {"TYPE", "VERSION", "LAYERS", "ACTORS", "VERTICES", "NODES", "EDGES"}
SECTIONS |= {f"{owner} ATTRIBUTES" for owner in ("ACTOR", "VERTEX", "NODE", "EDGE")}


def parse_mpx(text: str, options: ReadOptions) -> Arcs:
    """All the layers, or the one that the option `relation` names."""
    sections, links = _sections(text), ArcList()
    keys = [cells[0] for _, cells in sections["ACTOR ATTRIBUTES"]]
    actors = {cells[0]: cells[1:] for _, cells in sections["ACTORS"]}
    directed = dict(map(_declared_layer, sections["LAYERS"]))
    for actor in actors:
        links.vertex(actor)
    for _, (actor, *rest) in sections["VERTICES"] + sections["NODES"]:
        links.vertex(actor)
        directed |= {layer: False for layer in rest[:1] if layer not in directed}
    layers, records = [], []
    for line, (tail, head, layer), record in _edges(sections, directed, options):
        links.link(tail, [head], line)
        layers.append(layer)
        records.append(record)
    arcs = links.arcs("multinet", columns=as_columns(records), relations=True, repeats="sum")
    arcs.directed = np.array([directed[layer] for layer in layers], bool)
    values = [dict(zip(keys, actors.get(str(name), ()), strict=False)) for name in arcs.names]
    arcs.attributes = as_columns(values)
    if options.relation is None and len(directed) > 1:
        arcs.columns["layer"], arcs.layer_names = layers, list(directed)
    elif options.relation is not None and (options.relation != "all" or "all" in directed):
        arcs = arcs.only(np.array(layers) == list(directed)[chosen_relation(directed, options)])
        arcs.columns = {key: list(cells) for key, cells in arcs.columns.items() if any(cells)}
    return arcs


def _sections(text: str) -> dict[str, list[Row]]:
    """Rows above any heading are edges."""
    sections: dict[str, list[Row]] = defaultdict(list)
    section = "EDGES"
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#"):
            section = " ".join(line[1:].upper().split())
            if section.startswith("TYPE "):
                section, line = "TYPE", section.removeprefix("TYPE ")
            elif section in SECTIONS or section.startswith("VERSION "):
                continue
            else:
                raise InputError(f"line {number}: unknown section {shown(line)}")
        if section == "TYPE" and line.lower() == "multilayer":
            raise InputError(
                f"line {number}: only the type multiplex is read, not links between layers"
            )
        if line and not line.startswith("--"):
            sections[section].append((number, split(line, ",")))
    return sections


def _declared_layer(row: Row) -> tuple[str, bool]:
    """Its name, and whether it is directed."""
    line, (name, *rest) = row
    if not rest or rest[0].upper() not in ("DIRECTED", "UNDIRECTED"):
        raise InputError(f"line {line}: expected a layer, and then DIRECTED or UNDIRECTED")
    return name, rest[0].upper() == "DIRECTED"


def _edges(
    sections: dict[str, list[Row]], directed: dict[str, bool], options: ReadOptions
) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """Each edge once, though a file may list it from both ends. A new layer joins `directed`."""
    own: dict[str, list[str]] = defaultdict(list)
    shared: list[str] = []
    for line, cells in sections["EDGE ATTRIBUTES"]:  # `layer,name,type`, or `name,type` for all
        (own[cells[0]] if len(cells) > 2 else shared).append(cells[len(cells) > 2])
        if own and shared:
            raise InputError(f"line {line}: declare edge attributes for all layers, or for each")
    seen: dict[tuple[str, ...], list[str]] = {}
    for line, cells in sections["EDGES"]:
        edge, values = cells[:3], cells[3:]
        keys = shared or own["".join(edge[2:])]
        if len(cells) != 3 + len(keys) or not all(edge):
            expected = ",".join(["actor,actor,layer", *keys])
            raise InputError(f"line {line}: expected {shown(expected)}")
        one_way = directed.setdefault(edge[2], False) or options.directed
        key = tuple(edge) if one_way else (*sorted(edge[:2]), edge[2])
        if key not in seen or options.repeats:
            seen[key] = values
            yield line, edge, dict(zip(keys, values, strict=True))
        elif seen[key] != values:
            ways = f"{spelled(repeats='sum')} to add them up", spelled(repeats="max")
            raise AmbiguousError(f"line {line}: an edge is listed again, with other values", *ways)
