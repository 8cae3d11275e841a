"""What the window remembers from one day to the next. It is a plain file, so nothing goes in the registry."""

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

    def note_recent(self, path: Path) -> None:
        paths = [path, *(each for each in self.recent if each != path)]
        self.setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))
