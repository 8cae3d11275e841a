"""Zooms and pans a canvas: the wheel or + and −, a drag or the arrow keys, and a double click or 0 to go back."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from hsc_desktop.plots.canvas import Canvas
from hsc_desktop.plots.viewpoint import Span, Viewpoint

_STEP, _WHEEL_NOTCH, _PAN_SHARE = 0.8, 120, 0.15
_FEWEST_YEARS, _DEEPEST = 3, 1e-4
_ZOOM_KEYS = {"+": _STEP, "=": _STEP, "-": 1 / _STEP}
_PAN_KEYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class Zoomer(QObject):
    changed = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.viewpoint = Viewpoint()
        self._whole: dict[int, tuple[Span, Span]] = {}
        self._grip: tuple[int, QPointF] | None = None
        self._is_panning = False
        canvas.installEventFilter(self)
        canvas.viewport().installEventFilter(self)

    def look(self, viewpoint: Viewpoint) -> None:
        self.viewpoint = viewpoint
        self.changed.emit()

    def reset(self) -> None:
        self.look(replace(self.viewpoint, years=None, boxes={}))

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            position = self._canvas.mapToScene(event.position().toPoint())
            if (panel := self._canvas.panel_at(position)) is not None:
                self._zoom(
                    panel, _STEP ** (event.angleDelta().y() / _WHEEL_NOTCH), self._canvas.share_at(panel, position)
                )
            return True
        if isinstance(event, QMouseEvent):
            return self._follow_mouse(event)
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            return self._follow_key(event)
        # Qt would answer this with no text, and so hide the value under a pointer that rests.
        return event.type() == QEvent.Type.ToolTip

    def _follow_mouse(self, event: QMouseEvent) -> bool:
        position, kind = self._canvas.mapToScene(event.position().toPoint()), event.type()
        if kind == QEvent.Type.MouseButtonDblClick:
            self.reset()
            return True
        if kind == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            panel = self._canvas.panel_at(position)
            self._grip = None if panel is None else (panel, position)
        elif kind == QEvent.Type.MouseButtonRelease:
            self._grip, self._is_panning = None, False
        elif kind == QEvent.Type.MouseMove and self._grip:
            panel, start = self._grip
            self._is_panning |= (position - start).manhattanLength() >= QApplication.startDragDistance()
            if self._is_panning:
                self._grip = (panel, position)
                self._pan(panel, self._canvas.share_at(panel, start) - self._canvas.share_at(panel, position))
        return False

    def _follow_key(self, event: QKeyEvent) -> bool:
        if not self._canvas.figure.panels:
            return False
        if event.text() in _ZOOM_KEYS:
            # The latest years are the ones that people look closer at.
            self._zoom(0, _ZOOM_KEYS[event.text()], QPointF(1 if self._canvas.figure.panels[0].is_yearly else 0.5, 0.5))
        elif direction := _PAN_KEYS.get(Qt.Key(event.key())):
            self._pan(0, QPointF(direction * _PAN_SHARE, 0))
        elif event.text() == "0":
            self.reset()
        else:
            return False
        return True

    def _zoom(self, panel: int, factor: float, about: QPointF) -> None:
        def scaled(span: Span, share: float) -> Span:
            width = span[1] - span[0]
            low = span[0] + share * width * (1 - factor)
            return low, low + width * factor

        across, up = self._canvas.ranges(panel)
        self._show(panel, scaled(across, about.x()), scaled(up, about.y()))

    def _pan(self, panel: int, shares: QPointF) -> None:
        def shifted(span: Span, share: float) -> Span:
            distance = share * (span[1] - span[0])
            return span[0] + distance, span[1] + distance

        across, up = self._canvas.ranges(panel)
        self._show(panel, shifted(across, shares.x()), shifted(up, shares.y()))

    def _show(self, number: int, across: Span, up: Span) -> None:
        """No further out than the whole plot."""
        panel, viewpoint = self._canvas.figure.panels[number], self.viewpoint
        if panel.rows or panel.categories:
            return
        if (viewpoint.years is None and panel.is_yearly) or (number not in viewpoint.boxes and not panel.is_yearly):
            self._whole |= {each: self._canvas.ranges(each) for each in self._alike(number)}
        wholes = [self._whole.get(each) or self._canvas.ranges(each) for each in self._alike(number)]
        whole = (min(each[0][0] for each in wholes), max(each[0][1] for each in wholes))
        if across[1] - across[0] < (_FEWEST_YEARS if panel.is_yearly else _DEEPEST * (whole[1] - whole[0])):
            return
        across, up = _within(across, whole), _within(up, wholes[0][1])
        if panel.is_yearly:
            self.look(replace(viewpoint, years=None if across == whole else across))
        else:
            others = {each: box for each, box in viewpoint.boxes.items() if each != number}
            self.look(replace(viewpoint, boxes=others if across == whole else {**others, number: (across, up)}))

    def _alike(self, number: int) -> list[int]:
        panels = self._canvas.figure.panels
        return [each for each, panel in enumerate(panels) if panel.is_yearly] if panels[number].is_yearly else [number]


def _within(span: Span, whole: Span) -> Span:
    width = span[1] - span[0]
    if width >= (whole[1] - whole[0]) * (1 - 1e-9):
        return whole
    low = min(max(span[0], whole[0]), whole[1] - width)
    return low, low + width
