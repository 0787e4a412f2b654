import json
import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox, QPushButton

import sibir
from sibir.reports.palette import LIGHT
from sibir_gui.window import Window
from tests.support.building import job

PATIENCE = 300_000  # The first run compiles the kernels.


@pytest.fixture
def window(qtbot):
    window = Window()
    qtbot.addWidget(window)
    window.resize(1366, 768)
    window.show()
    yield window
    assert window.document.wait(60)


@pytest.fixture
def show(qtbot, window, tmp_path):
    def show(source):
        if isinstance(source, dict):
            (tmp_path / "plan.sibir").write_text(json.dumps(source))
            source = str(tmp_path / "plan.sibir")
        with qtbot.waitSignal(window.document.settled, timeout=PATIENCE):
            window.document.open(source)
        return window.workspace

    return show


def column(table, title):
    place = [shown.title for shown in table.items.columns].index(title)
    return [table.items.index(row, place).data() for row in range(table.items.rowCount())]


def colour_at(workspace, time, row):
    y = workspace.jobs.heading_height + (row + 0.5) * workspace.jobs.row_height
    return workspace.gantt.grab().toImage().pixelColor(round(workspace.timeline.axis.x(time)), round(y))


def test_a_file_is_opened_scheduled_and_drawn(window, show, bridge):
    workspace = show(bridge)
    assert window.windowTitle() == "Bridge — plan.sibir — Sibir"
    assert (column(workspace.jobs, "Id"), column(workspace.jobs, "Start")) == (["piers", "deck"], ["2", "5"])
    assert window.status.text().startswith("Optimal") and "Length 7 months" in window.status.text()
    assert colour_at(workspace, 3.5, 0) == colour_at(workspace, 6.5, 1) == QColor(LIGHT["critical-bar"])
    assert colour_at(workspace, 6.5, 0) == QColor(LIGHT["paper"])
    assert workspace.resource_chart.describe(2) == "Period 3\nConsumed: 15\nLimit: 10\nLeft in stock: 15"
    assert workspace.gantt.mapToGlobal(QPoint()).x() == workspace.resource_chart.mapToGlobal(QPoint()).x()
    assert not window.banner.isVisible() and not window.messages.isVisible()


def test_scheduling_runs_off_the_windows_thread_and_a_stale_result_is_dropped(qtbot, window, show, monkeypatch):
    real, threads, entered, release = sibir.schedule, [], threading.Event(), threading.Event()

    def held_up(project, *arguments, **options):
        threads.append(threading.current_thread())
        if project.name == "Footbridge":
            entered.set()
            release.wait(60)
        return real(project, *arguments, **options)

    monkeypatch.setattr(sibir, "schedule", held_up, raising=False)
    window.document.open("sample:tutorial")
    qtbot.waitUntil(entered.is_set)
    show("sample:bam-zone")
    release.set()
    assert window.document.wait(60)
    qtbot.wait(20)
    assert threading.main_thread() not in threads
    assert window.document.result.plan.project.name.startswith("BAM")


def test_a_sample_opens_from_the_welcome_page(qtbot, window):
    [button] = [button for button in window.findChildren(QPushButton) if "tutorial" in button.text()]
    with qtbot.waitSignal(window.document.settled, timeout=PATIENCE):
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    assert window.workspace.isVisible() and len(column(window.workspace.jobs, "Name")) == 12


def test_the_chart_follows_the_tables_sort_scroll_and_selection(qtbot, show):
    workspace = show({"jobs": [job(f"J{n}", 1, release=200 - n) for n in range(200)]})
    jobs = workspace.jobs
    jobs.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert column(jobs, "Id")[:2] == ["J199", "J198"]
    jobs.verticalScrollBar().setValue(100)
    assert colour_at(workspace, 103.5, 2) == QColor(LIGHT["bar"])
    qtbot.mouseClick(
        workspace.gantt, Qt.MouseButton.LeftButton, pos=QPoint(90, jobs.heading_height + 2 * jobs.row_height + 5)
    )
    assert jobs.selected_job == 97 and jobs.currentIndex().row() == 102
    jobs.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert jobs.selected_job == jobs.currentIndex().row() == 97


def test_zoom_keeps_the_middle_and_selecting_a_job_brings_it_into_view(window, show):
    workspace = show("sample:bam-zone")
    timeline, middle = workspace.timeline, workspace.timeline.width() / 2
    fitted = timeline.axis
    for _ in range(5):
        window.commands.zoom_in.trigger()
    assert timeline.axis.scale > 7 * fitted.scale
    assert timeline.axis.time(middle) == pytest.approx(fitted.time(middle), abs=0.1)
    workspace.jobs.select_job(len(window.document.project.jobs) - 1)
    assert 0 < timeline.axis.x(window.document.result.length) < timeline.width()
    window.commands.fit.trigger()
    assert timeline.axis == fitted


def test_choosing_a_resource_charts_it(show):
    workspace = show("sample:bam-zone")
    for row, name in enumerate(column(workspace.resources, "Resource")):
        workspace.resources.selectRow(row)
        assert workspace.resource_chart.scene()[-1].text.startswith(name)


def test_optimise_can_be_stopped_and_keeps_its_best(qtbot, window, show):
    show("sample:tutorial")
    first = window.document.result.length
    with qtbot.waitSignal(window.document.progressed, check_params_cb=lambda news: (news.length or first) < first):
        window.commands.methods["best"].trigger()
    with qtbot.waitSignal(window.document.settled):
        window.commands.stop.trigger()
    assert window.document.result.length < first and not window.commands.stop.isEnabled()


def test_with_no_schedule_the_window_says_why_and_marks_what_it_draws(window, show, bridge):
    bridge["project"]["deadline"] = 6
    workspace = show(bridge)
    assert window.banner.isVisible() and "no schedule exists" in window.banner.text()
    assert "“concrete” is short by" in window.messages.item(0).text()
    assert colour_at(workspace, 1.5, 0) == QColor(LIGHT["estimate-bar"])


def test_errors_are_listed_and_lead_to_their_job(window, show):
    workspace = show({"jobs": [job("A", 1), job("B", "x")]})
    assert column(workspace.jobs, "Duration") == ["1", "x"] and "has errors" in window.status.text()
    window.messages.setCurrentRow(0)
    assert workspace.jobs.selected_job == 1


def test_a_file_that_cannot_be_read_leaves_the_open_project_alone(window, show):
    show("sample:tutorial")
    show("<b>absent.xlsx")
    box = window.findChild(QMessageBox)
    assert "<b>absent.xlsx" in box.text() and box.textFormat() == Qt.TextFormat.PlainText
    assert window.document.project.name == "Footbridge" and window.status.text().startswith("Feasible")


def test_a_name_with_tags_stays_text(show):
    workspace = show({"jobs": [job("A", 1, name="<img src=x> and a long name")]})
    tip = workspace.jobs.items.index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;img" in tip and "&lt;img" in workspace.gantt.describe(0)


def test_save_as_writes_the_schedule_too(qtbot, window, show, bridge, tmp_path, monkeypatch):
    show(bridge)
    monkeypatch.setattr(QFileDialog, "exec", lambda dialog: dialog.selectFile(str(tmp_path / "saved")) or True)
    with qtbot.waitSignal(window.document.saved):
        window.commands.save_as.trigger()
    assert sibir.load(tmp_path / "saved.sibir")["schedule"].cells("start") == [2, 5]


@pytest.mark.parametrize(("source", "status"), [("sample:tutorial", 0), ("absent.sibir", 2)])
def test_screenshot_needs_no_display(tmp_path, source, status):
    environment = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    if sys.platform == "linux":
        del environment["QT_QPA_PLATFORM"]
    command = [sys.executable, "-m", "sibir_gui", source, "--screenshot", tmp_path / "window.png"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr
    assert QImage(str(tmp_path / "window.png")).width() == 1440
