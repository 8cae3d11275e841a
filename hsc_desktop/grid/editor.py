"""The box in which a cell is typed."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QWidget

Key = Qt.Key
_ALWAYS_LEAVE = (Key.Key_Return, Key.Key_Enter, Key.Key_Tab, Key.Key_Backtab, Key.Key_Up, Key.Key_Down)


class CellEditor(QStyledItemDelegate):
    """As in Excel, left and right leave a cell that is being typed over, but move the caret after F2."""

    left_with = Signal(QKeyEvent)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.is_overtyping = False

    def setEditorData(self, editor: QWidget, index: QModelIndex | QPersistentModelIndex) -> None:
        """Qt calls this again whenever the cell is repainted, as when a run marks it, and would wipe what is typed."""
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and isinstance(editor, QLineEdit):
            if event.key() == Key.Key_F2:
                self.is_overtyping = not self.is_overtyping
                return True
            if event.key() in _ALWAYS_LEAVE or (self.is_overtyping and event.key() in (Key.Key_Left, Key.Key_Right)):
                # At once. Qt would commit a moment later, by when a quick typist's next key has gone astray.
                self.commitData.emit(editor)
                self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
                self.left_with.emit(event)
                return True
        return super().eventFilter(editor, event)
