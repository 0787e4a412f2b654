"""The menus and the tool bar."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QFileDialog, QMainWindow, QMenu, QMessageBox, QSizePolicy, QWidget

from sibir.formats import EXTENSIONS
from sibir.formats.samples import SAMPLE_PREFIX, sample_names
from sibir.scheduling.rules import DEFAULT_RULE, RULES
from sibir_gui.charts.legend import Legend
from sibir_gui.charts.timeline import Timeline
from sibir_gui.document import Document

Key = QKeySequence.StandardKey
_SAVE_FORMATS = {"Sibir project (*.sibir)": ".sibir", "Excel workbook (*.xlsx)": ".xlsx"}


class Commands:
    def __init__(self, window: QMainWindow, document: Document, timeline: Timeline) -> None:
        self._window, self._document = window, document
        self._rule = DEFAULT_RULE

        files = window.menuBar().addMenu("&File")
        self.open = _add(files, "&Open…", self._choose_file, Key.Open)
        _add(files, "Open &CSV folder…", self._choose_folder)
        samples = files.addMenu("Open sa&mple")
        for name in sample_names():
            _add(samples, name, partial(document.open, SAMPLE_PREFIX + name))
        files.addSeparator()
        self.save_as = _add(files, "&Save as…", self._choose_target, "Ctrl+S")
        self.save_folder = _add(files, "Save as CSV &folder…", self._choose_target_folder)
        files.addSeparator()
        _add(files, "&Quit", window.close, "Ctrl+Q")

        planning = window.menuBar().addMenu("&Schedule")
        self.methods = {
            method: _add(planning, text, partial(self._schedule, method), key)
            for method, text, key in (
                ("front", "&Schedule", "F5"),
                ("best", "&Optimise", "F6"),
                ("late", "&Late schedule (stage 1 alone)", None),
                ("early", "&Early schedule (no limits)", None),
            )
        }
        self.methods["front"].setToolTip("Both stages of the method, once")
        self.methods["best"].setToolTip("Look for a shorter schedule for five seconds")
        rules = planning.addMenu("Place &first")
        self.rules, group = {}, QActionGroup(rules)
        for name, rule in RULES.items():
            action = self.rules[name] = _add(
                rules, f"{name}: {rule.about}".replace("`", ""), partial(self._use_rule, name)
            )
            action.setCheckable(True)
            action.setChecked(name == self._rule)
            group.addAction(action)
        planning.addSeparator()
        self.stop = _add(planning, "S&top", document.stop, "Esc")

        view = self.view_menu = window.menuBar().addMenu("&View")
        self.zoom_in = _add(view, "Zoom &in", partial(timeline.zoom, 1.5), Key.ZoomIn)
        self.zoom_in.setShortcuts([*self.zoom_in.shortcuts(), QKeySequence("Ctrl+=")])
        self.zoom_out = _add(view, "Zoom &out", partial(timeline.zoom, 1 / 1.5), Key.ZoomOut)
        self.fit = _add(view, "&Whole project", timeline.fit, "Ctrl+0")

        bar = window.addToolBar("Tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        for actions in ([self.open, self.save_as], [self.methods["front"], self.methods["best"], self.stop]):
            bar.addActions(actions)
            bar.addSeparator()
        bar.addActions([self.zoom_in, self.zoom_out, self.fit])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        self._legend = bar.addWidget(Legend())
        self.refresh()

    def refresh(self) -> None:
        document = self._document
        for action in (self.save_as, self.save_folder, *self.methods.values(), *self.rules.values()):
            action.setEnabled(document.project is not None and not document.busy)
        for action in (self.zoom_in, self.zoom_out, self.fit):
            action.setEnabled(document.drawing is not None)
        self.stop.setEnabled(document.busy)
        self._legend.setVisible(document.drawing is not None)

    def _schedule(self, method: str) -> None:
        self._document.schedule(method, self._rule)

    def _use_rule(self, name: str) -> None:
        self._rule = name
        self._schedule("front")

    def _choose_file(self) -> None:
        kinds = f"Projects ({' '.join('*' + extension for extension in EXTENSIONS)});;All files (*)"
        if path := QFileDialog.getOpenFileName(self._window, "Open a project", "", kinds)[0]:
            self._document.open(path)

    def _choose_folder(self) -> None:
        if path := QFileDialog.getExistingDirectory(self._window, "Open a folder of CSV files"):
            self._document.open(path)

    def _choose_target(self) -> None:
        dialog = QFileDialog(self._window, "Save the project with its schedule", "", ";;".join(_SAVE_FORMATS))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # The dialog adds the extension itself, so its warning about overwriting is about the right file.
        dialog.setDefaultSuffix(".sibir")
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_SAVE_FORMATS[chosen]))
        dialog.selectFile(Path(self._document.source.removeprefix(SAMPLE_PREFIX)).stem)
        if dialog.exec():
            self._document.save_as(dialog.selectedFiles()[0])

    def _choose_target_folder(self) -> None:
        path = QFileDialog.getExistingDirectory(self._window, "Save the project's tables in a folder")
        if path and Path(path, "jobs.csv").exists():
            question = "This folder already holds a project. Replace its tables?"
            if QMessageBox.question(self._window, "Sibir", question) != QMessageBox.StandardButton.Yes:
                return
        if path:
            self._document.save_as(path)


def _add(menu: QMenu, text: str, run: Callable[[], object], key: str | Key | None = None) -> QAction:
    action = menu.addAction(text)
    action.triggered.connect(lambda: run())
    if key is not None:
        action.setShortcut(QKeySequence(key))
    return action
