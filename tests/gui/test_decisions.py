"""The Decisions and Modules pages, and the commands that reshape a network."""

from pypdf import PdfReader
from PySide6.QtCore import Qt

import sibir
from tests.support.building import crowded, job, project


def decide(planner, name):
    page = planner.turn_to("Decisions")
    planner.click(page.switch.buttons[name])
    return page.pane


def run(planner, pane):
    planner.press("Ctrl+Return")
    planner.qtbot.waitUntil(lambda: not pane.busy, timeout=300_000)
    planner.settle()
    assert pane.notice.isHidden(), pane.notice.text()
    return pane.shown.findings.text()


def test_a_variant_is_typed_compared_exported_and_made_the_base_in_one_step(planner, bridge):
    planner.open(bridge)
    pane = decide(planner, "variants")
    planner.type("More\tlimit\t\t14\tconcrete\n")
    assert "“More” finishes 1 month sooner." in run(planner, pane) and pane.shown.chart.plotted
    with planner.answering("variants.pdf"):
        planner.press("Ctrl+Shift+E")
    assert "More" in PdfReader("variants.pdf").pages[0].extract_text()

    before = planner.project.copy()
    pane.shown.table.go_to(1, 1)
    pane.adopt.trigger()
    planner.settle()
    assert planner.scheduler.result.length == 6 and "Out of date" in pane.notice.text() and pane.study is None
    planner.press("Ctrl+Z")
    assert planner.project == before


def test_a_problem_in_a_variant_leads_to_its_cell(planner, bridge):
    planner.open(bridge | {"variants": [{"variant": "V", "change": "leave-out", "job": "gone"}]})
    planner.window.problems.itemActivated.emit(planner.window.problems.item(0))
    view = planner.window.pages.page.view
    assert view.sheet.table == "variants" and view.sheet.columns[view.column].key == "job"


def test_sizing_is_kept_as_a_variant(planner, bridge):
    planner.open(bridge)
    pane = decide(planner, "sizing")
    planner.type("concrete\t\t\t5\n")
    assert "with a limit of 15" in run(planner, pane)
    pane.keep.trigger()
    assert list(planner.project["variants"]) == [
        {"variant": "Least concrete", "change": "limit", "resource": "concrete", "value": 15}
    ]


def test_risk_takes_ranges_and_leads_to_a_critical_job(planner):
    planner.open({"jobs": [job("A", 10), job("B", 1)]})
    pane = decide(planner, "risk")
    planner.click_cell(pane.views[0], 0, "pessimistic")
    planner.type("20\n")
    assert "In 1000 runs, half finish by 13 days" in run(planner, pane)
    pane.shown.sections.setCurrentIndex(1)
    pane.shown.table.setFocus()
    pane.shown.table.go_to(0, 1)
    planner.press("Return")
    assert planner.window.pages.page is planner.page and planner.selected == ["A"]


def test_stop_keeps_the_runs_so_far(planner):
    sibir.save(crowded(1, 400), "plan.sibir")
    planner.open("plan.sibir")
    pane = decide(planner, "risk")
    pane.fields["longer"].setFocus()
    planner.type("50\n")
    pane.runs.setValue(1_000_000)
    pane.run.trigger()
    planner.qtbot.waitUntil(lambda: pane.bar.value() > 0, timeout=300_000)
    pane.stop.trigger()
    planner.settle()
    assert pane.decision.stopped and 0 < pane.decision.runs < 1_000_000 and "Stopped" in pane.shown.findings.text()


def test_an_object_is_added_loses_an_arc_and_follows_its_module(planner):
    planner.open({"project": {"period": "month"}, "jobs": [job("A", 1)]})
    page = planner.turn_to("Modules")
    page.modules.aboutToShow.emit()
    next(each for each in page.modules.actions() if each.text() == "Town").trigger()
    planner.type("Tynda\n")
    planner.press("Up")
    count = page.arcs.count()
    assert planner.project.jobs.cell(1, "name").startswith("Tynda: ") and count > 8
    page.arcs.item(1).setCheckState(Qt.CheckState.Unchecked)
    assert sum(map(bool, planner.project.jobs.cells("arc"))) == count - 1
    planner.click(page.switch.buttons["arcs"])
    planner.click_cell(page.view, 0, "duration")
    planner.type("40\n")
    planner.settle()
    assert planner.project.jobs.cell(1, "duration") == 40 < planner.scheduler.result.length


def test_redrawing_is_one_step(planner):
    page = planner.open({"jobs": [job("A", 1), job("B", 1), job("C", 1, "A; B"), job("D", 1, "B")]})
    before = planner.project.copy()
    planner.window.edits.on_arrows.trigger()
    assert planner.project.jobs.cells("kind").count("dummy") == 1 and planner.place_of(page.jobs, "from") == 3
    planner.press("Ctrl+Z")
    assert planner.project == before


def test_merging_makes_a_new_unsaved_programme(planner, bridge):
    sibir.save(project([job("road", 9)], project={"period": "month"}), "roads.sibir")
    planner.open(bridge)
    with planner.answering("roads.sibir", "Their sum"):
        planner.window.files.merge.trigger()
    assert (
        planner.project.jobs.cells("parent") == ["Bridge", "Bridge", "roads"] and planner.scheduler.result.length == 9
    )
    assert planner.window.isWindowModified() and planner.storage.path is None
