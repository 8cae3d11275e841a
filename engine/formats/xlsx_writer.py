"""Puts cells into a new workbook. Text is always written as text, so nothing that a user typed can become a formula."""

import io
import math
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from typing import Any

from engine.core.cells import Cell, to_text

_WIDEST_COLUMN = 90
_ANY_SIZE = "[>=1000]#,##0;0.00000##"
_STYLES: dict[str, dict[str, object]] = {
    "plain": {"valign": "top"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "heading": {
        "bold": True,
        "bg_color": "#DCE6F1",
        "bottom": 1,
        "text_wrap": True,
        "valign": "bottom",
        "align": "center",
    },
    "title": {"bold": True, "font_size": 14},
    "date": {"num_format": "yyyy-mm-dd"},
    "text": {"num_format": "@", "valign": "top"},
    "large": {"num_format": "#,##0"},
    "medium": {"num_format": "0.000"},
    "small": {"num_format": "0.00E+00"},
    "input": {"font_color": "#0000FF"},
    "parameter": {"bg_color": "#FFF2B3", "num_format": _ANY_SIZE},
    "small parameter": {"bg_color": "#FFF2B3", "num_format": "0.0000E+00"},
    "formula": {"num_format": _ANY_SIZE},
    "objective": {"bold": True, "border": 1},
}


class Writer:
    """`check` is called for each row that is put in or written out, and may pause or raise."""

    def __init__(self, check: Callable[[], None] = lambda: None) -> None:
        import xlsxwriter.worksheet  # Not needed to show the window.

        class Sheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
            # Most of the time goes in closing the book, and XlsxWriter offers no other way in.
            def _write_row(self, *arguments: Any, **options: Any) -> None:
                check()
                super()._write_row(*arguments, **options)

        self._stream, self._check = io.BytesIO(), check
        self.book = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.book.worksheet_class = Sheet
        self.styles = {name: self.book.add_format(style) for name, style in _STYLES.items()}

    def put(self, sheet: Any, row: int, column: int, value: Cell, style: str = "plain") -> None:
        if isinstance(value, str):
            # XlsxWriter takes text of this form for its own markup. An invisible space, dropped on reading, stops it.
            text = f"{value}\u200b" if value.startswith("<r>") and value.endswith("</r>") else value
            sheet.write_string(row, column, text, self.styles[style])
        elif isinstance(value, datetime):
            sheet.write_datetime(row, column, value.replace(tzinfo=None), self.styles["date"])
        elif value is not None and math.isfinite(value):
            sheet.write_number(row, column, value, self.styles[style])

    def table(
        self,
        sheet: Any,
        headings: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        top: int = 0,
        rounded: bool = False,
        texts: Collection[int] = (),
    ) -> None:
        """`rounded` shows numbers to sensible digits. The cells keep them whole.

        The columns in `texts` are formatted as text, so that Excel keeps the leading zeros of whatever is typed there.
        """
        widths = [min(len(heading), 22) for heading in headings]
        for column, heading in enumerate(headings):
            self.put(sheet, top, column, heading, "heading")
        for row, values in enumerate(rows, top + 1):
            self._check()
            for column, entry in enumerate(values):
                value = float(entry) if isinstance(entry, int) else entry
                if isinstance(value, str):
                    style = "text" if column in texts else "wrapped" if len(value) > _WIDEST_COLUMN else "plain"
                else:
                    style = number_style(value) if rounded and isinstance(value, float) else "plain"
                self.put(sheet, row, column, value, style)
                widths[column] = max(
                    widths[column], len(value) if isinstance(value, str) else min(len(to_text(value)), 12)
                )
        for column, width in enumerate(widths):
            sheet.set_column(
                column, column, min(max(width + 2, 9), _WIDEST_COLUMN), self.styles["text"] if column in texts else None
            )
        if top == 0:
            sheet.freeze_panes(1, 1)

    def finish(self) -> bytes:
        self.book.close()
        # The book refers to itself, so its cells would wait for the garbage collector, and stall the window then.
        for sheet in self.book.worksheets():
            while sheet.table:
                sheet.table.popitem()
        return self._stream.getvalue()


def number_style(value: float) -> str:
    size = abs(value)
    return "plain" if size == int(size) else "large" if size >= 1000 else "medium" if size >= 0.01 else "small"
