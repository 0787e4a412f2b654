"""The jobs, with their place in the schedule."""

import re
from functools import partial

import numpy as np
from PySide6.QtCore import QModelIndex, Qt, Signal

from sibir.analysis.job_times import JobTimes
from sibir.messages import show_number
from sibir.model.calendar import Days
from sibir.model.cells import as_text
from sibir.model.columns import NumberColumn, TextColumn
from sibir.model.plan import Floats, Longs
from sibir.model.table import Table
from sibir_gui.tables.columns import ColumnsView, Shown

_LEADING = ("id", "name", "duration")


class JobsTable(ColumnsView):
    rows_shown_changed = Signal()
    job_selected = Signal(int)

    def __init__(self) -> None:
        super().__init__("Jobs")
        self.selected_job: int | None = None
        self.heading_height = 2 * self.fontMetrics().height() + 10
        header = self.horizontalHeader()
        header.setFixedHeight(self.heading_height)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.verticalScrollBar().valueChanged.connect(self.rows_shown_changed)
        self.items.modelReset.connect(self._restore_selection)
        self.selectionModel().currentRowChanged.connect(self._note_selection)

    def show_jobs(self, table: Table, times: JobTimes | None) -> None:
        """The sort, scroll and selection stay as they are."""
        columns = [_typed(table, name) for name in _LEADING if name in table.columns]
        if times and times.first_day is not None and times.last_day is not None:
            columns += [
                _days("First day", times.first_day, times.start),
                _days("Last day", times.last_day, times.finish),
            ]
        if times:
            columns += [
                _numbers("Start", times.start),
                _numbers("Finish", times.finish),
                _numbers("Delay", times.delay),
            ]
        columns += [_typed(table, name) for name in table.columns if name not in _LEADING]
        scrolled, header = self.verticalScrollBar().value(), self.horizontalHeader()
        titles = [column.title for column in self.items.columns]
        self.items.fill(columns, len(table))
        if titles == [column.title for column in columns]:
            self.items.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        else:
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self.fit_columns(widest=20 * self.fontMetrics().height())
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)

    def forget(self) -> None:
        self.selected_job = None
        self.items.fill((), 0)
        self.scrollToTop()

    def jobs_shown(self, height: int) -> tuple[list[int], float]:
        """The jobs that fit in `height`, and where the first one's row begins."""
        first = max(self.rowAt(0), 0)
        jobs = self.items.order[first : first + height // self.row_height + 1].tolist()
        return jobs, self.heading_height + self.rowViewportPosition(first)

    def job_at(self, y: float) -> int | None:
        row = self.rowAt(int(y) - self.heading_height) if y >= self.heading_height else -1
        return None if row < 0 else int(self.items.order[row])

    def select_job(self, job: int) -> None:
        self.selectRow(int((self.items.order == job).argmax()))

    def _note_selection(self, current: QModelIndex) -> None:
        if current.isValid():
            self.selected_job = int(self.items.order[current.row()])
            self.job_selected.emit(self.selected_job)
        self.rows_shown_changed.emit()

    def _restore_selection(self) -> None:
        if self.selected_job is not None:
            self.select_job(self.selected_job)
        self.rows_shown_changed.emit()


def _typed(table: Table, name: str) -> Shown:
    column = table.columns[name]
    title = name.capitalize() if name in table.spec.by_name else name
    if isinstance(column, NumberColumn):
        return Shown(title, lambda row: as_text(column.cell(row)), True, lambda: column.values)
    return Shown(title, lambda row: as_text(column.cell(row)), False, partial(_text_ranks, table, name))


def _text_ranks(table: Table, name: str) -> Longs:
    """As people sort: job 2 before job 10, whatever the case."""
    column = table.columns[name]
    column = column if isinstance(column, TextColumn) else TextColumn.of(column.cells())
    keys = [re.sub(r"\d+", lambda digits: digits.group().zfill(12), text.casefold()) for text in column.texts]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))[column.codes]


def _numbers(title: str, values: Floats) -> Shown:
    return Shown(title, lambda row: show_number(round(float(values[row]), 3)), True, lambda: values)


def _days(title: str, days: Days, moments: Floats) -> Shown:
    return Shown(title, lambda row: str(days[row]), False, lambda: moments)
