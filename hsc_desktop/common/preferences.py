"""What the window remembers from one day to the next. It is a plain file, so nothing goes in the registry."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from hsc_desktop.common.folders import user_folder

_MOST_RECENT = 8


class Preferences(QSettings):
    def __init__(self) -> None:
        super().__init__(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)

    def text(self, key: str, default: str = "") -> str:
        return str(self.value(key, default))

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in self.text("recent").splitlines()]

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return next((path.parent for path in self.recent), Path(documents))

    def state(self, key: str) -> QByteArray:
        stored = self.value(key)
        return stored if isinstance(stored, QByteArray) else QByteArray()

    def chosen_roles(self, paths: Sequence[Path]) -> dict[str, str]:
        """What the user said of these files' columns, when they were last opened."""
        try:
            return dict(json.loads(self.text(_roles_key(paths), "{}")))
        except (ValueError, TypeError):
            return {}

    def note_roles(self, paths: Sequence[Path], roles: Mapping[str, str]) -> None:
        if roles:
            self.setValue(_roles_key(paths), json.dumps(roles))

    def note_recent(self, path: Path) -> None:
        paths = [path, *(each for each in self.recent if each != path)]
        self.setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))


def _roles_key(paths: Sequence[Path]) -> str:
    names = sorted(os.fsencode(path.absolute()) for path in paths)
    return f"roles/{hashlib.sha256(b'|'.join(names)).hexdigest()[:20]}"
