"""The jobs beside the Gantt chart, over the resources beside their chart."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from sibir.analysis.resource_use import Account, resource_use
from sibir_gui.charts.gantt_view import GanttView
from sibir_gui.charts.resource_view import ResourceView
from sibir_gui.charts.timeline import Timeline
from sibir_gui.document import Document
from sibir_gui.tables.jobs import JobsTable
from sibir_gui.tables.resources import ResourcesTable


class Workspace(QSplitter):
    def __init__(self, document: Document) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._document = document
        self.timeline = Timeline()
        self.jobs, self.resources = JobsTable(), ResourcesTable()
        self.gantt, self.resource_chart = GanttView(self.jobs, self.timeline), ResourceView(self.timeline)
        self.jobs.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

        chart = QWidget()
        column = QVBoxLayout(chart)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.gantt, 1)
        column.addWidget(self.timeline)
        self._rows = _side_by_side(self.jobs, chart), _side_by_side(self.resources, self.resource_chart)
        # The two charts share a time scale, so they must share a left edge.
        for row, other in (self._rows, self._rows[::-1]):
            row.splitterMoved.connect(lambda *_, row=row, other=other: other.setSizes(row.sizes()))
            self.addWidget(row)
        self.setChildrenCollapsible(False)
        self.setSizes([7000, 2800])

        self.jobs.job_selected.connect(self._reveal)
        self.resources.chosen.connect(self._chart_resource)
        document.opened.connect(self._show_project)
        document.scheduled.connect(self._show_schedule)

    def _show_project(self) -> None:
        self.jobs.forget()
        self.timeline.fit()
        self._show_schedule()
        self.gantt.show_schedule(
            None, "Scheduling… The first time, Sibir also compiles itself, which may take a minute."
        )

    def _show_schedule(self) -> None:
        project, drawing = self._document.project, self._document.drawing
        if project is None:
            return
        columns_before = len(self.jobs.items.columns)
        self.jobs.show_jobs(project.jobs, drawing.gantt.times if drawing else None)
        if len(self.jobs.items.columns) != columns_before:
            self._fit_table()
        if drawing is None:
            self.gantt.show_schedule(None, "There is no schedule to draw. The messages below say why.")
            self.resource_chart.show_use(None)
            self.resources.show_accounts([], np.zeros(0))
            return
        result = drawing.gantt.result
        length, deadline = result.length or 0, result.plan.settings.deadline
        self.timeline.cover(result.plan.settings, max(length, deadline if deadline <= 1.3 * length else 0))
        self.gantt.show_schedule(drawing.gantt)
        self.resource_chart.show_use(None, "This project has no resources.")
        self.resources.show_accounts(drawing.accounts, drawing.shares_used)

    def _fit_table(self) -> None:
        """Whole columns, in up to half of the window."""
        widths = np.cumsum([self.jobs.columnWidth(place) for place in range(min(len(self.jobs.items.columns), 6))])
        room = self.window().width()
        width = max(
            int(widths[widths < 0.48 * room].max(initial=0)) + self.jobs.verticalScrollBar().sizeHint().width(), 380
        )
        for row in self._rows:
            row.setSizes([width, room - width - row.handleWidth()])

    def _reveal(self, job: int) -> None:
        if self._document.drawing:
            self.timeline.reveal(self._document.drawing.gantt.times.start[job])

    def _chart_resource(self, account: Account) -> None:
        if self._document.drawing:
            gantt = self._document.drawing.gantt
            self.resource_chart.show_use(resource_use(gantt.result.plan, gantt.times.start, account))


def _side_by_side(table: QWidget, chart: QWidget) -> QSplitter:
    row = QSplitter()
    table.setMinimumWidth(160)
    row.addWidget(table)
    row.addWidget(chart)
    row.setChildrenCollapsible(False)
    row.setStretchFactor(1, 1)
    return row
