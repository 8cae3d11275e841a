"""Opening and exporting, with the questions and messages that go with them."""

from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.messages import InputError
from engine.result import Result
from engine.workbook.export import export
from engine.workbook.files import EXTENSIONS
from hsc_desktop import error_log, widgets
from hsc_desktop.document.document import Document
from hsc_desktop.document.opening import Opened, open_file
from hsc_desktop.folders import bundled
from hsc_desktop.jobs import Runner
from hsc_desktop.preferences import Preferences


class Filing(QObject):
    """`source` is the file that the document came from."""

    opened = Signal(str)
    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.source: Path | None = None
        self.reader, self.writer = Runner(self), Runner(self)
        self.reader.finished.connect(self._take)
        self.writer.finished.connect(lambda path: self.said.emit(f"Exported to {path}."))
        for runner in (self.reader, self.writer):
            runner.refused.connect(self._refuse)
            runner.crashed.connect(lambda error: widgets.tell(window, error_log.record(error)))

    @property
    def name(self) -> str:
        return self.source.name if self.source else "Untitled"

    def may_discard(self) -> bool:
        if self._document.history.isClean():
            return True
        text = f"Your changes to {self.name} will be lost, unless you have exported them."
        return widgets.ask(self._window, text, ["Discard changes"]) is not None

    def new(self, analysis: str) -> None:
        if self.may_discard():
            self.source = None
            self._document.load({})
            self.opened.emit(analysis)

    def browse(self) -> None:
        kinds = f"Workbooks and tables ({' '.join('*' + each for each in EXTENSIONS)});;All files (*)"
        if name := QFileDialog.getOpenFileName(self._window, "Open", str(self._folder()), kinds)[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        self.said.emit(f"Opening {path.name}…")
        self.reader.start(lambda _: open_file(path))

    def export(self, result: Result) -> None:
        table = self._document.inputs(result.analysis).table
        suggestion = self._folder() / f"{Path(self.name).stem} results.xlsx"
        if not (path := widgets.choose_file_to_write(self._window, "Export", suggestion, {".xlsx": "Excel workbook"})):
            return
        if is_sample(path) or (self.source and self.source.exists() and path.exists() and path.samefile(self.source)):
            widgets.tell(self._window, f"{path.name} is an input, and is never written over. Choose another name.")
            return

        def write(_: object) -> Path:
            export(result, table, path)
            return path

        self.said.emit(f"Exporting to {path}…")
        self.writer.start(write)

    def _take(self, opened: Opened) -> None:
        if not self.may_discard():
            self.said.emit("")
            return
        self.source = opened.path
        if not is_sample(opened.path):
            self._preferences.note_recent(opened.path)
        self._document.load(opened.contents)
        self.opened.emit(next(iter(opened.contents), ""))

    def _refuse(self, error: InputError) -> None:
        self.said.emit("")
        widgets.tell(self._window, str(error))

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return next((path.parent for path in self._preferences.recent), Path(documents))


def is_sample(path: Path) -> bool:
    return path.resolve().is_relative_to(bundled("sample_data"))
