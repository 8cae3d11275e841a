"""Opening and exporting, with the questions and messages that go with them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.catalog import ANALYSES
from engine.inputs import Contents, Inputs
from engine.messages import InputError
from engine.result import Result
from engine.settings import expand
from engine.workbook.export import KINDS, export
from engine.workbook.files import EXTENSIONS, read_sheets
from hsc_desktop import error_log, widgets
from hsc_desktop.document.document import Document
from hsc_desktop.document.opening import Importing, Opened, open_file
from hsc_desktop.folders import bundled
from hsc_desktop.jobs import Runner
from hsc_desktop.preferences import Preferences
from hsc_desktop.preview.dialog import Preview


class Filing(QObject):
    """`source` is the file that the document came from."""

    opened = Signal(str)
    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.source: Path | None = None
        self.imports: dict[str, Importing] = {}
        self.preview: Preview | None = None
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
            self.source, self.imports = None, {}
            self._document.load({})
            self.opened.emit(analysis)

    def browse(self) -> None:
        if path := self._choose_file("Open"):
            self.open(path)

    def import_into(self, analysis: str) -> None:
        """Bring a table from another file into the document, beside what it already has."""
        if path := self._choose_file("Import"):
            self.said.emit(f"Opening {path.name}…")
            self.reader.start(lambda _: Importing(read_sheets(path), analysis))

    def review(self, analysis: str) -> None:
        if analysis in self.imports:
            self._show_preview(self.imports[analysis], self._add_import)

    def _choose_file(self, title: str) -> Path | None:
        kinds = f"Workbooks and tables ({' '.join('*' + each for each in EXTENSIONS)});;All files (*)"
        name = QFileDialog.getOpenFileName(self._window, title, str(self._folder()), kinds)[0]
        return Path(name) if name else None

    def open(self, path: Path) -> None:
        self.said.emit(f"Opening {path.name}…")
        self.reader.start(lambda _: open_file(path))

    def export(self, result: Result) -> None:
        table = self._document.inputs(result.analysis).table
        suggestion = self._folder() / f"{Path(self.name).stem} results.xlsx"
        if not (path := widgets.choose_file_to_write(self._window, "Export", suggestion, KINDS)):
            return
        if is_sample(path) or (self.source and self.source.exists() and path.exists() and path.samefile(self.source)):
            widgets.tell(self._window, f"{path.name} is an input, and is never written over. Choose another name.")
            return

        def write(_: object) -> Path:
            export(result, table, path)
            return path

        self.said.emit(f"Exporting to {path}…")
        self.writer.start(write)

    def _show_preview(self, importing: Importing, take: Callable[[Importing, Inputs], None]) -> None:
        def finish() -> None:
            self.preview = None
            preview.deleteLater()
            if preview.result() and preview.imported:
                take(preview.importing, preview.imported.inputs())

        self.said.emit("")
        preview = self.preview = Preview(importing, self._window)
        preview.finished.connect(finish)
        preview.open()

    def _add_import(self, importing: Importing, inputs: Inputs) -> None:
        name = importing.analysis
        # The settings already chosen still stand, except for those of columns that have gone.
        applicable = expand(ANALYSES[name].settings, inputs.table)
        kept = {key: text for key, text in self._document.inputs(name).settings.items() if key in applicable}
        self.imports[name] = importing
        self._document.edit(name, "import", replace(inputs, settings={**kept, **inputs.settings}))
        self.opened.emit(name)

    def _take(self, opened: Opened | Importing) -> None:
        if isinstance(opened, Importing):
            self._show_preview(opened, self._add_import)
        elif opened.contents is not None:
            self._load(opened, opened.contents)
        elif opened.importing:
            self._show_preview(
                opened.importing, lambda how, inputs: self._load(replace(opened, importing=how), {how.analysis: inputs})
            )

    def _load(self, opened: Opened, contents: Contents) -> None:
        if not self.may_discard():
            self.said.emit("")
            return
        self.source = opened.path
        self.imports = {opened.importing.analysis: opened.importing} if opened.importing else {}
        if not is_sample(opened.path):
            self._preferences.note_recent(opened.path)
        self._document.load(contents)
        self.opened.emit(next(iter(contents), ""))

    def _refuse(self, error: InputError) -> None:
        self.said.emit("")
        widgets.tell(self._window, str(error))

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return next((path.parent for path in self._preferences.recent), Path(documents))


def is_sample(path: Path) -> bool:
    return path.resolve().is_relative_to(bundled("sample_data"))
