"""report.html, as text and in a real browser that has no network."""

import base64
import re
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from markupsafe import escape

from workbench.drawing.hierarchy import values_along
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.report.drawings import Drawings
from workbench.report.folder import write_folder
from workbench.report.page import illustration
from workbench.report.page.document import report_html
from workbench.study.statistics.overall import Statistics
from workbench.validation.misses.explanation import explain_miss

from records import (
    CONFLICT,
    FAILED,
    HALVES,
    LOPSIDED,
    PROVEN,
    SKIPPED,
    TREE,
    TRIANGLES,
    failure,
    grid_study,
    instance,
    record,
    run,
)

SCRIPT = "</script><img src=x onerror=alert(1)>"


def html(*instances):
    return report_html(Statistics(record(*instances)), [], [], Drawings())


def drawings(page):
    images = map(base64.b64decode, re.findall(r'svg\+xml;base64,([^"]+)', page))
    return [" ".join(ElementTree.fromstring(image).itertext()) for image in images]


def test_a_page_survives_having_nothing_to_draw():
    page = html(instance(SKIPPED, FAILED), instance(name="not begun"))
    assert not drawings(page) and "it broke" in page and "No method gave" in page
    assert "0 instances" in html()


def test_a_conflict_is_an_alert():
    page = html(CONFLICT)
    assert 'role="alert"' in page and "Proven optimum" not in page


def test_a_miss_is_explained_against_the_nearest_optimum():
    ring = Graph.from_edges("abcdef", range(6), [1, 2, 3, 4, 5, 0])
    optima = Partition(HALVES), Partition([0, 0, 1, 1, 2, 2])  # both have Q = 1/6
    found = [0, 0, 1, 1, 2, 3]
    proof = run("dp", HALVES, "optimal", graph=ring, optima=optima)
    proof = replace(proof, result=replace(proof.result, details={"optima_complete": False}))
    misses = (run("a", found, graph=ring, seed=seed) for seed in (4, 7))
    page = html(instance(proof, *misses, run("b", HALVES, graph=ring), graph=ring))
    assert page.count('class="miss"') == 1 and "<b>a</b>, seeds 4, 7" in page
    lines = explain_miss(ring, Partition(found), optima[1], 1.0).lines()
    assert lines and all(f"<li>{escape(line)}</li>" in page for line in lines)
    assert "1 vertex is placed differently" in page and "not all optimal partitions" in page


def test_a_cut_is_drawn_without_a_word_of_modularity():
    aim = find_objective("normalized-cut", parts=2)
    runs = (
        run("enumerate", HALVES, "optimal", aim=aim),
        run("a", LOPSIDED, aim=aim, dendrogram=TREE),
    )
    page = html(instance(*runs, aim=aim))
    (text,) = drawings(page)
    assert "normalized cut = 0.285714, 2 parts" in text and "Q" not in text and "<li>" not in page


def test_names_stay_text_in_the_drawings():
    name, shown = "<b>$\\x$\x1b日\udcff", r"<b>$\x$\x1b日\udcff"
    graph = replace(TRIANGLES, names=[*"ab", name, *"def"], reading=name)
    runs = PROVEN.runs[0], run(name, LOPSIDED, dendrogram=TREE), failure("f", None, name, name)
    page = html(instance(*runs, name=name, graph=graph))
    assert "<b>$" not in page and "\x1b" not in page and "\udcff" not in page
    assert [shown in text for text in drawings(page)] == [True, True]


def test_a_large_graph_is_summarised_not_drawn():
    n = 3000
    path = Graph.from_edges(n, range(n - 1), range(1, n))
    chain = Dendrogram(np.arange(n), np.array([[0, 1]] + [[n + v - 2, v] for v in range(2, n)]))
    found = run("cnm", chain.cut(1234).labels, graph=path, dendrogram=chain)
    result = found.result
    levels, values = values_along(result.problem, result.partition, chain)
    assert len(levels) < 130 and values[list(levels).index(1234)] == found.result.q
    page = html(instance(found, graph=path))
    assert "too large to draw" in page and len(page) < 600_000
    overview = drawings(page)[0]
    assert "200 largest of 1,234 communities" in overview and "sums 12 × 12 entries" in overview


@pytest.fixture
def page(tmp_path, monkeypatch):
    """The page of 500 instances, alone and offline. It may fetch, log and raise nothing."""
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("needs chromium on the PATH")
    driver = pytest.importorskip("playwright.sync_api", reason="needs playwright")
    monkeypatch.setattr(illustration, "MOST_ILLUSTRATED", 2)
    write_folder(grid_study(500, ["a", SCRIPT, "c"], missing=7), tmp_path / "out")
    address = (tmp_path / "out/report.html").rename(tmp_path / "alone.html").as_uri()
    with driver.sync_playwright() as playwright:
        offline = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]  # it calls home
        browser = playwright.chromium.launch(executable_path=chromium, args=offline)
        page, trouble = browser.new_page(offline=True), []
        page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.goto(address)
        yield page
        browser.close()
    assert not trouble


def test_the_page_in_a_browser(page, tmp_path):
    """One visit, since a browser is slow to start."""
    it_is_whole(page)
    tables_sort_by_number_with_failures_last(page)
    a_filtered_row_leads_to_the_output_of_a_failure(page)
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400
    it_has_formulations_seeds_and_warnings(page, tmp_path)


def column(page, table, position):
    return page.locator(f"#{table} tbody td:nth-child({position}):visible").all_text_contents()


def it_is_whole(page):
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 5 + 2 and all(widths)
    assert "7 planned runs are missing" in page.get_by_role("alert").inner_text()
    assert column(page, "summary", 1) == ["a", SCRIPT, "c"]
    assert page.locator(".instance").count() == 500 and not page.locator(".instance[open]").count()


def it_has_formulations_seeds_and_warnings(page, folder):
    details = {"model_variables": 15, "root_bound": 0.5, "verdict": "wrong_objective"}
    model = replace(run(SCRIPT, HALVES, bound=0.5, details=details), machine="Z80")
    seeds = replace(run("a", HALVES, seed=0), machine=SCRIPT), run("a", LOPSIDED, seed=1)
    study = record(instance(PROVEN.runs[0], model, *seeds), replace(PROVEN, name="no model"))
    write_folder(study, folder / "out", figures=False)
    (folder / "out/report.html").replace(folder / "alone.html")
    page.reload()
    assert column(page, "models", 2) == ["dp", SCRIPT]
    assert column(page, "models", 5) == ["", "40.00%"]  # 0.5 against 5/14
    assert column(page, "seeds", 6) == ["1/2", "0/1"]
    assert f"{SCRIPT}: wrong_objective" in page.get_by_role("alert").inner_text()
    assert "2 machines" in page.get_by_role("note").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def tables_sort_by_number_with_failures_last(page):
    heading = page.locator("#gaps th").last
    heading.click()
    shown = list(dict.fromkeys(column(page, "gaps", 8)))
    assert shown == ["0%", "65.71%", "100.00%", "failed"]
    heading.locator("button").press("Enter")
    assert list(dict.fromkeys(column(page, "gaps", 8))) == ["100.00%", "65.71%", "0%", "failed"]
    assert heading.get_attribute("aria-sort") == "descending"
    page.locator("#gaps th").first.click()
    assert column(page, "gaps", 1) == [f"g{g}" for g in range(500)]


def a_filtered_row_leads_to_the_output_of_a_failure(page):
    page.locator("#filter").fill("G49")
    assert column(page, "gaps", 1) == ["g49", *(f"g{g}" for g in range(490, 500))]
    assert page.locator(".instance:visible").count() == 11
    page.locator("#gaps a", has_text="g499").click()
    output = page.locator("#instance-500 pre")
    assert output.is_visible() and output.inner_text() == "Traceback\n  <b>line 3</b>\\x1b[2J"
    assert 0 <= output.bounding_box()["y"] < page.viewport_size["height"]
