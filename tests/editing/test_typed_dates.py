import pytest

from sibir.editing.draft import Draft
from sibir.model.project import Project
from tests.support.building import job

MONDAY = "2027-03-01"


@pytest.mark.parametrize(
    ("settings", "column", "typed", "stored"),
    [
        ({}, "release", "2027-03-08", 5),
        ({}, "pinned", "08.03.2027", 5),
        ({}, "deadline", "5 March 2027", 5),
        ({}, "deadline", "2027-03-07", 5),
        ({"period": "week"}, "pinned", "2027-03-10", 1.4),
        ({"period": "month"}, "deadline", "2027-04-30", 2),
        ({"period": "month"}, "deadline", "2027-04-29", 1),
        ({"period": "month"}, "release", "2027-04-02", 2),
        ({"period": "month", "steps": 2}, "release", "2027-04-02", 1.5),
        ({}, "release", "20270308", 20270308),
        ({}, "release", "03/04/2027", "03/04/2027"),
        ({}, "release", "2026-01-01", "2026-01-01"),
        ({}, "duration", "2027-03-08", "2027-03-08"),
        ({"start": "soon"}, "release", "2027-03-08", "2027-03-08"),
        ({"period": "moon"}, "release", "2027-03-08", "2027-03-08"),
    ],
)
def test_a_date_is_stored_as_its_time(settings, column, typed, stored):
    project = Project.from_tables(project={"start": MONDAY, **settings}, jobs=[job("A", 1)])
    Draft(project).set("jobs", 0, column, typed)
    Draft(project).add_row("jobs", {column: typed})
    assert project.jobs.cells(column) == [stored, stored]


def test_the_projects_deadline_may_be_a_date():
    project = Project.from_tables(project={"start": MONDAY})
    Draft(project).set_setting("deadline", "2027-03-12")
    assert project.settings["deadline"] == 10
