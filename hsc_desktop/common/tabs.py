"""Tabs whose titles wrap to a second row. Qt's own would scroll out of sight on a small screen."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QFrame, QStackedWidget, QVBoxLayout, QWidget

_SIDE_PIXELS, _TOP_PIXELS, _LINE_PIXELS = 7, 4, 3


class _Title(QAbstractButton):
    def __init__(self, text: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setText(text)
        self.setCheckable(True)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(0, self.text()) + QSize(2 * _SIDE_PIXELS, 2 * _TOP_PIXELS)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, box = self.palette(), self.rect()
        with QPainter(self) as painter:
            if self.isChecked() or self.underMouse():
                painter.fillRect(box, palette.base())
            if self.isChecked():
                painter.fillRect(box.adjusted(0, box.height() - _LINE_PIXELS, 0, 0), palette.highlight())
            painter.drawText(box.adjusted(0, 0, 0, -1), Qt.AlignmentFlag.AlignCenter, self.text())
            if self.hasFocus():
                painter.setPen(Qt.PenStyle.DotLine)
                painter.drawRect(box.adjusted(1, 1, -2, -_LINE_PIXELS - 1))


class Tabs(QWidget):
    """The calls are named as QTabWidget's are."""

    currentChanged = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._strip, self._stack, self._group = QWidget(), QStackedWidget(), QButtonGroup(self)
        self._titles: list[_Title] = []
        self._corner: QWidget | None = None
        self._stack.setFrameShape(QFrame.Shape.StyledPanel)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._strip)
        layout.addWidget(self._stack, 1)
        self._group.idToggled.connect(self._turn)

    def addTab(self, widget: QWidget, text: str) -> None:
        self._titles.append(title := _Title(text, self._strip))
        self._group.addButton(title, self._stack.addWidget(widget))
        if len(self._titles) == 1:
            title.setChecked(True)
            self.setFocusProxy(title)

    def setCornerWidget(self, widget: QWidget) -> None:
        self._corner = widget
        widget.setParent(self._strip)

    def count(self) -> int:
        return len(self._titles)

    def tabText(self, position: int) -> str:
        return self._titles[position].text()

    def widget(self, position: int) -> QWidget | None:
        return self._stack.widget(position)

    def indexOf(self, widget: QWidget) -> int:
        return self._stack.indexOf(widget)

    def currentIndex(self) -> int:
        return self._stack.currentIndex()

    def currentWidget(self) -> QWidget | None:
        return self._stack.currentWidget()

    def setCurrentIndex(self, position: int) -> None:
        self._titles[position].setChecked(True)

    def setCurrentWidget(self, widget: QWidget) -> None:
        self.setCurrentIndex(self.indexOf(widget))

    def isTabVisible(self, position: int) -> bool:
        return self._titles[position].isVisibleTo(self._strip)

    def setTabVisible(self, position: int, is_visible: bool) -> None:
        self._titles[position].setVisible(is_visible)
        if not is_visible and position == self.currentIndex():
            self.setCurrentIndex(next(each for each in range(self.count()) if self.isTabVisible(each)))
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        self._arrange()

    def _turn(self, position: int, is_chosen: bool) -> None:
        if is_chosen:
            self._stack.setCurrentIndex(position)
            self.setFocusProxy(self._titles[position])
            self.currentChanged.emit(position)

    def _arrange(self) -> None:
        x = y = 0
        height = self._titles[0].sizeHint().height()
        for part in (*self._titles, self._corner):
            if part is None or not part.isVisibleTo(self._strip):
                continue
            width = part.sizeHint().width()
            if x and x + width > self.width():
                x, y = 0, y + height
            part.setGeometry(self.width() - width if part is self._corner else x, y, width, height)
            x += width
        self._strip.setFixedHeight(y + height)
