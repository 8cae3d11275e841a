"""Reads OpenDocument spreadsheets. Calamine gives the values; errors, formulas and names are picked out here."""

import re
import zipfile
from dataclasses import dataclass, field, replace
from xml.etree import ElementTree

from engine.core.formulas.addresses import Position
from engine.formats.calamine_files import check_span, read_values
from engine.formats.sheet import Sheet, locked

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class _Extras:
    faults: dict[Position, str] = field(default_factory=dict)
    formulas: dict[Position, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)


def read_ods(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise locked(file)
    tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
    extras = {table.get(f"{_TABLE}name"): _read_extras(table, file) for table in tables}
    return [
        replace(sheet, cells={**sheet.cells, **own.faults}, formulas=own.formulas, names=own.names)
        for sheet in read_values(data, file)
        if (own := extras.get(sheet.name))
    ]


def _read_extras(table: ElementTree.Element, file: str) -> _Extras:
    extras, row, widest = _Extras(), 0, 0
    for line in table.iter(f"{_TABLE}table-row"):
        column, height = 0, int(line.get(f"{_TABLE}number-rows-repeated", 1))
        for cell in line:
            width, has_value = (
                int(cell.get(f"{_TABLE}number-columns-repeated", 1)),
                f"{_OFFICE}value-type" in cell.attrib,
            )
            if has_value:
                widest = max(widest, column + width)
                check_span(row + height, widest, file)
            if formula := cell.get(f"{_TABLE}formula"):
                extras.formulas[row, column] = _as_excel(formula.partition(":")[2])
            if cell.get(f"{_CALC}value-type") == "error":
                extras.faults[row, column] = "".join(cell.itertext())
            elif formula and not has_value and not len(cell):
                extras.faults[row, column] = extras.formulas[row, column]
            column += width
        row += height
    for name in table.iterfind(f"{_TABLE}named-expressions/*"):
        text = name.get(f"{_TABLE}expression") or f"[{name.get(f'{_TABLE}cell-range-address')}]"
        extras.names[name.get(f"{_TABLE}name", "").lower()] = _as_excel(text)
    return extras


def _as_excel(formula: str) -> str:
    """[$Data.A1:.A9] becomes Data!A1:A9."""

    def reference(found: re.Match[str]) -> str:
        return (f"{found[1]}!" if found[1] else "") + found[2] + (f":{found[3]}" if found[3] else "")

    return re.sub(r"\[\$?('(?:[^']|'')*'|[^.\]]*)\.([$\w]+)(?::[^\]]*\.([$\w]+))?\]", reference, formula).replace(
        ";", ","
    )
