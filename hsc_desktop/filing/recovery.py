"""Keeps a copy of unsaved work, and offers back what a crash or a log-off left behind."""

import threading
import uuid
from concurrent.futures import Future, ThreadPoolExecutor, wait

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from engine.core.inputs import Contents
from engine.core.messages import InputError
from engine.core.progress import Cancelled, Monitor
from hsc_desktop.common import error_log, widgets
from hsc_desktop.common.folders import user_folder
from hsc_desktop.common.jobs import worked_out
from hsc_desktop.common.right_of_way import right_of_way
from hsc_desktop.document.document import Document
from hsc_desktop.document.identity import Identity
from hsc_desktop.filing.recovery_copy import Copy, abandoned_copies

RECOVER = "Recover"
_DELAY_MILLISECONDS = 1500
_PATIENCE_SECONDS = 2


class Recovery(QObject):
    said = Signal(str)
    recovered = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._folder = user_folder() / "recovery"
        self._copy = Copy(self._folder / f"{uuid.uuid4().hex}.xlsx")
        self._is_closed = False
        # One thread, so that writing and removing happen in the order asked.
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._written: tuple[Contents, Identity] | None = None
        self._waiting: Future[None] | None = None
        # Set to have the writing go on without pauses, and to have it given up.
        self._hurry, self._moot = threading.Event(), threading.Event()
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.keep)
        document.changed.connect(self._schedule)
        document.renamed.connect(self._schedule)
        document.history.cleanChanged.connect(self._follow_clean)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            # Windows gives this notice before a log-off, a shut-down, or an installer's closing of the program.
            application.commitDataRequest.connect(self.keep_now)
            application.aboutToQuit.connect(self.keep_now)

    def keep(self) -> None:
        self._submit(None)

    def keep_now(self) -> None:
        """With whatever is being typed, and on disk before this returns: the program may be ended at any moment."""
        self._keep_within(None)

    def keep_promptly(self) -> None:
        """The same, but a table too long to be written at once is finished in the background."""
        self._keep_within(_PATIENCE_SECONDS)

    def _keep_within(self, seconds: float | None) -> None:
        if self._is_closed:
            return
        widgets.finish_typing()
        if written := self._submit(None):
            self._hurry.set()
            right_of_way().wake()
            wait([written], seconds)
            self._hurry.clear()

    def offer(self) -> bool:
        """Whether work was recovered. Any copy that is neither taken nor discarded is offered again next time."""
        copies = abandoned_copies(self._folder, self._copy)
        taken = None
        for copy in copies:
            if taken is None and self._recover(copy):
                taken = copy
            else:
                copy.release()
        if taken and (waiting := sum(copy.path.exists() for copy in copies if copy is not taken)):
            text = f"More unsaved work is waiting ({waiting}). Start another HSC Desktop to recover it."
            widgets.tell(self._window, text)
        return taken is not None

    def close(self) -> None:
        """On a proper exit, when the user has saved their work or let it go."""
        self._is_closed = True
        self._moot.set()
        self._hurry.set()
        right_of_way().wake()
        self._writer.shutdown()
        self._copy.remove()
        self._copy.release()

    def _schedule(self) -> None:
        # Not restarted by each edit, or steady typing would put it off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _follow_clean(self, is_clean: bool) -> None:
        if is_clean:
            self.keep()
        else:
            self._schedule()

    def _submit(self, replacing: Copy | None) -> Future[None] | None:
        """A long table takes seconds to write, so a copy that is still waiting its turn gives way to this one."""
        if self._is_closed:
            return None
        if self._waiting:
            self._waiting.cancel()
        if self._document.history.isClean():
            self._moot.set()
            self._moot = threading.Event()
            return self._writer.submit(self._remove)
        document = self._document
        written = self._writer.submit(self._write, document.contents, document.identity, replacing, self._monitor())
        self._waiting = None if replacing else written
        right_of_way().attend(lambda: not written.done())
        return written

    def _monitor(self) -> Monitor:
        give_way, moot = right_of_way().give_way, self._moot

        def is_cancelled() -> bool:
            give_way(self._hurry)
            return moot.is_set()

        return Monitor(None, is_cancelled)

    def _remove(self) -> None:
        self._written = None
        self._copy.remove()

    def _write(self, contents: Contents, identity: Identity, replacing: Copy | None, monitor: Monitor) -> None:
        """`replacing` is a recovered copy, which goes only once ours is safely written."""
        try:
            if self._written != (contents, identity):
                self._folder.mkdir(parents=True, exist_ok=True)
                self._copy.claim()
                self._copy.write(contents, identity, monitor)
                self._written = (contents, identity)
        except Cancelled:
            # The work has been saved or let go, so the recovered copy is not wanted either.
            pass
        except Exception as error:
            if not isinstance(error, OSError | InputError):
                error_log.record(error)
            self.said.emit(f"No recovery copy could be kept in {self._folder}. Save your work soon.")
            return
        if replacing:
            replacing.remove()
            replacing.release()

    def _recover(self, copy: Copy) -> bool:
        identity = copy.identity()
        text = (
            f"HSC Desktop closed without saving {identity.name}. "
            f"Recover your work as it was at {copy.saved_at:%H:%M on %d %B %Y}?"
        )
        answer = widgets.ask(self._window, text, [RECOVER, "Discard it"], cancel="Ask next time")
        if answer != RECOVER:
            if answer:
                copy.remove()
            return False
        try:
            contents = worked_out(lambda _: copy.contents())
        except InputError as error:
            widgets.tell(self._window, str(error))
            return False
        self._document.load(contents, identity)
        self._document.history.resetClean()
        self._submit(replacing=copy)
        self.recovered.emit(next(iter(contents), ""))
        return True
