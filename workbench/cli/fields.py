"""The JSON fields that several commands print."""

from typing import TYPE_CHECKING

from workbench.instances.wording import communities_of

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.methods.result import Result


def about(graph: "Graph") -> dict[str, object]:
    """The fields that open each JSON answer."""
    return {
        "instance": graph.title,
        "nodes": graph.nodes,
        "edges": graph.edges,
        "reading": graph.reading,
    }


def coupling_fields(result: "Result") -> dict[str, object]:
    """`coupling` and `ordered`, under the objective that has them."""
    parameters = result.problem.objective.parameters
    return {key: parameters[key] for key in ("coupling", "ordered") if key in parameters}


def result_fields(result: "Result") -> dict[str, object]:
    """The answer of `solve` or `run`."""
    return {
        **about(result.graph),
        "method": result.method,
        "resolution": result.resolution,
        "status": result.status,
        "objective": result.objective,
        **coupling_fields(result),
        "q": result.q if result.partition.count else None,
        "value": result.value if result.partition.count else None,
        "bound": result.bound,
        "cap": result.cap,
        **({"cohesion": result.cohesion} if result.cohesion else {}),
        **({"constraints": result.constraints} if result.constraints else {}),
        "seconds": result.seconds,
        **result.details,
        **({"own_bound": result.bound} if {"solver", "verdict"} & set(result.details) else {}),
        **({"counters": dict(result.counters)} if result.counters else {}),
        "communities": communities_of(result.graph, result.partition),
    }
