"""A copy of unsaved work on disk. None of this calls Qt.

A running program holds the system's lock on a file beside its copy. The system drops it however the program ends, so a
copy whose lock can be taken belongs to no one, whatever that file holds and whichever machine wrote it.
"""

import json
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from engine.core.inputs import Contents
from engine.core.messages import refusal
from engine.core.progress import Monitor
from engine.document.workbook import document_bytes, read_document
from engine.formats.any_file import read_sheets
from engine.formats.safe_write import write_safely
from hsc_desktop.document.identity import Home, Identity


class Copy:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock: Any = None

    def claim(self) -> bool:
        """Whether it is now ours, as it is unless another running program holds it."""
        from filelock import FileLock, Timeout  # Slow to import, and not needed to show the window.

        self._lock = self._lock or FileLock(self.path.with_suffix(".lock"), timeout=0, thread_local=False)
        try:
            if not self._lock.is_locked:
                self._lock.acquire()
        except Timeout:
            return False
        except OSError:
            # Where nothing can be locked, a copy that is offered twice is better than one that never is.
            pass
        return True

    def release(self) -> None:
        if self._lock and self._lock.is_locked:
            self._lock.release()
            with suppress(OSError):
                self.path.with_suffix(".lock").unlink()

    @property
    def saved_at(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def write(self, contents: Contents, identity: Identity, monitor: Monitor) -> None:
        data = document_bytes(contents, monitor.check)
        home = identity.home
        about = {
            "name": identity.name,
            "home": home and [str(home.path), home.fingerprint],
            "inputs": list(map(str, identity.inputs)),
        }
        write_safely(self.path.with_suffix(".json"), json.dumps(about).encode())
        write_safely(self.path, data)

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


def abandoned_copies(folder: Path, own: Copy) -> list[Copy]:
    """The newest first. Each comes claimed, so that no other program offers it too."""
    copies = [Copy(path) for path in folder.glob("*.xlsx") if path != own.path]
    claimed = [each for each in copies if each.claim() and each.path.exists()]
    return sorted(claimed, key=lambda each: each.saved_at, reverse=True)
