"""`align`: match the vertices of two graphs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import workbench
from workbench.cli import analyses, flags
from workbench.cli.console import print_fields, print_json, progress, stoppable
from workbench.cli.outputs import check_file, write_table
from workbench.cli.results import about
from workbench.instances.formatting import counted, printable
from workbench.instances.wording import attributes

if TYPE_CHECKING:
    from workbench.analysis.alignment.aligning import Alignment


def align(
    first: Annotated[str, Argument(metavar="A", help=flags.GRAPH_HELP)],
    second: Annotated[str, Argument(metavar="B", help="The graph to match it with.")],
    known: Annotated[
        Path,
        Option(
            metavar="PAIRS",
            help="The known pairs: a file with a vertex of A and its partner in B on each line.",
        ),
    ],
    method: Annotated[
        str, Option(metavar="M", help="The matching method: squares or forest.")
    ] = "squares",
    truth: Annotated[
        Path | None,
        Option(
            metavar="PAIRS",
            help="A file of the true pairs, which is used only to measure the accuracy.",
        ),
    ] = None,
    seed: analyses.Seed = 0,
    time_limit: flags.TimeLimit = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the matching (.csv).")] = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Match the vertices of two graphs, given a few known pairs.

    Example:
      workbench align first.gml second.gml --known pairs.txt
    """
    from workbench.analysis.alignment.pairs import HEADER

    check_file(out, (".csv",), force)
    graphs = flags.read_graph(first, reading), flags.read_graph(second, reading)
    with stoppable():
        with progress("aligning") as show:
            found = workbench.align(
                *graphs, known, method, truth=truth, seed=seed, time_limit=time_limit, watch=show
            )
        rows = [(str(u), str(v), found.support[u]) for u, v in found.pairs.items()]
        if as_json:
            plain = "method status squares known judged correct accuracy seconds"
            print_json(
                {
                    "graphs": [about(graph) for graph in graphs],
                    **attributes(found, *plain.split()),
                    "pairs": [[u, v] for u, v, _ in rows],
                    "support": [squares for _, _, squares in rows],
                }
            )
        else:
            _print_alignment(found, min(graph.edges - graph.loops for graph in graphs))
            if out is None:
                for u, v, squares in rows[: analyses.ROWS_SHOWN]:
                    print(f"  {printable(f'{u} = {v}')} ({counted(squares, 'square', 'squares')})")
                analyses.note_cut_list(len(rows))
        if out is not None:
            write_table(out, [HEADER, *rows], verbatim)


def _print_alignment(found: "Alignment", most: int) -> None:
    bare = sum(squares == 0 for squares in found.support.values())
    judged = f"{found.correct:,} of the {found.judged:,} true pairs that were not known"
    print_fields(
        {
            "method": found.method,
            "status": found.status,
            "squares": f"{found.squares:,} of at most {most:,}",
            "accuracy": None if found.accuracy is None else f"{found.accuracy:.2%} ({judged})",
            "seconds": f"{found.seconds:.3f}",
            "pairs": f"{len(found.pairs):,} ({found.known:,} known, {bare:,} in no square)",
        }
    )
