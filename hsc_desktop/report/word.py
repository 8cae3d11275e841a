"""Sets a report as a Word file, in Word's own styles so that it is easy to edit."""

import io
import re
from typing import Any

from hsc_desktop.report.blocks import Grid, Picture, Report, Style

_STYLES = {
    Style.TITLE: "Title",
    Style.SUBTITLE: "Subtitle",
    Style.HEADING: "Heading 1",
    Style.VERDICT: "Heading 2",
    Style.BODY: "Normal",
    Style.ITEM: "List Bullet",
}
_TEXT_INCHES = 6.5


def _legal(text: str) -> str:
    """XML cannot hold control characters."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", text)


def word_bytes(report: Report) -> bytes:
    from docx import Document  # Not needed to show the window.
    from docx.shared import Inches, Pt

    document = Document()
    document.core_properties.title, document.core_properties.author, document.core_properties.comments = (
        report.title,
        "",
        "",
    )
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Calibri", Pt(10.5)
    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    section.footer.paragraphs[0].text = report.footer
    for block in report.blocks:
        if isinstance(block, Picture):
            document.add_picture(io.BytesIO(block.png), width=Inches(_TEXT_INCHES))
            document.paragraphs[-1].paragraph_format.keep_with_next = True
            document.add_paragraph(_legal(block.caption), "Caption")
        elif isinstance(block, Grid):
            document.add_paragraph(_legal(block.caption), "Caption").paragraph_format.keep_with_next = True
            _add_table(document, block)
            document.add_paragraph()
        else:
            document.add_paragraph(_legal(block.text), _STYLES[block.style])
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def _add_table(document: Any, block: Grid) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.shared import Inches, Pt

    table = document.add_table(0, len(block.headings), "Light Shading Accent 1")
    table.autofit = False
    wants = [
        3 + min(max([*map(len, heading.split()), *(len(row[i]) for row in block.rows)], default=0), 70)
        for i, heading in enumerate(block.headings)
    ]
    widths = [Inches(_TEXT_INCHES * want / sum(wants)) for want in wants]
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for number, texts in enumerate((block.headings, *block.rows)):
        for position, (cell, text) in enumerate(zip(table.add_row().cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(_legal(text))
            run.font.size, run.bold = Pt(8.5), not number
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if position < block.worded else WD_ALIGN_PARAGRAPH.RIGHT
    # Repeats the headings on each page. The library has no call for it.
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
