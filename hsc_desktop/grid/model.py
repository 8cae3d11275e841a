"""Shows one analysis's table to Qt's views, and sends their edits to the document."""

import textwrap
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from engine import cells
from engine.analysis import Analysis
from engine.headings import plain
from engine.inputs import Inputs
from engine.messages import Level, Message, Place
from engine.table import IGNORED, INDEX, Column, Table
from hsc_desktop import clipboard, theme, widgets
from hsc_desktop.document import edits
from hsc_desktop.document.document import Document
from hsc_desktop.plots.figure import Ink

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
MISSING = "–"
_ROOT = QModelIndex()
_ANSWERED = {
    Role.DisplayRole,
    Role.EditRole,
    Role.FontRole,
    Role.TextAlignmentRole,
    Role.ForegroundRole,
    Role.BackgroundRole,
    Role.ToolTipRole,
}


class GridModel(QAbstractTableModel):
    """There is always one row more than the table has, to type into."""

    headings_changed = Signal()

    def __init__(self, document: Document, analysis: Analysis, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self.analysis = document, analysis
        self.inputs = document.inputs(analysis.name)
        self._marks: dict[Place, Message] = {}
        self.last_changed: Place | None = None
        self._note_looks()
        document.changed.connect(self._follow)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.inputs.table.row_count + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.inputs.table.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def column(self, position: int) -> Column:
        return self.inputs.table.columns[position]

    def cell(self, place: Place) -> cells.Cell:
        return self.inputs.table.cell(place) if place.row < self.inputs.table.row_count else None

    def is_unused(self, column: Column) -> bool:
        return column.role == IGNORED or self.inputs.settings.get(f"use.{column.name}") == "no"

    def _note_looks(self) -> None:
        table, omitted = self.inputs.table, edits.listed_years(self.inputs, self.analysis, "omit")
        years = list(enumerate(edits.years_of(table)))
        self._aside = {Place(row, column) for column, aside in omitted.items() for row, year in years if year in aside}
        offered = edits.next_year(table)
        self._offers = {} if offered is None else {Place(table.row_count, table.positions("year")[0]): str(offered)}

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED or not index.isValid():
            return None
        place = Place(index.row(), index.column())
        cell, mark = self.cell(place), self._marks.get(place)
        if role == Role.DisplayRole:
            blank = MISSING if place.row < self.inputs.table.row_count else self._offers.get(place, "")
            return blank if cell is None else shown(cell)
        if role == Role.FontRole and (place in self._aside or place in self._offers):
            font = QFont()
            font.setStrikeOut(place in self._aside)
            font.setItalic(place in self._offers)
            return font
        if role == Role.EditRole:
            return cells.to_text(cell)
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if isinstance(cell, str) else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ForegroundRole and (self.is_unused(self.column(place.column)) or cells.is_missing(cell)):
            return QColor(theme.current().inks[Ink.MUTED])
        if role == Role.BackgroundRole and mark:
            return QColor(theme.current().cell_marks[mark.level])
        if role == Role.ToolTipRole and mark:
            return widgets.tooltip(mark.message)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == Role.DisplayRole else None
        if not 0 <= section < self.columnCount():
            return None
        column = self.column(section)
        declared = self.analysis.role(column.role)
        use = "not used" if self.is_unused(column) or not declared else declared.label.lower()
        if role == Role.DisplayRole:
            lines = textwrap.wrap(column.name, 13, max_lines=3, placeholder="…", break_on_hyphens=False)
            is_evident = use == INDEX or all(
                word.removesuffix("s") in plain(column.name) for word in plain(use).split()
            )
            return "\n".join(lines if is_evident else [*lines, f"[{use}]"])
        if role == Role.ToolTipRole:
            return widgets.tooltip(
                f"{column.name}: {use}.", "Double-click to rename it, or right-click to change its use."
            )
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        place = Place(index.row(), index.column())
        # Opening a cell and leaving it must not round its number to the digits shown.
        if not index.isValid() or role != Role.EditRole or str(value) == cells.to_text(self.cell(place)):
            return False
        # The box shows a point whatever the computer's language, so a point always means one.
        cell = cells.from_text(str(value), "point" if "." in str(value) else clipboard.decimal_mark())
        self.apply("typing", edits.enter(self.inputs, {place: cell}))
        return True

    def apply(self, description: str, inputs: Inputs) -> None:
        self._document.edit(
            self.analysis.name, description, edits.without_stale_marks(self.inputs, inputs, self.analysis)
        )

    def mark(self, messages: Iterable[Message]) -> None:
        by_weight = sorted(messages, key=lambda message: message.level is Level.ERROR)
        self._marks = {place: message for message in by_weight for place in message.cells}
        self._repaint()

    def _follow(self, analysis: str) -> None:
        if analysis != self.analysis.name:
            return
        inputs = self._document.inputs(analysis)
        old, new = self.inputs.table, inputs.table
        # Rows and columns come and go at the ends, so that the cursor and the scroll position survive an edit.
        wider, taller = len(new.columns) - len(old.columns), new.row_count - old.row_count
        if wider:
            ends = sorted((len(old.columns), len(new.columns)))
            (self.beginInsertColumns if wider > 0 else self.beginRemoveColumns)(_ROOT, ends[0], ends[1] - 1)
            padded = (replace(each, cells=(*each.cells, *[None] * -taller)[: old.row_count]) for each in new.columns)
            self.inputs = replace(inputs, table=replace(new, columns=tuple(padded)))
            (self.endInsertColumns if wider > 0 else self.endRemoveColumns)()
        if taller:
            ends = sorted((old.row_count, new.row_count))
            (self.beginInsertRows if taller > 0 else self.beginRemoveRows)(_ROOT, ends[0] + 1, ends[1])
        self.inputs = inputs
        if taller:
            (self.endInsertRows if taller > 0 else self.endRemoveRows)()
        if wider or taller:
            self._marks = {}
        self._note_looks()
        self.last_changed = _first_difference(old, new)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        if [(each.name, each.role) for each in old.columns] != [(each.name, each.role) for each in new.columns]:
            self.headings_changed.emit()
        self._repaint()

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))


def _first_difference(old: Table, new: Table) -> Place | None:
    """Beside the first column if it can be, since typing in a new row also fills in its year."""
    changes = [
        Place(row, position)
        for position, (before, after) in enumerate(zip((*old.columns, Column("", "", ())), new.columns, strict=False))
        if before is not after
        for row, (was, now) in enumerate(zip_longest(before.cells, after.cells))
        if was != now and row <= new.row_count
    ]
    return min(changes, key=lambda place: (place.row, place.column == 0, place.column), default=None)


def shown(cell: cells.Cell) -> str:
    if isinstance(cell, float) and cell != int(cell):
        return f"{cell:.0f}" if abs(cell) >= 1e6 else f"{cell:.7g}"
    return cells.to_text(cell)[:10] if cells.as_date(cell) is cell else cells.to_text(cell)
