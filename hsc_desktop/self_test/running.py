"""Runs every step in a folder of its own, and prints how each went."""

import os
import platform
import sys
import tempfile
import traceback
from pathlib import Path

from PySide6.QtWidgets import QApplication

import engine
from engine.core.wording import counted
from hsc_desktop import app
from hsc_desktop.common import error_log
from hsc_desktop.self_test.driver import Driver, Fault
from hsc_desktop.self_test.steps import steps

_NETWORK_EVENTS = ("socket.connect", "socket.bind", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname")


def self_test() -> bool:
    if sys.platform.startswith("linux") and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        # Without a display Qt grumbles about every window. A message handler in Python could deadlock a worker.
        os.environ.update(QT_QPA_PLATFORM="offscreen", QT_LOGGING_RULES="default.warning=false")
    application = QApplication(["hsc"])
    app.prepare(application)
    print(f"HSC Desktop {engine.__version__} on {platform.platform()}, drawing with “{application.platformName()}”")
    # Names with spaces and accents are part of the test.
    with tempfile.TemporaryDirectory(prefix="HSC self-test é ", ignore_cleanup_errors=True) as folder:
        # The user's own preferences and unsaved work are neither read nor touched.
        os.environ["HSC_DESKTOP_HOME"] = folder
        faults = _run_steps(Path(folder))
    print(f"The self-test found {counted(faults, 'fault')}." if faults else "The self-test passed.", flush=True)
    return not faults


def _run_steps(folder: Path) -> int:
    driver, faults = Driver(), 0

    def watch_network(event: str, _details: object) -> None:
        if event in _NETWORK_EVENTS:
            driver.troubles.append("It used the network.")

    sys.addaudithook(watch_network)
    sys.excepthook = lambda _kind, error, _trace: driver.troubles.append("".join(traceback.format_exception(error)))
    for title, step in steps().items():
        try:
            step(driver, folder)
            driver.settle()
        except Exception as error:
            faults += 1
            print(f"FAULT  {title}\n       {error if isinstance(error, Fault) else traceback.format_exc()}", flush=True)
        else:
            print(f"ok     {title}", flush=True)
    driver.close()
    if error_log.log_path().exists():
        print("The log, which is not kept:", error_log.log_path().read_text("utf-8"), sep="\n")
    return faults
