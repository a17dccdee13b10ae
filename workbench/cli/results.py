"""Printing the result of `solve` or `run`, and the parts of it that other commands print too."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from typer import Exit

from workbench.cli.console import log, print_fields, print_json, print_table
from workbench.cli.outputs import Outputs
from workbench.instances.formatting import counted, printable, q_text
from workbench.instances.status import FAILED_VERDICTS
from workbench.instances.wording import bound_text, communities_of

if TYPE_CHECKING:
    from workbench.instances.graph import Graph
    from workbench.instances.objectives.objective import Objective
    from workbench.instances.partition import Partition
    from workbench.methods.result import Result

COMMUNITIES_SHOWN = 20
VERTICES_SHOWN = 20
ABOUT_A_LIST = ("within", "optima", "optima_complete", "optima_cut_by")
IN_TABLES = ("round_rows", "round_bounds", "binding")
ROUNDS_SHOWN = 12
LINES_SHOWN = 20
LONGEST_LINE = 160

CUT_BY = {
    "count": "there are more than --max-optima",
    "time_limit": "the time ran out",
    "interrupted": "it was interrupted",
    "size": "the graph is too large",
}


def show_result(result: "Result", outputs: Outputs, as_json: bool) -> None:
    """Print the result and write its files. Exit with 1 if it shows a formulation to be wrong."""
    listed = "optima_complete" in result.details
    if as_json:
        print_json(_fields(result) | (_optima_fields(result) if listed else {}))
    else:
        print_fields(_summary(result, ABOUT_A_LIST if listed else ()))
        _print_cutting_planes(result.details)
        if result.partition.count:
            print_communities(communities_of(result.graph, result.partition))
        if listed:
            _print_optima(result)
    outputs.write(result)
    if result.details.get("verdict") in FAILED_VERDICTS:
        raise Exit(1)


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


def _fields(result: "Result") -> dict[str, object]:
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


def _summary(result: "Result", hidden: tuple[str, ...]) -> dict[str, object]:
    objective = result.problem.objective
    details = {key: value for key, value in result.details.items() if key not in hidden + IN_TABLES}
    return {
        "method": result.method,
        "status": result.status,
        "objective": None if objective.is_modularity else objective.name,
        "with": objective.setting or None,
        objective.symbol: value_text(objective, result.value) if result.partition.count else None,
        "bound": _bound_in_scope(result),
        **{key: _short(value) for key, value in details.items() if value},
        **{key: _short(value) for key, value in result.counters.items()},
        "seconds": f"{result.seconds:.3f}",
        "communities": result.partition.count or None,
    }


def _print_cutting_planes(details: Mapping[str, Any]) -> None:
    """The first and the last rounds, and the families of constraints at a root."""
    rounds = zip(details.get("round_rows", ()), details.get("round_bounds", ()), strict=True)
    rows: list[Sequence[object]] = [
        (number, added, "" if bound is None else f"{bound:.7g}")
        for number, (added, bound) in enumerate(rounds, 1)
    ]
    if len(rows) > ROUNDS_SHOWN:
        rows[ROUNDS_SHOWN // 2 : -ROUNDS_SHOWN // 2] = [("...", "", "")]
    if details.get("rows_added"):
        print_table("", ["round", "rows added", "bound"], rows)
    if binding := details.get("binding"):
        families = [(family, *counts.values()) for family, counts in binding.items()]
        print_table("", ["constraints", "rows", "tight", "non-zero dual"], families)


def _bound_in_scope(result: "Result") -> str | None:
    """The bound, and the partitions that it holds for."""
    if result.bound is None:
        return None
    if result.status.startswith("optimal"):
        text = value_text(result.problem.objective, result.bound)
    else:
        text = bound_text(result.value, result.bound, result.problem.objective.maximised)
    if result.constraints and not result.cohesion:
        return f"{text}, only with {result.problem.constraints.in_words(result.cap)}"
    limits = [None if result.cap is None else f"at most {result.cap}", result.cohesion]
    if scope := [limit for limit in limits if limit]:
        text += f", for {' '.join(scope)} communities only"
    return f"{text}, only with {result.constraints}" if result.constraints else text


def value_text(objective: "Objective", value: float) -> str:
    """Q to six decimals, and any other value to as many as it needs."""
    return q_text(value) if objective.is_q else f"{value:.10g}"


def _short(value: object) -> object:
    return f"{value:.6g}" if isinstance(value, float) else value


def print_communities(communities: list[list[str]]) -> None:
    """The first vertices of the first communities."""
    for number, names in enumerate(communities[:COMMUNITIES_SHOWN]):
        more = ", ..." if len(names) > VERTICES_SHOWN else ""
        print(f"{number:>4} ({len(names)}): {printable(', '.join(names[:VERTICES_SHOWN]))}{more}")
    if len(communities) > COMMUNITIES_SHOWN or max(map(len, communities)) > VERTICES_SHOWN:
        log.info("The list is cut short; --json and --out give every vertex.")


def _optima_fields(result: "Result") -> dict[str, object]:
    """What `--json` adds for a list of optima."""
    groups, complete = result.always_together
    values = [result.problem.value(partition) for partition in result.optima]
    return {
        "partitions": [
            {
                "q": None if result.q is None else value,
                "value": value,
                "communities": communities_of(result.graph, partition),
            }
            for partition, value in zip(result.optima, values, strict=True)
        ],
        "always_together": {
            "groups": [[str(name) for name in group] for group in groups],
            "complete": complete,
        },
    }


def _print_optima(result: "Result") -> None:
    """The first partitions, and what all that are listed agree on."""
    within, cut_by = result.details["within"], result.details["optima_cut_by"]
    if not result.optima:
        print(f"\nNo optima are listed, since none is proven: {CUT_BY[str(cut_by)]}.")
        return
    kind = f"within {within:g} of the optimum" if within else "at the optimum"
    extent = f"The list is cut short: {CUT_BY[str(cut_by)]}" if cut_by else "There are no others"
    print(f"\n{counted(len(result.optima), 'partition', 'partitions')} {kind}. {extent}.")
    shown = [(q_text(result.problem.value(each)), each) for each in result.optima[:LINES_SHOWN]]
    lines = [
        f"{value}  " + " | ".join(map(", ".join, communities_of(result.graph, each)))
        for value, each in shown
    ]
    if max(map(len, lines)) > LONGEST_LINE:  # then the differences say more
        lines = [f"{value}  {_difference(result, each)}" for value, each in shown]
    shortened = _print_lines(lines, len(result.optima))

    groups = result.always_together.groups
    pairs = counted(sum(len(g) * (len(g) - 1) // 2 for g in groups), "pair is", "pairs are")
    scope = "all the listed partitions, but perhaps not in the others" if cut_by else "all of them"
    print(f"\n{pairs} together in {scope}{':' if groups else '.'}")
    lines = [f"({len(group)}) " + ", ".join(map(str, group)) for group in groups[:LINES_SHOWN]]
    if _print_lines(lines, len(groups)) or shortened:
        log.info("Not everything is shown; --json gives it all.")


def _print_lines(lines: list[str], total: int) -> bool:
    """Say whether anything was left out."""
    for line in lines:
        print("  " + printable(line[:LONGEST_LINE]) + "..." * (len(line) > LONGEST_LINE))
    return total > len(lines) or any(len(line) > LONGEST_LINE for line in lines)


def _difference(result: "Result", partition: "Partition") -> str:
    from workbench.instances.matching import match, reference_colours

    graph, first, linked = result.graph.skeleton, result.partition, result.graph.linked_vertices()
    number = dict(zip(reference_colours(graph, first), first.labels[linked], strict=True))
    colours, moved = match(graph, first, partition)
    moves = [
        f"{graph.names[v]} to {number.get(colour, first.count + colour - len(number))}"
        for v, colour in zip(linked[moved].tolist(), colours[moved], strict=True)
    ]
    return "move " + ", ".join(moves) if moves else "the partition above"
