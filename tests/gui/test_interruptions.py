"""One thing happens in the middle of another, and neither work nor the planner's place is lost."""

from threading import Event

import pytest
from PySide6.QtWidgets import QApplication

import sibir
from tests.support.building import job, resource, uses
from tests.support.planner import SHIFT


@pytest.fixture
def jobs(planner):
    zones = ["North"] * 3 + ["South"] * 3 + ["West"] * 60
    rows = [job(f"J{row}", 1, name=f"Job {row}", zone=zone) for row, zone in enumerate(zones)]
    return planner.open({"jobs": rows, "resources": resource("capacity", 5), "profiles": [uses("J0", rate=2)]}).jobs


@pytest.fixture
def gate():
    """Holds work back until it is set."""
    yield (gate := Event())
    gate.set()


def type_duration(planner, line, text):
    planner.click_cell(planner.page.jobs, line, "duration")
    planner.type(text)


def saved_durations(planner):
    return sibir.load(planner.folder / "plan.sibir").jobs.cells("duration")[:2]


def test_an_edit_made_during_the_save_before_closing_is_asked_about(planner, jobs, gate, qtbot):
    type_duration(planner, 0, "2\n")
    planner.storage.writer.add(gate.wait, lambda nothing: None)
    with planner.answering("Save", "Save"):
        planner.window.close()
        planner.activate()
        type_duration(planner, 1, "3")
        gate.set()
    qtbot.waitUntil(planner.window.isHidden)
    assert saved_durations(planner) == [2, 3]


def test_closing_during_a_save_waits_for_it_and_asks_nothing(planner, jobs, gate, qtbot):
    type_duration(planner, 0, "2\n")
    planner.storage.writer.add(gate.wait, lambda nothing: None)
    planner.press("Ctrl+S")
    with planner.answering(any_more="Cancel") as said:
        planner.window.close()
        gate.set()
    assert not said and saved_durations(planner) == [2, 1]
    qtbot.waitUntil(planner.window.isHidden)


@pytest.mark.parametrize("typed", ["7\n", "7"])
def test_an_edit_made_while_another_file_opens_is_asked_about(planner, jobs, gate, typed):
    planner.storage.read("", lambda: gate.wait() and sibir.load("sample:tutorial"), unsaved=False)
    type_duration(planner, 0, typed)
    with planner.answering("Save"):
        gate.set()
    planner.qtbot.waitUntil(lambda: planner.storage.source == "")
    assert saved_durations(planner) == [7, 1]


def test_a_question_about_one_project_does_not_outlive_it(planner, jobs, gate, qtbot):
    planner.storage.read("", lambda: gate.wait() and sibir.load("sample:tutorial"), unsaved=False)

    def answer_late(dialog):
        gate.set()
        qtbot.waitUntil(lambda: planner.storage.source == "")
        if dialog.isVisible():
            dialog.defaultButton().click()

    with planner.answering(answer_late):
        planner.press("Ctrl+Del")
    assert len(planner.project.jobs) == len(sibir.load("sample:tutorial").jobs)


def test_closing_offers_to_save_what_a_running_search_has_found(planner, qtbot):
    planner.open("sample:bam-zone")
    scheduler, first = planner.scheduler, planner.scheduler.result.length
    scheduler.optimise(float("inf"))
    qtbot.waitUntil(lambda: bool(scheduler.progress and (scheduler.progress.length or first) < first), timeout=300_000)
    with planner.answering("Save", planner.folder / "best.sibir"):
        planner.window.close()
    qtbot.waitUntil(planner.window.isHidden)
    assert sibir.load(planner.folder / "best.sibir")["result"].settings()["length"] < first


def test_typing_goes_on_in_its_row_when_the_rows_are_rearranged(planner, jobs):
    type_duration(planner, 4, "1")
    jobs.sheet.arrange(None, "zone = South")
    assert jobs.editor.geometry().contains(jobs.visualRect(jobs.currentIndex()).center())
    planner.type("2\n")
    assert planner.project.jobs.cells("duration")[:6] == [1, 1, 1, 1, 12, 1]


def test_typing_is_kept_when_its_row_is_folded_away(planner, jobs):
    planner.document.group_by("zone")
    type_duration(planner, 2, "9")
    planner.press("Ctrl+[")
    assert planner.project.jobs.cells("duration")[:6] == [1, 9, 1, 1, 1, 1]


def test_the_cursor_and_the_selection_stay_together_through_folding_and_filtering(planner, jobs):
    planner.document.group_by("zone")
    planner.click_cell(jobs, 6, "name")
    planner.press("Ctrl+[")
    assert (jobs.line, planner.selected) == (1, ["J3", "J4", "J5"])
    planner.press("Ctrl+]")
    assert (jobs.row, planner.selected) == (3, ["J3", "J4", "J5"])
    planner.document.group_by(None)
    jobs.sheet.arrange(None, "zone = North")
    assert (jobs.row, planner.selected) == (0, ["J0"])


def test_typing_after_a_change_of_language_goes_to_the_selected_job(planner, jobs, qtbot):
    planner.click_cell(jobs, 50, "name")
    old = planner.window
    old.viewing.languages["ru"].trigger()
    qtbot.waitUntil(lambda: planner.window is not old)
    planner.activate()
    jobs = planner.page.jobs
    assert jobs.viewport().rect().contains(jobs.visualRect(jobs.currentIndex()).center())
    planner.type("Мост\n")
    assert planner.project.jobs.cell(50, "name") == "Мост"


def test_a_job_selected_on_another_page_is_in_sight_on_coming_back(planner, jobs):
    planner.press("Ctrl+2")
    planner.document.selection().select([60])
    planner.press("Ctrl+1")
    assert jobs.row == 60 and jobs.viewport().rect().contains(jobs.visualRect(jobs.currentIndex()).center())


def test_undo_works_from_a_field_that_has_been_entered(planner, jobs):
    planner.click(planner.window.job_panel.fields["deadline"])
    planner.type("30\n")
    planner.press("Ctrl+Z")
    assert planner.project.jobs.cell(0, "deadline") is None
    planner.press("Ctrl+Y")
    assert planner.project.jobs.cell(0, "deadline") == 30


def test_a_cut_that_deletes_rows_copies_all_of_them(planner, jobs):
    planner.click_cell(jobs, 3, "id")
    planner.click_cell(jobs, 3, "name", SHIFT)
    planner.press("Ctrl+X")
    assert "South" in QApplication.clipboard().text().split("\t")
    planner.press("Ctrl+Down", "Down", "Home", "Ctrl+V")
    assert [planner.project.jobs.cell(65, name) for name in ("id", "zone")] == ["J3", "South"]


def test_f8_leads_to_the_problems_even_when_they_are_showing(planner, jobs):
    type_duration(planner, 4, "soon\n")
    planner.settle()
    planner.press("Ctrl+Home", "F8", "Return")
    assert jobs.hasFocus() and (jobs.row, jobs.sheet.columns[jobs.column].key) == (4, "duration")
    planner.press("F8", "F8")
    assert planner.window.problems_dock.isHidden() and jobs.hasFocus()


def test_the_resource_chart_says_when_it_is_not_of_a_valid_schedule(planner, jobs):
    chart = planner.page.resource_pane.chart

    def roles():
        return {each.role for each in chart.scene()}

    assert "veil" not in roles()
    type_duration(planner, 4, "soon\n")
    planner.settle()
    assert "veil" in roles()


def test_the_panel_does_not_explain_another_job_while_a_schedule_is_awaited(planner, jobs):
    panel = planner.window.job_panel
    assert "Job 0" in panel.reason.text()
    with planner.document.edit("") as draft:
        draft.set("jobs", 0, "duration", 2)
    planner.document.selection().select([1])
    panel.refresh()
    assert panel.reason.text() == ""
