"""Showing a list of optima, and how far it can be trusted."""

from typing import TYPE_CHECKING

from workbench.cli.console import log
from workbench.instances.formatting import counted, printable, q_text
from workbench.instances.wording import communities_of

if TYPE_CHECKING:
    from workbench.instances.partition import Partition
    from workbench.methods.result import Result

LINES_SHOWN = 20
LONGEST_LINE = 160

CUT_BY = {
    "count": "there are more than --max-optima",
    "time_limit": "the time ran out",
    "interrupted": "it was interrupted",
    "size": "the graph is too large",
}


def optima_fields(result: "Result") -> dict[str, object]:
    """What `--json` adds."""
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


def print_optima(result: "Result") -> None:
    """The first partitions, and what all that are listed agree on."""
    within, cut_by = result.details["within"], result.details["optima_cut_by"]
    if not result.optima:
        print(f"\nNo optima are listed, since none is proven: {CUT_BY[str(cut_by)]}.")
        return
    kind = f"within {within:g} of the optimum" if within else "at the optimum"
    extent = f"The list is cut short: {CUT_BY[str(cut_by)]}" if cut_by else "There are no others"
    print(f"\n{counted(len(result.optima), 'partition', 'partitions')} {kind}. {extent}.")
    lines = [
        f"{q_text(result.problem.value(each))}  "
        + " | ".join(map(", ".join, communities_of(result.graph, each)))
        for each in result.optima[:LINES_SHOWN]
    ]
    if max(map(len, lines)) > LONGEST_LINE:  # then the differences say more
        lines = [
            f"{q_text(result.problem.value(each))}  {_difference(result, each)}"
            for each in result.optima[:LINES_SHOWN]
        ]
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
