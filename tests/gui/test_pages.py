"""The editors of every table but jobs."""

import pytest
from PySide6.QtWidgets import QInputDialog

from sibir_gui import preferences
from sibir_gui.panels.shape_curve import ShapeEditor
from tests.support.building import arrow, resource, row, uses
from tests.support.planner import SHIFT


@pytest.fixture
def pages(planner):
    planner.open(
        {
            "jobs": [arrow("A", "1", "2", 2, cluster="port"), arrow("B", "2", "3", 2, zone="North")],
            "resources": resource("non-storable", 10),
            "limits": [row(1, 6, 5)],
            "profiles": [uses("A", volume=8, shape="hump"), uses("B", volume=8)],
            "shapes": [{"id": "hump", "weights": [1, 1]}],
            "clusters": [{"id": "port", "zone": "South"}],
            "contacts": [{"who": "site office", "phone": 12}],
        }
    )
    return planner.window.pages


def test_resources(planner, pages):
    planner.turn_to("Resources")
    planner.type("crane\tTower crane\thours\tcap\t2\n")
    assert list(planner.project["resources"]) == [
        {"id": "crane", "name": "Tower crane", "unit": "hours", "kind": "capacity", "limit": 2}
    ]
    assert planner.project["limits"].cells("resource") + planner.project["profiles"].cells("resource") == ["crane"] * 3
    planner.press("Up")
    with planner.answering("Delete") as said:
        planner.press("Ctrl+Del")
    assert "Rows of limits that are deleted too: 1" in said[0] and len(planner.project["profiles"]) == 0


def test_the_limit_grid_splits_and_joins_rows(planner, pages):
    planner.turn_to("Limits")
    grid = pages.limits.grid
    assert [grid.sheet.columns[period].text(0) for period in (0, 1, 6, 7)] == ["10", "5", "5", ""]
    assert grid.sheet.columns[7].inherited(0) == "10"
    planner.click_cell(grid, 0, "1")
    planner.type("0\t")
    planner.click_cell(grid, 0, "1")
    planner.click_cell(grid, 0, "3", SHIFT)
    planner.press("Ctrl+R")
    planner.settle()
    assert list(planner.project["limits"]) == [row(1, 3, 0), row(4, 6, 5)] and planner.scheduler.result.length == 7
    planner.paste("5\t5\t5")
    assert list(planner.project["limits"]) == [row(1, 6, 5)]
    planner.click_cell(grid, 0, "limit")
    planner.type("12\n")
    assert planner.project["resources"].cell(0, "limit") == 12


def test_a_limit_in_a_zone(planner, pages):
    planner.turn_to("Limits")

    def choose_south(dialog: QInputDialog):
        assert dialog.comboBoxItems() == ["North", "South"]
        dialog.setTextValue("South")
        dialog.accept()

    with planner.answering(choose_south):
        pages.limits.add_zone.trigger()
    planner.click_cell(pages.limits.grid, 1, "2")
    planner.type("1\n")
    planner.settle()
    assert list(planner.project["limits"])[1] == row(2, 2, 1, zone="South")
    assert planner.scheduler.result.starts["A"] == 2


def test_profiles_select_their_jobs_and_take_a_volume_or_a_rate(planner, pages):
    planner.turn_to("Profiles")
    planner.click_cell(pages.page.view, 1, "rate")
    assert planner.selected == ["B"]
    planner.type("3\tbe\n")
    assert list(planner.project["profiles"])[1] == uses("B", rate=3, shape="bell")


def test_a_shape_is_dragged_stepped_and_cut_anew(planner, pages):
    planner.turn_to("Shapes")
    editor = pages.shapes.editor
    curve = editor.curve
    planner.drag(curve, curve.point_of(0.5, 1), curve.point_of(0.5, 0.5))
    assert planner.project["shapes"].cell(0, "weights") == "0.5 1" and planner.document.history.count() == 1
    curve.setFocus()
    planner.press("Right", "Up")
    editor.pieces.setValue(4)
    assert planner.project["shapes"].cell(0, "weights") == "0.5 0.5 1.1 1.1"
    planner.press("Ctrl+Z", "Ctrl+Z")
    assert curve.weights == [0.5, 1]


def test_the_job_panel_draws_profiles_and_reshapes_one_alone(planner, pages):
    panel = planner.window.job_panel
    planner.click_cell(planner.page.jobs, 1, "name")
    planner.settle()
    assert [(each.volume, each.duration, each.peak) for each in panel.curves.curves.values()] == [(8, 2, 4)]
    assert panel.reason.text() == "“B” starts as soon as “A” allows."

    def lower_the_first(dialog):
        curve = dialog.findChild(ShapeEditor).curve
        planner.click(curve, curve.point_of(0.5, 0))
        planner.click(curve, curve.point_of(1.5, 0))
        dialog.accept()

    with planner.answering(lower_the_first):
        panel.reshape.trigger()
    assert list(planner.project["shapes"])[1] == {"id": "S1", "weights": "0 0 1 1 1"}
    assert planner.project["profiles"].cells("shape") == ["hump", "S1"] and planner.document.history.count() == 1
    panel.fields["release"].setFocus()
    planner.type("9\n")
    planner.settle()
    assert panel.reason.text() == "“B” waits for its release date."


def test_what_is_typed_in_the_panel_goes_to_the_job_it_was_typed_for(planner, pages):
    planner.window.job_panel.fields["deadline"].setFocus()
    planner.type("30")
    planner.click_cell(planner.page.jobs, 1, "name")
    assert planner.project.jobs.cells("deadline") == [30, None]


def test_events(planner, pages):
    planner.turn_to("Events")
    pages.events.list_all.trigger()
    planner.click_cell(pages.page.view, 1, "id")
    planner.type("ready\tSite ready\t4\n")
    planner.settle()
    assert (planner.project.jobs.cells("to"), planner.project.jobs.cells("from")) == (["ready", "3"], ["1", "ready"])
    assert planner.scheduler.result.starts["B"] == 4


def test_clusters(planner, pages):
    planner.turn_to("Clusters")
    planner.type("harbour\n")
    assert planner.project.jobs.cells("cluster") == ["harbour", None]


def test_settings(planner, pages):
    planner.turn_to("Project")
    planner.type("Quay\t")
    planner.press("Down", "Tab", "Tab")
    planner.type("1.3.2027\tsoon\n")
    planner.settle()
    assert planner.project.settings == {"name": "Quay", "period": "week", "start": "2027-03-01", "deadline": "soon"}
    assert "“soon” is not a number" in pages.project.notes["deadline"].text()
    planner.press("Ctrl+A", "Backspace", "Return")
    planner.settle()
    assert planner.status.startswith("Finish 2027-03-26, length 4 weeks")
    assert planner.column(planner.page.jobs, "first_day") == ["2027-03-01", "2027-03-15"]


def test_the_users_own_tables_and_columns(planner, pages):
    pages.setCurrentWidget(pages.of_table["contacts"])
    planner.click_cell(pages.page.view, 1, "who")
    planner.type("quarry\n")
    with planner.answering(lambda dialog: (dialog.setTextValue("hours"), dialog.accept())):
        planner.window.edits.add_column.trigger()
    planner.type("8\n")
    assert list(planner.project["contacts"]) == [{"who": "site office", "phone": 12}, {"who": "quarry"}, {"hours": "8"}]
    planner.open("sample:tutorial")
    assert "contacts" not in map(pages.title_at, range(pages.count()))


def test_a_small_window_keeps_its_search_fields_and_whole_notes(launch):
    preferences.keep("language", "ru")
    planner = launch()
    planner.window.resize(960, 520)
    page = planner.open("sample:tutorial")
    planner.press("Ctrl+F")
    assert page.searches[page.jobs].finder.hasFocus()
    planner.turn_to("Проект")
    for note in planner.window.pages.project.notes.values():
        assert note.height() >= note.heightForWidth(note.width())
