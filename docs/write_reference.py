"""Write the reference in python.md from the docstrings. `make reference` runs this."""

import dataclasses
import inspect
import re
import textwrap
import typing
from collections.abc import Iterator
from enum import Enum
from functools import cached_property, reduce
from pathlib import Path
from typing import Any

import workbench as wb
from workbench.instances.formats.options import ReadOptions

PAGE = Path(__file__).with_name("python.md")
MARK = "<!-- `make reference` writes the rest of this page from the docstrings. -->\n"
CHAPTERS = {
    "Graphs and partitions": "load Graph Partition Result score modularity similarity InputError",
    "Judging a heuristic": "run Dendrogram record compare run_study merge census hunt explain "
    "landscape testing.check_heuristic testing.CheckFailed",
    "Comparing formulations": "pyomo_model solve_model check_inequality testing.check_formulation",
    "Proving an optimum": "solve verify sweep",
    "Your own objective": "pair_objective community_objective partition_objective",
    "Side topics": "cut cluster_graphs align "
    + " ".join(f"analysis.{name}" for name in wb.analysis.__all__),
}
# What other layers use, but users cannot count on.
INTERNAL = {
    "Graph": "from_edges loops weighted rows standard_matrix edge_list skeleton components "
    "linked_vertices subgraph",
    "Partition": "groups lifted",
    "Result": "of problem steps",
    "Dendrogram": "leaves merges divisive lifted",
    "Counterexample": "objective limits",
}
READING = {field.name: field for field in dataclasses.fields(ReadOptions)}


def page() -> str:
    """The page's own opening, and then the reference."""
    blocks = ["## Common arguments", table("Argument", parsed(wb)[1]["Args"])]
    seen = {getattr(wb, name) for name in wb.__all__}
    for title, names in CHAPTERS.items():
        blocks.append(f"## {title}")
        for name in names.split():
            thing = reduce(getattr, name.split("."), wb)
            describe = describe_class if isinstance(thing, type) else describe_function
            blocks += [f"### {name}", *describe(thing, seen)]
    opening = PAGE.read_text("utf-8").partition(MARK)[0]
    return f"{opening}{MARK}\n" + "\n\n".join(filter(None, blocks)) + "\n"


def describe_function(function: Any, seen: set[Any]) -> Iterator[str]:
    prose, sections = parsed(function)
    signature = inspect.signature(function)
    own, options = sections.get("Args", {}), sections.get("Options", {})
    if missing := {*signature.parameters} - {*own, *options, *parsed(wb)[1]["Args"]}:
        raise ValueError(f"the docstring of {function.__name__} does not explain {missing}")
    returned = re.sub(r"[\w.]+\.|'", "", inspect.formatannotation(signature.return_annotation))
    arrow = "" if returned in ("None", "Any") else f" → `{returned.partition('[')[0]}`"
    yield f"`{call(function, without=options)}`{arrow}"
    yield from map(wrapped, prose)
    rows = dict(own)
    for name, text in options.items():
        if name not in READING:
            rows[spelt(signature.parameters[name])] = text
    if function is wb.load:
        rows |= {f"{key}={field.default}": field.metadata["help"] for key, field in READING.items()}
    yield table("Argument", rows)
    if READING.keys() <= options.keys():
        yield "It also takes the reading options of [`load`](#load)."
    for error, when in sections.get("Raises", {}).items():
        yield wrapped(f"It raises `{error}` {when[0].lower()}{when[1:]}")
    yield from describe_records(signature.return_annotation, seen)


def describe_class(cls: Any, seen: set[Any]) -> Iterator[str]:
    prose, sections = parsed(cls)
    rows, hints = sections.get("Attributes", {}), list(inspect.get_annotations(cls).items())
    for name, member in vars(cls).items():
        if isinstance(member, property | cached_property):
            rows[name] = " ".join(parsed(member)[0])
            getter = member.fget if isinstance(member, property) else member.func
            hints.append((name, inspect.get_annotations(getter)["return"]))
        elif inspect.isfunction(member) and not name.startswith("_"):
            rows[call(member)] = " ".join(parsed(member)[0])
    hidden = INTERNAL.get(cls.__name__, "").split()
    rows = {name: text for name, text in rows.items() if name.partition("(")[0] not in hidden}
    plain = ", ".join(f"`{name}`" for name, _ in hints if name not in [*rows, *hidden])
    yield from map(wrapped, prose)
    yield table("Attribute", rows)
    yield plain and wrapped(f"{'Other attributes' if rows else 'Attributes'}: {plain}.")
    for name, hint in hints:
        if name not in hidden:
            yield from describe_records(hint, seen, f", in `{cls.__name__}.{name}`")


def describe_records(hint: Any, seen: set[Any], place: str = "") -> Iterator[str]:
    """Each class of ours in a type, where it first comes up."""
    cls = typing.get_origin(hint) or hint
    ours = isinstance(cls, type) and cls.__module__.startswith("workbench.")
    if ours and cls not in seen and not issubclass(cls, Enum):
        seen.add(cls)
        yield f"#### {cls.__name__}{place}"
        yield from describe_class(cls, seen)
    for inner in typing.get_args(hint):
        yield from describe_records(inner, seen, place)


def parsed(thing: Any) -> tuple[list[str], dict[str, dict[str, str]]]:
    """A docstring's paragraphs, and its sections such as `Args`. Its doctests are left out."""
    prose, sections = [], {}
    for paragraph in inspect.cleandoc(thing.__doc__).split("\n\n"):
        if heading := re.match(r"(\w+):\n", paragraph):
            entries = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", paragraph, re.MULTILINE)
            sections[heading[1]] = {name: " ".join(text.split()) for name, text in entries}
        elif not paragraph.startswith(">>>"):
            prose.append(" ".join(paragraph.split()))
    return prose, sections


def call(function: Any, without: typing.Collection[str] = ()) -> str:
    """The signature without types. The keywords in `without` are shown as `...`."""
    words: list[str] = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if name != "self" and name not in without:
            words.append(spelt(parameter))
    return f"{function.__name__}({', '.join([*words, '...'] if without else words)})"


def spelt(parameter: inspect.Parameter) -> str:
    if inspect.isfunction(parameter.default):
        return f"{parameter.name}=..."
    return str(parameter.replace(annotation=parameter.empty)).replace("'", '"')


def table(heading: str, rows: dict[str, str]) -> str:
    lines = [f"| `{name}` | {text} |" for name, text in rows.items()]
    return "\n".join([f"| {heading} | Meaning |", "|---|---|", *lines]) if rows else ""


def wrapped(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
