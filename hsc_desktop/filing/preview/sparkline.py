"""A column's values as a very small plot."""

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from engine.core.arrays import Floats

SIZE = QSize(96, 30)
_MARGIN, _MOST_POINTS = 3, 200


def sparkline(values: Floats, colour: str, sharpness: float) -> QPixmap:
    """From zero, so that a steady column looks steady."""
    picture = QPixmap(SIZE * sharpness)
    picture.setDevicePixelRatio(sharpness)
    picture.fill(Qt.GlobalColor.transparent)
    values = values[:: 1 + len(values) // _MOST_POINTS]
    if not np.isfinite(values).any():
        return picture
    low, high = min(np.nanmin(values), 0), max(np.nanmax(values), 0)
    xs = np.linspace(_MARGIN, SIZE.width() - _MARGIN, len(values))
    ys = _MARGIN + (SIZE.height() - 2 * _MARGIN) * (high - values) / (high - low or 1)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colour), 1.5))
        known = np.flatnonzero(np.isfinite(values))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            points = [QPointF(xs[each], ys[each]) for each in run]
            painter.drawPolyline(points)
            painter.drawPoint(points[0])
    return picture
