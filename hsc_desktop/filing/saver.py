"""Saving in the background, and the questions that go with it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hsc_desktop.common import error_log, widgets
from hsc_desktop.common.jobs import Runner
from hsc_desktop.common.preferences import Preferences
from hsc_desktop.document.document import Document
from hsc_desktop.document.identity import Home
from hsc_desktop.filing import overwriting
from hsc_desktop.filing.overwriting import Saving

SAVE, DISCARD, SAVE_AS, REPLACE = "Save", "Don't save", "Save under another name…", "Replace it anyway"


class Saver(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self._saving = Saving(Path(), {}, document.identity)
        self._writer = Runner(self)
        self._writer.finished.connect(self._finish)
        self._writer.refused.connect(lambda error: self._fail(str(error)))
        self._writer.crashed.connect(lambda error: self._fail(error_log.record(error)))

    def may_discard(self) -> bool:
        widgets.finish_typing()
        self.wait()
        if self._document.history.isClean():
            return True
        answer = widgets.ask(self._window, f"Save your changes to {self._document.identity.name}?", [SAVE, DISCARD])
        if answer != SAVE:
            return answer == DISCARD
        self.save()
        self.wait()
        return self._document.history.isClean()

    def save(self) -> None:
        # A save that is under way may be giving the document its home.
        self.wait()
        if home := self._document.identity.home:
            self.save_to(home.path)
        else:
            self.save_as()

    def save_as(self) -> None:
        identity = self._document.identity
        home = identity.home
        suggestion = home.path if home else self._preferences.folder / identity.named("assessment.xlsx")
        if path := widgets.choose_file_to_write(self._window, "Save as", suggestion, {".xlsx": "HSC Desktop workbook"}):
            self.save_to(path)

    def save_to(self, path: Path) -> None:
        widgets.finish_typing()
        self.wait()
        self._start(Saving(path, self._document.contents, self._document.identity))

    @property
    def is_saving(self) -> bool:
        return self._writer.is_running

    def wait(self) -> None:
        self._writer.wait()

    def _start(self, saving: Saving) -> None:
        self._saving = saving
        self._writer.start(partial(overwriting.save, saving))
        self.said.emit(f"Saving to {saving.path}…")

    def _finish(self, outcome: Home | list[str]) -> None:
        path = self._saving.path
        if isinstance(outcome, Home):
            self._document.mark_saved(self._saving.contents, path.name, outcome)
            self._preferences.note_recent(outcome.path)
            self.said.emit(f"Saved to {path}.")
            return
        self.said.emit("")
        question = "\n\n".join(f"{path.name} {risk}." for risk in outcome)
        answer = widgets.ask(self._window, question, [SAVE_AS, REPLACE])
        if answer == REPLACE:
            self._start(replace(self._saving, may_lose=True))
        elif answer == SAVE_AS:
            self.save_as()

    def _fail(self, text: str) -> None:
        self.said.emit("")
        widgets.tell(self._window, f"{text}\n\nYour work is still here, unsaved.")
