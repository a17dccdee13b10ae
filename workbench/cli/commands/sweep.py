"""The command that follows the optimum through a range of resolutions: `sweep`."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import workbench
from workbench.cli import flags
from workbench.cli.console import log, print_fields, print_json, print_table, progress, stoppable
from workbench.cli.outputs import check_file, check_plot, write_plot, write_table
from workbench.cli.results import about
from workbench.instances.formatting import printable, q_text
from workbench.instances.wording import texts

if TYPE_CHECKING:
    from fractions import Fraction

    from workbench.sweeping.intervals import Interval, Sweep

LONGEST_FRACTION = 21


def sweep(
    source: flags.GraphSource,
    low: Annotated[
        str, Option("--from", metavar="GAMMA", help="The lowest resolution, such as 0.5 or 1/2.")
    ] = "0.5",
    high: Annotated[str, Option("--to", metavar="GAMMA", help="The highest resolution.")] = "2",
    objective: flags.ObjectiveName = "modularity",
    vary: Annotated[
        str, Option(metavar="NAME", help="What varies: resolution, or for multilayer coupling.")
    ] = "resolution",
    resolution: Annotated[
        float | None, Option(metavar="GAMMA", help="The resolution while the coupling varies.")
    ] = None,
    coupling: flags.Coupling = None,
    ordered: flags.Ordered = False,
    time_limit: flags.TimeLimit = None,
    threads: flags.Threads = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the partitions (.csv), with a column for each."),
    ] = None,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the optimum against the resolution (.png, .svg, .pdf)."),
    ] = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Find the optimal partition at every resolution in a range.

    The resolutions at which the partition changes are given as exact fractions.

    Example:
      workbench sweep karate --from 0.5 --to 2 --plot sweep.png
    """
    from workbench.sweeping.sweep import resolution_range

    ends = resolution_range(low, high)
    check_file(out, (".csv",), force)
    check_plot(plot, force)
    graph = flags.read_graph(source, reading, objective)
    with stoppable():
        with progress(f"sweeping {graph.title}") as show:
            found = workbench.sweep(
                graph,
                *ends,
                objective=objective,
                vary=vary,
                resolution=resolution,
                coupling=coupling,
                ordered=ordered,
                time_limit=time_limit,
                threads=threads,
                watch=show,
            )
        if as_json:
            print_json(_fields(found))
        else:
            _print(found)
        if out is not None:
            write_table(out, _table(found), verbatim)
        if plot is not None:
            from workbench.report.sweep_figure import sweep_figure

            write_plot(plot, sweep_figure(found))


def _fields(found: "Sweep") -> dict[str, object]:
    return {
        **about(found.graph),
        "objective": found.objective,
        **({"vary": found.vary, **found.intervals[0].parameters} if found.graph.layers else {}),
        "status": found.status,
        "seconds": found.seconds,
        "breakpoints": [str(point) for point in found.breakpoints],
        "intervals": [_interval_fields(interval) for interval in found.intervals],
    }


def _interval_fields(interval: "Interval") -> dict[str, object]:
    return {
        "low": float(interval.low),
        "high": float(interval.high),
        "low_exact": str(interval.low),
        "high_exact": str(interval.high),
        "q_low": interval.q(interval.low),
        "q_high": interval.q(interval.high),
        "value_low": interval.value(interval.low),
        "value_high": interval.value(interval.high),
        "proven": interval.proven,
        "gap": interval.gap,
        "communities": [texts(group) for group in interval.communities],
    }


def _print(found: "Sweep") -> None:
    from workbench.instances.objectives.catalog import OBJECTIVES

    rows = [
        (
            *(_resolution_text(end) for end in (each.low, each.high)),
            each.partition.count,
            " to ".join(q_text(each.value(end)) for end in (each.low, each.high)),
            _proof_text(each),
        )
        for each in found.intervals
    ]
    title = f"{printable(found.graph.title)}: the best partition at each {found.vary}"
    symbol = OBJECTIVES[found.objective].symbol
    print_table(title, ("from", "to", "communities", symbol, "optimal"), rows)
    proven = f"{sum(each.proven for each in found.intervals)} of {len(found.intervals)} intervals"
    named = None if found.objective == "modularity" else found.objective
    print_fields(
        {
            "objective": named,
            "status": found.status,
            "proven": proven,
            "seconds": f"{found.seconds:.3f}",
        }
    )
    if not all(each.proven for each in found.intervals):
        log.warning("An interval that is not proven may hide better partitions and breakpoints.")


def _resolution_text(resolution: "Fraction") -> str:
    exact = str(resolution)
    return f"{float(resolution):.4f} {exact if len(exact) <= LONGEST_FRACTION else ''}".strip()


def _proof_text(interval: "Interval") -> str:
    if interval.proven:
        return f"to {interval.gap:g}" if interval.gap else "yes"
    return f"gap ≤ {math.ceil(interval.gap * 1e6) / 1e6:.6f}"


def _table(found: "Sweep") -> Iterable[tuple[object, ...]]:
    from workbench.instances.vertex_names import names_as_text

    columns = [["vertex", *names_as_text(found.graph)]]
    for each in found.intervals:
        heading = f"{each.low} to {each.high}{'' if each.proven else ' unproven'}"
        columns.append([heading, *each.partition.labels.tolist()])
    return zip(*columns, strict=True)
