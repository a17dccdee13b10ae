"""Commands that question a graph's communities: `significance` and `resolution`."""

import math
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from workbench.cli import analyses, flags
from workbench.cli.console import log, print_fields, print_json, print_table, progress, stoppable
from workbench.cli.outputs import Plot, check_plot, write_plot
from workbench.cli.results import about
from workbench.instances.formatting import printable, q_text
from workbench.instances.wording import attributes

if TYPE_CHECKING:
    from workbench.analysis.significance_test import Significance
    from workbench.analysis.small_communities import Community


def significance(
    source: flags.GraphSource,
    method: Annotated[
        str,
        Option(
            metavar="M",
            help="A heuristic, file.py:function, or exact. It also runs on the random graphs.",
        ),
    ] = "leiden",
    samples: Annotated[int, Option(metavar="N", min=1, help="The number of random graphs.")] = 199,
    null: Annotated[
        str,
        Option(
            metavar="MODEL",
            help="The null model: rewire (simple graphs) or configuration (multigraphs).",
        ),
    ] = "rewire",
    seed: analyses.Seed = 0,
    resolution: flags.Resolution = 1.0,
    time_limit: analyses.TotalTime = None,
    threads: flags.Threads = None,
    plot: Plot = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Test the graph's Q against random graphs with the same degrees.

    Example:
      workbench analyze significance karate --samples 99
    """
    from workbench import analysis
    from workbench.instances.runtime.threads import limit_threads

    check_plot(plot, force)
    graph = flags.read_graph(source, reading)
    if graph.weighted:
        log.info("The weights are shuffled among the random edges; --unweighted ignores them.")
    elif null == "configuration" and not graph.loops:
        log.info(
            "The random multigraphs have loops and repeated edges, which raise their Q. The null "
            "model rewire suits a simple graph better."
        )
    with stoppable():
        with progress(f"solving {graph.title}") as show, limit_threads(threads):
            test = analysis.significance(
                graph,
                method,
                samples=samples,
                null=null,
                seed=seed,
                resolution=resolution,
                time_limit=time_limit,
                watch=lambda done: show(f"{done} of {samples} random graphs"),
            )
        if as_json:
            print_json({**about(graph), "seed": seed, **_test_fields(test)})
        else:
            _print_test(test)
        if plot is not None:
            from workbench.report.structure.drawings import significance_figure

            write_plot(plot, significance_figure(test))


def _test_fields(test: "Significance") -> dict[str, object]:
    plain = "method null status q z_score p_value p_range null_mean null_deviation unproven"
    return {
        **attributes(test, *plain.split()),
        "resolution": test.observed.resolution,
        "bound": test.observed.bound,
        "samples": len(test.null_q),
        "null_q": test.null_q.tolist(),
    }


def _print_test(test: "Significance") -> None:
    from workbench.report.structure.wording import histogram_lines, p_text, z_text

    mean, deviation = test.null_mean, test.null_deviation
    spread = "" if deviation is None else f" ± {deviation:.6f}"
    print_fields(
        {
            "method": test.method,
            "status": test.status,
            "Q": q_text(test.q),
            "random graphs": f"{len(test.null_q)} ({test.null})",
            "their Q": None if mean is None else q_text(mean) + spread,
            "unproven optima": test.unproven or None,
            "z-score": z_text(test),
            "p-value": p_text(test),
        }
    )
    if lines := histogram_lines(test):
        print("", *lines, sep="\n")


def resolution(
    source: flags.GraphSource,
    partition: Annotated[
        str | None,
        Argument(
            metavar="PARTITION",
            help="A partition file or a vertex attribute. By default, memetic's partition.",
        ),
    ] = None,
    partition_format: flags.PartitionFormat = None,
    resolution: flags.Resolution = 1.0,
    time_limit: analyses.TotalTime = 60.0,
    threads: flags.Threads = None,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Find communities that the resolution limit may have merged.

    Each community that is small enough for that is solved as a graph of its own.

    Example:
      workbench analyze resolution ring-of-cliques:cliques=30,size=5
    """
    from workbench.analysis import resolution_limit
    from workbench.instances.formats.partitions import read_partition
    from workbench.instances.runtime.threads import limit_threads

    graph = flags.read_graph(source, reading)
    given = None if partition is None else read_partition(graph, partition, partition_format)
    with stoppable():
        with progress("solving the small communities"), limit_threads(threads):
            found = resolution_limit(graph, given, resolution=resolution, time_limit=time_limit)
        if as_json:
            print_json(
                {
                    **about(graph),
                    "resolution": resolution,
                    "status": found.status,
                    "q": found.q,
                    "threshold": found.threshold if math.isfinite(found.threshold) else None,
                    "communities": [vars(one) for one in found.communities],
                }
            )
        else:
            small = [one for one in found.communities if one.small]
            inside = "weight" if graph.weighted else "edges"
            print_fields(
                {
                    "status": found.status,
                    "Q": q_text(found.q),
                    "communities": len(found.communities),
                    "small": f"{len(small)}, with {inside} inside below {found.threshold:.6g}",
                    "split alone": sum(one.splits is True for one in small),
                    "into cohesive parts": sum(one.cohesive is True for one in small),
                    "undecided": sum(one.splits is None for one in small) or None,
                }
            )
            _print_small(small)


def _print_small(small: list["Community"]) -> None:
    if not small:
        return
    said = {True: "yes", False: "no", None: ""}
    rows = [
        [
            printable(str(one.vertices[0])),
            len(one.vertices),
            f"{one.inside:.6g}",
            "" if one.q_alone is None else "≥ " * (not one.proven) + q_text(one.q_alone),
            analyses.listed(map(len, one.parts), " + ", 8) or said[one.splits] or "not known",
            said[one.cohesive],
        ]
        for one in sorted(small, key=lambda one: (not one.cohesive, -(one.q_alone or 0)))
    ]
    header = ["contains vertex", "vertices", "inside", "Q alone", "splits", "cohesive parts"]
    print()
    print_table("Small communities", header, rows[: analyses.ROWS_SHOWN])
    analyses.note_cut_list(len(rows))
