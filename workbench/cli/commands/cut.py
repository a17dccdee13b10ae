"""The command that partitions one graph for a cut objective: `cut`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.console import print_fields, print_json, progress, stoppable
from workbench.cli.outputs import Outputs, PartitionOut
from workbench.cli.results import about, print_communities
from workbench.instances.errors import InputError
from workbench.instances.formatting import q_text
from workbench.instances.wording import communities_of

if TYPE_CHECKING:
    from workbench.methods.result import Result

METHODS = (
    "A heuristic (multilevel, graclus, kl-swap, fiedler, sweep or mincut) or an exact method "
    "(exact, enumerate or mip)."
)
OBJECTIVES = (
    "What to optimise: edge-cut, ratio-cut, normalized-cut, ratio-association or conductance. By "
    "default, the one that the method was designed for."
)


def cut(
    source: flags.GraphSource,
    method: Annotated[str, Option(metavar="M", help=METHODS)] = "multilevel",
    parts: Annotated[
        int | None, Option(metavar="K", help="The number of parts; 2 by default.")
    ] = None,
    objective: Annotated[str | None, Option(metavar="NAME", help=OBJECTIVES)] = None,
    imbalance: Annotated[
        str | None,
        Option(
            metavar="E",
            help="How far a part may exceed the mean size; 3% by default.",
        ),
    ] = None,
    sizes: Annotated[
        str | None, Option(metavar="A,B,...", help="The exact size of each part, for the edge cut.")
    ] = None,
    seed: flags.Seed = None,
    settings: flags.Settings = None,
    resolution: flags.Resolution = 1.0,
    time_limit: flags.TimeLimit = None,
    threads: flags.Threads = None,
    out: PartitionOut = None,
    plot: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Draw the parts or, for the method sweep, the value of each cut that it tried "
            "(.png, .svg, .pdf).",
        ),
    ] = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Divide a graph into parts with few edges between them.

    Example:
      workbench cut karate --parts 3 --objective normalized-cut
    """
    from workbench.api.cuts import method_and_cut
    from workbench.instances.problem import Problem
    from workbench.instances.runtime.threads import limit_threads
    from workbench.methods.runner import run_method

    listed = None if sizes is None else _whole_numbers(sizes)
    share = None if imbalance is None else flags.fraction("--imbalance", imbalance)
    options = flags.method_options(settings)
    found, aim = method_and_cut(method, options, objective, resolution, parts, share, listed)
    outputs = Outputs(out, verbatim, plot, None, force=force)
    problem = Problem(flags.read_graph(source, reading), aim)
    with stoppable():
        with progress(f"running {method} on {problem.graph.title}"), limit_threads(threads):
            result = run_method(found, problem, seed=seed, time_limit=time_limit)
        _print(result, as_json)
        outputs.write(result)


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(size) for size in text.split(",")]
    except ValueError:
        raise InputError(f"--sizes takes whole numbers, as in 10,24, not {text!r}") from None


def _print(result: "Result", as_json: bool) -> None:
    from workbench.instances.objectives.catalog import cut_values

    graph, scores = result.graph, cut_values(result.graph, result.partition)
    communities = communities_of(result.graph, result.partition)
    head = {"method": result.method, "objective": result.objective, "status": result.status}
    if as_json:
        values = {"cut": result.cut, "bound": result.bound, "scores": scores, "q": result.q}
        tail = {"seconds": result.seconds, **result.details, "communities": communities}
        print_json({**about(graph), **head, **values, **tail})
        return
    numbers = {result.objective: result.cut, "bound": result.bound, **result.details, **scores}
    if not numbers.get("tolerance"):
        numbers["tolerance"] = None
    print_fields(
        {
            **head,
            **{k.replace("-", " "): f"{v:.9g}" for k, v in numbers.items() if v is not None},
            "Q": q_text(result.q or 0.0),
            "seconds": f"{result.seconds:.3f}",
            "parts": result.partition.count,
        }
    )
    print_communities(communities)
