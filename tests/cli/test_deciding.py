import json

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

import sibir
from tests.cli.test_reporting import run
from tests.support.building import job, project


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, bridge):
    monkeypatch.chdir(tmp_path)
    bridge["project"] |= {"start": "2027-01-01", "longer": 100}
    bridge["events"] = [{"id": "3", "name": "Open", "deadline": 9}]
    bridge["variants"] = [{"variant": "=More <b>$x$", "change": "limit", "resource": "concrete", "value": 14}]
    sibir.save(sibir.Project.from_tables(**bridge, sizing=[{"resource": "concrete", "length": 5}]), "a.sibir")


def answer(*arguments, status=0):
    done = run(*arguments, "--json")
    assert done.exit_code == status, done.stderr
    return json.loads(done.stdout)


def test_size():
    assert answer("size", "a.sibir", "--resource", "concrete", "--length", "5")["limit"] == 15
    assert answer("size", "a.sibir", "--resource", "concrete", "--length", "2027-05-31", "--percent")["limit"] == 150
    assert answer("size", "a.sibir", "--resource", "concrete", "--length", "4", status=1)["status"] == "infeasible"
    saved = answer("size", "a.sibir", "--curve")
    assert saved["limit"] == 15 and len(saved["curve"]) > 5 and saved["ranking"][0]["resource"] == "concrete"
    assert "with a limit of 15 on “concrete”. No less will do." in run("size", "a.sibir").stdout


def test_compare_and_adopt():
    base, more = answer("compare", "a.sibir")["variants"]
    assert (base["length"], more["length"], more["milestones"]) == (7, 6, {"3": 6})
    assert run("adopt", "a.sibir", more["variant"]).exit_code == 0
    assert answer("schedule", "a.sibir")["length"] == 6


def test_risk_repeats_with_its_seed():
    first = answer("risk", "a.sibir", "--runs", "500", "--seed", "3")
    assert first == answer("risk", "a.sibir", "--runs", "500", "--seed", "3", "--workers", "1")
    assert 7 <= first["p50"] <= first["p80"] <= 12 and 0.3 < first["deadlines"][0]["chance"] < 1


@pytest.mark.parametrize(
    "arguments",
    [
        ("size", "a.sibir", "--resource", "sand", "--length", "5"),
        ("size", "a.sibir", "--resource", "concrete", "--length", "soon"),
        ("size", "a.sibir", "--resource", "concrete", "--length", "1e12"),
        ("size", "a.sibir", "--length", "5"),
        ("compare", "a.sibir", "Less"),
        ("compare", "a.sibir", "--out", "a.doc"),
        ("risk", "a.sibir", "--runs", "99999999999"),
        ("risk", "a.sibir", "--variant", "Less"),
        ("merge", "a.sibir", "--out", "b.sibir"),
        ("merge", "a.sibir", "absent.sibir", "--out", "b.sibir"),
        ("add-object", "a.sibir", "castle", "X"),
        ("add-object", "a.sibir", "town", "X", "--after", "nobody"),
        ("redraw", "sample:tutorial", "--on", "nodes"),
    ],
)
def test_bad_input(arguments):
    before, done = sibir.load("a.sibir"), run(*arguments)
    assert done.exit_code == 2 and "error: " in done.stderr and sibir.load("a.sibir") == before


@pytest.mark.parametrize(("command", "words"), [("compare", "=More <b>$x$"), ("size", "Least supply"), ("risk", "P80")])
def test_every_study_in_every_format(command, words, tmp_path):
    for kind in ("pdf", "xlsx", "csv", "png", "svg"):
        assert run(command, "a.sibir", "--out", f"out.{kind}").exit_code == 0
    assert words in " ".join(" ".join(page.extract_text() for page in PdfReader("out.pdf").pages).split())
    cells = [cell for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet.iter_rows() for cell in row]
    assert any(words in str(cell.value) for cell in cells) and not any(cell.data_type == "f" for cell in cells)
    assert sibir.load("out.xlsx") == sibir.load("a.sibir") and (tmp_path / "out.png").stat().st_size > 10_000
    assert not pd.read_csv("out.csv").iloc[:, 0].str.startswith("=").any()


def test_a_report_may_be_of_a_study_or_end_with_some():
    assert run("report", "a.sibir", "--table", "variants", "--out", "a.csv").exit_code == 0
    assert pd.read_csv("a.csv")["Length"].tolist() == [7, 6]
    assert run("report", "a.sibir", "--with", "risk", "--with", "sizing", "--out", "a.pdf").exit_code == 0
    text = " ".join(" ".join(page.extract_text() for page in PdfReader("a.pdf").pages).split())
    assert text.index("Gantt chart") < text.index("four in five") < text.index("Least supply")


def test_building_a_programme():
    sibir.save(project([job("A", 1), job("B", 2, "A")], project={"period": "month"}), "b.sibir")
    assert "oil-field: Oil field" in run("modules").stdout
    assert run("redraw", "b.sibir", "--on", "arrows").exit_code == 0
    assert sibir.load("b.sibir").jobs.cells("to") == ["2", "3"]
    assert run("add-object", "b.sibir", "town", "north", "--after", "3", "--size", "2").exit_code == 0
    assert "Objects: north" in run("modules", "b.sibir").stdout
    assert run("merge", "a.sibir", "b.sibir", "--out", "both.xlsx", "--name", "Both").exit_code == 0
    starts = answer("schedule", "both.xlsx", "--method", "front")["starts"]
    assert (starts["deck"], starts["2.north/plan"]) == (5, 3)
