"""Waits in a real event loop, and measures how long the window goes without answering."""

import time
from itertools import pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from hsc_desktop import app
from hsc_desktop.shell.window import Window


def wait(condition):
    """In a real event loop. Returns the longest that the GUI thread went without answering, in ms."""
    loop, ticks = QEventLoop(), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if condition():
            loop.quit()

    timer = QTimer(interval=3, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return 1000 * max(later - earlier for earlier, later in pairwise(ticks))


def pause():
    quiet = time.perf_counter() + 0.15
    return wait(lambda: time.perf_counter() > quiet)


def settle(page):
    return max(wait(lambda: not page.is_busy), pause())


def started():
    """The window as a user first has it, and the longest stall while they choose a file."""
    app.prepare(QApplication([]))
    window = Window()
    window.show()
    pause()
    window.prepare_pages()
    chosen = time.perf_counter() + 1.5
    return window, wait(lambda: time.perf_counter() > chosen)
