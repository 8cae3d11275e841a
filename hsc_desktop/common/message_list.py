"""Faults, warnings and notes. Choosing one goes to its cell or setting."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from engine.core.messages import Level, Message
from hsc_desktop.common import theme

_MOST_SHOWN = 200
_LEADS = {Level.ERROR: "To fix", Level.WARNING: "Warning", Level.NOTE: "Note"}


class MessageList(QListWidget):
    chosen = Signal(object)

    def __init__(self, with_arrows: bool = True) -> None:
        super().__init__()
        self._with_arrows = with_arrows
        self.messages: list[Message] = []
        self.setAccessibleName("Messages")
        self.setWordWrap(True)
        self.setSpacing(1)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_messages(self, messages: Sequence[Message]) -> None:
        self.clear()
        self.messages = sorted(messages, key=lambda message: list(Level).index(message.level))[:_MOST_SHOWN]
        for message in self.messages:
            arrow = "  →" if self._with_arrows and (message.cells or message.setting) else ""
            if self._with_arrows and len(message.answers) == 1:
                arrow += f" {message.answers[0][0]}"
            item = QListWidgetItem(f"{_LEADS[message.level]}: {message.message}{arrow}")
            item.setForeground(QColor(theme.current().level_colour(message.level)))
            self.addItem(item)
        if len(messages) > _MOST_SHOWN:
            self.addItem(f"… and {len(messages) - _MOST_SHOWN:,} more.")

    def _choose(self, item: QListWidgetItem) -> None:
        if self.row(item) < len(self.messages):
            self.chosen.emit(self.messages[self.row(item)])
