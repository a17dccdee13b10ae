"""From entries that each name a layer, to entries between their ends' copies in that layer."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import NO_EDGES, Arcs, Column, between, listed, shown
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.lookalikes import first_alike
from workbench.instances.formats.numbers import is_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import LAYER
from workbench.instances.layers import VertexInLayer, as_copy, copies_of
from workbench.instances.runtime.arrays import Ints
from workbench.instances.spelling import spelled

COPY = re.compile(".+@[^@]+", re.DOTALL)


def refuse_layers(arcs: Arcs, options: ReadOptions) -> None:
    """Under any objective but `multilayer`, for a source that declares layers."""
    keeping = f"{spelled(objective='multilayer')} to keep the layers"
    if options.layer is not None:
        raise AmbiguousError(f"{spelled(layer=...)} is only for one objective", keeping)
    if arcs.layers is not None or (arcs.layer_names and not arcs.relations):
        raise AmbiguousError("it has layers", keeping)
    if arcs.layer_names:
        ways = [spelled(relation=name) for name in arcs.layer_names[:8]]
        everything = f"{spelled(relation='all')} to add them up"
        raise AmbiguousError(
            f"it holds {len(arcs.layer_names)} relations", *ways, everything, keeping
        )


def layered(arcs: Arcs, options: ReadOptions) -> Arcs:
    """The entries between copies: by a column of layers, or else by ids like `vertex@layer`."""
    stated = options.layer is not None or any(map(LAYER.fullmatch, arcs.columns))
    if stated or not (copies := _named_copies(arcs)):
        return _between_copies(*_with_layers_taken(arcs, options), options)
    vertices = {name: v for v, name in enumerate(dict.fromkeys(copy.vertex for copy in copies))}
    names = _in_order(list(dict.fromkeys(copy.layer for copy in copies)))
    position = {name: s for s, name in enumerate(names)}
    vertex, layer = np.array([(vertices[v], position[s]) for v, s in copies]).T
    if (crossing := layer[arcs.tails] != layer[arcs.heads]).any():
        raise InputError(f"{arcs.place(int(crossing.argmax()))}: {_crossing()}")
    ends = {"tails": vertex[arcs.tails], "heads": vertex[arcs.heads]}
    plain = replace(
        arcs, names=tuple(vertices), layer_names=names, attributes={}, sides=None, **ends
    )
    whole = _between_copies(plain, layer[arcs.tails], options)
    given = {copy: at for at, copy in enumerate(copies)}
    attributes = {
        key: [column[given[copy]] if copy in given else None for copy in whole.names]
        for key, column in arcs.attributes.items()
    }
    return replace(whole, attributes=attributes)


def _named_copies(arcs: Arcs) -> list[VertexInLayer]:
    """GML and Pajek number their vertices, and have the ids in an attribute."""
    for ids in arcs.names, arcs.attributes.get("name", ()), arcs.attributes.get("label", ()):
        texts = list(map(str, ids))
        if len(set(texts)) == len(arcs.names) and all(map(COPY.fullmatch, texts)):
            return list(map(as_copy, texts))
    return []


def _crossing() -> str:
    return (
        f"a link between two layers; only {spelled(coupling=...)} joins layers, so delete such rows"
    )


def _with_layers_taken(arcs: Arcs, options: ReadOptions) -> tuple[Arcs, Ints]:
    """The arcs without their columns of layers but with `layer_names`, and each entry's layer."""
    name = _layer_column(arcs, options)
    cells, columns = arcs.columns[name], dict(arcs.columns)
    del columns[name]
    for other in [key for key in columns if _holds_layers_too(key, cells, arcs, options)]:
        differs = np.asarray(columns.pop(other), object) != np.asarray(cells, object)
        if differs.any():
            raise AmbiguousError(
                f"{arcs.place(int(differs.argmax()))}: {_crossing()}",
                f"{spelled(ignore=other)} if that column holds no layers",
            )
    for entry, cell in enumerate(cells):
        if cell is None or cell == "":
            raise InputError(f"{arcs.place(entry)}: an edge has no layer")
    found = list(arcs.layer_names or dict.fromkeys(cells))
    ways = f"{spelled(lookalikes='merge')} if they are one layer", spelled(lookalikes="keep")
    firsts = first_alike(found, options.lookalikes, *ways) or range(len(found))
    names = _in_order([found[at] for at in dict.fromkeys(firsts)])
    position = {layer: at for at, layer in enumerate(names)}
    number = {layer: position[found[first]] for layer, first in zip(found, firsts, strict=True)}
    layer = np.fromiter(map(number.__getitem__, cells), np.int64, len(cells))
    return replace(arcs, columns=columns, layer_names=names), layer


def _between_copies(arcs: Arcs, layer: Ints, options: ReadOptions) -> Arcs:
    """Every vertex is in every layer, also where it has no edge."""
    n, count = len(arcs.names), len(arcs.layer_names)
    check_size(n * count, len(layer), options)
    names, layers = copies_of(arcs.names, arcs.layer_names)
    arcs.notes.insert(0, f"layers {listed(arcs.layer_names)}{', ...' * (count > 8)}")
    return replace(
        arcs,
        names=names,
        layers=layers,
        tails=arcs.tails + n * layer,
        heads=arcs.heads + n * layer,
        attributes={key: [*column] * count for key, column in arcs.attributes.items()},
        sides=None if arcs.sides is None else np.tile(arcs.sides, count),
    )


def stacked(layers: Mapping[Hashable, Arcs]) -> Arcs:
    """One list of the edges of several graphs, which share vertices by name."""
    index: dict[Hashable, int] = {}
    ends, weights, layer = [np.empty((2, 0), np.int64)], [], []
    for name, arcs in layers.items():
        number = np.array([index.setdefault(v, len(index)) for v in arcs.names], np.int64)
        ends.append(number[np.stack((arcs.tails, arcs.heads))])
        weights += [*arcs.columns.get("weight", ())]
        layer += [name] * len(arcs.tails)
    names, (tails, heads) = tuple(index), np.hstack(ends)
    columns: dict[str, Column] = {"weight": np.array(weights), "layer": layer}
    if not layer:
        raise InputError(NO_EDGES)
    place = between(names, tails, heads)
    return Arcs(
        "graphs",
        names,
        tails,
        heads,
        place,
        columns,
        directed=False,
        ends_only=True,
        layer_names=list(layers),
    )


def _layer_column(arcs: Arcs, options: ReadOptions) -> str:
    stated, known = options.layer, listed(arcs.columns) or "none"
    if stated is None:
        found = [n for n in arcs.columns if LAYER.fullmatch(n) and n not in options.ignored]
    elif arcs.layer_names:
        raise InputError(f"it declares its layers, so {spelled(layer=...)} has no use")
    else:
        found = [name for name in arcs.columns if name == stated]
        found = found or [name for name in arcs.columns if name.lower() == str(stated).lower()]
    if not found:
        cause = "it has no layers" if stated is None else f"no column or attribute {shown(stated)}"
        raise InputError(f"{cause}; {spelled(layer=...)} names their column, and it has {known}")
    return found[0]


def _holds_layers_too(name: str, layers: Column, arcs: Arcs, options: ReadOptions) -> bool:
    """Some tables give each end its layer, as in `i layer j layer weight`."""
    if name in (*options.ignored, str(options.weight), str(options.sign), arcs.weight_column):
        return False
    if name.isdigit():
        return not set(layers).isdisjoint(arcs.columns[name])
    return bool(LAYER.fullmatch(name))


def _in_order(names: list[Hashable]) -> Sequence[Hashable]:
    """In numeric order if all are numbers, and otherwise as they came."""
    for name in names:
        if "@" in str(name):
            raise InputError(f"the layer {shown(name)} has an @, which parts vertex from layer")
    try:
        numeric = all(is_number(str(name)) for name in names)
        return (
            sorted(names, key=lambda name: float(str(name).replace(",", "."))) if numeric else names
        )
    except ValueError:
        raise InputError(f"cannot put the layers {listed(names)} in numeric order") from None
