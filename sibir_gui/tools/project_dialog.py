"""A tool's dialog whose table comes from the open project, and whose answer can be applied to it."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from sibir.analysis.tools import on_project
from sibir.analysis.tools.catalogue import COMMANDS
from sibir.analysis.tools.reading import Rows
from sibir.editing.draft import EditRefused
from sibir.messages import Message, tr
from sibir_gui.background import Worker
from sibir_gui.document.document import Document
from sibir_gui.tools.dialog import ToolDialog
from sibir_gui.widgets import push_button

_USUAL_SHAPES = 3


class ProjectDialog(ToolDialog):
    def __init__(self, parent: QWidget, name: str, document: Document) -> None:
        command = COMMANDS[name]
        self.apply_button = push_button(tr("&Apply to the project"), self.apply)
        super().__init__(parent, command.tool, command.about, command.options)
        self._command, self._document, self._reader = name, document, Worker(self)
        self.setWindowTitle(tr(command.title))
        self.sources.hide()
        self.apply_button.setAutoDefault(False)
        self.buttons.insertWidget(self.buttons.count() - 1, self.apply_button)
        for option, choices in on_project.choices_of(name, document.project).items():
            box = self.fields[option]
            assert isinstance(box, QComboBox)
            for key, text in choices.items():
                box.addItem(text, key)
            box.currentIndexChanged.connect(self._read_project)
        usual: dict[str, dict[str, object]] = {
            "standardize": {"limit": _USUAL_SHAPES},
            "contractors": {"first": tr("Contractor 1"), "second": tr("Contractor 2")},
            "objects": {"variant": tr("Within budgets")},
        }
        self.fill_in(usual[name])
        self._read_project()

    def enable(self) -> None:
        super().enable()
        self.apply_button.setEnabled(self.outcome is not None)

    def apply(self) -> None:
        if self.outcome is None:
            return
        refused: list[Message] = []
        with self._document.edit(self.windowTitle()) as draft:
            try:
                on_project.apply(self._command, draft, self.outcome, self.options)
            except EditRefused as refusal:
                # The window's own notice would be hidden behind this dialog.
                draft.abandon()
                refused = refusal.messages
        self.tell(refused) if refused else self.accept()

    def _read_project(self) -> None:
        self.table.cells.take([], afresh=True)
        project, jobs = self._document.project.copy(), self._document.selection().rows.tolist()
        work = partial(on_project.table_of, self._command, project, self.options, jobs)
        self._reader.run(work, self._take_rows, self.tell)

    def _take_rows(self, rows: Rows) -> None:
        self.table.cells.take(rows, afresh=True)
        if self._command != "objects" or (self.options["budget-1"] and self.options["budget-2"]):
            self.run()
