"""Errors, reasons and warnings. Clicking one about a job selects the job."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle

from sibir.messages import Message

_ICONS = {
    "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
    "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
    "note": QStyle.StandardPixmap.SP_MessageBoxInformation,
}


class MessagesList(QListWidget):
    job_named = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._messages: list[Message] = []
        self.setAccessibleName("Messages")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self._follow)

    def show_messages(self, messages: list[Message]) -> None:
        self.clear()
        self._messages = messages
        icons = {severity: self.style().standardIcon(icon) for severity, icon in _ICONS.items()}
        for message in messages:
            self.addItem(QListWidgetItem(icons[message.severity], str(message)))

    def _follow(self, row: int) -> None:
        if row >= 0 and self._messages[row].table == "jobs" and self._messages[row].index is not None:
            self.job_named.emit(self._messages[row].index)
