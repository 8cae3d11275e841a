"""Reads Excel's binary workbooks: stored values only."""

import zipfile
from collections.abc import Iterator

from engine.formats.calamine_files import check_span, read_values
from engine.formats.sheet import Sheet
from engine.formats.xlsx_parts import rewritten

_ROW, _BLANK, _ERROR, _TEXT, _FORMULA_ERROR = 0, 1, 3, 6, 11
_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}


def read_xlsb(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    def mend(name: str, part: bytes) -> bytes:
        is_sheet = name.startswith("xl/worksheets/sheet") and name.endswith(".bin")
        return b"".join(_with_errors_as_text(part, file)) if is_sheet else part

    return read_values(rewritten(archive, mend), file)


def _with_errors_as_text(part: bytes, file: str) -> Iterator[bytes]:
    """A sheet is a run of records: a type, a length and a body. A cell's body starts with its column and style."""
    start = row = widest = 0
    while start < len(part):
        kind, at = _number(part, start)
        length, at = _number(part, at)
        body, record, start = part[at : at + length], part[start : at + length], at + length
        if kind == _ROW:
            row = int.from_bytes(body[:4], "little")
        elif _BLANK < kind <= _FORMULA_ERROR:
            widest = max(widest, int.from_bytes(body[:4], "little") + 1)
            check_span(row + 1, widest, file)
        if kind in (_ERROR, _FORMULA_ERROR):
            text = _ERRORS.get(body[8], "#VALUE!")
            body = body[:8] + len(text).to_bytes(4, "little") + text.encode("utf-16-le")
            record = bytes([_TEXT, len(body)]) + body
        yield record


def _number(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, low bits first, until a byte without its top bit. Returns the number and where it ends."""
    value = shift = 0
    while part[at] & 0x80:
        value, shift, at = value | (part[at] & 0x7F) << shift, shift + 7, at + 1
    return value | part[at] << shift, at + 1
