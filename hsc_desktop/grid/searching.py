"""Find, and the sum of a selection."""

import math
from bisect import bisect_left
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QWidget

from engine.core import cells
from engine.core.messages import Place
from hsc_desktop.common import widgets
from hsc_desktop.grid.selection import Selection
from hsc_desktop.grid.view import Grid


def matches(grid: Grid, wanted: str) -> list[Place]:
    """Row by row. A cell is found by what it shows, or by what was typed in it."""
    wanted, found = cells.tidy(wanted).casefold(), []
    for position, column in enumerate(grid.table.inputs.table.columns):
        display = grid.table.displays[position]
        hits = {
            cell for cell in set(column.cells) if wanted in f"{cells.to_text(cell)}\n{display.text(cell)}".casefold()
        }
        found += [Place(row, position) for row, cell in enumerate(column.cells) if cell in hits]
    return sorted(found) if wanted else []


class FindBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grid: Grid | None = None
        self.box, self.outcome = QLineEdit(), widgets.label(faint=True)
        self.box.setPlaceholderText("Find")
        self.box.setAccessibleName("Find")
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 3)
        line.addWidget(self.box, 1)
        line.addWidget(self.outcome)
        for text, slot in (("Next", lambda: self._find(1)), ("Close", self._finish)):
            line.addWidget(button := QPushButton(text))
            button.clicked.connect(slot)
        self.hide()

    def search(self, grid: Grid) -> None:
        self._grid = grid
        self.outcome.clear()
        self.show()
        self.box.setFocus()
        self.box.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._find(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_Escape:
            self._finish()
        else:
            super().keyPressEvent(event)

    def _find(self, direction: int) -> None:
        if self._grid is None:
            return
        found, here = matches(self._grid, self.box.text()), self._grid.active
        if not found:
            self.outcome.setText("Not found")
            return
        ahead = [place for place in found if (place > here if direction > 0 else place < here)]
        place = (ahead or found)[::direction][0]
        self._grid.select(place)
        self.outcome.setText(f"{found.index(place) + 1:,} of {len(found):,}")

    def _finish(self) -> None:
        self.hide()
        if self._grid:
            self._grid.setFocus()


def selection_summary(grid: Grid) -> str:
    """Empty for fewer than two values."""
    counts: Counter[cells.Cell] = Counter()
    table = grid.table.inputs.table
    for position, rows in Selection.of(grid).by_column.items():
        # While rows or columns are being removed, the selection can reach beyond the table.
        if position < len(table.columns):
            counts.update(map(table.columns[position].cells.__getitem__, rows[: bisect_left(rows, table.row_count)]))
    filled = {cell: count for cell, count in counts.items() if not cells.is_missing(cell)}
    numbers = {cell: count for cell, count in filled.items() if isinstance(cell, float)}
    if sum(filled.values()) < 2:
        return ""
    total = math.fsum(number * count for number, count in numbers.items())
    sums = f"Sum {total:,.10g}   Mean {total / sum(numbers.values()):,.7g}   " if numbers else ""
    return f"{sums}Count {sum(filled.values()):,}"
