"""The command for all the partitions of a small graph: `landscape`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.console import log, print_fields, print_json, print_table, progress, stoppable
from workbench.cli.outputs import check_plot, write_plot
from workbench.cli.results import about
from workbench.instances.formatting import printable, q_text
from workbench.instances.wording import attributes, communities_of

if TYPE_CHECKING:
    from workbench.validation.misses.landscape import Landscape

ROWS, BAR = 14, 30
"""The most rows of the printed histogram, and its longest bar."""


def landscape(
    source: flags.GraphSource,
    methods: Annotated[
        str | None, Option(metavar="A,B", help="The heuristics to rank; all by default.")
    ] = None,
    seed: flags.Seed = None,
    resolution: flags.Resolution = 1.0,
    time_limit: flags.TimeLimit = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the distribution of Q (.png, .svg, .pdf).")
    ] = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Score every partition of a small graph, and rank the heuristics.

    It also counts the local optima.

    Example:
      workbench landscape greedy_trap --methods cnm,leiden
    """
    from workbench.api import misses

    check_plot(plot, force)
    with misses.modularity_alone("landscape"):
        graph = flags.read_graph(source, reading)
    names = None if methods is None else flags.names_in(methods)
    with stoppable():
        with progress(f"visiting the partitions of {graph.title}"):
            found = misses.landscape(
                graph, names, seed=seed, resolution=resolution, time_limit=time_limit
            )
        if as_json:
            print_json(_fields(found))
        else:
            _print(found)
        if found.optimum is None:
            log.warning(
                "the enumeration stopped early, so the results cover only the partitions that it "
                "visited"
            )
        if plot is not None:
            from workbench.report.failures.landscape_figure import landscape_figure

            write_plot(plot, landscape_figure(found))


def _fields(found: "Landscape") -> dict[str, object]:
    return {
        **about(found.graph),
        **attributes(found, "resolution", "status", "partitions", "optimum", "local_optima"),
        "levels": [
            {**level._asdict(), "partition": communities_of(found.graph, level.partition)}
            for level in found.levels
        ],
        "distribution": [each._asdict() for each in found.distribution],
        "ranks": [each._asdict() for each in found.ranks],
    }


def _print(found: "Landscape") -> None:
    print_fields(
        {
            "status": found.status,
            "partitions": f"{found.partitions:,}",
            "optimum": None if found.optimum is None else q_text(found.optimum),
            "local optima": f"{found.local_optima:,}",
        }
    )
    print()
    print_table("Distribution", ["Q", "partitions", "local optima", ""], _histogram(found))
    levels = [(k.communities, f"{k.partitions:,}", q_text(k.q)) for k in found.levels]
    print_table("By number of communities", ["communities", "partitions", "best Q"], levels)
    if found.ranks:
        ranks = [(printable(each.method), q_text(each.q), f"{each.rank:,}") for each in found.ranks]
        print_table("Heuristics", ["method", "Q", "rank"], ranks)


def _histogram(found: "Landscape") -> list[list[str]]:
    """From the highest Q down, with neighbouring bins joined."""
    bins = found.distribution[::-1]
    step = -(-len(bins) // ROWS)
    groups = [bins[start : start + step] for start in range(0, len(bins), step)]
    counts = [sum(each.partitions for each in group) for group in groups]
    return [
        [
            f"{group[-1].low: z.2f} to {group[0].high: z.2f}",
            f"{count:,}",
            f"{sum(each.local_optima for each in group):,}",
            "#" * round(BAR * count / max(counts)),
        ]
        for group, count in zip(groups, counts, strict=True)
    ]
