"""What the Gantt chart's colours mean."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sibir.reports.gantt import LEGEND
from sibir.reports.scene import Box, Label, Line, Polygon, Scene
from sibir_gui.charts.painting import colours_for, paint

_SWATCH, _GAP = 18, 16


class Legend(QWidget):
    def sizeHint(self) -> QSize:
        return QSize(sum(self._width_of(text) for _, text in LEGEND), self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        scene: Scene = []
        x, y = 0, self.height() / 2
        for role, text in LEGEND:
            if role == "delay":
                scene.append(Line(role, [(x, y), (x + _SWATCH, y)], 2, True))
            elif role == "finish":
                scene.append(Line(role, [(x + _SWATCH - 4, y - 8), (x + _SWATCH - 4, y + 8)], 1.5, True))
            elif role == "deadline":
                scene.append(Polygon(role, [(x + _SWATCH - 10, y - 4), (x + _SWATCH, y - 4), (x + _SWATCH - 5, y + 5)]))
            else:
                scene.append(Box(role, x, y - 5, _SWATCH, 10, 2.5))
            scene.append(Label("quiet-text", x + _SWATCH + 5, 0, self._width_of(text), self.height(), text))
            x += self._width_of(text)
        with QPainter(self) as painter:
            paint(painter, scene, colours_for(self))

    def _width_of(self, text: str) -> int:
        return _SWATCH + 5 + self.fontMetrics().horizontalAdvance(text) + _GAP
