"""Values from .ods, .xlsb and long .xlsx files, through calamine.

It reads an error as a blank, so each format must first deal with those.
"""

import io

from engine.core import cells
from engine.formats.sheet import MOST_SPANNED_CELLS, Sheet, gather, too_large


def read_values(data: bytes, file: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum  # Not needed to show the window.

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            found = gather((map(cells.from_value, row) for row in sheet.to_python()), file, *(sheet.start or (0, 0)))
            sheets.append(Sheet(file, about.name, found, hidden=about.visible != SheetVisibleEnum.Visible))
    return sheets


def check_span(rows: int, columns: int, file: str) -> None:
    if rows * columns > MOST_SPANNED_CELLS:
        raise too_large(file, f"has values spread over more than {MOST_SPANNED_CELLS:,} cells")
