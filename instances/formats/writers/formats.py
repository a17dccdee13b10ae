"""The lines of a graph file, in each format that we write."""

import logging
import re
from collections.abc import Iterator
from itertools import chain
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.graph_files.gml import STRUCTURE
from workbench.instances.formats.spreadsheet import csv_cells, spreadsheet_safe
from workbench.instances.formats.writers.contents import (
    GraphContents,
    VertexColumn,
    refuse_texts,
    set_column,
)
from workbench.instances.spelling import spelled
from workbench.instances.vertex_names import some_names

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
NOT_IN_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
log = logging.getLogger("workbench")


def graphml(contents: GraphContents) -> Iterator[str]:
    """The lines of a GraphML file."""
    ids, weighted = _quoted_ids(contents, "GraphML"), contents.graph.weighted
    yield DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield '  <key id="label" for="node" attr.name="label" attr.type="string"/>'
    for number, (key, (kind, _)) in enumerate(contents.columns.items()):
        yield f'  <key id="d{number}" for="node" attr.name={quoteattr(key)} attr.type="{kind}"/>'
    if weighted:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield f'  <graph edgedefault="{contents.edge_type}">'
    for vertex, label in enumerate(contents.labels):
        data = "".join(_data(f"d{number}", text) for number, text in contents.values(vertex))
        yield f"    <node id={ids[vertex]}>{_data('label', label)}{data}</node>"
    for u, v, weight in contents.edges():
        end = f'><data key="weight">{weight}</data></edge>' if weighted else "/>"
        yield f"    <edge source={ids[u]} target={ids[v]}{end}"
    yield "  </graph>"
    yield "</graphml>"


def gexf(contents: GraphContents) -> Iterator[str]:
    """The lines of a GEXF 1.2 file, the version that old and new readers share."""
    ids, weighted = _quoted_ids(contents, "GEXF"), contents.graph.weighted
    yield DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield f'  <graph defaultedgetype="{contents.edge_type}" mode="static">'
    if contents.columns:
        yield '    <attributes class="node">'
        for number, (key, (kind, _)) in enumerate(contents.columns.items()):
            yield f'      <attribute id="{number}" title={quoteattr(key)} type="{kind}"/>'
        yield "    </attributes>"
    yield "    <nodes>"
    for vertex, label in enumerate(contents.labels):
        values = "".join(
            f'<attvalue for="{number}" value={quoteattr(text)}/>'
            for number, text in contents.values(vertex)
        )
        end = f"><attvalues>{values}</attvalues></node>" if values else "/>"
        yield f"      <node id={ids[vertex]} label={quoteattr(label)}{end}"
    yield "    </nodes>"
    yield "    <edges>"
    for number, (u, v, weight) in enumerate(contents.edges()):
        end = f' weight="{weight}"/>' if weighted else "/>"
        yield f'      <edge id="{number}" source={ids[u]} target={ids[v]}{end}'
    yield "    </edges>"
    yield "  </graph>"
    yield "</gexf>"


def _quoted_ids(contents: GraphContents, format: str) -> list[str]:
    values = (filter(None, column.texts) for column in contents.columns.values())
    texts = chain(contents.ids, contents.labels, contents.columns, *values)
    refuse_texts(texts, NOT_IN_XML, format, "CSV")
    return [quoteattr(name) for name in contents.ids]


def _data(key: str, text: str) -> str:
    escaped = escape(text, {"\r": "&#13;"})
    return f'<data key="{key}">{escaped}</data>'


def gml(contents: GraphContents) -> Iterator[str]:
    """The lines of a GML file."""
    ids, columns = contents.ids, dict(contents.columns)
    if not all(re.fullmatch("0|-?[1-9][0-9]{0,8}", name) for name in ids):
        log.warning("GML numbers its vertices; their ids are in the attribute name")
        set_column(columns, "name", VertexColumn("string", [*ids]))
        ids = [str(vertex) for vertex in range(len(ids))]
    columns = _with_gml_keys(columns)
    yield "graph ["
    yield f"  directed {contents.graph.directed:d}"
    for vertex, label in enumerate(contents.labels):
        values = "".join(
            f" {key} {_gml_value(kind, text)}"
            for key, (kind, texts) in columns.items()
            if (text := texts[vertex]) is not None
        )
        yield f"  node [ id {ids[vertex]} label {_gml_value('string', label)}{values} ]"
    weighted = contents.graph.weighted
    for u, v, weight in contents.edges():
        value = f" weight {_gml_value('double', weight)}" if weighted else ""
        yield f"  edge [ source {ids[u]} target {ids[v]}{value} ]"
    yield "]"


def _with_gml_keys(columns: dict[str, VertexColumn]) -> dict[str, VertexColumn]:
    """A key is a word of ASCII, and none that is GML's own in any mix of cases."""
    kept = {}
    for key, column in columns.items():
        word = re.sub("[^A-Za-z0-9]", "_", key)
        word = word if word[:1].isalpha() else f"x{word}"
        while word.lower() in STRUCTURE or word in kept or (word != key and word in columns):
            word += "_"
        if word != key:
            log.warning("GML cannot hold an attribute called %r, so it is written as %s", key, word)
        kept[word] = column
    return kept


def _gml_value(kind: str, text: str) -> str:
    if kind == "string":
        text = text.replace("&", "&amp;").replace('"', "&quot;")
        return '"' + re.sub("[^ -~]", lambda found: f"&#{ord(found[0])};", text) + '"'
    if kind == "double" and "." not in text:  # GML's reals need the point
        return re.sub("^-?[0-9]+", r"\g<0>.0", text).upper()
    return text


def pajek(contents: GraphContents) -> Iterator[str]:
    """The lines of a Pajek network."""
    if contents.partition is not None:
        raise InputError("Pajek keeps communities in a file of their own; write NAME.clu for them")
    labels, numbers = contents.labels, _pajek_numbers(contents)
    if contents.ids != [str(number) for number in numbers]:
        log.warning("Pajek numbers its vertices from 1; their ids are written as the labels")
        labels = contents.ids
    refuse_texts(labels, r'["\\\x00-\x1f\x85\u2028\u2029]', "Pajek", "GraphML or GEXF")
    labels = [label.replace("&#", "&#38;#") for label in labels]  # `&#241;` would be read as ñ
    sides = contents.graph.sides
    yield f"*Vertices {len(labels)}" + ("" if sides is None else f" {np.count_nonzero(~sides)}")
    yield from (
        f'{number} "{label}"' for number, label in sorted(zip(numbers, labels, strict=True))
    )
    yield "*Arcs" if contents.graph.directed else "*Edges"
    weighted = contents.graph.weighted
    for u, v, weight in contents.edges():
        yield f"{numbers[u]} {numbers[v]}" + f" {weight}" * weighted


def clu(contents: GraphContents) -> Iterator[str]:
    """The lines of a Pajek partition, in the order in which `pajek` writes the vertices."""
    if contents.partition is None:
        raise InputError("a .clu file holds communities, and none were given")
    yield f"*Vertices {contents.graph.nodes}"
    rows = zip(_pajek_numbers(contents), contents.partition.labels.tolist(), strict=True)
    yield from (str(label + 1) for _, label in sorted(rows))


def _pajek_numbers(contents: GraphContents) -> list[int]:
    """The ids themselves if they are 1 to n in any order, and otherwise their positions.

    In a two-mode graph the first side must come first.
    """
    ids, sides = contents.ids, contents.graph.sides
    positions = range(1, len(ids) + 1)
    numbers = list(map(int, ids)) if set(ids) == set(map(str, positions)) else list(positions)
    return (
        numbers
        if sides is None
        else (np.lexsort(np.array([numbers, sides])).argsort() + 1).tolist()
    )


def edge_table(contents: GraphContents) -> Iterator[str]:
    """Gephi's table of edges, with the community of each end in columns that Cytoscape imports."""
    ids, weighted = csv_cells(contents.ids, contents.verbatim), contents.graph.weighted
    changed = [name for name in contents.ids if spreadsheet_safe(name) != name]
    if changed and not contents.verbatim:
        log.warning(
            "a spreadsheet would run %s, so an apostrophe goes in front; %s omits it",
            some_names(changed),
            spelled(verbatim=True),
        )
    labels = [] if contents.partition is None else contents.partition.labels.tolist()
    yield (
        "Source,Target,Type"
        + ",Weight" * weighted
        + (",source_community,target_community" if labels else "")
    )
    for u, v, weight in contents.edges():
        row = f"{ids[u]},{ids[v]},{contents.edge_type.title()}" + f",{weight}" * weighted
        yield f"{row},{labels[u]},{labels[v]}" if labels else row


def vertex_table(contents: GraphContents) -> Iterator[str]:
    """Gephi's table of vertices."""
    yield ",".join(csv_cells(["Id", "Label", *contents.columns], contents.verbatim))
    cells = [csv_cells(texts, contents.verbatim) for texts in (contents.ids, contents.labels)]
    for kind, texts in contents.columns.values():
        cells.append(csv_cells((t or "" for t in texts), contents.verbatim or kind != "string"))
    yield from map(",".join, zip(*cells, strict=True))


def edge_list(contents: GraphContents) -> Iterator[str]:
    """Two ids and any weight on each line, between spaces. A comment names isolated vertices."""
    if contents.partition is not None:
        raise InputError("an edge list cannot hold communities; write GraphML, GEXF or CSV instead")
    ids, weighted = contents.ids, contents.graph.weighted
    refuse_texts(ids, r"""[\s,;|#"]|^[%*<{\[]""", "an edge list", "GraphML, GEXF or CSV")
    # SNAP's heading, so that no reader need guess at a matrix, a header or timestamps.
    if contents.graph.directed:
        yield "# Directed graph"
    yield f"# Nodes: {len(ids)} Edges: {contents.graph.edges}"
    if len(lone := np.setdiff1d(np.arange(len(ids)), contents.graph.linked_vertices())):
        yield "# Isolated vertices: " + " ".join(ids[v] for v in lone)
    yield "# source target" + " weight" * weighted
    for u, v, weight in contents.edges():
        yield f"{ids[u]} {ids[v]} {weight}" if weighted else f"{ids[u]} {ids[v]}"
