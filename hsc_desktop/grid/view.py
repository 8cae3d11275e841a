"""The grid: a table view with a spreadsheet's keys."""

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QTableView, QWidget

from engine.core.cells import shown
from engine.core.formulas.addresses import Area
from engine.core.messages import Place
from hsc_desktop.grid.editor import CellEditor
from hsc_desktop.grid.frozen import FrozenColumn
from hsc_desktop.grid.model import GridModel, Index

Key, Modifier, Move = Qt.Key, Qt.KeyboardModifier, QTableView.CursorAction
_NARROWEST, _WIDEST, _WIDEST_TEXT = 56, 270, 2000
_ROWS_MEASURED, _CELL_MARGIN = 100, 12
_STEPS = {Move.MoveUp: (-1, 0), Move.MoveDown: (1, 0), Move.MoveLeft: (0, -1), Move.MoveRight: (0, 1)}


class Grid(QTableView):
    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
        self._frozen: FrozenColumn | None = None
        super().__init__(parent)
        self.table = model
        # A grid that is out of sight is set out when it is next shown.
        self._is_latest_due = self._is_fit_due = False
        self._tabbed_from: int | None = None
        self.setModel(model)
        self.setAccessibleName("Data")
        self.setWordWrap(False)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTableView.EditTrigger.DoubleClicked | QTableView.EditTrigger.AnyKeyPressed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self._editor = CellEditor(self)
        self._editor.left_with.connect(self.keyPressEvent)
        self.setItemDelegate(self._editor)
        self.doubleClicked.connect(lambda: setattr(self._editor, "is_overtyping", False))
        # A capture history can be wider than the grid, and would then hide every other column.
        self._frozen = None if model.analysis.roles[0].holds == "text" else FrozenColumn(self)
        model.headings_changed.connect(self.fit_columns)

    @property
    def selection(self) -> Area:
        chosen = self.selectionModel().selection()
        parts = [chosen.at(i) for i in range(chosen.count())]
        if not parts:
            row, column = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
            return Area(row, column, row, column)
        top, left = min(part.top() for part in parts), min(part.left() for part in parts)
        return Area(top, left, max(part.bottom() for part in parts), max(part.right() for part in parts))

    def fit_columns(self) -> None:
        """From the text itself: asking Qt to measure every cell would stall the window."""
        self._is_fit_due = not self.isVisible()
        if self._is_fit_due:
            return
        measure = self.fontMetrics().horizontalAdvance
        for position in range(self.table.columnCount()):
            column = self.table.column(position)
            sample = {*column.cells[:_ROWS_MEASURED], *column.cells[-_ROWS_MEASURED:]}
            longest = sorted(map(shown, sample), key=len)[-3:]
            wanted = max((measure(text) + _CELL_MARGIN for text in longest), default=0)
            wanted = max(wanted, self.horizontalHeader().sectionSizeHint(position), _NARROWEST)
            widest = _WIDEST_TEXT if self.table.analysis.holds_text(column.role) else _WIDEST
            self.setColumnWidth(position, min(wanted, widest))

    def show_latest(self) -> None:
        """The latest years are the ones that people check and add to. A list of records is read from the top."""
        self._is_latest_due = not self.isVisible()
        if self._is_latest_due:
            return
        self.fit_columns()
        if self.table.analysis.is_records:
            self.select(Place(0, 0))
            return
        self.select(Place(self.table.rowCount() - 1, 0))
        QTimer.singleShot(0, self, self.scrollToBottom)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_latest_due:
            self.show_latest()
        elif self._is_fit_due:
            self.fit_columns()

    def select(self, place: Place) -> None:
        self.selectionModel().setCurrentIndex(
            self.table.index(*place), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(self.currentIndex())

    def go_to(self, place: Place) -> None:
        self.select(place)
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, here = event.key(), self.currentIndex()
        is_back = bool(event.modifiers() & Modifier.ShiftModifier)
        if key in (Key.Key_Tab, Key.Key_Backtab):
            if self._tabbed_from is None:
                self._tabbed_from = here.column()
            if is_back or key == Key.Key_Backtab:
                self._step(0, -1)
            elif here.column() + 1 < self.table.columnCount():
                self._step(0, 1)
            else:
                # Staying put would let the next entry replace this one.
                self._step(1, self._tabbed_from - here.column())
        elif key in (Key.Key_Return, Key.Key_Enter):
            # After tabbing along a row, Enter goes back to where the row was begun.
            back = 0 if self._tabbed_from is None or is_back else self._tabbed_from - here.column()
            self._tabbed_from = None
            self._step(-1 if is_back else 1, back)
        elif key in (Key.Key_F2, Key.Key_Backspace):
            self._open_editor(emptied=key == Key.Key_Backspace)
        elif key == Key.Key_Space and event.modifiers() in (Modifier.ShiftModifier, Modifier.ControlModifier):
            self.selectRow(here.row()) if is_back else self.selectColumn(here.column())
        else:
            self._editor.is_overtyping = True
            if not event.text() and key not in (Key.Key_Shift, Key.Key_Control):
                self._tabbed_from = None
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def _step(self, down: int, right: int) -> None:
        row = min(max(self.currentIndex().row() + down, 0), self.table.rowCount() - 1)
        self.select(Place(row, min(max(self.currentIndex().column() + right, 0), self.table.columnCount() - 1)))

    def _open_editor(self, emptied: bool) -> None:
        self._editor.is_overtyping = emptied
        self.edit(self.currentIndex())
        if isinstance(box := self.indexWidget(self.currentIndex()), QLineEdit):
            box.clear() if emptied else box.end(False)

    def moveCursor(self, move: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if move not in _STEPS or not modifiers & Modifier.ControlModifier or not self.currentIndex().isValid():
            return super().moveCursor(move, modifiers)
        (down, right), here = _STEPS[move], Place(self.currentIndex().row(), self.currentIndex().column())
        ahead = []
        while self.table.hasIndex(*(here := Place(here.row + down, here.column + right))):
            ahead.append(here)
        # To the end of a run of values; or from its end, or from a blank, to the start of the next.
        filled = [self.table.cell(place) is not None for place in ahead]
        is_in_run = filled[:1] == [True] and self.currentIndex().data(Qt.ItemDataRole.EditRole)
        stop = [*filled, False].index(False) - 1 if is_in_run else min([*filled, True].index(True), len(ahead) - 1)
        return self.table.index(*ahead[stop]) if ahead else self.currentIndex()

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> QItemSelectionModel.SelectionFlag:
        # In Excel, Control with an arrow is a longer step and no more. Qt would leave the selection behind.
        if isinstance(event, QKeyEvent) and event.modifiers() & Modifier.ControlModifier:
            flags = QItemSelectionModel.SelectionFlag
            return flags.SelectCurrent if event.modifiers() & Modifier.ShiftModifier else flags.ClearAndSelect
        return super().selectionCommand(index, event)

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        covered = self.columnWidth(0) - self.visualRect(index).left()
        if self._frozen and index.column() > 0 and covered > 0:
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - covered)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if self._frozen:
            self._frozen.follow()
