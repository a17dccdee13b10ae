"""What the terminal, the gallery and the figures all say about a census and its examples."""

from workbench.instances.formatting import counted, gap_text, printable, rate_text
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.validation.counterexamples.census import Census, Size
from workbench.validation.counterexamples.findings import Counterexample, Fault
from workbench.validation.counterexamples.hunt import Hunt

OPTIMUM = "the optimum"

TITLES = {
    "smallest": "Smallest failure",
    "smallest-always": "Smallest graph on which it always fails",
    "worst": "Worst failure",
}
HEADER = ["vertices", "graphs", "solved", "share", "sometimes fails", "always fails"]


def size_table(census: Census) -> tuple[list[str], list[list[str]]]:
    """The header, and a row for each size. Faults have a column only if there are any."""

    def row(size: Size) -> list[str]:
        return [
            f"{size.nodes}{'' if size.complete else ' (unfinished)'}",
            f"{size.graphs:,}",
            f"{size.solved:,}",
            rate_text(size.solved / size.graphs),
            f"{size.sometimes:,}",
            f"{size.always:,}",
            *([f"{size.faults:,}"] if census.faults else []),
            gap_text(size.worst_gap, size.worst_gap),
        ]

    last = ["no answer", "worst gap"] if census.faults else ["worst gap"]
    return HEADER + last, [row(size) for size in census.sizes]


def leading_cases(census: Census) -> dict[str, Counterexample]:
    """The best example of each kind, by the stem of its files."""
    if not census.smallest:
        return {}
    cases = {"smallest": census.smallest[0]}
    if census.smallest_always and not census.smallest[0].always:
        cases["smallest-always"] = census.smallest_always
    return {**cases, "worst": census.worst[0]}


def hunted_cases(hunt: Hunt) -> dict[str, Counterexample]:
    """The same for a hunt."""
    named = {"worst": hunt.worst, "smallest": hunt.smallest}
    return {stem: case for stem, case in named.items() if case is not None}


def case_text(case: Counterexample) -> str:
    """Its size, its gap and how often it fails."""
    tries = counted(case.tries, "try", "tries")
    often = f"all {tries}" if case.always and case.tries > 1 else f"{case.failed} of {tries}"
    return f"{size_text(case.graph)}, gap {gap_text(case.gap, case.gap)}; fails in {often}"


def case_lines(case: Counterexample, reference: str) -> list[str]:
    """The explanation, or for an objective that has none, both partitions."""
    if case.explanation is not None:
        return case.explanation.lines(reference)

    def answer(partition: Partition, value: float) -> str:
        groups = " ".join(f"{{{', '.join(map(str, each))}}}" for each in partition.groups())
        return f"{groups}, with {value_text(case, value)}."

    return [
        f"The partition is {case.gap:.6g} worse than {reference}.",
        f"Its communities are {answer(case.partition, case.value)}",
        f"Those of {reference} are {answer(case.better, case.better_value)}",
    ]


def value_text(case: Counterexample, value: float) -> str:
    """A value with its objective's symbol."""
    return f"{case.objective.symbol} = {case.objective.text(value)}"


def fault_text(fault: Fault) -> str:
    """Its size and what happened."""
    return f"{size_text(fault.graph)}; {printable(fault.reason, 400)}"


def size_text(graph: Graph) -> str:
    """Its vertices and edges, counted."""
    return f"{counted(graph.nodes, 'vertex', 'vertices')}, {counted(graph.edges, 'edge', 'edges')}"


def recipe(finding: Counterexample | Fault) -> str:
    """All that it takes to make the run again."""
    tails, heads, _ = finding.graph.edge_list()
    edges = " ".join(f"{u}-{v}" for u, v in zip(tails, heads, strict=True))
    seed = "" if finding.seed is None else f", seed {finding.seed}"
    return f"edges {edges} (graph6 {finding.graph6}{seed})"
