"""The Gantt chart. Its rows are those of the jobs table beside it."""

import html

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from sibir.reports.gantt import Gantt
from sibir.reports.headline import count_of
from sibir.reports.scene import Box, Label, Scene
from sibir_gui.charts.painting import colours_for, paint
from sibir_gui.charts.timeline import Timeline
from sibir_gui.tables.jobs import JobsTable


class GanttView(QWidget):
    def __init__(self, table: JobsTable, timeline: Timeline) -> None:
        super().__init__()
        self._table, self._timeline = table, timeline
        self._gantt: Gantt | None = None
        self._note = ""
        self.setAccessibleName("Gantt chart")
        self.setMinimumSize(200, 100)
        for signal in (timeline.changed, table.rows_shown_changed):
            signal.connect(self.update)

    def show_schedule(self, gantt: Gantt | None, note: str = "") -> None:
        self._gantt, self._note = gantt, note
        self.update()

    def scene(self) -> Scene:
        scene: Scene = [Box("paper", 0, 0, self.width(), self.height())]
        if self._gantt is None:
            return [*scene, Label("quiet-text", 0, 0, self.width(), self.height(), self._note, "centre")]
        axis, heading = self._timeline.axis, self._table.heading_height
        jobs, top = self._table.jobs_shown(self.height())
        scene += axis.grid(heading, self.height()) + self._gantt.landmarks(axis, heading, self.height())
        scene += self._gantt.rows(axis, jobs, top, self._table.row_height, self._table.selected_job)
        return scene + axis.heading(heading)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint(painter, self.scene(), colours_for(self))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self._timeline.take_wheel(event):
            QApplication.sendEvent(self._table.verticalScrollBar(), event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        job = self._table.job_at(event.position().y())
        if job is not None and event.button() == Qt.MouseButton.LeftButton:
            self._table.select_job(job)
            self._table.setFocus()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            job = self._table.job_at(event.pos().y())
            QToolTip.showText(event.globalPos(), "" if job is None else self.describe(job), self)
            return True
        return super().event(event)

    def describe(self, job: int) -> str:
        if self._gantt is None:
            return ""
        times, plan = self._gantt.times, self._gantt.result.plan
        name, period = plan.project.jobs.cell(job, "name") or plan.jobs.ids[job], plan.settings.period
        lines = [f"{count_of(plan.jobs.duration[job], period)}, from {times.start[job]:g} to {times.finish[job]:g}"]
        if times.first_day is not None and times.last_day is not None:
            lines.append(f"{times.first_day[job]} to {times.last_day[job]}")
        if times.delay[job] > 0:
            lines.append(f"Starts {count_of(times.delay[job], period)} later than it could with no limits")
        return f"<b>{html.escape(name)}</b><br>" + "<br>".join(lines)
