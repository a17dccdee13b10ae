"""Calling the user's function with the kind of graph and the keywords that it asks for."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from workbench.execution.watch import watched
from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError, unknown_name
from workbench.instances.graph import Graph
from workbench.instances.layers import VertexInLayer
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import now
from workbench.instances.runtime.trace import current_recorder
from workbench.methods.user.functions import UserFunction, function_name, user_code
from workbench.methods.user.process_state import seeded
from workbench.options import names_of
from workbench.options.solving import LinkOptions

PLANTED = "planted"

Offered = Mapping[str, Any]
"""What a method may ask for by name, such as `seed`, `objective` and `time_limit`."""


def offered_by(problem: Problem, seed: int | None, limit: float | None) -> dict[str, object]:
    """What a user's function or program may ask for by name."""
    objective = problem.objective
    about = {"objective": objective.name, "resolution": objective.resolution}
    unset = dict.fromkeys(names_of(LinkOptions))
    constraints = unset | problem.constraints.keywords(problem.graph)
    return {"seed": seed, "time_limit": limit, **about, **objective.parameters, **constraints}


def called(
    function: UserFunction, graph: Graph, offered: Offered, options: Mapping[str, object]
) -> tuple[Any, Callable[[Any], Partition], float]:
    """What it returns, the reader of communities in its own vertex names, and its seconds.

    The function sees all of the graph, which must therefore come from `without_answer`.
    """
    name = function_name(function)
    keywords = accepted_keywords(function, offered) | dict(options)
    # A new one each time, since the function may change it.
    argument = converter(function)(graph)

    def read(answer: Any) -> Partition:
        return as_partition(graph, _in_our_names(answer, argument, graph), naming="id")

    with seeded(offered["seed"]), watched(offered["time_limit"], foreign=True), user_code(name):
        if recorder := current_recorder():
            recorder.restart(read)
        start = now()
        answer = function(argument, **keywords)
        if isinstance(answer, Iterator):
            answer = list(answer)  # a generator does its work here
        seconds = now() - start
    return answer, read, seconds


def valid_partition(read: Callable[[Any], Partition], answer: Any, who_gave: str) -> Partition:
    """The answer as `called`'s reader takes it, or an InputError that says whose it is."""
    try:
        return read(answer)
    except (InputError, TypeError) as error:
        raise InputError(f"{who_gave} no valid partition: {error}") from error


def accepted_keywords(function: UserFunction, offered: Offered) -> dict[str, object]:
    """Those on offer that the function names and no `partial` has fixed."""
    parameters = _parameters(function)
    aliases = {"random_state": offered["seed"]}
    return {
        key: value
        for key, value in {**offered, **aliases}.items()
        if key in parameters
        and key not in getattr(function, "keywords", {})
        and (value is not None or parameters[key].default is inspect.Parameter.empty)
    }


def takes_keyword(function: UserFunction, keyword: str) -> bool:
    """Whether it names this keyword, or takes any."""
    parameters = _parameters(function)
    return not parameters or takes_any(function) or keyword in parameters


def takes_any(function: UserFunction) -> bool:
    """Whether it has a parameter such as `**options`."""
    return any(each.kind is each.VAR_KEYWORD for each in _parameters(function).values())


def check_options(function: UserFunction, options: Mapping[str, object]) -> None:
    """Refuse an option that the function does not take."""
    for key in options:
        if not takes_keyword(function, key):
            known = list(_parameters(function))[1:]
            raise unknown_name(f"{function_name(function)} option", key, known)


def _parameters(function: UserFunction) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # some compiled functions have no signature
        return {}


def without_answer(graph: Graph, truth: str = PLANTED) -> Graph:
    """With only the vertex attributes that a method may see.

    Those are not the known communities, and hold no object that a worker might be unable to load.
    """
    shown = {
        key: [value.tolist() if isinstance(value, np.ndarray) else value for value in column]
        for key, column in graph.attributes.items()
        if key not in (PLANTED, truth) and all(map(is_plain, column))
    }
    return replace(graph, attributes=shown) if graph.attributes else graph


def is_plain(value: object) -> bool:
    """Whether it is made of text and numbers, and needs no class of the user's."""
    if type(value).__module__ not in ("builtins", "numpy", VertexInLayer.__module__):
        return False
    if isinstance(value, np.ndarray):
        return value.dtype != object
    if isinstance(value, dict):
        return all(map(is_plain, value.items()))
    if isinstance(value, tuple | list | frozenset):
        return all(map(is_plain, value))
    return isinstance(value, str | bytes | Number | np.bool_ | None)


def converter(function: UserFunction) -> Any:
    """By the annotation of the first parameter; NetworkX unless it names igraph or our Graph."""
    first = next(iter(_parameters(function).values()), None)
    kind = first and first.annotation
    if isinstance(kind, str):  # postponed, and perhaps imported only for type checkers
        top, *rest = kind.strip("'\"").split(".")
        inner = inspect.unwrap(getattr(function, "func", function))
        kind = getattr(inner, "__globals__", {}).get(top, top)
        for name in rest:
            kind = getattr(kind, name, kind)
    home = kind if isinstance(kind, str) else getattr(kind, "__module__", None) or ""
    converters = {"igraph": _as_igraph, "ig": _as_igraph, "workbench": _copied, "wb": _copied}
    return converters.get(home.partition(".")[0], as_networkx)


def _copied(graph: Graph) -> Graph:
    names, attributes = tuple(graph.names), _attributes(graph)
    return replace(graph, adjacency=graph.adjacency.copy(), names=names, attributes=attributes)


def _attributes(graph: Graph) -> dict[str, list[object]]:
    return deepcopy({key: list(column) for key, column in graph.attributes.items()})


def as_networkx(graph: Graph) -> Any:
    """With its attributes, and any sides as `bipartite`."""
    import networkx as nx

    names = graph.names
    edges = zip(*(array.tolist() for array in graph.edge_list()), strict=True)
    network = nx.DiGraph() if graph.directed else nx.Graph()
    network.add_nodes_from(names)
    for key, column in _attributes(graph).items():
        known = zip(names, column, strict=True)
        nx.set_node_attributes(network, {v: one for v, one in known if one is not None}, key)
    if graph.sides is not None:
        sides = dict(zip(names, graph.sides.astype(int).tolist(), strict=True))
        nx.set_node_attributes(network, sides, "bipartite")
    network.add_weighted_edges_from((names[u], names[v], weight) for u, v, weight in edges)
    return network


def _as_igraph(graph: Graph) -> Any:
    import igraph

    tails, heads, weights = (array.tolist() for array in graph.edge_list())
    sides = {} if graph.sides is None else {"type": graph.sides.tolist()}
    layers = (
        {key: numbers.tolist() for key, numbers in graph.layers._asdict().items()}
        if graph.layers
        else {}
    )
    return igraph.Graph(
        graph.nodes,
        list(zip(tails, heads, strict=True)),
        directed=graph.directed,
        vertex_attrs={**_attributes(graph), "name": [*map(str, graph.names)], **sides, **layers},
        edge_attrs={"weight": weights},
    )


def _in_our_names(answer: Any, argument: Any, graph: Graph) -> Any:
    """In igraph a whole number is a vertex's index, whatever the vertices are called."""
    if not hasattr(argument, "vs"):
        return answer
    answer = answer.as_clustering() if hasattr(answer, "as_clustering") else answer
    if hasattr(answer, "membership"):
        return list(answer.membership) if getattr(answer, "graph", argument) is argument else answer

    def named(vertex: object) -> object:
        if not isinstance(vertex, int | np.integer):
            return vertex
        if not 0 <= vertex < graph.nodes:
            raise InputError(f"igraph has no vertex {vertex}")
        return graph.names[int(vertex)]

    def group(item: Any) -> Any:
        return [named(vertex) for vertex in item] if _is_group(item) else item

    if isinstance(answer, Mapping):
        if all(map(_is_group, answer.values())):
            return [group(members) for members in answer.values()]
        return {named(vertex): label for vertex, label in answer.items()}
    return [group(item) for item in answer] if _is_group(answer) else answer


def _is_group(item: object) -> bool:
    return isinstance(item, list | tuple | set | frozenset | range | np.ndarray)
