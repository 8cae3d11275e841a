"""Reads a file for the window, which unlike the command line is not told which analysis it is for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.analyses.catalog import ANALYSES, TABLES
from engine.core.headings import sounds_like_index
from engine.core.inputs import Contents, Inputs
from engine.core.messages import InputError, Level, refusal
from engine.core.table import INDEX
from engine.document.workbook import read_document
from engine.formats.any_file import read_sheets
from engine.formats.sheet import Sheet
from engine.importing.choices import Choices
from engine.importing.importer import Imported, import_table
from engine.running.linked_tables import import_links, related, with_unread_named
from hsc_desktop.filing.overwriting import fingerprint


@dataclass(frozen=True)
class Importing:
    """Someone else's files, and how they are to be read."""

    paths: tuple[Path, ...]
    sheets: list[Sheet]
    analysis: str
    choices: Choices = field(default_factory=Choices)

    def run(self) -> Imported:
        return import_table(self.sheets, TABLES[self.analysis], self.choices)

    def contents(self, inputs: Inputs) -> Contents:
        """What was imported, with any table that it links to which the file also holds."""
        family = related(TABLES[self.analysis])
        try:
            linked = import_links(self.sheets, family, Choices(decimal=self.choices.decimal))[0]
        except InputError as error:
            told = [replace(each, level=Level.WARNING, setting=None) for each in error.problems]
            return {self.analysis: replace(inputs, messages=(*inputs.messages, *told))}
        return with_unread_named(self.sheets, {self.analysis: inputs, **linked}, family)


@dataclass(frozen=True)
class Opened:
    """`importing` is None for one of our own workbooks, and `contents` is None if the user must first be asked.

    `path` is that of the first file.
    """

    path: Path
    fingerprint: str
    contents: Contents | None
    importing: Importing | None = None


def open_files(paths: Sequence[Path]) -> Opened:
    """Several count as the sheets of one workbook."""
    # Taken first: if the file changes in between, Save will ask, and not overwrite unasked.
    seen = fingerprint(paths[0])
    sheets: list[Sheet] = []
    for path in paths:
        found = read_sheets(path)
        contents = read_document(found)
        if contents is not None and len(paths) > 1:
            raise refusal(
                f"{path.name} is an HSC Desktop workbook, and the window holds one at a time. "
                "Open it by itself. To add another file's table to it, then choose File > Import into this page."
            )
        if contents is not None:
            return Opened(path.resolve(), seen, contents)
        sheets += found
    resolved = tuple(path.resolve() for path in paths)
    trials = [_try(Importing(resolved, sheets, name)) for name in ANALYSES]
    _, importing, imported = max(trials, key=lambda trial: trial[0])
    if imported is None:
        return Opened(resolved[0], seen, None, importing)
    return Opened(resolved[0], seen, importing.contents(imported.inputs()), importing)


def read_for_import(paths: Sequence[Path], analysis: str) -> Importing:
    sheets = [sheet for path in paths for sheet in read_sheets(path)]
    return Importing(tuple(path.resolve() for path in paths), sheets, analysis)


def _try(importing: Importing) -> tuple[tuple[bool, bool, int], Importing, Imported | None]:
    """How well the file suits an analysis, and its table if nothing is left to ask.

    One that can borrow a table gives way to one that lends, so that the table serves them both.
    """
    analysis = TABLES[importing.analysis]
    required = [role for role in analysis.roles if role.required]
    try:
        imported = importing.run()
    except InputError as error:
        is_ambiguous = error.problems[0].code == "ambiguous"
        return (is_ambiguous, is_ambiguous and not analysis.borrows, len(required) * is_ambiguous), importing, None
    counts = [(role, len(imported.table.positions(role.name))) for role in required]
    is_clear = all(count == 1 or (count and role.many) for role, count in counts)
    if analysis.borrows and not imported.table.positions("catch"):
        # A column with an unfamiliar name might be the catch, and must not be taken for a survey unasked.
        is_clear &= {sounds_like_index(each.name) for each in imported.table.columns if each.role == INDEX} == {True}
    present = sum(bool(count) for _, count in counts)
    years = [year for year in imported.table.years() if year]
    suits = present == len(required) and (not years or analysis.is_records == (len(years) > 2 * len(set(years))))
    suits &= analysis.recognises is None or analysis.recognises(imported.table)
    return (suits, not analysis.borrows, present), importing, imported if is_clear and suits else None
