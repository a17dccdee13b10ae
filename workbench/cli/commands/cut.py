"""The command that partitions one graph for a cut objective: `cut`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.console import print_fields, print_json, progress
from workbench.cli.fields import about
from workbench.cli.outputs import Outputs, write_plot
from workbench.cli.results import print_communities
from workbench.instances.errors import InputError
from workbench.instances.wording import communities_of

if TYPE_CHECKING:
    from workbench.instances.objectives.objective import Objective
    from workbench.instances.result import Result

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
    out: flags.PartitionOut = None,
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
    from workbench.api import cuts
    from workbench.instances.runtime.clock import graceful_interrupt, interrupted
    from workbench.instances.runtime.threads import limit_threads
    from workbench.methods.cuts import checked_cut_options, objective_for

    listed = None if sizes is None else _whole_numbers(sizes)
    share = None if imbalance is None else flags.fraction("--imbalance", imbalance)
    aim = objective_for(method, objective, parts, share, listed)
    options = checked_cut_options(method, flags.method_options(settings))
    Outputs(out, verbatim, plot, None).check(force)
    graph = flags.read_graph(source, reading)
    with graceful_interrupt():
        with progress(f"running {method} on {graph.title}"), limit_threads(threads):
            result = cuts.cut(
                graph,
                method,
                parts=parts,
                objective=objective,
                imbalance=share,
                sizes=listed,
                seed=seed,
                resolution=resolution,
                time_limit=time_limit,
                **options,
            )
        _print(result, aim, as_json)
        Outputs(out, verbatim, None, None).write(result)
        if plot is not None:
            _draw(result, aim, plot)
        if interrupted():
            raise Exit(130)


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(size) for size in text.split(",")]
    except ValueError:
        raise InputError(f"--sizes takes whole numbers, as in 10,24, not {text!r}") from None


def _print(result: "Result", objective: "Objective", as_json: bool) -> None:
    from workbench.instances.objectives.cut_scores import CUT_SCORES, Parts
    from workbench.report.formatting import q_text

    graph, parts = result.graph, Parts.of(result.graph, result.partition)
    scores = {name: score(parts) for name, score in CUT_SCORES.items()}
    communities = communities_of(result.graph, result.partition)
    head = {"method": result.method, "objective": objective.name, "status": result.status}
    if as_json:
        values = {"cut": result.cut, "bound": result.bound, "scores": scores, "q": result.q}
        tail = {"seconds": result.seconds, **result.details, "communities": communities}
        print_json({**about(graph), **head, **values, **tail})
        return
    numbers = {objective.name: result.cut, "bound": result.bound, **result.details, **scores}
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


def _draw(result: "Result", objective: "Objective", path: Path) -> None:
    from workbench.report.cheeger_figure import cheeger_figure
    from workbench.report.result_figure import result_figure

    if result.profile is not None:
        figure = cheeger_figure(result, objective)
    else:
        figure = result_figure(result)
    write_plot(path, figure)
