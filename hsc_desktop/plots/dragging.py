"""Moves a figure's handle, by the mouse or the arrow keys."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from hsc_desktop.plots.canvas import Canvas

_REACH_PIXELS = 12
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_SHIFTED_STEPS = 10


class Dragger(QObject):
    """`moved` follows every step, and `dropped` the last."""

    moved = Signal(float)
    dropped = Signal(float)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.held: float | None = None
        canvas.installEventFilter(self)
        canvas.viewport().installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            return self._follow_mouse(event)
        return isinstance(event, QKeyEvent) and self._follow_key(event)

    def _follow_mouse(self, event: QMouseEvent) -> bool:
        position = self._canvas.mapToScene(event.position().toPoint())
        if self.held is None:
            is_near = self._is_near(position)
            self._canvas.viewport().setCursor(Qt.CursorShape.SplitHCursor if is_near else Qt.CursorShape.ArrowCursor)
            if not (
                is_near and event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton
            ):
                return False
        self._move(self._canvas.value_at(position))
        if event.type() == QEvent.Type.MouseButtonRelease:
            self._drop()
        return True

    def _follow_key(self, event: QKeyEvent) -> bool:
        handle, steps = self._canvas.figure.handle, _STEPS.get(Qt.Key(event.key()))
        if handle is None or steps is None:
            return False
        if event.type() == QEvent.Type.KeyPress:
            steps *= _SHIFTED_STEPS if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self._move(handle.value + steps * handle.step)
        elif event.type() == QEvent.Type.KeyRelease and not event.isAutoRepeat():
            self._drop()
        return event.type() != QEvent.Type.ShortcutOverride

    def _is_near(self, position: QPointF) -> bool:
        handle = self._canvas.figure.handle
        if handle is None:
            return False
        return abs(self._canvas.scene_position(0, handle.value, 0).x() - position.x()) <= _REACH_PIXELS

    def _move(self, value: float) -> None:
        if handle := self._canvas.figure.handle:
            self.held = float(f"{max(round(value / handle.step), 0) * handle.step:.10g}")
            self.moved.emit(self.held)

    def _drop(self) -> None:
        held, self.held = self.held, None
        if held is not None:
            self.dropped.emit(held)
