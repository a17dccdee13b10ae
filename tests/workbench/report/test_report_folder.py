import csv
import re
from dataclasses import replace

import pytest

from workbench.instances.errors import InputError
from workbench.instances.objectives.catalog import find_objective
from workbench.report import contents, folder
from workbench.report.folder import MARKER, check_folder, write_folder

from records import (
    FAILED,
    HALVES,
    LOPSIDED,
    OPEN,
    PROVEN,
    TRIANGLES,
    WHOLE,
    failure,
    grid_study,
    instance,
    record,
    run,
)


def snapshot(path):
    return {p.relative_to(path).as_posix(): p.read_bytes() for p in path.rglob("*") if p.is_file()}


def rows_of(file):
    with file.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_the_same_record_gives_the_same_bytes_and_every_file_is_accounted_for(tmp_path):
    for name in "ab":
        write_folder(grid_study(2, "xy"), tmp_path / name)
    files = snapshot(tmp_path / "a")
    assert files == snapshot(tmp_path / "b")
    assert {name for name, _ in folder._our_files(tmp_path / "a")} == files.keys() - {MARKER}
    pictures = re.findall(r'src="(.*?)"', files["report.md"].decode())
    assert len(pictures) == 3 and all(files[name].startswith(b"\x89PNG") for name in pictures)
    for name in pictures:
        pdf = files[name.replace(".png", ".pdf")]
        assert b"/MediaBox [ 0 0 244.8 " in pdf and b"/Type3" not in pdf
        assert b"/Subtype /Image" not in pdf


@pytest.fixture
def out(tmp_path, monkeypatch):
    """A folder that we wrote, with the documents, which are slow to draw, left nearly empty."""
    names = "report.html", "tables/summary.tex", "figures/gap-by-size.pdf"
    monkeypatch.setattr(contents, "_documents", lambda s, *_: dict.fromkeys(names, str(s.methods)))
    write_folder(record(PROVEN), tmp_path / "out")
    return tmp_path / "out"


def test_a_rerun_leaves_nothing_stale_and_keeps_other_files(out):
    others = ["partitions/notes.txt", "study.sqlite", "report.pdf", "report.aux", "tables/my.tex"]
    for name in others:
        (out / name).write_text("mine")
    runs = run("a", HALVES, seed=1), run("A-1", WHOLE), FAILED
    write_folder(record(instance(*runs, name="G"), instance(runs[1], name="g")), out)
    partitions = {name for name in snapshot(out) if name.startswith("partitions/g")}
    assert partitions == {f"partitions/{p}.csv" for p in ("g/a-1", "g/a-1-2", "g-2/a-1")}
    assert not (out / "partitions/two").exists()
    assert all((out / name).read_text() == "mine" for name in others)


def test_an_unchanged_file_is_not_written_again(out):
    kept, changed = out / "partitions/two/dp.csv", out / "partitions/two/cnm.csv"
    before = kept.stat()
    write_folder(record(instance(PROVEN.runs[0], run("cnm", WHOLE))), out)
    assert (kept.stat().st_ino, kept.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert changed.read_text().endswith("f,0\n")


def test_the_csv_leads_to_certificates_and_to_what_failed_runs_printed(out):
    proof = replace(run("prover", HALVES, "optimal", certificate=b"\0proof"), verified=True)
    runs = run("dp", HALVES, "optimal", certificate=b"other"), proof, failure("m", 3, output="oh")
    write_folder(record(instance(*runs), instance(proof, aim=find_objective(resolution=0.5))), out)
    rows = rows_of(out / "results.csv")
    assert [row["certificate"] for row in rows] == [
        *("", "certificates/two.cert", "", "certificates/two_resolution_0_5.cert")
    ]
    assert (out / "certificates/two.cert").read_bytes() == b"\0proof"
    assert (out / rows[2]["output"]).read_text() == "oh" and not rows[1]["output"]
    write_folder(record(PROVEN), out)
    assert not (out / "logs").exists() and not (out / "certificates").exists()


@pytest.mark.parametrize("name", ["=<script>$\\x$[red]", "@../\x1b[2J\0日\udcff"])
def test_no_name_is_a_formula_or_a_path(name, out):
    graph = replace(TRIANGLES, names=[*"ab", name, *"def"], reading=name)
    runs = run(name, LOPSIDED), failure("b", reason=name, output=name)
    study = record(instance(*runs, name=name, graph=graph))
    write_folder(study, out)
    for file in out.rglob("*.csv"):
        assert not any(
            cell.startswith(("=", "@")) for row in rows_of(file) for cell in row.values()
        )
    assert re.fullmatch(r"partitions/\w+/\w+\.csv", rows_of(out / "results.csv")[0]["partition"])
    write_folder(study, out, verbatim=True)
    assert rows_of(out / "summary.csv")[0]["method"].startswith(name[:4])


@pytest.mark.parametrize(
    "name",
    [
        *(
            "results.csv",
            "report.html",
            "report.md",
            "references.bib",
            "tables/summary.tex",
            MARKER,
        ),
        *("partitions/two/cnm.csv", "partitions/x/y.csv", "figures/gap-by-size.pdf"),
    ],
)
def test_a_file_that_is_not_ours_is_refused_and_nothing_changes(out, name):
    for path in (out, out.parent / "new"):
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_text("precious")
        before = snapshot(path)
        with pytest.raises(InputError, match=name):
            check_folder(path)
        with pytest.raises(InputError, match=name):
            write_folder(record(OPEN), path)
        assert snapshot(path) == before


def test_a_file_is_no_folder(out):
    with pytest.raises(InputError, match="not a folder"):
        check_folder(out / "results.csv" / "deeper")
    (out / "logs").write_text("mine")
    with pytest.raises(InputError, match="logs: not a folder"):
        check_folder(out)


@pytest.mark.parametrize("writes", range(6))
def test_a_folder_is_still_ours_after_a_crash(out, monkeypatch, writes):
    write, left = folder._replace, iter(range(writes))
    with monkeypatch.context() as patch, pytest.raises(StopIteration):
        patch.setattr(folder, "_replace", lambda *file: (next(left), write(*file)))
        write_folder(record(OPEN), out)
    (out / "results.csv").write_bytes(b"")  # as a power cut can leave it
    write_folder(record(PROVEN), out)
    write_folder(record(PROVEN), out.parent / "fresh")
    assert snapshot(out) == snapshot(out.parent / "fresh")
