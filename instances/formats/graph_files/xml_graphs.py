"""GraphML, GEXF and XGMML: <node> and <edge> elements, each with its own way to hold data."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, cast
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import (
    Arcs,
    as_columns,
    index_of_ids,
    look_up,
    on_lines,
    shown,
)
from workbench.instances.formats.limits import check_depth
from workbench.instances.formats.numbers import to_floats, typed
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import WEIGHT
from workbench.instances.spelling import spelled

NUMERIC_TYPES = {"int", "integer", "long", "float", "double"}
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
EDGE_TYPES = {"directed": True, "undirected": False, "mutual": False}
OWN_DATA = {"node": "label", "edge": "weight"}
TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}

Values = list[tuple[str | None, str]]


class XmlElement(ElementTree.Element):
    """An element that knows its line, named in lower case and without its namespace prefix."""

    line = 0

    def choice(self, name: str, meanings: dict[str, bool], default: bool) -> bool:
        """The meaning of an XML attribute that has a few allowed values."""
        value = self.get(name)
        if value is not None and value.lower() not in meanings:
            raise InputError(f"line {self.line}: {name} cannot be {shown(value)}")
        return default if value is None else meanings[value.lower()]

    def named(self, tag: str) -> list[Any]:
        """The children with this tag."""
        return self.findall(tag)

    def only(self, tag: str) -> "XmlElement":
        """The one child with this tag."""
        if len(found := self.named(tag)) != 1:
            raise InputError(f"line {self.line}: expected one <{tag}>, found {len(found)}")
        return found[0]


def _parse_xml(text: str, options: ReadOptions) -> XmlElement:
    """The root element."""
    content = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(content))
    parser, tree, depth = expat.ParserCreate(), ElementTree.TreeBuilder(XmlElement), 0

    def start(tag: str, values: dict[str, str]) -> None:
        nonlocal depth
        depth, values = depth + 1, {name: value.strip() for name, value in values.items()}
        element: Any = tree.start(tag.rpartition(":")[2].lower(), values)
        element.line = parser.CurrentLineNumber + blank_lines
        check_depth(depth, element.line, options)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        tree.end(tag.rpartition(":")[2].lower())

    def refuse(*_: object) -> None:  # before anything is expanded or fetched
        raise InputError(f"line {parser.CurrentLineNumber}: XML entity declarations are refused")

    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = tree.data
    parser.buffer_text, parser.buffer_size = True, 2**20
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno + blank_lines}: broken XML: {cause}") from error
    return cast(XmlElement, tree.close())


class Key(NamedTuple):
    """A declared kind of data."""

    name: str
    numeric: bool
    default: str | None


def _declared_key(element: XmlElement, name: str | None, kind: str | None) -> Key:
    """The key that a GraphML <key> or a GEXF <attribute> declares."""
    default = (element.findtext("default") or "").strip() or None
    return Key(name or element.get("id") or "", kind in NUMERIC_TYPES, default)


def _keyed_data(
    owner: XmlElement, given: Iterable[tuple[str | None, str]], keys: Mapping[str | None, Key]
) -> dict[str, Any]:
    """The data of a node or an edge by name, defaults included. An edge's stays text."""
    found = {code: key.default for code, key in keys.items() if key.default is not None}
    seen = set()
    for code, text in given:
        if code in seen and owner.tag == "edge":
            raise InputError(f"line {owner.line}: an edge has several values of {shown(code)}")
        seen.add(code)
        if text := text.strip():
            found.pop(code, None)  # so that it follows the default of another key of its name
            found[code] = text
    data = {}
    for code, text in found.items():
        key = keys.get(code) or Key(str(code), False, None)
        data[key.name] = typed(text) if key.numeric and owner.tag == "node" else text
    return data


def _graph_arcs(
    format: str,
    graph: XmlElement,
    data: Callable[[XmlElement], dict[str, Any]],
    is_directed: Callable[[XmlElement], bool],
) -> Arcs:
    """The nodes and edges anywhere inside `graph`, nested ones included."""
    found: dict[str, list[XmlElement]] = {"node": [], "edge": []}
    for element in cast(Iterator[XmlElement], graph.iter()):
        if element.tag == "hyperedge":
            raise InputError(f"line {element.line}: hyperedges are not supported")
        # In XGMML, a group refers to a node or an edge that is declared elsewhere.
        refers = "xlink:href" in element.attrib and not {"id", "source"} & set(element.attrib)
        if element.tag in found and not refers:
            found[element.tag].append(element)
    nodes, edges = found.values()
    index = index_of_ids((node.get("id") for node in nodes), on_lines([n.line for n in nodes]))
    place = on_lines([edge.line for edge in edges])
    return Arcs(
        format,
        tuple(index),
        look_up([edge.get("source") for edge in edges], index, place),
        look_up([edge.get("target") for edge in edges], index, place),
        place,
        columns=as_columns([data(edge) for edge in edges]),
        directed=np.array([is_directed(edge) for edge in edges], dtype=bool),
        attributes=as_columns([data(node) for node in nodes]),
    )


def parse_graphml(text: str, options: ReadOptions) -> Arcs:
    """The one graph of a GraphML file."""
    root = _parse_xml(text, options)
    graph = root.only("graph")
    keys = {
        owner: {
            key.get("id"): _declared_key(key, key.get("attr.name"), key.get("attr.type"))
            for key in root.named("key")
            if key.get("for") in (owner, "all", None)
        }
        for owner in ("node", "edge")
    }
    directed = graph.choice("edgedefault", EDGE_TYPES, False)

    def data(owner: XmlElement) -> dict[str, Any]:
        given = ((item.get("key"), item.text or "") for item in owner.named("data"))
        return _keyed_data(owner, given, keys[owner.tag])

    return _graph_arcs(
        "GraphML", graph, data, lambda edge: edge.choice("directed", BOOLEANS, directed)
    )


def parse_gexf(text: str, options: ReadOptions) -> Arcs:
    """The one graph of a GEXF file, of any version. A dynamic one is the union of its times."""
    graph = _parse_xml(text, options).only("graph")
    keys = {
        owner: {
            key.get("id"): _declared_key(key, key.get("title"), key.get("type"))
            for group in graph.named("attributes")
            if group.get("class") == owner
            for key in group.named("attribute")
        }
        for owner in OWN_DATA
    }
    directed = graph.choice("defaultedgetype", EDGE_TYPES, False)

    def data(owner: XmlElement) -> dict[str, Any]:
        items = [item for group in owner.named("attvalues") for item in group.named("attvalue")]
        given = [(item.get("for") or item.get("id"), item.get("value") or "") for item in items]
        if owner.tag == "edge" and _is_timed(items):
            given = _over_all_times(owner, given, keys["edge"], options)
        found = _keyed_data(owner, given, keys[owner.tag])
        if owner.tag == "edge":
            found |= {key: owner.get(key) for key in ("label", "kind") if owner.get(key)}
        name = OWN_DATA[owner.tag]
        if name == "weight" and name in found and _is_timed(items):
            return found
        return found if owner.get(name) is None else {**found, name: owner.get(name)}

    arcs = _graph_arcs("GEXF", graph, data, lambda edge: edge.choice("type", EDGE_TYPES, directed))
    if graph.get("mode") == "dynamic":
        arcs.notes.append("times ignored")
    return arcs


def _is_timed(items: list[XmlElement]) -> bool:
    return any(TIMES.intersection(item.attrib) for item in items)


def _over_all_times(
    edge: XmlElement, given: Values, keys: dict[str | None, Key], options: ReadOptions
) -> Values:
    """One value of each attribute: the last, but of weights what `repeats` makes of them."""
    slices: dict[str | None, list[str]] = {}
    for code, text in given:
        slices.setdefault(code, []).append(text)
    for code, texts in slices.items():
        name = keys[code].name if code in keys else str(code)
        wanted = options.weight and str(options.weight).lower() == name.lower()
        if len(texts) < 2 or not (wanted or (not options.weight and WEIGHT.fullmatch(name))):
            continue
        weights = to_floats(texts, lambda _: f"line {edge.line}", options.decimal)
        if not (options.repeats or options.unweighted or len(set(texts)) == 1):
            ways = spelled(repeats="sum"), spelled(repeats="max"), spelled(unweighted=True)
            raise AmbiguousError(f"line {edge.line}: the edge's weight changes over time", *ways)
        texts.append(str(np.sum(weights) if options.repeats == "sum" else np.max(weights)))
    return [(code, texts[-1]) for code, texts in slices.items()]


def parse_xgmml(text: str, options: ReadOptions) -> Arcs:
    """The one graph of an XGMML file. Cytoscape's groups are flattened."""
    graph = _parse_xml(text, options)
    if graph.tag != "graph":
        raise InputError(f"line {graph.line}: XGMML begins with <graph>, not <{graph.tag}>")
    directed = graph.choice("directed", BOOLEANS, False)
    return _graph_arcs(
        "XGMML", graph, _xgmml_data, lambda edge: edge.choice("cy:directed", BOOLEANS, directed)
    )


def _xgmml_data(owner: XmlElement) -> dict[str, Any]:
    found: dict[str, Any] = {key: owner.get(key) for key in ("label", "weight") if owner.get(key)}
    for item in owner.named("att"):
        name, value = item.get("name"), item.get("value")
        if name and value:
            numeric = owner.tag == "node" and item.get("type") in ("integer", "real")
            found[name] = typed(value) if numeric else value
    return found
