"""Paints a scene with Qt."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from sibir.reports.palette import DARK, LIGHT
from sibir.reports.scene import Box, Label, Line, Scene

_ALIGNMENTS = {
    "left": Qt.AlignmentFlag.AlignLeft,
    "centre": Qt.AlignmentFlag.AlignHCenter,
    "right": Qt.AlignmentFlag.AlignRight,
}
_ONE_LINE = Qt.AlignmentFlag.AlignVCenter.value | Qt.TextFlag.TextSingleLine.value


def colours_for(widget: QWidget) -> dict[str, QColor]:
    is_dark = widget.palette().color(QPalette.ColorRole.Base).lightness() < 128
    return {role: QColor(colour) for role, colour in (DARK if is_dark else LIGHT).items()}


def paint(painter: QPainter, scene: Scene, colours: dict[str, QColor]) -> None:
    for shape in scene:
        colour = colours[shape.role]
        # Smoothing would blur straight lines and open seams between bars.
        smooth = shape.rounding > 0 if isinstance(shape, Box) else not isinstance(shape, Line)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        if isinstance(shape, Label):
            painter.setPen(colour)
            text = painter.fontMetrics().elidedText(shape.text[:500], Qt.TextElideMode.ElideRight, int(shape.width))
            painter.drawText(QRectF(*shape[1:5]), _ALIGNMENTS[shape.align].value | _ONE_LINE, text)
        elif isinstance(shape, Line):
            pen = QPen(colour, shape.thickness, Qt.PenStyle.DotLine if shape.dashed else Qt.PenStyle.SolidLine)
            painter.setPen(pen)
            painter.drawPolyline(QPolygonF([QPointF(*point) for point in shape.points]))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            if isinstance(shape, Box):
                painter.drawRoundedRect(QRectF(*shape[1:5]), shape.rounding, shape.rounding)
            else:
                painter.drawPolygon(QPolygonF([QPointF(*point) for point in shape.points]))
