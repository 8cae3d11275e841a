"""The yearly update in one form: every column, beside last year's value."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from engine.core import cells
from engine.core.analysis import Analysis, Role
from engine.core.cells import Cell
from engine.core.messages import Level
from engine.core.table import ENVIRONMENT, IGNORED, Table
from engine.core.wording import listed
from engine.editing.next_year import open_years, row_of
from engine.editing.typed import typed_cell
from hsc_desktop.common import theme, widgets
from hsc_desktop.grid import clipboard
from hsc_desktop.grid.display import Display

Button = QDialogButtonBox.StandardButton
_BOX_WIDTH, _MOST_NAMED = 110, 4
_STEPS = {Qt.Key.Key_Return: 1, Qt.Key.Key_Enter: 1, Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
# A value so many times last year's, or so small a share of it, is worth a second look.
_SURPRISE = 8


class YearForm(QDialog):
    """`boxes` are by year and column."""

    def __init__(self, parent: QWidget, analysis: Analysis, table: Table) -> None:
        super().__init__(parent)
        self._analysis, self._table = analysis, table
        self.years = open_years(table)
        self._held = {year: row_of(table, year) for year in (self.years.start - 1, *self.years)}
        self._displays = [Display.of(column, analysis) for column in table.columns]
        self.boxes: dict[tuple[int, int], QLineEdit] = {}
        self.setWindowTitle("Add next year")
        self.remark = widgets.label(wrap=True)
        self.remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self._buttons.button(Button.Ok).setText("Add, and see what changed" if analysis.compared else "Add")
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        area = self._area = QScrollArea(widgetResizable=True)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(body := self._make_body())
        layout = QVBoxLayout(self)
        layout.addWidget(widgets.label("Leave a box blank where there is no value. Enter moves down.", faint=True))
        for part in (area, self.remark, self._buttons):
            layout.addWidget(part)
        room = self.screen().availableGeometry().height() - 60
        self.resize(max(body.sizeHint().width() + 50, 440), min(body.sizeHint().height() + 130, room))
        self._describe()
        next((box for box in self.boxes.values() if not box.text()), self._buttons).setFocus()

    def _make_body(self) -> QWidget:
        body, table, before = QWidget(), self._table, self.years.start - 1
        grid = QGridLayout(body)
        grid.setVerticalSpacing(3)
        grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(1, 70)
        for place, year in enumerate((before, *self.years), 1):
            grid.addWidget(widgets.label(str(year), bold=True), 0, place, widgets.RIGHT)
        positions = [position for position, column in enumerate(table.columns) if column.role != "year"]
        positions.sort(key=lambda position: table.columns[position].role == IGNORED)
        for line, position in enumerate(positions, 1):
            column = table.columns[position]
            is_unused = column.role == IGNORED
            grid.addWidget(widgets.label(column.name + " (not used)" * is_unused, faint=is_unused), line, 0)
            last = self._displays[position].text(self._held[before][position])
            grid.addWidget(widgets.label(last.strip() or "–", faint=True), line, 1, widgets.RIGHT)
        for place, year in enumerate(self.years, 2):
            for line, position in enumerate(positions, 1):
                box = self.boxes[year, position] = QLineEdit(self._as_shown(position, self._held[year][position]))
                box.setFixedWidth(_BOX_WIDTH)
                box.setAlignment(widgets.RIGHT)
                box.setAccessibleName(f"{table.columns[position].name} in {year}")
                box.textEdited.connect(self._describe)
                box.editingFinished.connect(partial(self._show_as_read, year, position))
                grid.addWidget(box, line, place)
        return body

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter goes down the form as it would in Excel, and reaches the button last."""
        boxes, steps = list(self.boxes.values()), _STEPS.get(Qt.Key(event.key()))
        if steps and (focused := self.focusWidget()) in boxes:
            at = max(boxes.index(focused) + steps, 0)
            [*boxes, self._buttons.button(Button.Ok)][at].setFocus(Qt.FocusReason.TabFocusReason)
            if at < len(boxes):
                self._area.ensureWidgetVisible(boxes[at])
        else:
            super().keyPressEvent(event)

    def reject(self) -> None:
        if not self._is_changed or widgets.ask(self, "Throw away what you have typed?", ["Throw it away"], "Go back"):
            super().reject()

    @property
    def _is_changed(self) -> bool:
        return any(self._cell(year, at) != self._held[year][at] for year, at in self.boxes)

    def _as_shown(self, position: int, cell: Cell) -> str:
        display = self._displays[position]
        return display.text(cell) if display.is_dates else cells.shown(cell)

    def _show_as_read(self, year: int, position: int) -> None:
        if self._displays[position].is_dates:
            self.boxes[year, position].setText(self._as_shown(position, self._cell(year, position)))

    def _is_due(self, year: int, position: int) -> bool:
        """Whether the table had a value the year before. A row that is half done shows which columns come early."""
        return not cells.is_missing(self._held[year - 1][position])

    def _cell(self, year: int, position: int) -> Cell:
        held, text = self._held[year][position], self.boxes[year, position].text()
        if text == self._as_shown(position, held):
            return held
        return typed_cell(text, self._analysis, self._table.columns[position].role, clipboard.decimal_mark())

    def rows(self) -> dict[int, dict[int, Cell]]:
        rows: dict[int, dict[int, Cell]] = {year: {} for year in self.years}
        for year, position in self.boxes:
            rows[year][position] = self._cell(year, position)
        return rows

    def _describe(self) -> None:
        """What cannot be read, or else what looks like a slip, or else what is still blank."""
        unread, surprising, blank = [], [], []
        for (year, position), box in self.boxes.items():
            column, cell = self._table.columns[position], self._cell(year, position)
            role, last = self._analysis.role(column.role), self._held[self.years.start - 1][position]
            level = None
            if role and cell is None and self._is_due(year, position):
                blank.append(f"{column.name} in {year}")
            elif role and not cells.is_missing(cell) and not _is_readable(cell, role):
                unread.append(column.name)
                level = Level.ERROR
            elif role and role.name != ENVIRONMENT and _is_surprising(cell, last):
                surprising.append(column.name)
                level = Level.WARNING
            box.setStyleSheet(f"background: {theme.current().cell_marks[level]}" if level else "")
        told = (
            ("Not an amount, or not a date", unread),
            ("Far from last year's", surprising),
            ("Still blank", blank),
        )
        self.remark.setText(" ".join(f"{words}: {_named(names)}." for words, names in told if names))
        self._buttons.button(Button.Ok).setEnabled(self._is_changed and not unread)


def _is_readable(cell: Cell, role: Role) -> bool:
    if role.holds == "dates":
        return cells.as_date(cell) is not None
    return role.holds != "numbers" or (isinstance(cell, float) and (cell >= 0 or role.name == ENVIRONMENT))


def _is_surprising(cell: Cell, last: Cell) -> bool:
    if not (isinstance(cell, float) and isinstance(last, float) and cell > 0 < last):
        return False
    return not 1 / _SURPRISE < cell / last < _SURPRISE


def _named(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], f"{more} more"] if more > 1 else names)
