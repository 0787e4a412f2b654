"""The chart of one resource, on the Gantt chart's time scale."""

from math import floor

from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from sibir.analysis.resource_use import ResourceUse
from sibir.messages import show_number
from sibir.model.plan import CAPACITY, STORABLE
from sibir.reports.resource_chart import resource_chart
from sibir.reports.scene import Box, Label, Scene
from sibir_gui.charts.painting import colours_for, paint
from sibir_gui.charts.timeline import Timeline


class ResourceView(QWidget):
    def __init__(self, timeline: Timeline) -> None:
        super().__init__()
        self.use: ResourceUse | None = None
        self._timeline, self._note = timeline, ""
        self.setAccessibleName("Resource chart")
        self.setMinimumSize(200, 90)
        timeline.changed.connect(self.update)

    def show_use(self, use: ResourceUse | None, note: str = "") -> None:
        self.use, self._note = use, note
        self.update()

    def scene(self) -> Scene:
        paper = Box("paper", 0, 0, self.width(), self.height())
        if self.use is None:
            return [paper, Label("quiet-text", 0, 0, self.width(), self.height(), self._note, "centre")]
        return [paper, *resource_chart(self.use, self._timeline.axis, self.height())]

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint(painter, self.scene(), colours_for(self))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._timeline.take_wheel(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.describe(floor(self._timeline.axis.time(event.pos().x()))), self)
            return True
        return super().event(event)

    def describe(self, place: int) -> str:
        """The figures of a period, counted from 0."""
        use = self.use
        if use is None or not 0 <= place < len(use.consumed):
            return ""
        figures = {"Consumed": use.consumed[place]}
        if use.produced.any():
            figures["Produced"] = use.produced[place]
        if use.account.kind == CAPACITY:
            figures["Most at once"] = use.tested[place]
        figures["Limit"] = use.supply[place]
        if use.account.kind == STORABLE:
            figures["Left in stock"] = use.allowed[place] - use.tested[place]
        lines = [f"{name}: {show_number(round(value, 3))}" for name, value in figures.items() if value < float("inf")]
        return "\n".join([f"Period {place + 1}", *lines])
