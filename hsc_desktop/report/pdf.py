"""Sets a report on US Letter pages. It runs on a worker thread, and so must never call Qt."""

import io
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from reportlab import rl_config
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import (
    CondPageBreak,
    Flowable,
    Image,
    KeepInFrame,
    KeepTogether,
    LongTable,
    PageBreak,
    Paragraph,
    SimpleDocTemplate,
)

from hsc_desktop.report.blocks import Block, Grid, NewPage, Picture, Report, Style, Text
from hsc_desktop.report.pdf_fonts import BOLD, PLAIN, marked_up, register_fonts

# In points. ReportLab pads the page's frame by 6 within its margins.
_MARGIN, _FRAME_PADDING, _CELL_PADDING, _MOST_SPARE = 58, 6, 4, 38
_WIDTH = LETTER[0] - 2 * (_MARGIN + _FRAME_PADDING)
_HEIGHT, _MOST_SHRUNK = LETTER[1] - 2 * (_MARGIN + _FRAME_PADDING), 1.35
_TABLE_POINTS, _LEAST_TABLE_POINTS, _MOST_ROWS_KEPT_WHOLE = 8.0, 5.5, 25
_ROOM_TO_START = 120
_INK, _FAINT, _ACCENT, _STRIPE = "#1c2024", "#5f6670", "#0b4f8a", "#f1f4f8"


def _style(points: float, font: str = PLAIN, colour: str = _INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=points, leading=1.3 * points, textColor=colour, **more)


_STYLES = {
    Style.TITLE: _style(19, BOLD, _ACCENT, spaceAfter=4),
    Style.SUBTITLE: _style(10, PLAIN, _FAINT),
    Style.HEADING: _style(13, BOLD, _ACCENT, spaceBefore=16, spaceAfter=6),
    Style.SUBHEADING: _style(11, BOLD, _ACCENT, spaceBefore=4, spaceAfter=3),
    Style.VERDICT: _style(14, BOLD, spaceBefore=8, spaceAfter=2),
    Style.BODY: _style(9.5, spaceBefore=4, spaceAfter=6),
    Style.ITEM: _style(9.5, spaceAfter=3, leftIndent=14, bulletIndent=4, bulletFontName=PLAIN, bulletText="•"),
}
_CAPTION = _style(8.5, spaceBefore=3, spaceAfter=3)


def pdf_bytes(report: Report) -> bytes:
    register_fonts()
    # Pictures go in as bytes. Spelling them out as text takes longer than all the rest.
    rl_config.useA85 = 0
    stream = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    document = SimpleDocTemplate(
        stream,
        pagesize=LETTER,
        title=report.title,
        author=report.author,
        creator="HSC Desktop",
        initialFontName=PLAIN,
        **margins,
    )
    footer = partial(_draw_footer, report.footer)
    document.build(_pages(report.blocks), onFirstPage=footer, onLaterPages=footer)
    return stream.getvalue()


def _draw_footer(text: str, canvas: Any, document: Any) -> None:
    left = _MARGIN + _FRAME_PADDING
    canvas.saveState()
    canvas.setFont(PLAIN, 7.5)
    canvas.setFillColor(_FAINT)
    canvas.drawString(left, _MARGIN - 20, text)
    canvas.drawRightString(left + _WIDTH, _MARGIN - 20, f"Page {document.page}")
    canvas.restoreState()


def _pages(blocks: Sequence[Block]) -> list[Flowable]:
    """What comes before a new page is shrunk a little, if that will keep it to one."""
    if NewPage() not in blocks:
        return _story(blocks)
    at = blocks.index(NewPage())
    first = [each for block in blocks[:at] for each in _flowables(block)]
    height = sum(each.wrap(_WIDTH, _HEIGHT)[1] + each.getSpaceBefore() + each.getSpaceAfter() for each in first)
    is_near = height < _MOST_SHRUNK * _HEIGHT
    opening = [KeepInFrame(_WIDTH, _HEIGHT, first, mode="shrink")] if is_near else _story(blocks[:at])
    return [*opening, PageBreak(), *_story(blocks[at + 1 :])]


def _story(blocks: Sequence[Block]) -> list[Flowable]:
    """A heading stays with the start of what it heads, and a caption with its figure or table."""
    story: list[Flowable] = []
    group: list[Flowable] = []
    for block in blocks:
        group += _flowables(block)
        if isinstance(block, Text) and block.style in (Style.HEADING, Style.SUBHEADING):
            continue
        is_long = isinstance(block, Grid) and len(block.rows) > _MOST_ROWS_KEPT_WHOLE
        story += [CondPageBreak(_ROOM_TO_START), *group] if is_long else [KeepTogether(group)]
        group = []
    return story


def _flowables(block: Block) -> list[Flowable]:
    if isinstance(block, Text):
        return [_paragraph(block.text, _STYLES[block.style])]
    if isinstance(block, NewPage):
        return [PageBreak()]
    caption = _paragraph(block.caption, _CAPTION)
    if isinstance(block, Picture):
        width, height = block.size
        caption.spaceAfter = 8
        return [Image(io.BytesIO(block.png), _WIDTH, _WIDTH * height / width), caption]
    return [caption, _table(block)]


def _paragraph(text: str, style: ParagraphStyle) -> Paragraph:
    return Paragraph(marked_up(text, style.fontName), style)


def _table(grid: Grid) -> LongTable:
    widths, points = _fit_columns(grid)
    sides = [TA_LEFT if position < grid.worded else TA_RIGHT for position in range(len(widths))]

    def cells(texts: Sequence[str], styles: Sequence[ParagraphStyle]) -> list[Paragraph]:
        return [_paragraph(text, style) for text, style in zip(texts, styles, strict=True)]

    body_styles = [_style(points, alignment=side) for side in sides]
    heading_styles = [_style(points, BOLD, alignment=side) for side in sides]
    rows = [cells(grid.headings, heading_styles), *(cells(row, body_styles) for row in grid.rows)]
    whole = ((0, 0), (-1, -1))
    commands = [
        ("FONTNAME", *whole, PLAIN),
        ("VALIGN", *whole, "TOP"),
        ("LEFTPADDING", *whole, _CELL_PADDING),
        ("RIGHTPADDING", *whole, _CELL_PADDING),
        ("TOPPADDING", *whole, 1),
        ("BOTTOMPADDING", *whole, 1.5),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.5, _INK),
        ("ROWBACKGROUNDS", (0, 1), (-1, -1), [None, _STRIPE]),
    ]
    return LongTable(rows, widths, style=commands, repeatRows=1, splitInRow=1, hAlign="LEFT", spaceAfter=14)


def _fit_columns(grid: Grid) -> tuple[list[float], float]:
    """Their widths, and a size of type at which no word or number need be broken across lines."""
    longest_word = []
    longest_cell = []
    for heading, *texts in zip(grid.headings, *grid.rows, strict=True):
        words = [stringWidth(word, BOLD, 1) for word in heading.split()]
        words += [stringWidth(word, PLAIN, 1) for text in texts for word in text.split()]
        longest_word.append(max([1, *words]))
        longest_cell.append(max([longest_word[-1], *(stringWidth(text, PLAIN, 1) for text in texts)]))
    gap = 2 * _CELL_PADDING + 1
    room = _WIDTH - gap * len(grid.headings)
    points = float(np.clip(room / sum(longest_word), _LEAST_TABLE_POINTS, _TABLE_POINTS))
    least = np.array(longest_word) * min(points, room / sum(longest_word))
    wanted = np.array(longest_cell) * points
    if wanted.sum() <= room:
        widths = wanted + min((room - wanted.sum()) / len(wanted), _MOST_SPARE)
    else:
        # The widest columns give way first, and wrap.
        caps = np.linspace(0, room, 200)
        totals = [np.maximum(least, np.minimum(wanted, cap)).sum() for cap in caps]
        widths = np.maximum(least, np.minimum(wanted, np.interp(room, totals, caps)))
    return list(widths + gap), points
