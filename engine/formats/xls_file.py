"""Reads Excel 97-2003 workbooks: stored values and defined names. Their formulas cannot be read."""

import io
from typing import Any

from engine.core import cells
from engine.formats.sheet import Concealed, Sheet, gather, locked


def read_xls(data: bytes, file: str) -> list[Sheet]:
    import xlrd  # Not needed to show the window.

    # A newer workbook with a password is wrapped in the same container as an old one.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise locked(file)
    try:
        book = _open(data)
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
            concealed=_concealed(book, sheet) if book.formatting_info else Concealed(),
        )
        for number, sheet in enumerate(book.sheets())
    ]


def _open(data: bytes) -> Any:
    import xlrd

    try:
        return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)
    except Exception:
        # Formatting that cannot be read is no reason to lose the values.
        return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)


def _concealed(book: Any, sheet: Any) -> Concealed:
    fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    styles = {number for number, style in enumerate(book.xf_list) if style.font_index in fonts}
    positions = ((row, column) for row in range(sheet.nrows if styles else 0) for column in range(sheet.row_len(row)))
    return Concealed(
        frozenset(row for row, about in sheet.rowinfo_map.items() if about.hidden),
        frozenset(column for column, about in sheet.colinfo_map.items() if about.hidden),
        frozenset(position for position in positions if sheet.cell_xf_index(*position) in styles),
    )
