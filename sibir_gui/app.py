"""The `sibir-gui` command."""

import argparse
import os
import signal
import sys
from typing import NoReturn

from sibir_gui.system import has_display, missing_libraries_advice


def main() -> None:
    parser = argparse.ArgumentParser(prog="sibir-gui", description="Opens a project, schedules it and draws it.")
    parser.add_argument("file", nargs="?", metavar="FILE", help="a project, or a sample such as sample:bam-zone")
    parser.add_argument("--screenshot", metavar="PNG", help="schedule the file, save a picture of the window and quit")
    options = parser.parse_args()
    if not has_display() and "QT_QPA_PLATFORM" not in os.environ:
        if not options.screenshot:
            _give_up("There is no display for the window. `sibir schedule FILE` works without one.")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if advice := missing_libraries_advice():
        _give_up(advice)
    sys.exit(_run(options.file, options.screenshot))


def _run(file: str | None, screenshot: str | None) -> int:
    from PySide6.QtCore import QTimer, qInstallMessageHandler
    from PySide6.QtGui import QFontDatabase
    from PySide6.QtWidgets import QApplication

    from sibir.messages import printable
    from sibir_gui.window import Window

    def report(kind: object, context: object, text: str) -> None:
        # Qt says this of every layout when there is no screen.
        if "propagateSizeHints" not in text:
            print(text, file=sys.stderr)

    qInstallMessageHandler(report)
    application = QApplication(["sibir-gui"])
    application.setApplicationName("Sibir")
    application.setStyle("Fusion")
    if not QFontDatabase.families():
        _give_up("No font is installed, so all text would be squares. Install one, such as fonts-dejavu-core.")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Window()
    if screenshot:
        window.resize(1440, 900)
    window.show()

    def take_picture(path: str) -> None:
        document = window.document
        for message in document.errors:
            print(f"{printable(file or '')}: error: {message}", file=sys.stderr)
        if not window.grab().save(path, "PNG"):
            print(f"error: {printable(path)} cannot be written.", file=sys.stderr)
            application.exit(2)
        else:
            application.exit(0 if not file else 2 if document.result is None else int(document.result.length is None))

    if screenshot and file:
        window.document.settled.connect(lambda: QTimer.singleShot(100, lambda: take_picture(screenshot)))
    elif screenshot:
        QTimer.singleShot(100, lambda: take_picture(screenshot))
    if file:
        window.document.open(file)
    status = application.exec()
    if not window.document.wait(2):
        # The compiler cannot be interrupted, and Python must not be torn down around it.
        os._exit(status)
    return status


def _give_up(reason: str) -> NoReturn:
    print(f"sibir-gui: {reason}", file=sys.stderr)
    sys.exit(2)
