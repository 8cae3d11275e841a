"""Blocks of cells to and from the clipboard, in the tab-separated form that Excel uses."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtWidgets import QApplication

from engine.cells import inert


def copy_rows(rows: Iterable[Iterable[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(inert, row) for row in rows)
    QApplication.clipboard().setText(text.getvalue())
