"""Every column that an import found, each with a choice of what it is."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from engine.core.analysis import Analysis
from engine.core.table import IGNORED
from engine.importing.draft import Field
from hsc_desktop.common import widgets

_MOST_LISTED = 300


class RoleList(QTableWidget):
    role_chosen = Signal(str, str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(0, 2, parent)
        self._fields: list[Field] = []
        self.choices: dict[str, widgets.Choice] = {}
        self.setAccessibleName("Columns")
        self.setHorizontalHeaderLabels(["Column", "Taken as"])
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, 150)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)

    def show_fields(self, fields: Sequence[Field], analysis: Analysis) -> None:
        scrolled = self.verticalScrollBar().value()
        self._fields, self.choices = [each for each in fields if each.tag][:_MOST_LISTED], {}
        self.setRowCount(len(self._fields))
        roles = {**{role.name: role.label for role in analysis.roles}, IGNORED: "Left out"}
        for row, each in enumerate(self._fields):
            item = QTableWidgetItem(f"{each.tag}  {each.name}")
            item.setToolTip(
                widgets.tooltip(
                    each.name, f"Left out as {each.reason}." if each.role == IGNORED and each.reason else ""
                )
            )
            if each.role == IGNORED:
                item.setForeground(self.palette().placeholderText())
            self.setItem(row, 0, item)
            choice = self.choices[each.tag] = widgets.Choice()
            choice.addItems(list(roles.values()))
            choice.setCurrentIndex(list(roles).index(each.role))
            choice.setAccessibleName(f"What {each.name} is")
            # Queued, since the answer rebuilds this list, and with it the box that is speaking.
            choice.activated.connect(partial(self._choose, each.key, list(roles)), Qt.ConnectionType.QueuedConnection)
            self.setCellWidget(row, 1, choice)
        self.verticalScrollBar().setValue(scrolled)

    def go_to(self, each: Field | None) -> None:
        if each in self._fields:
            self.selectRow(self._fields.index(each))

    def _choose(self, key: str, roles: list[str], position: int) -> None:
        self.role_chosen.emit(key, roles[position])
