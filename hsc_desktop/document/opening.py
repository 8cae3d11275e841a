"""Reads a file for the window, which unlike the command line is not told which analysis it is for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.catalog import ANALYSES
from engine.messages import InputError
from engine.workbook.choices import Choices
from engine.workbook.document import Contents, Inputs, read_document
from engine.workbook.files import read_sheets
from engine.workbook.importer import Imported, import_table
from engine.workbook.sheet import Sheet


@dataclass(frozen=True)
class Opened:
    path: Path
    contents: Contents


def open_file(path: Path) -> Opened:
    sheets = read_sheets(path)
    if (contents := read_document(sheets)) is not None:
        return Opened(path, contents)
    analysis, imported = likeliest_import(sheets)
    return Opened(path, {analysis: Inputs(imported.table, imported.settings, imported.messages)})


def likeliest_import(sheets: Sequence[Sheet]) -> tuple[str, Imported]:
    """A catch-survey table would also pass as catches and indices, so the analysis that it suits most closely wins."""
    found: list[tuple[tuple[bool, int], str, Imported | InputError]] = []
    for name, analysis in ANALYSES.items():
        try:
            imported = import_table(sheets, analysis, Choices())
        except InputError as error:
            found.append(((error.problems[0].code == "ambiguous", 0), name, error))
            continue
        present = [bool(imported.table.positions(role.name)) for role in analysis.roles if role.required]
        found.append(((all(present), sum(present)), name, imported))
    _, name, best = max(found, key=lambda each: each[0])
    if isinstance(best, InputError):
        raise best
    return name, best
