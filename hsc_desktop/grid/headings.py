"""The headings of a table's columns."""

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHeaderView, QTableView


class Headings(QHeaderView):
    """Blind to the selection. Qt's own asks at every repaint whether a column is selected, a row at a time."""

    def __init__(self, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._table = table
        self._nothing_selected = QItemSelectionModel(table.model(), self)
        self.setSectionsClickable(True)
        table.setHorizontalHeader(self)
        self.setSelectionModel(self._nothing_selected)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # With Control, the table asks its headings whether the click is to select the column or to let it go.
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.setSelectionModel(self._table.selectionModel())
        super().mousePressEvent(event)
        self.setSelectionModel(self._nothing_selected)
