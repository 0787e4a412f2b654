"""Durations, links, dates and resources as people write them."""

import datetime

import pytest

import sibir
from tests.support.building import job, project
from tests.support.spreadsheets import errors_of, write_csv, write_xlsx

DURATIONS = {
    "3 days?": 3, "1d 2h": 1.25, "2 wks": 10, "41 дней": 41, "94,75 days?": 94.75, "0 days": 0, "1 день?": 1,
    "2,5д": 2.5, "3 нед": 15, "4 ч": 0.5, "1w 2d 4h": 7.5, "1 mon": 20, "30 mins": 0.0625, "14 edays": 10,
    "7 кал. дн.": 5, "5 раб. дней": 5, "PT16H0M0S": 2, "1 200 дн.": 1200, "2 Weeks, 1 day": 11, "milestone": 0,
}  # fmt: skip
LINKS = {
    "3FS+2 days": "3 FS+2", "3ОН+2д": "3 FS+2", "4;5": "4; 5", "C,D": "C; D", "-": None, "4, 5": "4; 5", "нет": None,
    "3ss-1 wk;4FF": "3 SS-5; 4 FF", "3НН+1,5 дней": "3 SS+1.5", "3FS+50%": "3 FS+4", "4ОО;5НО": "4 FF; 5 SF",
    "3-FS=P2D": "3 FS+2", "FS3;SS4+4h": "3; 4 SS+0.5", "C and D": "C; D", "c D": "C; D", "3FS+1,5d,4": "3 FS+1.5; 4",
    "3 + 2d": "3 FS+2", "CLASS": "CLASS", "CLASSSS+1": "CLASS SS+1", "4,5": "4; 5", "3FS+1d 4h": "3 FS+1.5",
    "С": "C",
}  # fmt: skip
DATES = [
    "2027-03-22", "22.03.2027", "22.03.27", "22/03/2027", "3/22/27", "Mon 22.03.27", "Пн 22.03.27", "22-Mar-27",
    "22-мар-27", "22 марта 2027 г.", "March 22, 2027", "Monday, March 22nd, 2027", "22 Март 2027 0:00", "2027/3/22",
    "22-Mar-27 A",
]  # fmt: skip


def test_durations(tmp_path):
    drawn = "ID|Duration\n" + "\n".join(f"J{place}|{typed}" for place, typed in enumerate(DURATIONS))
    plan = sibir.load(write_csv(tmp_path, drawn))
    assert dict(zip(DURATIONS, plan.jobs.cells("duration"), strict=True)) == DURATIONS
    assert {note.code for note in plan.notes} == {"sheet-months", "sheet-elapsed"}


def test_units_follow_the_projects_period_and_calendar(tmp_path):
    def durations(settings, heading="Duration"):
        plan = sibir.load(write_xlsx(tmp_path, f"ID|{heading}\nA|3\nB|2 wks\nC|1d 5h", Project=settings))
        return plan.jobs.cells("duration"), plan.settings.get("period")

    assert durations("Week|Mon-Sat\nHours per day|10") == ([3, 12, 1.5], None)
    assert durations("Период|неделя") == ([3, 2, 0.325], "week")
    assert durations("Name|Bridge", "Duration (weeks)") == ([3, 2, 0.325], "week")
    assert durations("Period|day", "Duration (weeks)") == ([15, 10, 1.625], "day")


@pytest.mark.parametrize("typed", ["3 apples", "about a week", "2-3 days", "1d 2", "days"])
def test_a_duration_with_no_reading_is_reported(tmp_path, typed):
    [error] = errors_of(write_csv(tmp_path, f"Title\nID|Duration\nA|1\nB|{typed}"))
    assert (error.row, error.column, error.values["typed"]) == (4, "duration", typed)


def test_links(tmp_path):
    known = [f"{name}|8|" for name in ("3", "4", "5", "C", "D", "CLASS")]
    rows = [f"J{place}|1|{typed}" for place, typed in enumerate(LINKS)]
    plan = sibir.load(write_csv(tmp_path, "\n".join(["ID|Duration|Predecessors", *known, *rows])))
    assert dict(zip(LINKS, plan.jobs.cells("predecessors")[len(known) :], strict=True)) == LINKS


@pytest.mark.parametrize("typed", ["9", "1FS+2 apples", "1-3", "1,9", "1XX"])
def test_a_link_with_no_reading_is_reported(tmp_path, typed):
    [error] = errors_of(write_csv(tmp_path, f"ID|Duration|Predecessors\n1|1|\n3|1|\n4|1|{typed}"))
    assert (error.row, error.column) == (4, "predecessors")


def test_a_list_that_the_spreadsheet_took_for_a_number(tmp_path):
    def links(ids, cell):
        path = write_xlsx(tmp_path, [["ID", "Days", "Predecessors"], *([n, 1] for n in ids), [99, 1, cell]])
        return [error.code for error in errors_of(path)] or sibir.load(path).jobs.cells("predecessors")[-1]

    assert links([1, 2], 1.2) == "1; 2" and links([3, 10], 3.1) == "3; 10" and links([1.2, 7], 1.2) == "1.2"
    assert links([1, 3, 10], 3.1) == links([1.2, 1, 2], 1.2) == ["sheet-list-or-number"]


@pytest.mark.parametrize(
    ("ids", "typed", "number", "several"),
    [("1,2 2 1", "1,2", "1,2", "1; 2"), ("1.2 2 1", "1,2", "1.2", "1; 2"), ("1 5", "1FS+2,5", "1 FS+2.5", "1 FS+2; 5")],
)
def test_a_comma_that_fits_both_ways_names_its_cell(tmp_path, ids, typed, number, several):
    rows = [f"{name}|1|" for name in ids.split()]
    path = write_csv(tmp_path, "\n".join(["id|duration|predecessors", *rows, f"Z|1|{typed}"]), "\t")
    [error] = errors_of(path)
    assert f"“{typed}” in cell C{len(rows) + 2} could be" in str(error)
    assert [sibir.load(path, decimal=mark).jobs.cells("predecessors")[-1] for mark in ",."] == [number, several]


@pytest.mark.parametrize("typed", DATES)
def test_dates(tmp_path, typed):
    plan = sibir.load(write_csv(tmp_path, f"Name|Start|Duration|Deadline\nDig|{typed}|1|{typed}"))
    assert plan.settings == {"start": "2027-03-22"} and plan.jobs.cells("deadline") == ["2027-03-22"]


def test_day_or_month_first_is_never_guessed(tmp_path):
    def start(*dates, **choices):
        path = write_csv(tmp_path, "Name|Duration|Start\n" + "\n".join(f"Job|1|{date}" for date in dates))
        return [str(error) for error in errors_of(path, **choices)] or sibir.load(path, **choices).settings["start"]

    assert "“03/04/2027” in cell C2 could be 2027-03-04 or 2027-04-03" in start("03/04/2027")[0]
    assert start("03/04/2027", dates="dmy") == start("03/04/2027", "25/04/2027") == "2027-04-03"
    assert start("03/04/2027", dates="mdy") == start("Thu 3/4/27") == start("3/4/27", "4/25/27") == "2027-03-04"
    assert len(start("03/04/2027", "25/04/2027", "04/25/2027")) == 1
    path = write_xlsx(tmp_path, "ID|Duration|Deadline\nA|1|3/4/27", Project="Start|2027-01-04")
    assert [(error.code, error.row, error.column) for error in errors_of(path)] == [("ambiguous-date", 2, "deadline")]


@pytest.mark.parametrize("heading", ["Start", "Finish", "deadline", "release", "Actual start"])
def test_a_bad_date_does_not_become_today(tmp_path, heading):
    path = write_xlsx(tmp_path, f"ID|Duration|{heading}\nA|1|01.02.2027\nB|1|31.02.2027", Project="Start|2027-01-04")
    [error] = errors_of(path)
    assert error.row == 3 and "“31.02.2027”" in str(error) and "not a date" in str(error)


def test_a_list_of_dates_keeps_its_bars_in_place(tmp_path):
    day = datetime.date
    rows = [["Task", "Start", "End"], ["Dig", day(2027, 3, 1), day(2027, 3, 8)], ["Pour", day(2027, 3, 10), 46456]]
    result = sibir.schedule(sibir.load(write_xlsx(tmp_path, rows)), "early")
    assert (result.starts, result.length) == ({"1": 0, "2": 7}, 8)


def test_formulas_with_no_value_name_their_cells(tmp_path):
    import xlsxwriter

    [error] = errors_of(write_xlsx(tmp_path, "ID|Duration|Predecessors\nA|1|\nB|1|=A2\nTotal|=SUM(B2:B3)|"))
    assert "Cell C3 holds the formula “=A2”" in str(error)
    with xlsxwriter.Workbook(tmp_path / "zeros.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["ID", "Duration"])
        sheet.write_row(1, 0, ["A", "=2+3"])
    assert [(error.code, error.row) for error in errors_of(tmp_path / "zeros.xlsx")] == [("formula-without-value", 2)]


RESOURCES = [{"id": "Crane", "kind": "capacity", "limit": 2}, {"id": "Cement", "kind": "storable", "limit": 10}]
PROFILES = [
    {"job": "A", "resource": "Crane", "rate": 2},
    {"job": "A", "resource": "Cement", "volume": 40},
    {"job": "B", "resource": "Crane", "rate": 0.5},
]
LISTED = "Resource|Type|Max Units\nCrane|Work|200%\nCement|Material|10"


@pytest.mark.parametrize(
    "drawn",
    [
        "ID|Duration|Resource Names\nA|4|Crane[2],Cement[40 t]\nB|2|Crane[50%]",
        "ID|Duration|Ресурсы\nA|4|crane x2; Cement (40)\nB|2|Crane[0,5]",
        "ID|Duration|Crane|Cement, t\nA|4|2|40\nB|2|0,5|-\nTotal|6|2.5|40",
    ],
)
def test_resources_beside_the_jobs(tmp_path, drawn):
    plan = sibir.load(write_xlsx(tmp_path, drawn, Resources=LISTED))
    assert plan == project([job("A", 4), job("B", 2)], resources=RESOURCES, profiles=PROFILES)


@pytest.mark.parametrize(
    ("drawn", "limit"),
    [
        ("ID|Duration|Hoist\nA|4|2\nB|2|0\nAvailable||3", 3),
        ("ID|Duration|Resources\nA|4|Hoist[2.00 #3]\nB|2|", 3),
        ("ID|Duration|Resource: Hoist\nA|4|2\nB|2|", None),
        ("ID|Duration|Resources\n||Hoist\nA|4|2\nB|2|", None),
    ],
)
def test_resources_in_a_single_file(tmp_path, drawn, limit):
    plan = sibir.load(write_csv(tmp_path, drawn))
    assert list(plan["profiles"]) == [{"job": "A", "resource": "Hoist", "rate": 2}]
    assert plan["resources"].cells("limit") == [limit] and plan.jobs.cells("id") == ["A", "B"]
    assert ("sheet-no-limits" in [note.code for note in plan.notes]) == (limit is None)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Limits": "Supply\nResource|1|2|3\nCement|5|0|20\nTotal|5|0|20"},
        {"Лимиты": "Ресурс|День 1|День 2|День 3\nCement|5|0|20"},
        {"Limits": "Period|Cement\n1|5\n2|0\n3|20"},
        {"Resources": "id|kind|P1|P2|P3\nCement|storable|5|0|20"},
    ],
)
def test_limits_with_a_column_a_period(tmp_path, sheets):
    plan = sibir.load(write_xlsx(tmp_path, "ID|Duration\nA|1", **{"Resources": "id|kind\nCement|storable", **sheets}))
    limits = [{"resource": "Cement", "from": period, "amount": n} for period, n in enumerate((5, 0, 20), 1)]
    assert plan == project([job("A", 1)], resources=[{"id": "Cement", "kind": "storable"}], limits=limits)


@pytest.mark.parametrize(("period", "headings"), [("month", "Jan 2027|фев.27|2027-03"), ("year", "2027|2028|2029")])
def test_limits_under_months_or_years(tmp_path, period, headings):
    sheets = {"Project": f"period|{period}", "Resources": "id|kind\nCement|storable"}
    path = write_xlsx(tmp_path, "ID|Duration|Cement\nA|1|25", Limits=f"Resource|{headings}\nCement|5|0|20", **sheets)
    assert sibir.schedule(sibir.load(path), "front").starts == {"A": 2}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Holidays": "Date\n02.03.2027"},
        {"Calendars": "Standard\nDate|Working?\n01.03.2027|TRUE\n02.03.2027|FALSE\n06.03.2027|FALSE"},
    ],
)
def test_a_sheet_of_days_off(tmp_path, sheets):
    plan = sibir.load(write_xlsx(tmp_path, "Name|Duration|Start\nDig|2|01.03.2027", **sheets))
    assert list(plan["calendar"]) == [{"from": "2027-03-02"}]
