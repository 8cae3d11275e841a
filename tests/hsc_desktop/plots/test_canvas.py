import gc
import weakref

import numpy as np
from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from hsc_desktop.common import theme
from hsc_desktop.common.inks import Ink
from hsc_desktop.plots import images
from hsc_desktop.plots.canvas import Canvas
from hsc_desktop.plots.figure import Figure, Kind, Mark, Panel


def panel(kind, x, y):
    return Panel("Title", "Across", "Up", [Mark(kind, "", Ink.LIMIT, np.array(x, float), np.array(y, float))])


def test_a_canvas_with_spare_panels_is_freed_without_a_crash(qapp):
    canvas = Canvas()
    for count in (3, 1):
        canvas.draw(Figure("", [panel(Kind.LINE, [0, 1], [0, 1])] * count), theme.LIGHT)
    canvas.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gone = weakref.ref(canvas)
    del canvas
    gc.collect()
    assert gone() is None


def test_marks_are_painted_where_the_axes_say_and_a_gap_stays_a_gap(qapp):
    figure, size = Figure("", [panel(Kind.LINE, [0, 1, 2, 3, 4], [1, 5, np.nan, 2, 4])]), QSize(600, 400)
    picture = images.picture(figure, size)
    with images._laid_out(figure, size) as canvas:

        def is_inked(x, y):
            at = (canvas.scene_position(0, x, y) * picture.devicePixelRatio()).toPoint()
            return picture.pixelColor(at) == QColor(theme.LIGHT.inks[Ink.LIMIT])

        assert is_inked(0.5, 3)
        assert is_inked(3.5, 3)
        assert not is_inked(2, 3.5)
        assert not is_inked(0.5, 4)
