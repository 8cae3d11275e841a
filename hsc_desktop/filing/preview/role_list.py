"""Every column that an import found, with a plot, the reason for its role, and a choice of another."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from engine.core.analysis import Analysis
from engine.core.messages import Level
from engine.core.table import IGNORED
from engine.importing.draft import Field
from hsc_desktop.common import theme, widgets
from hsc_desktop.common.inks import Ink
from hsc_desktop.filing.preview import sparkline

_MOST_LISTED = 300


class RoleList(QTableWidget):
    """The guesses come first. A column keeps its place once shown, so that none moves from under the pointer."""

    role_chosen = Signal(str, str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(0, 3, parent)
        self.fields: list[Field] = []
        self.choices: dict[str, widgets.Choice] = {}
        self.setAccessibleName("Columns")
        self.setHorizontalHeaderLabels(["Column, and why", "Its values", "Taken as"])
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, sparkline.SIZE.width() + 10)
        self.setColumnWidth(2, self.fontMetrics().horizontalAdvance("Part of the total catch") + 40)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(sparkline.SIZE.height() + 6)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)

    def show_fields(self, fields: Sequence[Field], analysis: Analysis) -> None:
        scrolled = self.verticalScrollBar().value()
        listed = {each.key: each for each in reversed(fields) if each.tag}
        ordered = sorted((each for each in fields if listed.get(each.key) is each), key=lambda each: not each.is_guess)
        if listed.keys() == {each.key for each in self.fields}:
            ordered = [listed[each.key] for each in self.fields]
        self.fields = ordered[:_MOST_LISTED]
        self.choices = {}
        self.setRowCount(len(self.fields))
        roles = {**{role.name: role.label for role in analysis.roles}, IGNORED: "Left out"}
        for row, each in enumerate(self.fields):
            self._describe(row, each)
            choice = self.choices[each.key] = widgets.Choice()
            choice.addItems(list(roles.values()))
            choice.setCurrentIndex(list(roles).index(each.role))
            choice.setMaxVisibleItems(len(roles))
            choice.setAccessibleName(f"What {each.name} is")
            # Queued, since the answer rebuilds this list, and with it the box that is speaking.
            choice.activated.connect(partial(self._choose, each.key, list(roles)), Qt.ConnectionType.QueuedConnection)
            self.setCellWidget(row, 2, choice)
        self.verticalScrollBar().setValue(scrolled)

    def go_to(self, each: Field | None) -> None:
        if each in self.fields:
            self.selectRow(self.fields.index(each))

    def _describe(self, row: int, each: Field) -> None:
        colours = theme.current()
        reason = f"A guess: {each.reason}" if each.is_guess else each.reason[:1].upper() + each.reason[1:]
        words, plot = QTableWidgetItem("\n".join(filter(None, [each.key, reason]))), QTableWidgetItem()
        ink = colours.inks[Ink.MUTED if each.role == IGNORED else Ink.MAIN]
        plot.setData(Qt.ItemDataRole.DecorationRole, sparkline.sparkline(each.amounts, ink, self.devicePixelRatio()))
        for column, item in enumerate((words, plot)):
            if each.is_guess:
                item.setBackground(QColor(colours.cell_marks[Level.WARNING]))
            elif each.role == IGNORED:
                item.setForeground(self.palette().placeholderText())
            self.setItem(row, column, item)

    def _choose(self, key: str, roles: list[str], position: int) -> None:
        self.role_chosen.emit(key, roles[position])
