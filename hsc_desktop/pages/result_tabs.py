"""A page's plots and its table of estimates. Only the tab in view is drawn."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.progress import Progress
from engine.result import Result
from hsc_desktop.pages.tabs import Tab
from hsc_desktop.pages.text_table import TextTable
from hsc_desktop.plots.figure import Figure
from hsc_desktop.plots.view import FigureView

_NOTHING_YET = Figure("Plots appear here once there is a result.")


class ResultTabs(QTabWidget):
    point_clicked = Signal(str, int)

    def __init__(self, tabs: Sequence[Tab], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._tabs = tabs
        self._result: Result | None = None
        self._is_current = False
        self._preview: Progress | None = None
        self._drawn: dict[int, Result | None] = {}
        self.views = {tab.title: FigureView(tab.title) for tab in tabs}
        for title, view in self.views.items():
            view.point_clicked.connect(self.point_clicked)
            self.addTab(view, title)
        self.estimates = TextTable("Estimates")
        self.addTab(self.estimates, "Estimates")
        self.currentChanged.connect(self._draw)

    def show_result(self, result: Result | None, is_current: bool) -> None:
        self._result, self._is_current, self._preview = result, is_current, None
        self._draw()

    def show_preview(self, progress: Progress) -> None:
        self._preview = progress
        self._draw()

    def show_tab(self, title: str) -> None:
        self.setCurrentWidget(self.views.get(title, self.estimates))

    def redraw(self) -> None:
        self._drawn.clear()
        self._draw()

    def _draw(self) -> None:
        position = self.currentIndex()
        tab = self._tabs[position] if position < len(self._tabs) else None
        live = self._preview.result if tab and self._preview and self._preview.stage == tab.live_during else None
        result = live or self._result
        is_drawn = position in self._drawn and self._drawn[position] is result
        self._drawn[position] = result
        if tab is None:
            self.estimates.setEnabled(self._is_current)
            if result is None:
                self.estimates.show_rows([], [], {})
            elif not is_drawn:
                self.estimates.show_estimates(result)
            return
        view = self.views[tab.title]
        if not is_drawn:
            view.show_figure(tab.figure(result) if result else _NOTHING_YET)
        view.fade(not self._is_current and live is None)
