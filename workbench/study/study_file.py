"""Reading a study file. Paths in it start from its own folder."""

import os
import shlex
import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import Field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

from workbench.instances.errors import InputError, unknown_name, within
from workbench.instances.formats.options import ReadOptions
from workbench.instances.generators.registry import GENERATORS
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.spelling import as_keys, spelling
from workbench.methods.method import COMMAND, Method, resolve_exact, resolve_method
from workbench.methods.user.inputs import has_inputs, matches
from workbench.options import names_of
from workbench.options.solving import LinkOptions
from workbench.options.studies import ObjectiveOptions, StudyOptions
from workbench.study.plan import (
    Study,
    constraint_grid,
    default_methods,
    first_seeds,
    objective_named,
    variants,
)
from workbench.study.sources import load_all
from workbench.study.toml_table import TomlTable, grid, sample_of_grid

FORMAT = 1
KEYS = (
    *("format", "title", "out", "instances", "methods", "exact", "seeds", "resolutions"),
    *("objective", "parts", "imbalance", "coupling", "ordered"),
    *("tuning", "time_weight", "baseline"),
    *(each.name for each in fields(StudyOptions) + fields(LinkOptions)),
)
EXACT_KEYS = ("method", "name", "options", "sample", "solver", "depends")
METHOD_KEYS = ("method", "command", "name", "options", "sample", "partition_format", "depends")


def read_study(path: Path) -> tuple[Study, Path]:
    """The study, and the folder for its results."""
    with within(path), spelling(as_keys):
        values = _parsed(path)
        if values.get("format", FORMAT) != FORMAT:
            raise InputError(f"format {values['format']!r} is unknown; this version reads {FORMAT}")
        table, folder = TomlTable(values, KEYS), path.parent
        objectives = _objectives(table, folder)
        constraints = constraint_grid({k: values[k] for k in names_of(LinkOptions) if k in values})
        settings = {
            "constraints": constraints,
            "exact": _entries(
                "exact",
                table.many("exact", str, dict, default=["auto"]),
                partial(_exact, path, objectives[0]),
            ),
            "seeds": _seeds(table),
            **_values(table, StudyOptions),
            "time_weight": table.one("time_weight", float, default=0.0),
            "baseline": table.one("baseline", str),
            "title": table.one("title", str, default=path.stem),
        }
        out = folder / Path(table.one("out", str, default=path.stem)).expanduser()
        methods = table.many(
            "methods", str, dict, default=default_methods(objectives[0], constraints)
        )
        resolved = _entries("methods", methods, partial(_methods, path, objectives[0]))
        if not (instances := table.many("instances", str, dict)):
            raise InputError("a study needs `instances`: files, folders, names or generators")
        read = partial(_graphs, folder, objectives[0])
        graphs = _entries("instances", instances, read)
        settings["tuning"] = _entries("tuning", table.many("tuning", str, dict, default=[]), read)
        return Study(graphs, resolved, objectives, **settings), out


def _parsed(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_bytes().decode("utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from error
    except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from error


def _entries(key: str, entries: Sequence[Any], expand: Callable[[Any], Any]) -> list[Any]:
    expanded: list[Any] = []
    for number, entry in enumerate(entries, 1):
        with within(f"entry {number} of {key}"):
            expanded += expand(entry)
    return expanded


def _objectives(table: TomlTable, folder: Path) -> list[Objective]:
    options = ObjectiveOptions(**_values(table, ObjectiveOptions))
    if not (resolutions := table.many("resolutions", float, default=[1.0])):
        raise InputError("resolutions is an empty list")
    return [objective_named(replace(options, resolution=one), folder) for one in resolutions]


def _seeds(table: TomlTable) -> Sequence[int | None]:
    if not isinstance(count := table.one("seeds", int, list), list):
        return first_seeds(count)
    seeds = table.many("seeds", int)
    if not seeds or not all(0 <= seed < 2**63 for seed in seeds):
        raise InputError("seeds must be a count, or a list of whole numbers of at least 0")
    return list(dict.fromkeys(seeds))


def _methods(file: Path, objective: Objective, entry: str | dict[str, Any]) -> Iterator[Method]:
    table = TomlTable({"method": entry} if isinstance(entry, str) else entry, METHOD_KEYS)
    if ("method" in table) == ("command" in table):
        raise InputError("give either `method` or `command`")
    text = table.one("method", str)
    if "command" in table:
        words = table.one("command", str, list)
        text = COMMAND + (words if isinstance(words, str) else shlex.join(map(str, words)))
    layout = table.one("partition_format", str)
    resolve = partial(resolve_method, text, objective=objective, folder=file.parent, layout=layout)
    return _each_choice(resolve, table.one("options", dict, default={}), table, file)


def _exact(file: Path, objective: Objective, entry: str | dict[str, Any]) -> Iterator[Method]:
    table = TomlTable({"method": entry} if isinstance(entry, str) else entry, EXACT_KEYS)
    if "method" not in table:
        raise InputError("give the `method`")
    options = table.one("options", dict, default={})
    if "solver" in table:
        options = {**options, "solver": table.many("solver", str)}
    resolve = partial(
        resolve_exact, table.one("method", str), objective=objective, folder=file.parent
    )
    return _each_choice(resolve, options, table, file)


def _each_choice(
    resolve: Callable[[dict[str, Any]], Method],
    options: dict[str, Any],
    table: TomlTable,
    file: Path,
) -> Iterator[Method]:
    """A method for each combination of the options, or for a `sample` of them."""
    folder, sample = file.parent.resolve(), table.one("sample", int)
    choices = list(grid(options)) if sample is None else sample_of_grid(options, sample)
    depends = _depends(table, folder)
    for method in variants(resolve, choices, table.one("name", str)):
        if depends is not None and not has_inputs(method):
            raise InputError(f"`depends` is for your own methods, and {method.name} is built in")
        yield replace(method, depends=depends, study_file=folder / file.name)


def _depends(table: TomlTable, folder: Path) -> tuple[str, ...] | None:
    if (entries := table.many("depends", str)) is None:
        return None
    patterns = tuple(os.path.normpath(folder / os.path.expanduser(one)) for one in entries)  # noqa: PTH111
    for entry, pattern in zip(entries, patterns, strict=True):
        if not matches(pattern):
            raise InputError(f"depends: no such file: {entry}")
    return patterns


def _graphs(folder: Path, objective: Objective, entry: str | dict[str, Any]) -> list[Graph]:
    values = {"graph": entry} if isinstance(entry, str) else entry
    if "generator" in values:
        return _generated(values, objective)
    kinds = {option.name: _kind(option) for option in fields(ReadOptions)}
    table = TomlTable(values, ["graph", "generator", "name", *kinds])
    if "graph" not in table:
        raise InputError("give either `graph` or `generator`")
    options = {key: _reading(table, key, kind) for key, kind in kinds.items() if key in table}
    graphs = load_all(_source(folder, table.one("graph", str)), objective=objective, **options)
    if "name" in table and len(graphs) > 1:
        raise InputError(f"a name can be given to only one graph, not {len(graphs)}")
    return [replace(graph, title=table.one("name", str, default=graph.title)) for graph in graphs]


def _values(table: TomlTable, record: type) -> dict[str, Any]:
    """The record's options that the table gives."""

    def value(option: Field[Any]) -> object:
        if "listed" not in option.metadata:
            return table.one(option.name, _kind(option))
        numbers = table.many(option.name, _kind(option))
        return numbers[0] if len(numbers) == 1 else numbers

    return {option.name: value(option) for option in fields(record) if option.name in table}


def _kind(option: Field[Any]) -> Any:
    """Its type, without the None that TOML lacks."""
    return (get_args(option.type) or (option.type,))[0]


def _reading(table: TomlTable, key: str, kind: Any) -> object:
    """A column or a default weight is text to the readers, but natural to write as a number."""
    return str(table.one(key, str, int, float)) if kind is str else table.one(key, kind)


def _source(folder: Path, text: str) -> str:
    """A path from the study's folder, or else a name. Never a file of the working folder."""
    path = folder / os.path.expanduser(text)  # noqa: PTH111 (Path's raises for an unknown user)
    is_path = os.path.exists(path) or os.path.isfile(text) or "/" in text  # noqa: PTH110, PTH113
    return str(path) if is_path else text


def _generated(values: dict[str, Any], objective: Objective) -> list[Graph]:
    name = values["generator"]
    if not (isinstance(name, str) and name in GENERATORS):
        raise unknown_name("generator", str(name), GENERATORS)
    choices = grid({key: value for key, value in values.items() if key != "generator"})
    specs = [",".join(f"{key}={value}" for key, value in choice.items()) for choice in choices]
    return load_all([f"{name}:{spec}".removesuffix(":") for spec in specs], objective=objective)
