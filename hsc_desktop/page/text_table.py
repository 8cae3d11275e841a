"""A table of results, for reading and for copying into Excel or Word."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from engine.core.cells import tidy
from engine.core.result import Tone
from hsc_desktop.common import theme, widgets
from hsc_desktop.grid import clipboard
from hsc_desktop.grid.display import aligned


class TextTable(QTableWidget):
    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.ContiguousSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setHighlightSections(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = widgets.add_action(self, "Copy", self.copy, QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]], cautions: Mapping[int, str]) -> None:
        """The first column is words, and the rest numbers. `cautions` gives the warning for a row."""
        columns = list(zip_longest(*rows, fillvalue=""))
        rows = list(zip(*columns[:1], *map(aligned, columns[1:]), strict=True))
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels([textwrap.fill(heading, 12, break_long_words=False) for heading in headings])
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                item = QTableWidgetItem(text)
                item.setTextAlignment(widgets.RIGHT if column else widgets.LEFT)
                if row in cautions:
                    item.setForeground(QColor(theme.current().tones[Tone.CAUTION]))
                    item.setToolTip(widgets.tooltip(cautions[row]))
                self.setItem(row, column, item)
        # From the text itself: asking Qt to measure every cell takes longer than the fit.
        measure = self.fontMetrics().horizontalAdvance
        for column in range(len(headings)):
            widest = max((measure(texts[column]) for texts in rows if column < len(texts)), default=0)
            self.setColumnWidth(column, max(widest + 14, self.horizontalHeader().sectionSizeHint(column) + 4))

    def copy(self) -> None:
        """The selection, or with no more than one cell selected, the whole table; either way with its headings."""
        selected = self.selectedIndexes() if len(self.selectedIndexes()) > 1 else []
        rows = sorted({each.row() for each in selected}) or range(self.rowCount())
        columns = sorted({each.column() for each in selected}) or range(self.columnCount())
        model = self.model()
        lines = [[tidy(model.headerData(column, Qt.Orientation.Horizontal)) for column in columns]]
        clipboard.copy_rows(
            lines + [[tidy(model.index(row, column).data() or "") for column in columns] for row in rows]
        )
