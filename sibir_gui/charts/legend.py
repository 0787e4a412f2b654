"""What a chart's colours mean."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QSize
from PySide6.QtWidgets import QSizePolicy

from sibir.reports.scene import Box, Label, Line, Polygon, Scene
from sibir_gui.charts.painting import SceneView
from sibir_gui.widgets import tip

_SWATCH, _GAP = 14, 12


class Legend(SceneView):
    def __init__(self, entries: Sequence[tuple[str, str]] = (), flush_right: bool = False) -> None:
        super().__init__()
        self.entries, self._flush_right = entries, flush_right
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(60, self.fontMetrics().height() + 8)

    def tip_at(self, point: QPoint) -> str:
        return tip(*(text for _, text in self.entries))

    def scene(self) -> Scene:
        """Short of room, the longest words are cut first."""
        sizes = [self.fontMetrics().horizontalAdvance(text[:100]) + 2.0 for _, text in self.entries]
        room = self.width() - len(sizes) * (_SWATCH + 4 + _GAP)
        most = max(sizes, default=0)
        while most > 20 and sum(min(size, most) for size in sizes) > room:
            most -= 4
        sizes = [min(size, most) for size in sizes]
        scene: Scene = []
        x, y = max(room - sum(sizes), 0) * self._flush_right, self.height() // 2
        for (role, text), size in zip(self.entries, sizes, strict=True):
            if role in ("delay", "float", "limit", "stock"):
                scene.append(Line(role, [(x, y), (x + _SWATCH, y)], 1 if role == "float" else 2, role == "delay"))
            elif role == "deadline":
                scene.append(Polygon(role, [(x + _SWATCH - 10, y - 4), (x + _SWATCH, y - 4), (x + _SWATCH - 5, y + 5)]))
            else:
                scene.append(Box(role, x, y - 5, _SWATCH, 10, 2.5))
            scene.append(Label("quiet-text", x + _SWATCH + 4, 0, size, self.height(), text))
            x += _SWATCH + 4 + size + _GAP
        return scene
