"""For a long table: a choice of which stock, area or survey to read."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.importing.choices import EVERY_ROW
from hsc_desktop.common import widgets


class RowPickers(QWidget):
    picked = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, widgets.Choice] = {}
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def show_labels(self, labels: Mapping[str, Sequence[str]], where: Mapping[str, str], asked: str = "") -> None:
        """`asked` names the column that must still be chosen from."""
        widgets.clear(self._layout)
        self.choices = {}
        for name, values in labels.items():
            choice = self.choices[name] = widgets.Choice()
            choice.setAccessibleName(name)
            choice.setPlaceholderText("Choose…")
            choice.setMinimumWidth(130)
            for value in values:
                choice.addItem(value, value)
            choice.addItem("All, as one stock", EVERY_ROW)
            choice.setCurrentIndex(-1 if name == asked else choice.findData(where.get(name, EVERY_ROW)))
            # Queued, since the answer rebuilds the box that is speaking.
            choice.activated.connect(
                partial(self._pick, name, [*values, EVERY_ROW]), Qt.ConnectionType.QueuedConnection
            )
            self._layout.addWidget(widgets.label(name, bold=name == asked))
            self._layout.addWidget(choice)
        if asked:
            self.choices[asked].setFocus()

    def _pick(self, name: str, values: list[str], position: int) -> None:
        self.picked.emit(name, values[position])
