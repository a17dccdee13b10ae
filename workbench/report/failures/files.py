"""What a census and a hunt write in their folder."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from workbench.drawing.style import as_file
from workbench.instances.errors import file_errors
from workbench.instances.formats.writers import graph_text
from workbench.instances.formatting import printable
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.runtime.files import write_atomically
from workbench.report.failures import wording
from workbench.report.failures.pair_figure import pair_figure
from workbench.report.failures.wording import OPTIMUM, hunted_cases, leading_cases
from workbench.report.html import data_address, templates
from workbench.validation.counterexamples.census import PERSISTENCE, Census, Size
from workbench.validation.counterexamples.findings import Counterexample, Fault
from workbench.validation.counterexamples.formulations import FormulationCensus, Group
from workbench.validation.counterexamples.hunt import Hunt

Files = dict[str, str | bytes]

HUNT_FILES = ("worst.gml", "worst.png", "smallest.gml", "smallest.png", "no-answer.gml")
CENSUS_FILES = (
    "census.html",
    "census.csv",
    "smallest-always.gml",
    "smallest-always.png",
    *HUNT_FILES,
)


def census_files(census: Census | FormulationCensus) -> Files:
    """The gallery, the table, and the leading example of each kind."""
    if isinstance(census, FormulationCensus):
        failed = census.findings
        smallest = {"smallest.gml": graph_text(failed[0].graph, "gml")} if failed else {}
        return {**smallest, "census.csv": _table(Group._fields, *census.groups)}
    table = _table(Size._fields, *census.sizes)
    examples = _examples(leading_cases(census), census.faults, census.method, OPTIMUM)
    return {"census.html": _gallery(census), "census.csv": table, **examples}


def hunt_files(hunt: Hunt) -> Files:
    """The worst graph and the shrunken one."""
    return _examples(hunted_cases(hunt), hunt.faults, hunt.method, hunt.against or OPTIMUM)


def write_files(folder: Path, files: Files, possible: Sequence[str], force: bool) -> None:
    """With `force`, what an earlier run left under the `possible` names goes, lest it mislead."""
    for name, content in files.items():
        write_atomically(folder / name, content)
    if force:
        for name in set(possible) - files.keys():
            with file_errors(folder / name, "remove"):
                (folder / name).unlink(missing_ok=True)


def _table(*rows: Sequence[object]) -> str:
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def _examples(
    cases: Mapping[str, Counterexample], faults: Sequence[Fault], method: str, reference: str
) -> Files:
    """GML keeps the order of the vertices, on which a failure may depend."""
    files: Files = {"no-answer.gml": graph_text(faults[0].graph, "gml")} if faults else {}
    for stem, case in cases.items():
        columns = {"found": case.partition.labels.tolist(), "better": case.better.labels.tolist()}
        files[f"{stem}.gml"] = graph_text(replace(case.graph, attributes=columns), "gml")
        files[f"{stem}.png"] = as_file(pair_figure(case, method, reference), "png")
    return files


def _gallery(census: Census) -> str:
    """The page of a census: its table, and its smallest and worst failures drawn and explained."""

    def picture(case: Counterexample) -> str:
        return data_address("svg+xml", as_file(pair_figure(case, census.method, OPTIMUM), "svg"))

    header, rows = wording.size_table(census)
    always = census.smallest_always
    not_yet_shown = [] if always is None or always in census.smallest else [always]
    return (
        templates("workbench.report.failures")
        .get_template("gallery.html")
        .render(
            census=census,
            method=printable(census.method),
            persistent_tries=PERSISTENCE * census.tries,
            header=header,
            rows=rows,
            sections={
                "The smallest failures": census.smallest,
                "The smallest graph on which it always fails": not_yet_shown,
                "The worst failures": census.worst,
            },
            picture=picture,
            has_resolution=built_in.has_resolution
            if (built_in := OBJECTIVES.get(census.objective))
            else census.resolution != 1,
            wording=wording,
        )
    )
