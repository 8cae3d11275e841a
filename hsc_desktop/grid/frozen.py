"""Keeps the first column in view while the grid scrolls sideways."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableView


class FrozenColumn(QTableView):
    """A copy laid over the grid's left edge. It is never edited: choosing one of its cells scrolls the grid back."""

    def __init__(self, grid: QTableView) -> None:
        super().__init__(grid)
        self._grid = grid
        self.setModel(grid.model())
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setAutoScroll(False)
        self.setWordWrap(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(grid.verticalScrollMode())
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(grid.verticalHeader().defaultSectionSize())
        self.hide()
        self.pressed.connect(grid.setCurrentIndex)
        self.verticalScrollBar().valueChanged.connect(self._scroll_grid)
        for bar in (grid.horizontalScrollBar(), grid.verticalScrollBar()):
            bar.valueChanged.connect(self.follow)

    def follow(self) -> None:
        grid = self._grid
        self.setVisible(grid.horizontalScrollBar().value() > 0)
        if self.isHidden():
            return
        header, body = grid.horizontalHeader().geometry(), grid.viewport().geometry()
        self.setColumnWidth(0, grid.columnWidth(0))
        self.horizontalHeader().setFixedHeight(header.height())
        self.setGeometry(body.left(), header.top(), grid.columnWidth(0), header.height() + body.height())
        self.updateGeometries()
        self.verticalScrollBar().setValue(grid.verticalScrollBar().value())

    def _scroll_grid(self, value: int) -> None:
        if self.underMouse():
            self._grid.verticalScrollBar().setValue(value)
