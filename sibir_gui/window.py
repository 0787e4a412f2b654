"""The main window."""

from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QIcon
from PySide6.QtWidgets import QDockWidget, QLabel, QMainWindow, QMessageBox, QProgressBar, QVBoxLayout, QWidget

from sibir.messages import Message, show_number
from sibir.reports.headline import figures, verdict
from sibir.scheduling.progress import STAGES, Progress
from sibir_gui.commands import Commands
from sibir_gui.document import Document
from sibir_gui.tables.messages import MessagesList
from sibir_gui.welcome import Welcome
from sibir_gui.workspace import Workspace


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Sibir")
        self.setWindowIcon(QIcon(str(files("sibir_resources").joinpath("sibir.svg"))))
        self.resize(self.screen().availableSize() * 0.9)
        document = self.document = Document(self)
        self.workspace = Workspace(document)
        self.commands = Commands(self, document, self.workspace.timeline)
        self._welcome = Welcome(document, self.commands.open)

        self.banner = _plain_label()
        self.banner.setWordWrap(True)
        self.banner.setStyleSheet("background: #fbe3b8; color: #4a3208; padding: 6px 10px")
        column = QVBoxLayout(central := QWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for part in (self.banner, self._welcome, self.workspace):
            column.addWidget(part, part is not self.banner)
        self.setCentralWidget(central)

        self.messages = MessagesList()
        self._dock = QDockWidget("Messages")
        self._dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self._dock.setWidget(self.messages)
        self.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self._dock)
        self.commands.view_menu.addAction(self._dock.toggleViewAction())

        self.status, self._progress = _plain_label(), QProgressBar()
        self.status.setMinimumWidth(1)
        self._progress.setFixedWidth(160)
        self._progress.setTextVisible(False)
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().addPermanentWidget(self._progress)
        for hidden in (self.banner, self.workspace, self._dock, self._progress):
            hidden.hide()

        self.messages.job_named.connect(self.workspace.jobs.select_job)
        document.opened.connect(self._show_project)
        document.scheduled.connect(self._show_outcome)
        document.progressed.connect(self._show_progress)
        document.settled.connect(self._show_status)
        document.failed.connect(self._show_failure)
        document.saved.connect(lambda path: self.statusBar().showMessage(f"Saved {path}", 4000))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.document.stop()
        super().closeEvent(event)

    def _show_project(self) -> None:
        name = self.document.project.name if self.document.project else ""
        self.setWindowTitle(" — ".join(filter(None, [name, Path(self.document.source).name, "Sibir"])))
        self._welcome.hide()
        self.workspace.show()
        self._show_outcome()

    def _show_outcome(self) -> None:
        result, drawing = self.document.result, self.document.drawing
        self._list(result.messages if result else self.document.errors)
        text = ""
        if result and result.status in ("estimate", "infeasible", "unknown"):
            text = verdict(result).capitalize() + "."
            if drawing and result.start_times is None:
                text += " The chart shows the earliest starts with no limits, which is not a plan to follow."
        self.banner.setText(text)
        self.banner.setVisible(bool(text))

    def _list(self, messages: list[Message]) -> None:
        self.messages.show_messages(messages)
        self._dock.setVisible(bool(messages))
        lines = min(len(messages) + 2.2, 9)
        self.resizeDocks([self._dock], [round(lines * (self.fontMetrics().height() + 7))], Qt.Orientation.Vertical)

    def _show_progress(self, news: Progress) -> None:
        self._progress.setRange(0, 0 if news.share is None else 1000)
        self._progress.setValue(round(1000 * (news.share or 0)))
        self._progress.show()
        so_far = f"; the shortest so far is {show_number(news.length)}" if news.length is not None else ""
        self.status.setText(f"{STAGES[news.stage]}{so_far}…")
        self.commands.refresh()

    def _show_status(self) -> None:
        self._progress.hide()
        result, text = self.document.result, ""
        if result:
            known = [f"{name} {value}" for name, value in figures(result)]
            text = "   ·   ".join([verdict(result).capitalize(), *known])
        elif self.document.project and self.document.errors:
            text = "The project has errors, so it cannot be scheduled."
        self.status.setText(text)
        self.commands.refresh()

    def _show_failure(self, messages: list[Message]) -> None:
        """With a project open its own messages stay, and the failure gets a box of its own."""
        if self.document.project is None:
            self._list(messages)
            return
        box = QMessageBox(QMessageBox.Icon.Warning, "Sibir", "\n".join(map(str, messages)), parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()


def _plain_label() -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label
