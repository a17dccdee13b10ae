"""`methods`: the catalog of methods."""

from typing import Any

from workbench.cli import flags
from workbench.cli.console import cell_text, print_json

SERVES = {
    "pairs": "sums over pairs",
    "communities": "sums over communities",
    "partition": "any function of a partition",
    "cut": "cuts",
}


def methods(as_json: flags.Json = False) -> None:
    """List the built-in methods and their options.

    Example:
      workbench methods
    """
    from workbench.methods.catalog import (
        CUT_EXACT,
        CUT_HEURISTICS,
        EXACT,
        HEURISTICS,
        REFINEMENTS,
        any_objective,
    )
    from workbench.methods.rivals.table import RIVALS

    heuristics = [_described(method) for method in HEURISTICS.values()]
    refinements = [_described(step) for step in REFINEMENTS.values()]
    exact = [_named(model) for model in EXACT.values()]
    cuts = [_described(method) for method in CUT_HEURISTICS.values()]
    cuts += [_named(model) for model in CUT_EXACT.values()]
    others = [*map(_described, any_objective.HEURISTICS), *map(_named, any_objective.EXACT)]
    rivals = [
        {"name": name, "summary": rival.summary, "objectives": ", ".join(rival.objectives)}
        for name, rival in RIVALS.items()
    ]
    if as_json:
        print_json(
            {
                "heuristics": heuristics,
                "refinements": refinements,
                "exact": exact,
                "other_objectives": others,
                "cuts": cuts,
                "rivals": rivals,
            }
        )
        return
    _print_methods("Heuristics (workbench run NAME GRAPH --set key=value)", heuristics)
    _print_methods("Refinements (after any heuristic, as in cnm+kl)", refinements)
    _print_methods("Exact methods (workbench solve GRAPH --model NAME)", exact)
    _print_methods("For density, map-equation and your own objective (run or solve)", others)
    _print_methods("Cut methods (workbench cut GRAPH --method NAME --parts K)", cuts)
    _print_methods("Other libraries' heuristics (each needs its library installed)", rivals)


def _named(method: Any) -> dict[str, Any]:
    return {
        "name": method.name,
        "summary": method.summary,
        "objectives": ", ".join(method.objectives) or SERVES[method.kind],
    }


def _described(method: Any) -> dict[str, Any]:
    return {
        **_named(method),
        "options": dict(method.options),
        "cost": method.cost,
        "reference": method.reference,
    }


def _print_methods(title: str, records: list[dict[str, Any]]) -> None:
    """A few lines for each, since five columns of prose do not fit a terminal."""
    print(f"{title}\n")
    width = max(len(record["name"]) for record in records)
    for record in records:
        print(f"  {record['name']:<{width}}  {record['summary']}")
        for key in ("objectives", "options", "cost", "reference"):
            if record.get(key):
                print(f"  {'':{width}}  {key}: {cell_text(record[key])}")
    print()
