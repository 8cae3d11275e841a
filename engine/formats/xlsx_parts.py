"""Reduces a workbook's parts to what we read, in the one dialect that openpyxl knows.

openpyxl checks fonts, print settings and the like more strictly than Excel does, and gives up on the whole file for
one that it dislikes. None of them bears on a value.
"""

import io
import re
import zipfile
from collections.abc import Callable
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from engine.formats.sheet import MOST_CELLS, too_large

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_USUAL_FOR_STRICT = {
    b"spreadsheetml/main": _MAIN.encode(),
    b"officeDocument/relationships/customProperties": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships/custom-properties"
    ),
    b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    b"officeDocument/customProperties": b"http://schemas.openxmlformats.org/officeDocument/2006/custom-properties",
    b"officeDocument/docPropsVTypes": b"http://schemas.openxmlformats.org/officeDocument/2006/docPropsVTypes",
}
_CONTENT = re.compile(rb"</(?:\w+:)?(?:v|is|f)>")
# Old workbooks gather thousands of these, and they take longer to read than the data.
_UNUSED_STYLES = re.compile(rb"<(cellStyles|cellStyleXfs|dxfs)\b[^>]*[^/]>.*?</\1>", re.DOTALL)
_EMPTY_CELL = re.compile(rb'<c r="\w+"[^<>]*/>')
_PRINT_NAME = re.compile(rb'<((?:\w+:)?definedName)\b[^>]*\bname="_xlnm\.[^>]*?(?:/>|>.*?</\1>)', re.DOTALL)
_UNCALCULATED = re.compile(rb'<c (r="\w+")[^<>]*><f\b[^<>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>')


def rewritten(archive: zipfile.ZipFile, change: Callable[[str, bytes], bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, change(name, archive.read(name)))
    return stream.getvalue()


def in_usual_dialect(part: bytes) -> bytes:
    """Strict Open XML is the same format under other names."""
    for strict, usual in _USUAL_FOR_STRICT.items():
        part = part.replace(b"http://purl.oclc.org/ooxml/" + strict, usual)
    return part


def slimmed(archive: zipfile.ZipFile, file: str) -> bytes:
    filled = 0

    def slim(name: str, part: bytes) -> bytes:
        nonlocal filled
        if not name.endswith((".xml", ".rels")):
            return part
        part = in_usual_dialect(part)
        if name.endswith("/styles.xml"):
            return _number_formats(part)
        if name.endswith("/workbook.xml"):
            return _PRINT_NAME.sub(b"", part)
        if b"sheetData" in part:
            part = _without_empty_cells(part)
            filled += part.count(b"</c>") or len(_CONTENT.findall(part))
            if filled > MOST_CELLS:
                raise too_large(file, f"has more than {MOST_CELLS:,} filled cells")
        return part

    return rewritten(archive, slim)


def parse_styles(styles: bytes) -> ElementTree.Element:
    return ElementTree.fromstring(_UNUSED_STYLES.sub(b"", styles))


def with_faults_as_text(_name: str, part: bytes) -> bytes:
    """For calamine, which reads an error, or a formula that was never calculated, as a blank."""
    if b"sheetData" not in part:
        return part

    def as_text(cell: re.Match[bytes]) -> bytes:
        is_empty_text = b' t="str"' in cell[0]
        return cell[0] if is_empty_text else b'<c %s t="str"><v>=%s</v></c>' % (cell[1], cell[2] or b"")

    return _UNCALCULATED.sub(as_text, part).replace(b' t="e"', b' t="str"')


def _without_empty_cells(sheet: bytes) -> bytes:
    """Less the cells that hold only formatting, of which there may be millions."""
    end = sheet.rfind(b"</sheetData>")
    if end < 0:
        return sheet
    last = max(sheet.rfind(tag, 0, end) for tag in (b"</v>", b"</is>", b"</f>"))
    cut = sheet.find(b"</row>", last) + len(b"</row>") if last > 0 else sheet.find(b"<row")
    return _EMPTY_CELL.sub(b"", sheet[:cut]) + sheet[end:] if 0 < cut <= end else sheet


def _number_formats(styles: bytes) -> bytes:
    """The styles, with nothing but what tells a date from a number."""
    root = parse_styles(styles)
    formats = "".join(
        f"<numFmt numFmtId={quoteattr(each.get('numFmtId', '0'))} formatCode={quoteattr(each.get('formatCode', ''))}/>"
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    )
    cell_styles = "".join(
        f"<xf numFmtId={quoteattr(each.get('numFmtId', '0'))}/>" for each in root.iterfind("{*}cellXfs/{*}xf")
    )
    body = f"<numFmts>{formats}</numFmts><cellXfs>{cell_styles}</cellXfs>"
    return f'<styleSheet xmlns="{_MAIN}">{body}</styleSheet>'.encode()
