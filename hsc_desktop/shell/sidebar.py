"""The list of analyses, in groups. The one that a crab assessment does not need stays folded until it is wanted."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from engine.analyses.catalog import GROUPS
from hsc_desktop.common import widgets
from hsc_desktop.common.preferences import Preferences

_FOLDING = list(GROUPS)[-1]


class Sidebar(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Analyses")
        self.setSpacing(3)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self._rows: dict[str, int] = {}
        self._current = 0
        for group, analyses in GROUPS.items():
            heading, font = QListWidgetItem(group.upper(), self), self.font()
            font.setPointSizeF(font.pointSizeF() * 0.8)
            heading.setFont(font)
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled if group == _FOLDING else Qt.ItemFlag.NoItemFlags)
            heading.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            heading.setSizeHint(self.fontMetrics().size(0, f"{group}\n"))
            if group == _FOLDING:
                self.fold = heading
            for analysis in analyses:
                self._rows[analysis.name] = self.count()
                self.addItem(analysis.title)
        self.setFixedWidth(self.sizeHintForColumn(0) + 22)
        self._set_open(False)
        self.currentRowChanged.connect(self._choose)
        self.itemClicked.connect(self._toggle)

    @property
    def is_open(self) -> bool:
        return not self.isRowHidden(self.count() - 1)

    def _set_open(self, is_open: bool) -> None:
        self.fold.setText(f"{_FOLDING.upper()}  {'−' if is_open else '+'}")
        for row in range(self.row(self.fold) + 1, self.count()):
            self.setRowHidden(row, not is_open)

    def _toggle(self, item: QListWidgetItem) -> None:
        if item is self.fold:
            self._set_open(not self.is_open or self._current > self.row(self.fold))
            self.setCurrentRow(self._current)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys step over the heading, and open it on the way."""
        super().keyPressEvent(event)
        if self.currentItem() is self.fold:
            self._set_open(True)
            self.setCurrentRow(self.currentRow() + (1 if self._current < self.currentRow() else -1))

    def show_current(self, analysis: str) -> None:
        self._set_open(self.is_open or self._rows[analysis] > self.row(self.fold))
        self.setCurrentRow(self._rows[analysis])

    def _choose(self, row: int) -> None:
        for name in (name for name, at in self._rows.items() if at == row):
            self._current = row
            self.chosen.emit(name)


class FoldingSide(QWidget):
    """The list, with a button that folds it to a strip."""

    def __init__(self, sidebar: Sidebar, preferences: Preferences) -> None:
        super().__init__()
        self._sidebar, self._preferences = sidebar, preferences
        self.button = widgets.flat_button("", "Fold or unfold the list of analyses (F12)", is_switch=True)
        self.button.setAccessibleName("Fold the list of analyses")
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.setAutoFillBackground(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(sidebar, 1)
        layout.addWidget(self.button, 0, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight)
        self.button.setChecked(preferences.text("sidebar") == "folded")
        self.button.toggled.connect(self._fold)
        self._fold(self.button.isChecked())

    def _fold(self, is_folded: bool) -> None:
        self._sidebar.setVisible(not is_folded)
        self.button.setText("»" if is_folded else "« Fold")
        self._preferences.setValue("sidebar", "folded" if is_folded else "open")
