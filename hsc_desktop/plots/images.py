"""A figure as a PNG, SVG or PDF, always on white, since it is bound for a document."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from hsc_desktop.common import theme
from hsc_desktop.plots.canvas import Canvas
from hsc_desktop.plots.figure import Figure

KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF"}
_SHARPNESS = 2
_SCREEN_DPI = 96


@contextmanager
def _laid_out(figure: Figure, size: QSize) -> Iterator[Canvas]:
    canvas = Canvas()
    canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    canvas.resize(size)
    canvas.show()
    canvas.draw(figure, theme.LIGHT)
    try:
        yield canvas
    finally:
        canvas.hide()
        canvas.deleteLater()


def _paint(figure: Figure, size: QSize, device: QPaintDevice) -> None:
    with _laid_out(figure, size) as canvas, QPainter(device) as painter:
        target = QRectF(0, 0, size.width(), size.height())
        painter.fillRect(target, Qt.GlobalColor.white)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        canvas.scene().render(painter, target, canvas.sceneRect())


def picture(figure: Figure, size: QSize) -> QImage:
    image = QImage(size * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    _paint(figure, size, image)
    return image


def encode(figure: Figure, size: QSize, suffix: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        picture(figure, size).save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setResolution(_SCREEN_DPI)
        drawing.setSize(size)
        drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
        _paint(figure, size, drawing)
    else:
        page = QPdfWriter(buffer)
        page.setResolution(_SCREEN_DPI)
        page.setPageSize(QPageSize(QSizeF(size) / _SCREEN_DPI, QPageSize.Unit.Inch))
        page.setPageMargins(QMarginsF())
        _paint(figure, size, page)
    return bytes(buffer.data().data())
