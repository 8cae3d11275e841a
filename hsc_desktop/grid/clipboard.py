"""Blocks of cells to and from the clipboard, in the tab-separated form that Excel uses."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from engine.core import cells
from hsc_desktop.grid.clipboard_values import full_values, rounds_to


def decimal_mark() -> cells.Decimal:
    """The one that this computer's Excel uses."""
    return "comma" if QLocale().decimalPoint() == "," else "point"


def copy_rows(rows: Iterable[Iterable[cells.Cell]]) -> None:
    text = io.StringIO()
    lines = ([_spelt(cell) for cell in row] for row in rows)
    # The csv module would write a lone blank as "".
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for line in lines:
        text.write("\n") if line == [""] else writer.writerow(line)
    QApplication.clipboard().setText(text.getvalue())


def _spelt(cell: cells.Cell) -> str:
    text = cells.to_text(cell)
    return text.replace(".", ",") if isinstance(cell, float) and decimal_mark() == "comma" else cells.inert(text)


def pasted_rows() -> list[list[cells.Cell]]:
    """A rectangle of text, with None for a blank, and numbers where the spreadsheet gave their full values."""
    text = QApplication.clipboard().text().replace("\r\n", "\n").replace("\r", "\n")
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter="\t", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    width = max(map(len, rows), default=0) or 1
    block: list[list[cells.Cell]] = [
        [*(_revived(cells.tidy(field)) or None for field in row), *[None] * (width - len(row))] for row in rows
    ]
    for (row, column), value in full_values(QApplication.clipboard().mimeData()).items():
        if row < len(block) and column < width and isinstance(held := block[row][column], str):
            readings = (cells.parse_number(held, mark) for mark in ("point", "comma"))
            if any(shown is not None and rounds_to(value, shown, held) for shown in readings):
                block[row][column] = value
    return block


def _revived(text: str) -> str:
    return text[1:] if text.startswith("'") and cells.inert(text[1:]) == text else text
