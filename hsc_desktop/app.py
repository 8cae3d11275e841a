"""The `hsc-desktop` command: starts the window."""

import argparse
import ctypes
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from engine.core.wording import listed
from hsc_desktop.common import error_log, widgets
from hsc_desktop.common.collector import Collector
from hsc_desktop.shell.window import Window

_AFTER_FIRST_PAINT_MILLISECONDS = 100
_M_ARENA_MAX = -8


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="hsc-desktop", description="Horseshoe crab stock assessment.")
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path, help="several count as the sheets of one")
    # On Windows there is no console, so argparse's own refusal would never be seen.
    options, strays = parser.parse_known_args(arguments)

    application = QApplication(sys.argv[:1])
    prepare(application)
    sys.excepthook = ErrorReporter()
    window = Window()
    window.show()
    _watch_for_termination(window)
    QTimer.singleShot(_AFTER_FIRST_PAINT_MILLISECONDS, window, window.prepare_pages)
    start(window, options.files, strays)
    return application.exec()


def start(window: Window, files: Sequence[Path], strays: Sequence[str]) -> None:
    if strays:
        widgets.tell(window, f"HSC Desktop takes only the names of files, and has passed over {listed(strays)}.")
    was_recovered = window.recovery.offer()
    if files and was_recovered:
        names = listed(path.name for path in files)
        widgets.tell(window, f"Your recovered work is in the window, so {names} was not opened. Save your work first.")
    elif files:
        window.opener.open(*files)


def _watch_for_termination(window: Window) -> None:
    # The handler can break in anywhere, even where a lock is held that the recovery copy needs.
    signal.signal(signal.SIGTERM, lambda *_: QTimer.singleShot(0, window, lambda: _end_unasked(window)))


def _end_unasked(window: Window) -> None:
    """As Linux and macOS end a program at log-off. The recovery copy stays, to be offered at the next start."""
    window.recovery.keep_now()
    os._exit(128 + signal.SIGTERM)


def prepare(application: QApplication) -> None:
    application.setApplicationName("HSC Desktop")
    application.setStyle("Fusion")
    # Painting calls back into Python often, and each call may wait this long for a working thread to yield.
    sys.setswitchinterval(0.001)
    Collector(application).take_over()
    _share_one_heap()


def _share_one_heap() -> None:
    """The GNU C library gives each thread a heap, which keeps the most that it ever held."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(_M_ARENA_MAX, 1)


class ErrorReporter:
    """Logs an error that nothing else caught, and says so. The window carries on, with its data."""

    def __init__(self) -> None:
        self._showing = False

    def __call__(self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        text = error_log.record(error)
        # An error in painting would come again with every repaint, and must not stack up dialogs.
        if not self._showing:
            self._showing = True
            QTimer.singleShot(0, lambda: self._show(text))

    def _show(self, text: str) -> None:
        widgets.tell(QApplication.activeWindow(), text)
        self._showing = False
