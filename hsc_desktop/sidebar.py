"""The list of analyses, with those that only prepare inputs under a heading of their own."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from engine.catalog import GROUPS


class Sidebar(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Analyses")
        self.setSpacing(3)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self._rows: dict[str, int] = {}
        for group, analyses in GROUPS.items():
            heading = group.upper()
            item, font = QListWidgetItem(heading, self), self.font()
            font.setPointSizeF(font.pointSizeF() * 0.8)
            item.setFont(font)
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            item.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            item.setSizeHint(self.fontMetrics().size(0, f"{heading}\n"))
            for analysis in analyses:
                self._rows[analysis.name] = self.count()
                self.addItem(analysis.title)
        self.setFixedWidth(self.sizeHintForColumn(0) + 22)
        self.currentRowChanged.connect(self._choose)

    def show_current(self, analysis: str) -> None:
        self.setCurrentRow(self._rows[analysis])

    def _choose(self, row: int) -> None:
        for name in (name for name, at in self._rows.items() if at == row):
            self.chosen.emit(name)
