"""Keeps a copy of unsaved work, and finds those that a crash left behind.

Each running program holds a lock beside its own copy. A copy whose lock can be taken belongs to no one.
"""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from engine.core.inputs import Contents
from engine.core.messages import InputError, refusal
from engine.document.workbook import document_bytes, read_document
from engine.formats.any_file import read_sheets
from engine.formats.safe_write import write_safely
from hsc_desktop.common.folders import user_folder
from hsc_desktop.document.document import Document
from hsc_desktop.document.identity import Home, Identity

_DELAY_MILLISECONDS = 1500


@dataclass
class Copy:
    path: Path

    def __post_init__(self) -> None:
        self.lock = QLockFile(str(self.path.with_suffix(".lock")))
        # Stale only once its program has gone, however long that has been running.
        self.lock.setStaleLockTime(0)

    @property
    def saved_at(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def write(self, contents: Contents, identity: Identity) -> None:
        home = identity.home
        about = {
            "name": identity.name,
            "home": home and [str(home.path), home.fingerprint],
            "inputs": list(map(str, identity.inputs)),
        }
        write_safely(self.path.with_suffix(".json"), json.dumps(about).encode())
        write_safely(self.path, document_bytes(contents))

    def identity(self) -> Identity:
        try:
            about = json.loads(self.path.with_suffix(".json").read_bytes())
            home = about["home"] and Home(Path(about["home"][0]), about["home"][1])
            return Identity(about["name"], home, tuple(map(Path, about["inputs"])))
        except (OSError, ValueError, LookupError, TypeError):
            return Identity()

    def contents(self) -> Contents:
        if (contents := read_document(read_sheets(self.path))) is None:
            raise refusal(f"The recovery copy {self.path} cannot be read.")
        return contents

    def remove(self) -> None:
        for suffix in (".xlsx", ".json"):
            with suppress(OSError):
                self.path.with_suffix(suffix).unlink()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._copy = Copy(user_folder() / "recovery" / f"{uuid.uuid4().hex}.xlsx")
        # One thread, so that writing and removing happen in the order asked.
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.keep)
        document.changed.connect(self._schedule)
        document.history.cleanChanged.connect(self._follow_clean)

    def _schedule(self) -> None:
        # Not restarted by each edit, or steady typing would put it off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _follow_clean(self, is_clean: bool) -> None:
        self.keep() if is_clean else self._schedule()

    def keep(self, replacing: Copy | None = None) -> None:
        """`replacing` is a recovered copy, which goes only once ours is safely written."""
        if self._document.history.isClean():
            self._writer.submit(self._copy.remove)
        else:
            self._writer.submit(self._write, self._document.contents, self._document.identity, replacing)

    def _write(self, contents: Contents, identity: Identity, replacing: Copy | None) -> None:
        try:
            self._copy.path.parent.mkdir(parents=True, exist_ok=True)
            if not self._copy.lock.isLocked():
                self._copy.lock.tryLock(0)
            self._copy.write(contents, identity)
        except (OSError, InputError):
            self.failed.emit(f"No recovery copy could be kept in {self._copy.path.parent}. Save your work soon.")
            return
        if replacing:
            replacing.remove()
            replacing.lock.unlock()

    def abandoned(self) -> list[Copy]:
        """The newest first. Each comes locked, so that no other program offers it too."""
        copies = [Copy(path) for path in self._copy.path.parent.glob("*.xlsx") if path != self._copy.path]
        return sorted(
            (each for each in copies if each.lock.tryLock(0) and each.path.exists()),
            key=lambda each: each.saved_at,
            reverse=True,
        )

    def close(self) -> None:
        """On a proper exit, when the user has saved their work or let it go."""
        if self.signalsBlocked():
            return
        self.blockSignals(True)
        self._timer.stop()
        self._document.changed.disconnect(self._schedule)
        self._document.history.cleanChanged.disconnect(self._follow_clean)
        self._writer.shutdown()
        self._copy.remove()
        self._copy.lock.unlock()
