"""What the window shows with nothing open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from engine.catalog import ANALYSES
from hsc_desktop import widgets
from hsc_desktop.pages.catalog import SAMPLES


class StartPage(QWidget):
    browse_wanted = Signal()
    file_wanted = Signal(object)
    blank_wanted = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.buttons: dict[str, QPushButton] = {}
        columns = QHBoxLayout()
        columns.setSpacing(36)

        own = self._column(
            columns, "Your data", "A workbook or a .csv file. Or drop one here. The original is never changed."
        )
        self._button(own, "Open a file…").clicked.connect(self.browse_wanted)
        self._recent = QVBoxLayout()
        own.addLayout(self._recent)
        samples = self._column(columns, "Samples", "Published assessments, ready to run and safe to play with.")
        for title, path in SAMPLES.items():
            self._button(samples, title).clicked.connect(partial(self._want, path))
        blanks = self._column(columns, "A blank sheet", "Type the figures in, or paste them from Excel.")
        for analysis in ANALYSES.values():
            button = self._button(blanks, analysis.title)
            button.setToolTip(widgets.tooltip(analysis.summary))
            button.clicked.connect(lambda _=False, name=analysis.name: self.blank_wanted.emit(name))

        layout = QVBoxLayout(self)
        layout.setContentsMargins(110, 70, 110, 30)
        layout.addWidget(widgets.label("HSC Desktop", scale=2.4, bold=True))
        layout.addWidget(widgets.label("Horseshoe crab stock assessment", scale=1.25, faint=True))
        layout.addSpacing(36)
        layout.addLayout(columns)
        layout.addStretch()

    def show_recent(self, paths: list[Path]) -> None:
        widgets.clear(self._recent)
        if paths:
            self._recent.addWidget(widgets.label("Recent", faint=True))
        for path in paths:
            button = self._button(
                self._recent, self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 280)
            )
            button.setToolTip(widgets.tooltip(str(path)))
            button.clicked.connect(partial(self._want, path))

    def _want(self, path: Path, *_: object) -> None:
        self.file_wanted.emit(path)

    def _column(self, row: QHBoxLayout, title: str, explanation: str) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(6)
        column.setAlignment(Qt.AlignmentFlag.AlignTop)
        column.addWidget(widgets.label(title, scale=1.3, bold=True))
        text = widgets.label(explanation, faint=True, wrap=True)
        text.setAlignment(Qt.AlignmentFlag.AlignTop)
        text.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        column.addWidget(text)
        row.addLayout(column, 1)
        return column

    def _button(self, column: QVBoxLayout, text: str) -> QPushButton:
        button = self.buttons[text] = QPushButton(widgets.menu_text(text), autoDefault=True)
        button.setMinimumHeight(34)
        column.addWidget(button)
        return button
