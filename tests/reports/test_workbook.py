import csv
from datetime import datetime
from zipfile import ZipFile

import openpyxl
import pytest

import sibir
from sibir.reports.excel import book, sheets
from tests.support.building import job, scheduled, uses
from tests.support.worked import crossing_schedule

HOSTILE = ["=1+1", "+SUM(A1)", "@cmd", "<b>x</b>", "http://example.org", "{=A1}", "bell\x07 \ufffe"]


def rows_of(sheet):
    return list(sheet.iter_rows(min_row=sheets.HEADER_ROW + 1, values_only=True))


def hostile():
    jobs = [job(f"J{n}", 1, name=name, industry=name) for n, name in enumerate(HOSTILE)]
    profiles = [uses(each["id"], "=R", rate=1) for each in jobs]
    resources = [{"id": "=R", "kind": "capacity", "limit": 2}]
    return scheduled(jobs, project={"name": "=A1 & &P"}, resources=resources, profiles=profiles)


def test_the_workbook_has_real_figures_and_charts_and_opens_again_as_the_project(tmp_path):
    result, path = crossing_schedule(), tmp_path / "a.xlsx"
    sibir.report(result, path)
    workbook = openpyxl.load_workbook(path)
    assert workbook.sheetnames[:3] == ["Summary", "Gantt chart", "Job times"]
    assert {"Dynamics", "Dynamics by zone", "Estimates", "Resource reserves", "Time reserves"} < {*workbook.sheetnames}
    assert (0, 0, 15, 15, 15, 12.5, 12.5) in [row[-7:] for row in rows_of(workbook["Dynamics"])]
    assert datetime(2027, 7, 30) in rows_of(workbook["Job times"])[-1]
    for name in ("Gantt chart", "Job times", "Dynamics"):
        sheet = workbook[name]
        assert sheet.freeze_panes and sheet.print_title_rows and sheet.page_setup.orientation == "landscape"
    assert any(name.startswith("xl/charts/") for name in ZipFile(path).namelist())
    again, saved = sibir.load(path), result.scheduled_project()
    assert {name: list(table) for name, table in again.tables.items()} == {
        name: list(table) for name, table in saved.tables.items()
    }
    assert not again.notes and sibir.verify(again) == []


def test_users_text_stays_text_in_the_workbook(tmp_path):
    sibir.report(hostile(), tmp_path / "a.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert set(HOSTILE[:-1]) < {cell for row in rows_of(workbook["Job times"]) for cell in row}
    assert sibir.load(tmp_path / "a.xlsx").jobs.cells("name")[:-1] == HOSTILE[:-1]


@pytest.mark.parametrize("table", ["schedule", "dynamics", "time-reserves"])
def test_users_text_stays_text_in_csv(tmp_path, table):
    sibir.report(hostile(), tmp_path / "a.csv", table, "industry")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert "'=1+1" in cells and not any(cell.startswith(("=", "+", "@")) for cell in cells)


def test_the_dynamics_csv_is_not_rounded(tmp_path):
    result = scheduled([job("A", 3)], resources=[{"id": "R"}], profiles=[uses("A", volume=1)])
    sibir.report(result, tmp_path / "a.csv", "dynamics")
    lines = (tmp_path / "a.csv").read_text().splitlines()
    assert lines[0] == "group,resource,period,consumed,produced" and lines[1].startswith("total,R,1,0.333333333333333")


def test_a_table_past_excels_limits_is_split_and_a_vast_one_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", sheets.HEADER_ROW + 3)
    monkeypatch.setattr(sheets, "MOST_COLUMNS", 6)
    path = tmp_path / "a.xlsx"
    sibir.report(crossing_schedule(), path, "dynamics", "zone", resources=["concrete"])
    parts = [sheet for sheet in openpyxl.load_workbook(path) if sheet.title.startswith("Dynamics")]
    assert len(parts) >= 4 and all(sheet.max_row <= sheets.MOST_ROWS and sheet.max_column <= 6 for sheet in parts)
    figures = [cell for sheet in parts for row in rows_of(sheet)[1:] for cell in row]
    assert figures.count(15) == 6 and figures.count(12.5) == 4

    before = path.read_bytes()
    monkeypatch.setattr(book, "MOST_CELLS", 50)
    with pytest.raises(sibir.SibirError, match="at most 50"):
        sibir.report(crossing_schedule(), path)
    assert path.read_bytes() == before
