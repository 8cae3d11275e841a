"""Starting, opening and importing, by way of the preview where the user has a choice to make."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.analyses.catalog import TABLES
from engine.core.analysis import Analysis
from engine.core.inputs import Contents, Inputs
from engine.core.messages import InputError
from engine.editing import edits, merging
from engine.formats.any_file import EXTENSIONS, read_sheets
from engine.running.load_inputs import earlier_run
from hsc_desktop.common import error_log, widgets
from hsc_desktop.common.jobs import Runner
from hsc_desktop.common.preferences import Preferences
from hsc_desktop.document.document import Document
from hsc_desktop.document.identity import Home, Identity
from hsc_desktop.filing import overwriting
from hsc_desktop.filing.file_contents import Importing, Opened, open_file
from hsc_desktop.filing.preview.dialog import Preview


class Opener(QObject):
    """`imports` keeps each imported file's sheets, for its import to be reviewed."""

    opened = Signal(str)
    said = Signal(str)

    def __init__(
        self, window: QWidget, document: Document, preferences: Preferences, may_discard: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences, self._may_discard = window, document, preferences, may_discard
        self.imports: dict[str, Importing] = {}
        self.preview: Preview | None = None
        self.reader = Runner(self)
        self.reader.finished.connect(self._take)
        self.reader.refused.connect(self._refuse)
        self.reader.crashed.connect(lambda error: widgets.tell(window, error_log.record(error)))
        document.replaced.connect(self.imports.clear)

    def new(self, analysis: str) -> None:
        if self._may_discard():
            self._document.load({}, Identity())
            self.opened.emit(analysis)

    def browse(self) -> None:
        if path := self._choose_file("Open"):
            self.open(path)

    def open(self, path: Path) -> None:
        self.said.emit(f"Opening {path.name}…")
        self.reader.start(lambda _: open_file(path))

    def import_into(self, analysis: str) -> None:
        """Bring a table from another file into the document, beside what it already has."""
        if path := self._choose_file("Import"):
            self.said.emit(f"Opening {path.name}…")
            self.reader.start(lambda _: Importing(path, read_sheets(path), analysis))

    def read_earlier_run(self, analysis: Analysis) -> Inputs | None:
        if not (path := self._choose_file("Pin an earlier file")):
            return None
        try:
            return earlier_run(analysis, path, self._document.resolved(analysis.name))
        except InputError as error:
            self._refuse(error)
            return None

    def review(self, analysis: str) -> None:
        if analysis in self.imports:
            self._show_preview(self.imports[analysis], self._add_import)

    def _choose_file(self, title: str) -> Path | None:
        kinds = f"Workbooks and tables ({' '.join('*' + each for each in EXTENSIONS)});;All files (*)"
        name = QFileDialog.getOpenFileName(self._window, title, str(self._preferences.folder), kinds)[0]
        return Path(name) if name else None

    def _take(self, opened: Opened | Importing) -> None:
        if isinstance(opened, Importing):
            self._show_preview(opened, self._join_or_replace)
        elif opened.contents is not None:
            self._load(opened, opened.contents)
        elif opened.importing:
            self._show_preview(
                opened.importing, lambda how, inputs: self._load(replace(opened, importing=how), how.contents(inputs))
            )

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

    def _join_or_replace(self, importing: Importing, inputs: Inputs) -> None:
        """Surveys or an environmental series go in beside the catches. A table that is whole replaces them."""
        name, old = importing.analysis, self._document.inputs(importing.analysis)
        tables = (old.table, inputs.table)
        is_part = any(role.required and not inputs.table.positions(role.name) for role in TABLES[name].roles)
        if (
            old.table.is_blank
            or TABLES[name].is_records
            or not (is_part and all(each.positions("year") for each in tables))
        ):
            self._add_import(importing, inputs)
            return
        self.imports.pop(name, None)
        self._take_in(importing, merging.join_by_year(old, TABLES[name], inputs))

    def _add_import(self, importing: Importing, inputs: Inputs) -> None:
        name = importing.analysis
        self.imports[name] = importing
        self._take_in(importing, edits.replace_table(self._document.inputs(name), TABLES[name], inputs))

    def _take_in(self, importing: Importing, inputs: Inputs) -> None:
        document = self._document
        document.identity = replace(document.identity, inputs=(*document.identity.inputs, importing.path.resolve()))
        document.edit(importing.analysis, "import", inputs)
        self.opened.emit(importing.analysis)

    def _load(self, opened: Opened, contents: Contents) -> None:
        if not self._may_discard():
            self.said.emit("")
            return
        path = opened.path.resolve()
        if opened.fingerprint != overwriting.fingerprint(path) and not opened.importing:
            # It changed while we asked, as it does if the answer was to save to this very file.
            self._document.history.setClean()
            self.open(path)
            return
        is_ours = opened.importing is None and not overwriting.is_sample(path) and path.suffix.lower() == ".xlsx"
        home = Home(path, opened.fingerprint) if is_ours else None
        self._document.load(contents, Identity(path.name, home, () if is_ours else (path,)))
        if opened.importing:
            self.imports[opened.importing.analysis] = opened.importing
        if not overwriting.is_sample(path):
            self._preferences.note_recent(path)
        self.opened.emit(next((name for name, inputs in contents.items() if not inputs.table.is_blank), ""))

    def _refuse(self, error: InputError) -> None:
        self.said.emit("")
        widgets.tell(self._window, str(error))
