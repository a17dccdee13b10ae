"""Commands that look for dense parts: `cores`, `cliques` and `trawl`."""

import json
from collections import Counter
from typing import Annotated

from typer import Option

from workbench.cli import analyses, flags
from workbench.cli.console import log, print_fields, print_json, print_table, progress, stoppable
from workbench.cli.outputs import Plot, write_plot
from workbench.cli.results import about

Limit = Annotated[int, Option(metavar="N", min=1, help="Stop after finding this many.")]


def cores(
    source: flags.GraphSource,
    plot: Plot = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Give the density and the k-cores.

    Example:
      workbench analyze cores karate
    """
    from workbench import analysis

    graph = analyses.read_to_draw(source, reading, plot, force)
    found = analysis.cores(graph)
    if as_json:
        nested = [core._asdict() for core in found.cores]
        print_json({**about(graph), **vars(found), "cores": nested})
    else:
        inner = (name for name, k in found.core_number.items() if k == found.degeneracy)
        print_fields(
            {
                "density": f"{found.density:.6g}",
                "degeneracy": found.degeneracy,
                "innermost core": analyses.listed(inner, most=analyses.ROWS_SHOWN),
            }
        )
        print()
        rows = [(k, nodes, edges, f"{density:.4g}") for k, nodes, edges, density in found.cores]
        print_table("Cores", ["k", "vertices", "edges", "density"], rows)
    if plot is not None:
        from workbench.report.structure.drawings import cores_figure

        write_plot(plot, cores_figure(graph, found))


def cliques(
    source: flags.GraphSource,
    min_size: Annotated[int, Option(metavar="K", min=1, help="Leave out smaller cliques.")] = 1,
    limit: Limit = 100_000,
    time_limit: analyses.TotalTime = 60.0,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """List the maximal cliques, the largest first.

    Example:
      workbench analyze cliques karate --min-size 4
    """
    from workbench import analysis

    graph = flags.read_graph(source, reading)
    search = analysis.cliques(graph, min_size=min_size, limit=limit, time_limit=time_limit)
    with stoppable():
        with progress("listing cliques"):
            found = sorted(search, key=len, reverse=True)
        if as_json:
            ending = {"complete": search.complete, "stopped_by": search.stopped_by}
            print_json({**about(graph), "cliques": found, "count": len(found), **ending})
        else:
            sizes = (f"{count:,} of {size}" for size, count in Counter(map(len, found)).items())
            print_fields(
                {
                    "maximal cliques": "at least " * (not search.complete) + f"{len(found):,}",
                    "by size": ", ".join(sizes) or None,
                }
            )
            for clique in found[: analyses.ROWS_SHOWN]:
                print(f"{len(clique):>4}: {analyses.listed(clique)}")
            analyses.note_cut_list(len(found))


def trawl(
    source: flags.GraphSource,
    s: Annotated[int, Option("--s", metavar="S", min=1, help="The smallest number of fans.")],
    t: Annotated[int, Option("--t", metavar="T", min=1, help="The number of centres.")],
    maximal: Annotated[
        bool, Option("--maximal", help="List only subgraphs to which no vertex can be added.")
    ] = False,
    limit: Limit = 100_000,
    time_limit: analyses.TotalTime = 60.0,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """List the complete bipartite subgraphs K(s,t) of a directed graph.

    In each, s or more vertices (the fans) all have arcs to the same t vertices (the centres).

    Example:
      workbench analyze trawl links.txt --s 3 --t 2
    """
    from workbench import analysis
    from workbench.instances.load import load_directed

    graph = load_directed(source, **reading)
    log.info(f"{graph.title}: {graph.reading}")
    search = analysis.trawl(graph, s, t, maximal=maximal, limit=limit, time_limit=time_limit)
    opening = {"instance": graph.title, "nodes": graph.nodes, "arcs": graph.arcs.nnz}
    opening |= {"reading": graph.reading, "s": s, "t": t, "maximal": maximal}
    count = 0
    with stoppable():
        if as_json:  # one object, written piece by piece
            print(json.dumps(opening).removesuffix("}"), '"bicliques": [', sep=", ", end="")
        for fans, centres in search:
            if as_json:
                print(", " * (count > 0) + json.dumps({"fans": fans, "centres": centres}), end="")
            else:
                print(f"{analyses.listed(fans)} -> {analyses.listed(centres)}", flush=True)
            count += 1
        if as_json:
            ending = {"count": count, "complete": search.complete, "stopped_by": search.stopped_by}
            print("],", json.dumps(ending).removeprefix("{"))
        log.info(f"Found {count:,}{', and there are no more' if search.complete else ' so far'}.")
