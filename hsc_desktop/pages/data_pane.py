"""The grid, under a line that says whose table it is where a page can read another's."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from engine.analysis import Analysis
from engine.settings import OWN_TABLE, TABLE_SETTING
from hsc_desktop import widgets
from hsc_desktop.document.document import Document
from hsc_desktop.grid.view import Grid


class DataPane(QWidget):
    def __init__(self, document: Document, analysis: Analysis, grid: Grid) -> None:
        super().__init__()
        self._document, self._analysis = document, analysis
        self.source, self.remark = widgets.Choice(), widgets.label(faint=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        if analysis.borrows:
            layout.addLayout(self._source_line())
            document.changed.connect(self._show_source)
            self._show_source()
        layout.addWidget(grid)

    def _source_line(self) -> QHBoxLayout:
        setting = next(each for each in self._analysis.settings if each.name == TABLE_SETTING)
        for word in (OWN_TABLE, *self._analysis.borrows):
            self.source.addItem(setting.words[word], word)
        self.source.setAccessibleName(setting.label)
        self.source.activated.connect(self._choose_source)
        self.remark.setMinimumWidth(1)
        line = QHBoxLayout()
        line.addWidget(widgets.label(setting.label))
        line.addWidget(self.source)
        line.addWidget(self.remark, 1)
        return line

    def _choose_source(self) -> None:
        self._document.set_setting(self._analysis.name, TABLE_SETTING, self.source.currentData(), "change of table")

    def _show_source(self) -> None:
        owner = self._document.owner(self._analysis.name)
        is_own = owner is self._analysis
        self.source.setCurrentIndex(self.source.findData(OWN_TABLE if is_own else owner.name))
        self.remark.setText("" if is_own else "Edits change both pages.")
