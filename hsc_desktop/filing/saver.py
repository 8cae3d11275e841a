"""Saving, exporting and recovering, with the questions and messages that go with them."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.core.analysis import Analysis
from engine.core.messages import InputError
from engine.core.result import Result
from engine.document.export import KINDS, export
from engine.document.workbook import document_bytes
from engine.formats.safe_write import write_safely
from hsc_desktop.common import error_log, widgets
from hsc_desktop.common.jobs import Runner
from hsc_desktop.common.preferences import Preferences
from hsc_desktop.document.document import Document
from hsc_desktop.document.identity import Home
from hsc_desktop.filing import overwriting
from hsc_desktop.filing.recovery import Autosave, Copy
from hsc_desktop.report import kinds as report_kinds
from hsc_desktop.report.reporter import Reporter

SAVE, DISCARD, SAVE_AS, REPLACE, RECOVER = (
    "Save",
    "Don't save",
    "Save under another name…",
    "Replace it anyway",
    "Recover",
)


class Saver(QObject):
    said = Signal(str)
    recovered = Signal(str)

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.autosave = Autosave(document, self)
        self.autosave.failed.connect(self.said)
        self.writer = Runner(self)
        self.writer.finished.connect(lambda text: self.said.emit(text))
        self.writer.refused.connect(self._refuse)
        self.writer.crashed.connect(lambda error: widgets.tell(window, error_log.record(error)))

    def may_discard(self) -> bool:
        widgets.finish_typing()
        if self._document.history.isClean():
            return True
        answer = widgets.ask(self._window, f"Save your changes to {self._document.identity.name}?", [SAVE, DISCARD])
        return self.save() if answer == SAVE else answer == DISCARD

    def save(self) -> bool:
        home = self._document.identity.home
        return self.save_to(home.path) if home else self.save_as()

    def save_as(self) -> bool:
        identity = self._document.identity
        suggestion = identity.home.path if identity.home else self._suggest("assessment")
        path = widgets.choose_file_to_write(self._window, "Save as", suggestion, {".xlsx": "HSC Desktop workbook"})
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        widgets.finish_typing()
        identity = self._document.identity
        try:
            overwriting.check_not_an_input(path, identity.inputs)
            if risks := overwriting.risks(path, identity.home):
                answer = widgets.ask(
                    self._window, "\n\n".join(f"{path.name} {risk}." for risk in risks), [SAVE_AS, REPLACE]
                )
                if answer != REPLACE:
                    return answer == SAVE_AS and self.save_as()
            with widgets.waiting():
                write_safely(path, document_bytes(self._document.contents))
        except InputError as error:
            widgets.tell(self._window, f"{error}\n\nYour work is still here, unsaved.")
            return False
        self._document.mark_saved(
            replace(identity, name=path.name, home=Home(path.resolve(), overwriting.fingerprint(path)))
        )
        self._preferences.note_recent(path)
        self.said.emit(f"Saved to {path}.")
        return True

    def export(self, result: Result) -> None:
        identity = self._document.identity
        if not (path := widgets.choose_file_to_write(self._window, "Export", self._suggest("results"), KINDS)):
            return

        def write(_: object) -> str:
            overwriting.check_not_an_input(path, [*identity.inputs, *([identity.home.path] if identity.home else [])])
            export(result, path)
            return f"Exported to {path}."

        self.said.emit(f"Exporting to {path}…")
        self.writer.start(write)

    def report(self, analysis: Analysis) -> None:
        suggestion = self._suggest("report").with_suffix(".pdf")
        if path := widgets.choose_file_to_write(self._window, "Report", suggestion, report_kinds.KINDS):
            reporter = Reporter(self._window, self._document.identity.name, path)
            reporter.said.connect(self.said)
            reporter.start(analysis, self._document.resolved(analysis.name))

    def offer_recovery(self) -> bool:
        """Whether work was recovered. Any copy that is neither taken nor discarded is offered again next time."""
        copies, taken = self.autosave.abandoned(), None
        for copy in copies:
            if taken is None and self._recover(copy):
                taken = copy
            else:
                copy.lock.unlock()
        if taken and (waiting := sum(copy.path.exists() for copy in copies if copy is not taken)):
            widgets.tell(
                self._window, f"More unsaved work is waiting ({waiting}). Start another HSC Desktop to recover it."
            )
        return taken is not None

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
            contents = copy.contents()
        except InputError as error:
            self._refuse(error)
            return False
        self._document.load(contents, identity)
        self._document.history.resetClean()
        self.autosave.keep(replacing=copy)
        self.recovered.emit(next(iter(contents), ""))
        return True

    def _suggest(self, ending: str) -> Path:
        return self._preferences.folder / f"{Path(self._document.identity.name).stem} {ending}.xlsx"

    def _refuse(self, error: InputError) -> None:
        self.said.emit("")
        widgets.tell(self._window, str(error))
