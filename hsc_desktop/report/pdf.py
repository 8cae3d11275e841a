"""Sets a report on US Letter pages. Qt's rich text cannot keep a caption with its figure, so it is not used."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter, QPen

from hsc_desktop.report.blocks import Block, Grid, Picture, Report, Style, Text

# In units of 1/300 inch.
_DPI = 300
_WIDTH, _HEIGHT, _LEFT, _TOP = 2010, 2760, 270, 250
_GAP, _CELL_GAP, _INDENT = 30, 34, 60
_INK, _FAINT, _ACCENT, _STRIPE = (QColor(each) for each in ("#1c2024", "#5f6670", "#0b4f8a", "#f1f4f8"))
_STYLES = {
    Style.TITLE: (21, True, _ACCENT, 0),
    Style.SUBTITLE: (10, False, _FAINT, 0),
    Style.HEADING: (13, True, _ACCENT, 60),
    Style.VERDICT: (15, True, _INK, 0),
    Style.BODY: (9.5, False, _INK, 0),
    Style.ITEM: (9.5, False, _INK, 0),
}
_WRAP = Qt.TextFlag.TextWordWrap
_LEFT_TOP, _RIGHT_TOP = (
    side | Qt.AlignmentFlag.AlignTop for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


def pdf_bytes(report: Report) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(report.title)
    writer.setCreator("HSC Desktop")
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        pages = _Pages(writer, painter, report.footer)
        for block, following in zip(report.blocks, [*report.blocks[1:], None], strict=True):
            pages.add(block, following)
    return bytes(buffer.data().data())


def _font(points: float, bold: bool = False) -> QFont:
    font = QFont(["Calibri", "Carlito", "Arial", "Liberation Sans", "Helvetica"])
    font.setPointSizeF(points)
    font.setBold(bold)
    return font


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self._painter, self._footer = writer, painter, footer
        self._number, self._y = 0, 0.0
        self._begin_page()

    def _begin_page(self) -> None:
        if self._number:
            self._writer.newPage()
        self._number, self._y = self._number + 1, 0
        for text, side in ((self._footer, _LEFT_TOP), (f"Page {self._number}", _RIGHT_TOP)):
            self._write(text, _font(8), _FAINT, 0, _HEIGHT + 90, _WIDTH, side)

    def _make_room(self, height: float) -> None:
        if self._y and self._y + height > _HEIGHT:
            self._begin_page()

    def _measure(self, text: str, font: QFont, width: float) -> float:
        return QFontMetricsF(font, self._writer).boundingRect(QRectF(0, 0, width, 1e6), _WRAP, text or " ").height()

    def _write(
        self,
        text: str,
        font: QFont,
        colour: QColor,
        x: float,
        y: float,
        width: float,
        side: Qt.AlignmentFlag = _LEFT_TOP,
    ) -> None:
        self._painter.setFont(font)
        self._painter.setPen(colour)
        self._painter.drawText(QRectF(_LEFT + x, _TOP + y, width, _HEIGHT), side.value | _WRAP.value, text)

    def add(self, block: Block, following: Block | None) -> None:
        if isinstance(block, Text):
            self._text(block, following)
        elif isinstance(block, Grid):
            self._grid(block)
        else:
            self._picture(block)

    def _text(self, block: Text, following: Block | None) -> None:
        points, bold, colour, above = _STYLES[block.style]
        font, indent = _font(points, bold), _INDENT * (block.style is Style.ITEM)
        height = self._measure(block.text, font, _WIDTH - indent)
        # A heading stays with the start of what it heads.
        company = self._opening_height(following) if following and block.style is Style.HEADING else 0
        self._make_room(above + height + _GAP + company)
        self._y += above * bool(self._y)
        if indent:
            self._write("•", font, colour, _INDENT / 3, self._y, indent)
        self._write(block.text, font, colour, indent, self._y, _WIDTH - indent)
        is_mid_list = indent and isinstance(following, Text) and following.style is Style.ITEM
        self._y += height + (_GAP / 2 if is_mid_list else _GAP)

    def _opening_height(self, block: Block) -> float:
        """What must fit on a page for the block to start there: a short table whole, and a few rows of a long one."""
        if not isinstance(block, Grid):
            return self._picture_height(block) if isinstance(block, Picture) else 250
        widths = self._column_widths(block)
        heights = [self._row_height(row, widths) for row in block.rows]
        top = self._measure(block.caption, _font(9), _WIDTH) + 14 + self._row_height(block.headings, widths, bold=True)
        return top + sum(heights if sum(heights) < _HEIGHT / 2 else heights[:6])

    def _row_height(self, texts: Sequence[str], widths: Sequence[float], bold: bool = False) -> float:
        return 12 + max(
            self._measure(text, _font(8.5, bold), width - _CELL_GAP) for text, width in zip(texts, widths, strict=True)
        )

    def _picture_height(self, block: Picture) -> float:
        width, height = block.size
        return _WIDTH * height / width + 10 + self._measure(block.caption, _font(9), _WIDTH)

    def _picture(self, block: Picture) -> None:
        self._make_room(self._picture_height(block))
        height = _WIDTH * block.size[1] / block.size[0]
        self._painter.drawImage(QRectF(_LEFT, _TOP + self._y, _WIDTH, height), QImage.fromData(block.png))
        self._write(block.caption, _font(9), _INK, 0, self._y + height + 10, _WIDTH)
        self._y += self._picture_height(block) + 2 * _GAP

    def _column_widths(self, block: Grid) -> list[float]:
        """Each column as wide as it wants; then the widest give way, and wrap, until the table fits."""
        plain, bold = (QFontMetricsF(_font(8.5, each), self._writer) for each in (False, True))
        widths = [
            _CELL_GAP
            + 2
            + max(
                [
                    *map(bold.horizontalAdvance, heading.split()),
                    *(plain.horizontalAdvance(row[i]) for row in block.rows),
                ],
                default=0,
            )
            for i, heading in enumerate(block.headings)
        ]
        while sum(widths) > _WIDTH:
            widths[widths.index(max(widths))] -= 10
        spare = min((_WIDTH - sum(widths)) / len(widths), 160)
        return [width + spare for width in widths]

    def _grid(self, block: Grid) -> None:
        widths = self._column_widths(block)

        def draw(texts: Sequence[str], bold: bool = False, striped: bool = False) -> None:
            height, x = self._row_height(texts, widths, bold), _CELL_GAP / 2
            if striped:
                self._painter.fillRect(QRectF(_LEFT, _TOP + self._y, sum(widths), height), _STRIPE)
            for position, (text, width) in enumerate(zip(texts, widths, strict=True)):
                self._write(
                    text,
                    _font(8.5, bold),
                    _INK,
                    x,
                    self._y + 6,
                    width - _CELL_GAP,
                    _LEFT_TOP if position < block.worded else _RIGHT_TOP,
                )
                x += width
            self._y += height
            if bold:
                self._painter.setPen(QPen(_INK, 2))
                self._painter.drawLine(QPointF(_LEFT, _TOP + self._y), QPointF(_LEFT + sum(widths), _TOP + self._y))

        self._make_room(self._opening_height(block))
        self._write(block.caption, _font(9), _INK, 0, self._y, _WIDTH)
        self._y += self._measure(block.caption, _font(9), _WIDTH) + 14
        draw(block.headings, bold=True)
        for number, row in enumerate(block.rows):
            if self._y + self._row_height(row, widths) > _HEIGHT:
                self._begin_page()
                draw(block.headings, bold=True)
            draw(row, striped=number % 2 == 1)
        self._y += 2 * _GAP
