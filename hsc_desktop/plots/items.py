"""The pyqtgraph item for each kind of mark, and its sample in a legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QApplication, QGraphicsPathItem, QGraphicsWidget

from hsc_desktop.plots.figure import Ink, Kind, Mark
from hsc_desktop.theme import Theme

_OPACITY = {Kind.BAND: 55, Kind.BARS: 175, Kind.CLOUD: 90}
_POINT_SIZE = {Kind.POINTS: 6, Kind.HOLLOW_POINTS: 7, Kind.CLOUD: 4}
_SAMPLE_WIDTH, _GAP = 24, 16


def _colour(mark: Mark, theme: Theme) -> QColor:
    colour = QColor(theme.inks[mark.ink])
    colour.setAlpha(_OPACITY.get(mark.kind, 255))
    return colour


def _pen(mark: Mark, theme: Theme) -> QPen:
    pen: QPen = pg.mkPen(
        _colour(mark, theme), width=theme.stroke * (2 if mark.kind in (Kind.LINE, Kind.RANGES) else 1.4)
    )
    if mark.kind in (Kind.LEVEL, Kind.UPRIGHT) and mark.label:
        # Targets and limits differ in pattern as well as colour.
        pen.setStyle(Qt.PenStyle.DotLine if mark.ink is Ink.LIMIT else Qt.PenStyle.DashLine)
    return pen


def bar_width(mark: Mark) -> float:
    return 0.85 * float(np.diff(np.sort(mark.x)).min()) if len(mark.x) > 1 else 0.85


def item_for(mark: Mark, theme: Theme) -> Any:
    colour, pen, known = _colour(mark, theme), _pen(mark, theme), np.isfinite(mark.x) & np.isfinite(mark.y)
    if mark.kind is Kind.LINE:
        return pg.PlotCurveItem(mark.x, mark.y, pen=pen, connect="finite", antialias=True)
    if mark.kind in _POINT_SIZE:
        hollow = mark.kind is Kind.HOLLOW_POINTS
        style = {"pen": pen if hollow else None, "brush": None if hollow else colour, "size": _POINT_SIZE[mark.kind]}
        return pg.ScatterPlotItem(mark.x[known], mark.y[known], antialias=True, **style)
    if mark.kind in (Kind.LEVEL, Kind.UPRIGHT):
        is_level = mark.kind is Kind.LEVEL
        return pg.InfiniteLine(mark.y[0] if is_level else mark.x[0], angle=0 if is_level else 90, pen=pen)
    item = QGraphicsPathItem(_outline(mark))
    item.setPen(pen if mark.kind is Kind.RANGES else QPen(Qt.PenStyle.NoPen))
    item.setBrush(colour)
    return item


def _outline(mark: Mark) -> QPainterPath:
    path = QPainterPath()
    top = np.zeros_like(mark.y) if mark.top is None else mark.top
    known = np.flatnonzero(np.isfinite(mark.y) & np.isfinite(top))
    if mark.kind is Kind.BAND:
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            corners = [QPointF(mark.x[i], mark.y[i]) for i in run] + [QPointF(mark.x[i], top[i]) for i in run[::-1]]
            path.addPolygon(QPolygonF(corners))
        return path
    width = bar_width(mark) if mark.kind is Kind.BARS else 0
    for i in known:
        if mark.kind is Kind.BARS:
            path.addRect(QRectF(mark.x[i] - width / 2, 0, width, mark.y[i]).normalized())
        else:
            path.moveTo(mark.x[i], mark.y[i])
            path.lineTo(mark.x[i], top[i])
    return path


class Legend(QGraphicsWidget):
    """A strip above the panels, where it can hide no data. It wraps to the width that it is given."""

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[Mark, QPointF]] = []
        self._theme: Theme | None = None
        self.needed_height = 0.0

    def show_marks(self, marks: Sequence[Mark], theme: Theme, width: float) -> None:
        metrics = QFontMetricsF(QApplication.font())
        self._entries, self._theme = [], theme
        x, y, line = float(_GAP), 0.0, metrics.height() + 2
        for mark in {mark.label: mark for mark in marks if mark.label}.values():
            needed = _SAMPLE_WIDTH + 6 + metrics.horizontalAdvance(mark.label)
            if x + needed > width and x > _GAP:
                x, y = _GAP, y + line
            self._entries.append((mark, QPointF(x, y + line / 2)))
            x += needed + _GAP
        self.needed_height = y + line if self._entries else 0
        self.setPreferredHeight(self.needed_height)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._theme is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(QApplication.font())
        for mark, left in self._entries:
            colour, pen = _colour(mark, self._theme), _pen(mark, self._theme)
            if mark.kind in _POINT_SIZE:
                hollow = mark.kind is Kind.HOLLOW_POINTS
                painter.setPen(pen if hollow else QPen(Qt.PenStyle.NoPen))
                painter.setBrush(QColor(0, 0, 0, 0) if hollow else colour)
                painter.drawEllipse(left + QPointF(_SAMPLE_WIDTH - 6, 0), 3.5, 3.5)
            elif mark.kind in (Kind.BARS, Kind.BAND):
                painter.fillRect(QRectF(left.x() + 8, left.y() - 5, _SAMPLE_WIDTH - 8, 10), colour)
            else:
                painter.setPen(pen)
                painter.drawLine(left, left + QPointF(_SAMPLE_WIDTH, 0))
            painter.setPen(QColor(self._theme.text))
            box = QRectF(left.x() + _SAMPLE_WIDTH + 6, left.y() - 20, 2000, 40)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, mark.label)
