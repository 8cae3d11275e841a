"""The full values behind a copied block. A spreadsheet's plain text has only the digits that were on show."""

import re
from html.parser import HTMLParser
from xml.etree import ElementTree

from PySide6.QtCore import QMimeData

from engine.core.cells import parse_number
from engine.core.formulas.addresses import Position

EXCEL_XML = 'application/x-qt-windows-mime;value="XML Spreadsheet"'
_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def full_values(data: QMimeData) -> dict[Position, float]:
    if data.hasFormat(EXCEL_XML):
        return _from_excel(bytes(data.data(EXCEL_XML).data()).rstrip(b"\0"))
    reader = _CalcReader()
    reader.feed(data.html())
    return reader.values


def rounds_to(value: float, shown: float, text: str) -> bool:
    """Hidden rows or merged cells can put the two forms out of step, so a value must agree with its text."""
    decimals = max(map(len, re.findall(r"[.,](\d+)\s*$", text)), default=0)
    return abs(value - shown) <= (0.5 if shown == int(shown) else 0.500001 * 10.0**-decimals)


def _from_excel(xml: bytes) -> dict[Position, float]:
    values, row = {}, 0
    try:
        for line in ElementTree.fromstring(xml).iter(f"{_SS}Row"):
            row, column = int(line.get(f"{_SS}Index", row + 1)), 0
            for cell in line.iter(f"{_SS}Cell"):
                column = int(cell.get(f"{_SS}Index", column + 1))
                for held in cell.iterfind(f"{_SS}Data[@{_SS}Type='Number']"):
                    values[row - 1, column - 1] = float(held.text or "")
                column += int(cell.get(f"{_SS}MergeAcross", 0))
    except (ElementTree.ParseError, ValueError):
        return {}
    return values


class _CalcReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.values: dict[Position, float] = {}
        self._row = self._column = -1

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self._row, self._column = self._row + 1, -1
        elif tag == "td":
            self._column += 1
            if (value := parse_number(dict(attributes).get("sdval") or "")) is not None:
                self.values[self._row, self._column] = value
