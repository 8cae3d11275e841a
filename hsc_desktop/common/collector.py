"""Collects Python's garbage on the GUI thread, a little at a time.

Left to itself the collector runs on any thread, and freeing a widget off the GUI thread crashes Qt.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_TICK_MILLISECONDS = 100
_QUIET_TICKS = 20
# Collections of new objects, after which a search of them all is wanted, and after which it can wait no longer.
_WANTED_AFTER, _NEEDED_AFTER = 100, 1000


class Collector(QObject):
    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._quiet_ticks = 0
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.timeout.connect(self.collect)

    def take_over(self) -> None:
        gc.disable()
        # The libraries loaded so far are here to stay, and searching them would stall the window.
        gc.freeze()
        self._timer.start()

    def collect(self) -> None:
        """Searching every object takes long enough to be felt, so that waits for a quiet moment."""
        new_objects, _, collections = gc.get_count()
        is_busy = new_objects > gc.get_threshold()[0]
        self._quiet_ticks = 0 if is_busy else self._quiet_ticks + 1
        if collections > (_WANTED_AFTER if self._quiet_ticks > _QUIET_TICKS else _NEEDED_AFTER):
            gc.collect()
        elif is_busy:
            gc.collect(1)
