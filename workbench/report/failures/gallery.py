"""The page of a census: its table, and its smallest and worst failures drawn and explained."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined

from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.report.failures import wording
from workbench.report.failures.pair_figure import pair_figure
from workbench.report.formatting import counted, printable
from workbench.report.style import as_file
from workbench.validation.counterexamples.census import Census
from workbench.validation.counterexamples.findings import Counterexample
from workbench.validation.counterexamples.tally import PERSISTENCE


def gallery_html(census: Census) -> str:
    """One file, with its pictures in it."""

    def picture(case: Counterexample) -> str:
        svg = as_file(pair_figure(case, census.method, wording.OPTIMUM), "svg")
        return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

    loader = PackageLoader("workbench.report.failures", "")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["counted"] = counted
    header, rows = wording.size_table(census)
    always = census.smallest_always
    return environment.get_template("gallery.html").render(
        census=census,
        method=printable(census.method),
        persistent_tries=PERSISTENCE * census.tries,
        header=header,
        rows=rows,
        sections={
            "The smallest failures": census.smallest,
            "The smallest graph on which it always fails": []
            if always in (None, *census.smallest)
            else [always],
            "The worst failures": census.worst,
        },
        picture=picture,
        has_resolution=OBJECTIVES[census.objective].resolution,
        wording=wording,
    )
