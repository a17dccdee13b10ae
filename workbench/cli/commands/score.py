"""The command for a partition made elsewhere: `score`."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.console import (
    fail_at,
    print_fields,
    print_json,
    print_table,
    progress,
    stoppable,
)
from workbench.cli.results import COMMUNITIES_SHOWN, about, coupling_fields, value_text
from workbench.instances.errors import InputError
from workbench.instances.formatting import amount_text, gap_text, percent_text, printable
from workbench.instances.wording import attributes, communities_of
from workbench.options import picked
from workbench.options.solving import LinkOptions, PairOptions
from workbench.options.studies import Execution

if TYPE_CHECKING:
    from workbench.api.similarity import Similarity
    from workbench.instances.graph import Graph
    from workbench.methods.result import Result
    from workbench.study.runs import Instance
    from workbench.validation.misses.explanation import Explanation


def score(
    source: flags.GraphSource,
    partition: Annotated[
        str, Argument(metavar="PARTITION", help="A partition file, or a vertex attribute of GRAPH.")
    ],
    partition_format: flags.PartitionFormat = None,
    truth: Annotated[
        str | None,
        Option(
            metavar="ATTRIBUTE",
            help="Also compare it with the known communities in this vertex attribute or file.",
        ),
    ] = None,
    *,
    cuts: Annotated[
        bool, Option("--cuts", help="Also print its edge cut, conductance and other cuts.")
    ] = False,
    cohesion: Annotated[
        bool,
        Option("--cohesion", help="Also print which cohesion conditions each community meets."),
    ] = False,
    options: Annotated[flags.Keywords, PairOptions, LinkOptions],
    time_limit: Annotated[
        float,
        Option(
            metavar="S",
            help="Seconds to spend on proving the optimum. With 0, the partition is only scored.",
        ),
    ] = 10.0,
    threads: flags.Threads = None,
    as_json: flags.Json = False,
    reading: flags.Reading,
) -> None:
    """Score a given partition, and explain its gap to the optimum.

    Example:
      workbench score karate communities.csv
    """
    from workbench.api.similarity import similarity
    from workbench.instances.formats.partitions import read_partition
    from workbench.methods.user.objectives import resolve_objective
    from workbench.study.harness import conducted
    from workbench.study.plan import Study

    aim = resolve_objective(**vars(picked(PairOptions, options)))
    problem = flags.read_problem(source, reading, aim, options)
    graph = problem.graph
    given = read_partition(graph, partition, partition_format)
    if (cuts or cohesion) and not _is_plain(graph):
        raise InputError(
            f"{graph.title}: cuts and cohesion need an undirected graph without signs or layers"
        )
    problem.checked(given)
    alike = None if truth is None else similarity(given, read_partition(graph, truth, None), graph)
    study = Study(
        [graph],
        objectives=[problem.objective],
        constraints=[problem.constraints.keywords(graph)],
        exact=["auto"] if time_limit else [],
        time_limit=time_limit or None,
        partitions={"given": given},
    )
    here = Execution(jobs=0, threads=threads, cache=False)
    with stoppable():
        with progress(f"solving {graph.title}"), conducted(study, None, here) as record:
            (instance,) = record.instances
        result = next(one for one in instance.results if one.method == "given")
        if as_json:
            print_json(_fields(result, instance, alike))
        else:
            print_fields(_summary(result, instance, cuts))
            if miss := _explained(result, instance):
                explanation, reference = miss
                print("", *map(printable, explanation.lines(reference)), sep="\n")
            if cohesion:
                _print_cohesion(result)
            if alike:
                _print_similarity(alike)
        fail_at(instance.conflicts)


def _fields(
    result: "Result", instance: "Instance", alike: "Similarity | None"
) -> dict[str, object]:
    from workbench.report.failures.fields import explanation_fields

    fields = {
        **about(result.graph),
        "resolution": result.resolution,
        "objective": result.objective,
        **coupling_fields(result),
        "q": result.q,
        "value": result.value,
        "optimum": instance.optimum,
        "bound": instance.bound,
        "gap": instance.gap(result.value),
        "relative_gap": instance.relative_gap(result.value),
        "gap_range": instance.gap_range(result.value),
        "communities": communities_of(result.graph, result.partition),
        "cohesion": _cohesion(result),
        "cuts": {name.replace("-", "_"): value for name, value in _cuts(result).items()},
        "explanation": (miss := _explained(result, instance)) and explanation_fields(*miss),
    }
    if alike:
        fields |= attributes(alike, "ami", "nmi", "ari")
        fields["contingency"] = alike.contingency.to_numpy().tolist()
    return fields


def _summary(result: "Result", instance: "Instance", cuts: bool) -> dict[str, object]:
    aim = instance.objective
    lines: dict[str, object] = {aim.symbol: value_text(aim, result.value)}
    lines["communities"] = result.partition.count
    if instance.bound is not None:
        best = instance.optimum
        lines["optimum"] = "not proven" if best is None else value_text(aim, best)
        lines["gap"] = gap_text(*instance.gap_range(result.value))
        if relative := instance.relative_gap_range(result.value):
            lines["relative gap"] = percent_text(*relative)
    if cuts:
        lines |= {name.replace("-", " "): amount_text(cut) for name, cut in _cuts(result).items()}
    return lines


def _cuts(result: "Result") -> dict[str, float]:
    from workbench.instances.objectives.catalog import cut_values

    return cut_values(result.graph, result.partition) if _is_plain(result.graph) else {}


def _explained(result: "Result", instance: "Instance") -> "tuple[Explanation, str] | None":
    """How it falls short of the nearest best partition, if it does, and what to call that one."""
    from workbench.study.statistics.agreement import References
    from workbench.validation.misses.explanation import explain_miss

    if instance.constraints or not instance.objective.is_modularity:
        return None
    if instance.best is None or not instance.gap_range(result.value)[0]:
        return None
    nearest = References(instance.graph, instance.optima).nearest(result.partition)
    best = nearest.partition if nearest else instance.best.partition
    reference = "the best partition found" if instance.optimum is None else "the optimum"
    return explain_miss(result.graph, result.partition, best, result.resolution), reference


def _cohesion(result: "Result") -> list[dict[str, bool]]:
    """For each community, whether it meets each condition."""
    from workbench.instances.cohesion import conditions_met

    met = conditions_met(result.graph, result.partition) if _is_plain(result.graph) else {}
    return [dict(zip(met, map(bool, row), strict=True)) for row in zip(*met.values(), strict=True)]


def _print_cohesion(result: "Result") -> None:
    """A row a community or, if there are many, a row a condition."""
    communities, sizes = _cohesion(result), result.partition.sizes().tolist()
    print()
    if len(communities) > COMMUNITIES_SHOWN:
        meeting = {
            name: [size for size, met in zip(sizes, communities, strict=True) if met[name]]
            for name in communities[0]
        }
        counts = [
            (name, f"{len(each)} of {len(sizes)}", f"{sum(each)} of {sum(sizes)}")
            for name, each in meeting.items()
        ]
        print_table("Cohesion", ["condition", "communities", "their vertices"], counts)
        return
    rows = [
        [printable(str(names[0])), len(names), *("yes" if flag else "no" for flag in met.values())]
        for names, met in zip(result.communities, communities, strict=True)
    ]
    print_table("Cohesion", ["contains vertex", "vertices", *communities[0]], rows)


def _is_plain(graph: "Graph") -> bool:
    """Cuts and cohesion are defined for undirected graphs with positive weights and no layers."""
    return not (graph.directed or graph.signed or graph.layers)


def _print_similarity(alike: "Similarity") -> None:
    print_fields({key.upper(): f"{getattr(alike, key):.4f}" for key in ("ami", "nmi", "ari")})
    if max(alike.contingency.shape) <= COMMUNITIES_SHOWN:
        header = ["community", *(f"known {number}" for number in alike.contingency.columns)]
        print()
        print_table("Shared vertices", header, alike.contingency.itertuples())
