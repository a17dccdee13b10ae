"""Explanations, censuses and hunts as `--json` prints them. Vertex ids are text."""

from workbench.instances.wording import attributes, communities_of, texts
from workbench.report.failures.wording import OPTIMUM
from workbench.validation.counterexamples.census import Census
from workbench.validation.counterexamples.findings import Counterexample, Fault, Finding
from workbench.validation.counterexamples.formulations import FormulationCensus
from workbench.validation.counterexamples.hunt import Hunt
from workbench.validation.misses.explanation import Explanation

Fields = dict[str, object]


def census_fields(census: Census | FormulationCensus) -> Fields:
    """The counts for each size, and the gallery's examples."""
    if isinstance(census, FormulationCensus):
        return _formulation_fields(census)
    always = census.smallest_always
    return {
        **attributes(census, "method", "objective", "resolution", "tries", "status", "seconds"),
        "sizes": [size._asdict() for size in census.sizes],
        "smallest": [_case(case, OPTIMUM) for case in census.smallest],
        "smallest_always": always and _case(always, OPTIMUM),
        "worst": [_case(case, OPTIMUM) for case in census.worst],
        "faults": [_fault(fault) for fault in census.faults],
    }


def _formulation_fields(census: FormulationCensus) -> Fields:
    """The counts for each group of graphs, and the findings from the smallest up."""

    def finding_fields(finding: Finding) -> Fields:
        graph = finding.graph
        edges = zip(*(array.tolist() for array in graph.edge_list()), strict=True)
        return {
            **attributes(finding, "check", "verdict", "problem", "resolution"),
            **attributes(graph, "nodes", "edges", "directed"),
            "edge_list": [[*texts([graph.names[u], graph.names[v]]), w] for u, v, w in edges],
        }

    return {
        **attributes(census, "method", "objective", "resolution", "status", "seconds", "verdict"),
        "ignores_resolution": census.ignores_resolution,
        "groups": [group._asdict() for group in census.groups],
        "findings": [*map(finding_fields, census.findings)],
    }


def hunt_fields(hunt: Hunt) -> Fields:
    """The two graphs, which are null if nothing was found."""
    reference = hunt.against or OPTIMUM
    return {
        **attributes(hunt, "method", "against", "nodes", "objective", "resolution"),
        **attributes(hunt, "status", "seconds", "graphs"),
        "worst": hunt.worst and _case(hunt.worst, reference),
        "smallest": hunt.smallest and _case(hunt.smallest, reference),
        "faults": [_fault(fault) for fault in hunt.faults],
    }


def explanation_fields(explanation: Explanation, reference: str) -> Fields:
    """All the mistakes, of which `lines` has only the largest."""
    named = "vertices", "put_with", "belong_with"
    mistakes = [
        vars(mistake) | {key: texts(getattr(mistake, key)) for key in named}
        for mistake in explanation.mistakes
    ]
    steps = [
        {
            **vars(step),
            "vertices": texts(step.vertices),
            "target": None if step.target is None else str(step.target),
        }
        for step in explanation.steps
    ]
    return {
        **attributes(explanation, "gap", "every_split_tried"),
        "reference": reference,
        "mistakes": mistakes,
        "steps": steps,
        "lines": explanation.lines(reference),
    }


def _case(case: Counterexample, reference: str) -> Fields:
    return {
        **_run(case),
        **attributes(
            case, "q", "better_q", "value", "better_value", "gap", "failed", "tries", "always"
        ),
        "communities": communities_of(case.graph, case.partition),
        "better_communities": communities_of(case.graph, case.better),
        "explanation": case.explanation and explanation_fields(case.explanation, reference),
    }


def _fault(fault: Fault) -> Fields:
    return {**_run(fault), "reason": fault.reason}


def _run(finding: Counterexample | Fault) -> Fields:
    tails, heads, _ = finding.graph.edge_list()
    return {
        **attributes(finding.graph, "nodes", "edges"),
        **attributes(finding, "graph6", "seed"),
        "edge_list": [texts(edge) for edge in zip(tails, heads, strict=True)],
    }
