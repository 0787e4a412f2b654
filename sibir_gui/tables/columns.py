"""A read-only table whose cells are worked out when they are shown."""

import html
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QStyledItemDelegate, QTableView

Index = QModelIndex | QPersistentModelIndex

_DISPLAY, _ALIGNMENT, _TOOL_TIP = (
    Qt.ItemDataRole.DisplayRole,
    Qt.ItemDataRole.TextAlignmentRole,
    Qt.ItemDataRole.ToolTipRole,
)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROOT = QModelIndex()
_ROWS_MEASURED = 200


class Shown(NamedTuple):
    title: str
    text: Callable[[int], str]
    is_number: bool = False
    sort_keys: Callable[[], NDArray[Any]] | None = None


class ColumnsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Shown] = ()
        self.order = np.arange(0)
        """The item in each row. Sorting only changes this."""

    def fill(self, columns: Sequence[Shown], rows: int) -> None:
        self.beginResetModel()
        self.columns, self.order = columns, np.arange(rows)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        keys = self.columns[column].sort_keys if 0 <= column < len(self.columns) else None
        self.beginResetModel()
        if keys is None:
            self.order = np.arange(len(self.order))
        else:
            self.order = np.argsort(keys() if order == Qt.SortOrder.AscendingOrder else -keys(), kind="stable")
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.columns[index.column()].text(int(self.order[index.row()]))
        if role == _ALIGNMENT:
            return _RIGHT if self.columns[index.column()].is_number else _LEFT
        if role == _TOOL_TIP and len(text := self.data(index)) > 20:
            # Escaped, or Qt would take a name with tags in it for a page to lay out.
            return f"<p>{html.escape(text)}</p>"
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            if role == _DISPLAY:
                return f" {self.columns[section].title} "
            if role == _ALIGNMENT:
                return _RIGHT if self.columns[section].is_number else _LEFT
        return None


class _Padded(QStyledItemDelegate):
    """Keeps a number from running into the text of the next column."""

    def displayText(self, value: Any, locale: QLocale | QLocale.Language) -> str:
        return f" {' '.join(value.splitlines())} "


class ColumnsView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.items = ColumnsModel()
        self.setModel(self.items)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setItemDelegate(_Padded(self))
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.row_height = self.fontMetrics().height() + 9
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.row_height)
        self.horizontalHeader().setHighlightSections(False)

    def fit_columns(self, widest: int) -> None:
        """To a sample of the rows, since there may be a million."""
        rows = np.unique(
            np.linspace(0, len(self.items.order) - 1, min(_ROWS_MEASURED, len(self.items.order))).astype(int)
        )
        measure = self.fontMetrics().horizontalAdvance
        for place, column in enumerate(self.items.columns):
            needed = max([measure(column.title) + 8, *(measure(column.text(row)[:300]) for row in rows.tolist())])
            self.setColumnWidth(place, min(needed + 20, widest))
