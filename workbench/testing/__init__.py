"""One call that checks your own heuristic or formulation, for your own test suite."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from workbench.instances.errors import InputError, unknown_name
from workbench.methods.method import resolve_method
from workbench.methods.user.objectives import resolve_objective
from workbench.options.counterexamples import CensusOptions
from workbench.testing.checks import CHECKS, Subject, findings
from workbench.validation.counterexamples.findings import Finding
from workbench.validation.counterexamples.formulations import GROUPS, try_formulation

__all__ = ["CheckFailed", "check_formulation", "check_heuristic"]


class CheckFailed(AssertionError):
    """The `AssertionError` that a failed check raises.

    Attributes:
        findings: A `Finding` for each check that failed.
    """

    def __init__(self, message: str, findings: tuple[Finding, ...] = ()) -> None:
        super().__init__(message)
        self.findings = findings


def check_heuristic(
    method: str | Callable[..., Any],
    *,
    max_gap: float | None = None,
    stochastic: bool = False,
    skip: Collection[str] = (),
    options: Mapping[str, object] | None = None,
    objective: str = "modularity",
    resolution: float = 1.0,
) -> None:
    """Check a heuristic on about 300 small graphs, for use in your own test suite.

    Args:
        method: A heuristic, as `run` takes it.
        max_gap: The largest gap to the optimum that is allowed. By default any gap passes.
        stochastic: Also require that different seeds can give different answers.
        skip: The names of checks to leave out, as a failure prints them.
        options: A dictionary of the method's own options.
        objective: What is optimised. The graphs have arcs, signs or sides if it takes them.

    Raises:
        CheckFailed: If any check fails. The message has the smallest graph for each fault.

    >>> import networkx as nx
    >>> check_heuristic(nx.community.louvain_communities, max_gap=0.2, stochastic=True)
    """
    __tracebackhide__ = True
    skipped = _known(skip, CHECKS)
    if max_gap is not None and not (isinstance(max_gap, Real) and max_gap >= 0):
        raise InputError(f"max_gap must be at least 0, not {max_gap!r}")
    aim = resolve_objective(objective, resolution)
    subject = Subject(resolve_method(method, options, objective=aim), aim)
    _raise_for(subject.label, tuple(findings(subject, max_gap, stochastic, skipped)))


def check_formulation(
    model: str | Callable[..., Any],
    *,
    nodes: int = 6,
    skip: Collection[str] = (),
    options: Mapping[str, object] | None = None,
    solver: str | None = None,
    objective: str = "modularity",
    resolution: float = 1.0,
    run_limit: float | None = 10.0,
) -> None:
    """Check that a formulation agrees with the proven optimum on small and awkward graphs.

    A model that uses its parameter `resolution` is also tried at a lower and a higher one.

    Args:
        model: A function that builds a Pyomo model, as `solve` takes it.
        nodes: The model is tried on every connected graph of up to this many vertices.
        skip: The names of families of graphs to leave out, as a failure prints them.
        options: A dictionary of the model's own options.
        solver: The solver, as in `solve`.
        run_limit: The time limit of one solve, in seconds.

    Raises:
        CheckFailed: If the model is wrong on some graph. The message has the smallest one.
    """
    __tracebackhide__ = True
    asked = CensusOptions(objective, resolution, run_limit, jobs=0, nodes=nodes, solver=solver)
    found = try_formulation(model, options, asked, skipped=_known(skip, GROUPS))

    def with_call(finding: Finding) -> str:
        given: dict[str, object] = (
            {"objective": objective} if found.objective != "modularity" else {}
        )
        given |= {"resolution": finding.resolution, "solver": solver, **(options or {})}
        words = [repr(model) if isinstance(model, str) else found.method]
        words += [f"{key}={value!r}" for key, value in given.items() if value is not None]
        call = f"workbench.solve(G, {', '.join(words)})"
        return str(replace(finding, problem=f"{finding.problem}\n  {call} repeats it, with"))

    _raise_for(found.method, found.findings, with_call)


def _known(skip: Collection[str], checks: Collection[str]) -> set[str]:
    skipped = {skip} if isinstance(skip, str) else set(skip)
    for name in skipped.difference(checks):
        raise unknown_name("check", name, checks)
    return skipped


def _raise_for(
    label: str, found: tuple[Finding, ...], text: Callable[[Finding], str] = str
) -> None:
    __tracebackhide__ = True
    if found:
        heading = f"{label} fails on {', '.join(finding.check for finding in found)}"
        raise CheckFailed("\n\n".join([heading, *map(text, found)]), found)
