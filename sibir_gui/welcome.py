"""What the window shows until a project is open."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout, QWidget

from sibir.formats.samples import SAMPLE_PREFIX, sample_names
from sibir_gui.document import Document


class Welcome(QWidget):
    def __init__(self, document: Document, choose_file: QAction) -> None:
        super().__init__()
        column = QVBoxLayout(self)
        column.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column.addWidget(QLabel("<h1>Sibir</h1>Plans projects under resource limits and deadlines.<br>"))
        button = QPushButton("Open a project…")
        button.clicked.connect(choose_file.trigger)
        column.addWidget(button)
        for name in sample_names():
            button = QPushButton(f"Sample: {name}")
            button.clicked.connect(lambda *_, name=name: document.open(SAMPLE_PREFIX + name))
            column.addWidget(button)
