import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from tests.support.building import job, resource, uses
from tests.support.planner import CTRL, SHIFT


@pytest.fixture
def jobs(planner):
    rows = [
        job("A", 2, name="Survey", zone="North"),
        job("B", 10, "A", name="dig 10", zone="South"),
        job("C", 3, "A; B SS+2", name="Dig 9", zone="North"),
        job("D", 1, "C", name="Pour"),
    ]
    return planner.open({"jobs": rows, "resources": resource("capacity", 5), "profiles": [uses("B", rate=2)]}).jobs


def test_typing_replaces_f2_amends_and_escape_gives_up(planner, jobs):
    planner.click_cell(jobs, 0, "name")
    planner.type("Изыскания\n")
    planner.press("F2", "End")
    planner.type("!\n")
    planner.type("never mind")
    planner.press("Esc")
    assert planner.column(jobs, "name") == ["Изыскания", "dig 10!", "Dig 9", "Pour"]
    assert planner.document.history.count() == 2 and jobs.hasFocus()


def test_the_schedule_follows_an_edit_and_its_undoing(planner, jobs):
    planner.click_cell(jobs, 0, "duration")
    planner.type("4,5\n")
    planner.settle()
    assert planner.column(jobs, "start") == ["0", "4.5", "6.5", "9.5"]
    for key, start in (("Ctrl+Z", "2"), ("Ctrl+Y", "4.5")):
        planner.press(key)
        planner.settle()
        assert planner.column(jobs, "start")[1] == start


def test_typing_goes_into_every_selected_row_as_one_step(planner, jobs):
    planner.click_cell(jobs, 0, "contractor")
    planner.click_cell(jobs, 2, "contractor", CTRL)
    planner.click_cell(jobs, 3, "contractor", CTRL)
    planner.type("Bridges Ltd\n")
    assert planner.project.jobs.cells("contractor") == ["Bridges Ltd", None, "Bridges Ltd", "Bridges Ltd"]
    planner.press("Ctrl+Z")
    assert "contractor" not in planner.project.jobs.columns and not planner.window.isWindowModified()


def test_fill_down_and_clear(planner, jobs):
    planner.click_cell(jobs, 1, "zone")
    planner.press("Shift+Down", "Shift+Down", "Ctrl+D")
    assert planner.column(jobs, "zone") == ["North", "South", "South", "South"]
    planner.press("Del")
    planner.click_cell(jobs, 1, "zone")
    planner.press("Ctrl+D")
    assert planner.column(jobs, "zone") == ["North", "North", "", ""]


def test_drop_downs_offer_references_and_labels(planner, jobs):
    planner.click_cell(jobs, 3, "predecessors")
    planner.type("C; surv")
    listing = jobs.editor.drop_down
    assert listing.isVisible() and listing.topLevelItemCount() == 1
    planner.press("Down", "Return")
    assert planner.project.jobs.cell(3, "predecessors") == "C; A"
    planner.click_cell(jobs, 3, "zone")
    planner.press("Alt+Down")
    planner.click(listing.viewport(), listing.visualItemRect(listing.topLevelItem(1)).center())
    assert planner.project.jobs.cell(3, "zone") == "South" and not listing.isVisible()


def test_renaming_carries_references_and_a_taken_id_is_refused(planner, jobs):
    planner.click_cell(jobs, 1, "id")
    planner.type("earth\n")
    assert planner.project.jobs.cell(2, "predecessors") == "A; earth SS+2"
    assert planner.project["profiles"].cells("job") == ["earth"]
    planner.type("A\n")
    assert planner.column(jobs, "id")[2] == "C" and "“A” is already in use" in planner.window.toast.text()


def test_deleting_says_what_goes_with_it(planner, jobs):
    planner.click(jobs.gutter.viewport(), QPoint(5, jobs.rowViewportPosition(1) + 5))
    with planner.answering("Cancel") as said:
        planner.press("Del")
    assert (
        "Delete dig 10 (B)?" in said[0]
        and "Profiles that are deleted too: 1" in said[0]
        and "lose a predecessor: 1" in said[0]
    )
    assert len(planner.project.jobs) == 4
    with planner.answering("Delete"):
        planner.press("Del")
    assert planner.column(jobs, "predecessors") == ["", "A", "C"] and len(planner.project["profiles"]) == 0
    assert planner.selected == ["C"]


def test_sorting_keeps_the_selection_and_edits_reach_the_row_shown(planner, jobs):
    planner.click_cell(jobs, 2, "name")
    planner.click_heading(jobs, "name")
    assert planner.column(jobs, "name") == ["Dig 9", "dig 10", "Pour", "Survey"] and jobs.line == 0
    planner.type("Zoo\n")
    assert planner.project.jobs.cell(2, "name") == planner.column(jobs, "name")[0] == "Zoo"
    planner.click_heading(jobs, "name")
    assert planner.column(jobs, "id") == ["C", "A", "D", "B"]
    planner.click_heading(jobs, "name")
    assert planner.column(jobs, "id") == ["A", "B", "C", "D"]


def test_a_long_table_is_sorted_in_the_background(planner):
    jobs = planner.open({"jobs": [job(f"J{n}", 1, release=6000 - n) for n in range(6000)]}).jobs
    planner.click_heading(jobs, "start")
    planner.settle()
    assert [jobs.model().index(line, 0).data() for line in (0, 5999)] == ["J5999", "J0"]


def test_a_filter_hides_rows_from_every_command(planner, jobs):
    planner.press("Ctrl+Shift+F")
    planner.type("zone = north; duration > 1\n")
    assert planner.column(jobs, "id") == ["A", "C"]
    planner.click_cell(jobs, 0, "duration")
    planner.click_cell(jobs, 1, "duration", SHIFT)
    planner.type("1\n")
    assert planner.project.jobs.cells("duration") == [1, 10, 1, 1] and planner.column(jobs, "id") == ["A", "C"]


def test_find_goes_round(planner, jobs):
    planner.press("Ctrl+F")
    planner.type("dig\n")
    found = planner.selected
    for key in ("F3", "F3", "Shift+F3"):
        planner.press(key)
        found += planner.selected
    assert found == ["B", "C", "B", "C"]


def test_a_pasted_block_overwrites_and_adds_rows_in_one_step(planner, jobs):
    before = planner.project.copy()
    planner.click_cell(jobs, 3, "name")
    planner.paste('Cure\t1,5\tC\r\n"Two\nlines"\t2\tD\r\n12" pipe\t3\t\r\n')
    assert list(planner.project.jobs)[3:] == [
        {"id": "D", "name": "Cure", "duration": 1.5, "predecessors": "C"},
        {"id": "1", "name": "Two\nlines", "duration": 2, "predecessors": "D"},
        {"id": "2", "name": '12" pipe', "duration": 3},
    ]
    planner.press("Ctrl+Z")
    assert planner.project == before


def test_a_row_of_names_says_which_pasted_column_is_which(planner):
    planner.press("Ctrl+N")
    planner.paste("Duration\tID\tZone\tCost code\n3\tA\tNorth\t7-1\n4\tB\t\t\n")
    assert list(planner.project.jobs) == [
        {"id": "A", "duration": 3, "zone": "North", "Cost code": "7-1"},
        {"id": "B", "duration": 4},
    ]
    assert planner.column(planner.page.jobs, "Cost code") == ["7-1", ""]


def test_a_whole_table_copied_to_a_new_project_is_the_same_and_pins_nothing(planner, jobs):
    planner.click_cell(jobs, 0, "name")
    planner.type("=1+1\n")
    before = list(planner.project.jobs)
    planner.press("Ctrl+A", "Ctrl+C")
    assert "\t'=1+1\t" in QApplication.clipboard().text()
    with planner.answering("Do not save"):
        planner.press("Ctrl+N")
    planner.press("Ctrl+V")
    assert list(planner.project.jobs) == before


def test_rows_pasted_at_the_end_get_ids_of_their_own_and_link_to_each_other(planner, jobs):
    planner.click_cell(jobs, 2, "id")
    planner.press("Shift+Down", "Shift+Space", "Ctrl+C", "Down", "Home", "Ctrl+V")
    assert planner.column(jobs, "id")[4:] == ["1", "2"]
    assert planner.column(jobs, "predecessors")[4:] == ["A; B SS+2", "1"]


def test_inserting_and_moving_rows(planner, jobs):
    planner.click_cell(jobs, 1, "name")
    planner.press("Ins")
    planner.type("Fence\t")
    planner.press("Alt+Shift+Down", "Alt+Shift+Down")
    assert planner.column(jobs, "name") == ["Survey", "dig 10", "Dig 9", "Fence", "Pour"]
    assert planner.selected == ["1"] and jobs.line == 3


def test_a_computed_column_is_not_typed_in_but_a_start_pins(planner, jobs):
    planner.click_cell(jobs, 3, "finish")
    planner.type("9")
    assert not jobs.editor.is_open and "worked out by Sibir" in planner.window.toast.text()
    planner.press("Left")
    planner.type("20\n")
    assert planner.project.jobs.cell(3, "pinned") == 20


def test_markup_in_a_name_stays_text(planner):
    page = planner.open({"jobs": [job("A", 1, name="<img src=x>" + " and a long name" * 9)]})
    assert "&lt;img" in page.jobs.describe(page.jobs.model().index(0, 1))
    assert "&lt;img" in page.gantt.tip_at(planner.on_gantt(0.5, 0).toPoint())


def test_a_date_typed_as_the_first_day_pins_the_job(planner):
    jobs = planner.open({"project": {"start": "2027-03-01"}, "jobs": [job("A", 2)]}).jobs
    planner.click_cell(jobs, 0, "first_day")
    planner.type("10.03.2027\n")
    planner.settle()
    assert (planner.column(jobs, "pinned"), planner.column(jobs, "first_day")) == (["2027-03-10"], ["2027-03-10"])
