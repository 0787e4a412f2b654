"""Asks where a report is to go, and writes it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog, QWidget

from sibir.messages import Message, later, tr
from sibir.reports.paper import PageSetup
from sibir_gui import preferences
from sibir_gui.errands import Tick, run_errand
from sibir_gui.widgets import ask, warn

if TYPE_CHECKING:
    from sibir.reports.printing.composing import Composer

_KINDS = {
    ".pdf": later("PDF document"),
    ".xlsx": later("Excel workbook"),
    ".csv": later("CSV table"),
    ".png": later("PNG picture"),
    ".svg": later("SVG picture"),
}


def choose_target(parent: QWidget, name: str, extensions: Sequence[str]) -> Path | None:
    kinds = {f"{tr(_KINDS[each])} (*{each})": each for each in extensions}
    recent = preferences.stored().value("reports-folder") or Path(next(iter(preferences.recent_files()), "x")).parent
    dialog = QFileDialog(parent, tr("Export"), str(recent), ";;".join(kinds))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(extensions[0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(kinds[chosen]))
    dialog.selectFile(name)
    dialog.deleteLater()
    if not dialog.exec():
        return None
    path = Path(dialog.selectedFiles()[0])
    if path.suffix.lower() not in extensions:
        # The dialog takes the end of "plan v1.2" for an extension, and so has not asked about the right file.
        path = path.with_name(path.name + kinds[dialog.selectedNameFilter()])
        question = tr("“{name}” already exists. Replace it?").format(name=path.name)
        if path.exists() and not ask(parent, question, "", {"replace": tr("Replace it")}):
            return None
    preferences.keep("reports-folder", str(path.parent))
    return path


def write_report(
    parent: QWidget, compose: "Callable[[], Composer]", path: Path, setup: PageSetup, say: Callable[[str], None]
) -> None:
    def work(tick: Tick) -> list[Message]:
        from sibir.reports.exporting import export

        return export(compose(), path, setup, tick)

    def tell(warnings: list[Message]) -> None:
        saved = tr("Saved “{name}”").format(name=path.name)
        warn(parent, saved, "\n".join(each.text for each in warnings)) if warnings else say(saved)

    run_errand(parent, tr("Writing “{name}”…").format(name=path.name), work, tell)
