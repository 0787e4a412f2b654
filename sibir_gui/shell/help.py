"""The Help menu."""

from functools import partial

from PySide6.QtWidgets import QMenu, QMessageBox, QWidget

import sibir
from sibir.messages import tr
from sibir_gui.widgets import action


def help_menu(window: QWidget) -> QMenu:
    menu = QMenu(tr("&Help"), window)
    menu.addAction(
        action(menu, tr("&First steps"), partial(_show_first_steps, window), "F1", symbol="help-circle-outline")
    )
    about = f"Sibir {sibir.__version__}\n\n" + tr("Plans projects under resource limits and deadlines.")
    menu.addAction(action(menu, tr("&About Sibir"), lambda: QMessageBox.about(window, "Sibir", about)))
    return menu


def _show_first_steps(window: QWidget) -> None:
    steps = [
        tr("Type each job's name and duration. Tab goes to the next cell, and Enter to the next job."),
        tr("In Predecessors, list the ids of the jobs that it waits for: 3; 5 SS+2. Or drag one bar to another."),
        tr("Under the jobs, type each resource with its kind and limit. The Limits page changes a limit over time."),
        tr("Select jobs, and give them resources in the Job panel."),
        tr("The Job panel says what holds the schedule back, and Optimise looks for a shorter one."),
    ]
    text = "\n\n".join(f"{number}.  {step}" for number, step in enumerate(steps, 1))
    QMessageBox.information(
        window, tr("&First steps").replace("&", ""), f"{text}\n\n{tr('F6 goes from pane to pane.')}"
    )
