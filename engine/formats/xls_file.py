"""Reads Excel 97-2003 workbooks: stored values and defined names. Their formulas cannot be read."""

import io
from typing import Any

from engine.core import cells
from engine.formats.sheet import Sheet, gather, locked


def read_xls(data: bytes, file: str) -> list[Sheet]:
    import xlrd  # Not needed to show the window.

    # A newer workbook with a password is wrapped in the same container as an old one.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise locked(file)
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error).lower():
            raise locked(file) from error
        raise

    def value(cell: Any) -> cells.Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2e6:
            return cells.from_value(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return cells.from_value(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    return [
        Sheet(
            file,
            sheet.name,
            gather((map(value, row) for row in sheet.get_rows()), file),
            names={n.name.lower(): n.result.text for n in book.name_obj_list if n.scope in (-1, number) and n.result},
            hidden=bool(sheet.visibility),
        )
        for number, sheet in enumerate(book.sheets())
    ]
