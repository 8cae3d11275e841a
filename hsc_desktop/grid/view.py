"""The grid: a table view with a spreadsheet's keys."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QMenu, QTableView, QWidget

from engine.messages import Place
from engine.table import IGNORED
from hsc_desktop import widgets
from hsc_desktop.document import edits
from hsc_desktop.grid.model import GridModel

_NARROWEST, _WIDEST = 56, 150


class Grid(QTableView):
    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.table = model
        self.setModel(model)
        self.setAccessibleName("Data")
        self.setWordWrap(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._show_column_menu)

    def fit_columns(self) -> None:
        self.resizeColumnsToContents()
        for column in range(self.table.columnCount()):
            self.setColumnWidth(column, min(max(self.columnWidth(column), _NARROWEST), _WIDEST))

    def show_latest(self) -> None:
        """The latest years are the ones that people check and add to."""
        self.fit_columns()
        self.setCurrentIndex(self.table.index(self.table.rowCount() - 1, 0))
        QTimer.singleShot(0, self, self.scrollToBottom)

    def go_to(self, place: Place) -> None:
        self.setCurrentIndex(self.table.index(*place))
        self.scrollTo(self.currentIndex())
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.table.set_cells("clear", {Place(each.row(), each.column()): None for each in self.selectedIndexes()})
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            self._move_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._move_down()

    def _move_down(self) -> None:
        self.setCurrentIndex(self.moveCursor(self.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))

    def _show_column_menu(self, point: QPoint) -> None:
        if (position := self.horizontalHeader().logicalIndexAt(point)) < 0:
            return
        menu = QMenu(self)
        for role, text in (*((role.name, role.label) for role in self.table.analysis.roles), (IGNORED, "Not used")):
            action = widgets.add_action(menu, text, partial(self.set_role, position, role))
            action.setCheckable(True)
            action.setChecked(role == self.table.column(position).role)
        menu.exec(self.horizontalHeader().mapToGlobal(point))

    def set_role(self, position: int, role: str) -> None:
        if role != self.table.column(position).role:
            self.table.apply("change of use", edits.set_role(self.table.inputs, position, role))
