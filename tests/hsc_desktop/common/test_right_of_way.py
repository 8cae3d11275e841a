import threading
import time

import pytest
from PySide6.QtCore import QTimer

from hsc_desktop.common import right_of_way
from hsc_desktop.common.jobs import Runner


@pytest.fixture
def counting(qtbot):
    """A runner whose job counts for ever, with the count and the job's thread."""
    steps, threads, runner = [], [], Runner()

    def work(monitor):
        threads.append(threading.current_thread())
        while True:
            monitor.check()
            steps.append(None)
            time.sleep(0.001)

    runner.start(work)
    qtbot.waitUntil(lambda: bool(steps))
    yield runner, steps, threads[0]
    runner.shut_down()


def steps_while_held(steps):
    """The GUI thread is held, though Python's lock is free."""
    time.sleep(0.03)
    before = len(steps)
    time.sleep(0.1)
    return len(steps) - before


def test_a_worker_stands_still_while_an_event_is_handled_and_goes_on_after(monkeypatch, qtbot, counting):
    monkeypatch.setattr(right_of_way, "_LONGEST_PAUSE_SECONDS", 600)
    monkeypatch.setattr(right_of_way.right_of_way(), "_free_until", 0)
    _, steps, _ = counting
    made = []
    QTimer.singleShot(20, lambda: made.append(steps_while_held(steps)))
    qtbot.waitUntil(lambda: bool(made))
    # One may have been under way.
    assert made[0] <= 1
    paused_at = len(steps)
    qtbot.waitUntil(lambda: len(steps) > paused_at + 5)


def test_a_paused_worker_can_be_stopped(monkeypatch, counting):
    monkeypatch.setattr(right_of_way, "_LONGEST_PAUSE_SECONDS", 600)
    runner, steps, thread = counting
    steps_while_held(steps)
    runner.cancel()
    thread.join(60)
    assert not thread.is_alive()


def test_a_window_that_never_rests_does_not_starve_the_work(counting):
    _, steps, _ = counting
    steps_while_held(steps)
    paused_at, deadline = len(steps), time.monotonic() + 60
    while len(steps) < paused_at + 5 and time.monotonic() < deadline:
        time.sleep(0.01)
    assert len(steps) >= paused_at + 5
