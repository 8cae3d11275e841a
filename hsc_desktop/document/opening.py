"""Reads a file for the window, which unlike the command line is not told which analysis it is for."""

from dataclasses import dataclass
from pathlib import Path

from engine.catalog import ANALYSES
from engine.workbook.choices import Choices
from engine.workbook.document import Contents, Inputs, read_document
from engine.workbook.files import read_sheets
from engine.workbook.importer import import_table


@dataclass(frozen=True)
class Opened:
    path: Path
    contents: Contents


def open_file(path: Path) -> Opened:
    sheets = read_sheets(path)
    if (contents := read_document(sheets)) is not None:
        return Opened(path, contents)
    imported = import_table(sheets, ANALYSES["bdm"], Choices())
    return Opened(path, {"bdm": Inputs(imported.table, imported.settings, imported.messages)})
