"""Many methods on many graphs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench.instances.errors import InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.load import given_partition
from workbench.instances.runtime.clock import graceful_interrupt, interrupted
from workbench.instances.spelling import spelled
from workbench.methods.method import COMMAND, Method, resolve_exact, resolve_method
from workbench.methods.names import without_folders
from workbench.methods.user.functions import function_name
from workbench.options import picked, takes
from workbench.options.solving import LinkOptions
from workbench.options.studies import Execution, ObjectiveOptions, ReportOptions, StudyOptions
from workbench.report.folder import check_folder, write_folder
from workbench.report.table import results_frame
from workbench.study.harness import conducted
from workbench.study.merging import merged
from workbench.study.observer import ContradictionError, Observer
from workbench.study.plan import (
    Study,
    check_baseline,
    constraint_grid,
    default_methods,
    first_seeds,
    objective_named,
    variants,
)
from workbench.study.runs import Record
from workbench.study.sources import load_all
from workbench.study.study_file import read_study
from workbench.study.toml_table import grid

if TYPE_CHECKING:
    import pandas as pd

Methods = Sequence[str | Callable[..., Any]] | str | Callable[..., Any] | None
Watch = Callable[[str], None] | Observer | None


@takes(ObjectiveOptions, LinkOptions, StudyOptions, Execution, ReportOptions, ReadOptions)
def compare(
    graphs: Any = None,
    methods: Methods = None,
    *,
    exact: Methods = None,
    set: Mapping[str, Any] | None = None,
    seeds: int | None = None,
    partitions: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    watch: Watch = None,
    **options: Any,
) -> "pd.DataFrame":
    """Run heuristics and exact methods on graphs, and measure each run's gap to the optimum.

    The DataFrame has a row for each run, with the columns of `results.csv`. A wrong formulation
    raises no error: its row has the `verdict`.

    Args:
        graphs: A graph, a folder, a list of them, or a dictionary from name to graph. The default
            is the built-in networks.
        methods: Heuristics, as `run` takes them. The default is that of `workbench compare`.
        exact: Exact methods or your own formulations, or `[]` for none. By default each built-in
            one runs on the graphs that are small enough for it.
        set: Options of the methods, as in `{"leiden.iterations": 2}`. A list of values gives one
            method for each.
        seeds: Run each heuristic with the seeds 0 to `seeds - 1`.
        partitions: A dictionary from a name to a partition that was made elsewhere. There must then
            be only one graph.
        out: A folder for the store and the report. Runs that it holds are not made again.

    Raises:
        RuntimeError: If a partition scores better than a bound, so that some method is wrong.
        KeyboardInterrupt: At Ctrl-C, after the finished runs have been written to `out`.
    """
    study = comparison(graphs, methods, exact, set or {}, seeds, partitions or {}, options)
    record = carry_out(study, out, options, watch)
    return results_frame(record.instances, record.methods)


def comparison(
    graphs: Any,
    methods: Methods,
    exact: Methods,
    settings: Mapping[str, Any],
    seeds: int | None,
    partitions: Mapping[str, Any],
    options: Mapping[str, Any],
    commands: Sequence[tuple[str, str]] = (),
    layout: str | None = None,
) -> Study:
    """The study that the arguments of `compare` describe.

    Args:
        settings: The methods' options, by `METHOD.KEY`.
        commands: The name and the template of each program that is one more method.
        layout: That of the partition files and the programs' answers, if it is given.
    """
    aim = objective_named(picked(ObjectiveOptions, options))
    constraints = constraint_grid(vars(picked(LinkOptions, options)))
    resolve = partial(resolve_method, objective=aim, layout=layout)
    heuristics = default_methods(aim, constraints) if methods is None else _listed(methods)
    listed = _listed(exact)
    own = _by_method(settings, [*map(_name_of, [*heuristics, *listed]), *dict(commands)])

    def expanded(how: Callable[..., Method], one: Any, name: str | None = None) -> Iterable[Method]:
        choices = list(grid(own[name or _name_of(one)]))
        return variants(partial(how, one), choices, name) if name or choices[0] else [how(one)]

    resolved = [each for one in heuristics for each in expanded(resolve, one)]
    for name, template in commands:
        resolved += expanded(resolve, COMMAND + template, name)
    models = [
        each for one in listed for each in expanded(partial(resolve_exact, objective=aim), one)
    ]
    loaded = load_all(graphs, objective=aim, **vars(picked(ReadOptions, options)))
    if partitions and len(loaded) != 1:
        raise InputError(f"a given partition needs exactly one graph, not {len(loaded)}")
    return Study(
        loaded,
        resolved,
        [aim],
        constraints=constraints,
        exact=None if exact is None else models,
        seeds=first_seeds(seeds),
        partitions={
            name: given_partition(loaded[0], one, layout) for name, one in partitions.items()
        },
        baseline=options.get("baseline"),
        **vars(picked(StudyOptions, options)),
    )


@takes(Execution, ReportOptions)
def run_study(
    file: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    watch: Watch = None,
    **options: Any,
) -> "pd.DataFrame":
    """Carry out a study file and write its report. It returns and raises as `compare` does.

    Args:
        file: The path of the study file.
        out: The output folder, in place of the one that the file names.
    """
    record = carry_out_file(Path(file), out, options, watch)
    return results_frame(record.instances, record.methods)


def carry_out_file(
    file: Path, out: str | PathLike[str] | None, options: Mapping[str, Any], watch: Watch
) -> Record:
    """`carry_out` the study in a file."""
    study, folder = read_study(file)
    study = replace(study, baseline=options.get("baseline") or study.baseline)
    return carry_out(study, folder if out is None else out, options, watch)


@takes(ReportOptions)
def merge(
    folders: Iterable[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    force: bool = False,
    watch: Watch = None,
    **options: Any,
) -> "pd.DataFrame":
    """Join the stores of several studies and write one report. The table is that of `compare`.

    Args:
        folders: The output folders of the studies. They are not changed.
        out: The folder for the joint store and its report.
        force: Replace another study's report in `out`, and join the runs of a method even if its
            helper files differ between the stores.

    Raises:
        InputError: If the name of a graph or a method stands for different things in two stores, or
            one run has two different values, or `out` holds another study.
    """
    check_folder(Path(out))
    listed = [folders] if isinstance(folders, str | PathLike) else folders
    with merged([Path(folder) for folder in listed], Path(out), force) as record:
        present(record, Path(out), ReportOptions(**options), _observer(watch))
    return results_frame(record.instances, record.methods)


def present(
    record: Record,
    out: Path | None,
    options: ReportOptions,
    observer: Observer,
    afresh: bool = False,
) -> None:
    """Hand over the record and write its reports; then raise if it holds a contradiction."""
    if (baseline := without_folders(options.baseline)) is not None:
        tuned = any(instance.tuning for instance in record.instances)
        check_baseline(baseline, record.methods, tuned)
        record = replace(record, settings={**record.settings, "baseline": baseline})
    observer.finished(record)
    if out is not None:
        observer.show("writing the report")
        write_folder(record, out, options.verbatim, options.figures, afresh)
        observer.written(out)
    if record.conflicts:
        raise ContradictionError(record.conflicts)


def carry_out(
    study: Study, folder: str | PathLike[str] | None, options: Mapping[str, Any], watch: Watch
) -> Record:
    """Make the runs and write the report. There is no table, for which a command would wait."""
    observer, execution = _observer(watch), picked(Execution, options)
    out = None if folder is None else Path(folder)
    observer.started(study)
    if out is not None:
        check_folder(out)
    with graceful_interrupt(), conducted(study, out, execution, observer.show) as record:
        stopped = interrupted()
        present(record, out, picked(ReportOptions, options), observer)
    if stopped:
        raise KeyboardInterrupt  # a table with rows missing must not pass for a whole one
    return record


def _name_of(method: object) -> str:
    return function_name(method) if callable(method) else str(method)


def _by_method(settings: Mapping[str, Any], names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """From `METHOD.KEY`. The name of a method may itself have dots."""
    options: dict[str, dict[str, Any]] = {name: {} for name in names}
    for text, value in settings.items():
        name, _, key = str(text).rpartition(".")
        if not (name and key):
            raise InputError(f"{spelled(set=...)} takes METHOD.KEY for each value, not {text!r}")
        if name not in options:
            raise InputError(
                f"{spelled(set=...)}: {name!r} is not among the methods that are compared, which "
                f"are {', '.join(options)}"
            )
        options[name][key] = value
    return options


def _listed(methods: Methods) -> Sequence[Any]:
    return [methods] if isinstance(methods, str) or callable(methods) else methods or []


def _observer(watch: Watch) -> Observer:
    return watch if isinstance(watch, Observer) else Observer(watch)
