"""Sets a report as a Word file, in Word's own styles so that it is easy to edit."""

import io
import re
from datetime import UTC, datetime
from typing import Any

from hsc_desktop.report.blocks import Grid, NewPage, Picture, Report, Style

_STYLES = {
    Style.TITLE: "Title",
    Style.SUBTITLE: "Subtitle",
    Style.HEADING: "Heading 1",
    Style.SUBHEADING: "Heading 3",
    Style.VERDICT: "Heading 2",
    Style.BODY: "Normal",
    Style.ITEM: "List Bullet",
}
_TEXT_INCHES, _CELL_MARGIN_INCHES, _TABLE_POINTS = 6.5, 0.16, 8.0
_PICTURE_INCHES = {False: 6.0, True: _TEXT_INCHES}
_LONGEST_PROPERTY = 255
# A generous width for a character of Arial, for each point of its size.
_CHARACTER_INCHES = 0.6 / 72


def _legal(text: str) -> str:
    """XML cannot hold control characters."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", text)


def word_bytes(report: Report) -> bytes:
    from docx import Document  # Not needed to show the window.
    from docx.shared import Inches, Pt

    document = Document()
    _describe(document.core_properties, report)
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Arial", Pt(10)
    document.styles["Normal"].paragraph_format.space_after = Pt(5)
    document.styles["Normal"].paragraph_format.line_spacing = 1
    document.styles["Title"].font.size = Pt(20)
    document.styles["Title"].paragraph_format.space_after = Pt(4)
    document.styles["Subtitle"].paragraph_format.space_after = Pt(0)
    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    section.top_margin = section.bottom_margin = Inches(0.8)
    _add_footer(section.footer.paragraphs[0], report.footer)
    is_page_due = False
    for block in report.blocks:
        if isinstance(block, NewPage):
            is_page_due = True
        elif isinstance(block, Picture):
            picture = document.add_picture(io.BytesIO(block.png), width=Inches(_PICTURE_INCHES[block.is_small]))
            # The library has no call for alternative text.
            picture._inline.docPr.set("descr", _legal(block.description))
            document.paragraphs[-1].paragraph_format.keep_with_next = True
            document.add_paragraph(_legal(block.caption), "Caption")
        elif isinstance(block, Grid):
            document.add_paragraph(_legal(block.caption), "Caption").paragraph_format.keep_with_next = True
            _add_table(document, block)
            document.add_paragraph()
        else:
            paragraph = document.add_paragraph(_legal(block.text), _STYLES[block.style])
            paragraph.paragraph_format.page_break_before, is_page_due = is_page_due, False
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def _describe(properties: Any, report: Report) -> None:
    """The library's template is dated 2013, and names its own maker."""
    properties.title = _legal(report.title)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = _legal(report.author)[:_LONGEST_PROPERTY]
    properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)


def _add_footer(paragraph: Any, text: str) -> None:
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn

    paragraph.text = f"{_legal(text)}  ·  Page "
    # A field, which Word fills in on each page.
    number = OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"})
    number.append(paragraph.add_run("1")._r)
    paragraph._p.append(number)


def _length(word: str) -> float:
    """Capitals are wider."""
    return len(word) + 0.3 * sum(map(str.isupper, word))


def _fit_columns(block: Grid) -> tuple[list[float], float]:
    """Their widths, and a size of type at which no word or number is broken across lines."""
    columns = list(zip(block.headings, *block.rows, strict=True))
    words = [max((_length(word) for text in column for word in text.split()), default=1) for column in columns]
    room = _TEXT_INCHES - _CELL_MARGIN_INCHES * len(columns)
    points = max(min(_TABLE_POINTS, int(2 * room / (_CHARACTER_INCHES * sum(words))) / 2), 5)
    least = [min(points * _CHARACTER_INCHES, room / sum(words)) * count for count in words]
    wants = [
        1 + max([0, *(len(text) - count for text in column[1:])]) for column, count in zip(columns, words, strict=True)
    ]
    spare = (room - sum(least)) / sum(wants)
    return [_CELL_MARGIN_INCHES + width + spare * want for width, want in zip(least, wants, strict=True)], points


def _add_table(document: Any, block: Grid) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.shared import Inches, Pt, RGBColor

    table = document.add_table(0, len(block.headings), "Light Shading Accent 1")
    table.autofit = False
    inches, points = _fit_columns(block)
    for column, width in zip(table.columns, inches, strict=True):
        column.width = Inches(width)
    for number, texts in enumerate((block.headings, *block.rows)):
        for position, (cell, text) in enumerate(zip(table.add_row().cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(_legal(text))
            run.font.name, run.font.color.rgb = "Arial", RGBColor(0, 0, 0)
            run.font.size, run.bold = Pt(points), not number
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if position < block.worded else WD_ALIGN_PARAGRAPH.RIGHT
    # Repeats the headings on each page. The library has no call for it.
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
