"""How a column's cells are shown: amounts in line on their decimal marks, and dates as they were read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from engine.core import cells
from engine.core.analysis import Analysis
from engine.core.cells import Cell
from engine.core.table import Column
from hsc_desktop.grid import clipboard

# As wide as a digit, and as a point. Zeros in their place would claim digits that were never entered.
DIGIT_SPACE, POINT_SPACE = "\u2007", "\u2008"
_THIN_SPACE = "\u202f"
_ROWS_SAMPLED, _MOST_ALIGNED = 100, 4
_PLAIN_NUMBER = re.compile(r"-?[\d,]+(\.\d+)?")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Display:
    """`separator` groups thousands, and is empty where the numbers are years or labels."""

    decimals: int
    separator: str
    is_dates: bool

    @classmethod
    def of(cls, column: Column, analysis: Analysis) -> "Display":
        role = analysis.role(column.role)
        holds = role.holds if role else "numbers"
        sample = {*column.cells[:_ROWS_SAMPLED], *column.cells[-_ROWS_SAMPLED:]}
        numbers = [cell for cell in sample if isinstance(cell, float)]
        decimals = max((len(cells.shown(each).partition(".")[2]) for each in numbers), default=0)
        are_years = role is None and all(1800 < (cells.as_year(each) or 0) < 2200 for each in numbers)
        # Where a comma is the decimal mark, 1,234 would be misread.
        separator = _THIN_SPACE if clipboard.decimal_mark() == "comma" else ","
        is_amount = holds == "numbers" and not are_years
        return cls(min(decimals, _MOST_ALIGNED), separator if is_amount else "", holds == "dates")

    def text(self, cell: Cell) -> str:
        if self.is_dates and (day := cells.as_date(cell)):
            return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"
        text = cells.shown(cell)
        if not isinstance(cell, float) or "e" in text:
            return text
        whole, point, fraction = text.partition(".")
        if self.separator and abs(cell) >= 1000:
            whole = f"{int(whole):,}".replace(",", self.separator)
        return _padded(whole + point + fraction, self.decimals)


def _padded(number: str, decimals: int) -> str:
    _, point, fraction = number.partition(".")
    return number + POINT_SPACE * bool(decimals and not point) + DIGIT_SPACE * (decimals - len(fraction))


def decimals_of(texts: Iterable[str]) -> int:
    """How many places the plain numbers among them must be padded to, for their decimal marks to fall in line."""
    places = (len(text.partition(".")[2]) for text in texts if _PLAIN_NUMBER.fullmatch(text))
    return min(max(places, default=0), _MOST_ALIGNED)


def aligned(text: str, decimals: int) -> str:
    return _padded(text, decimals) if _PLAIN_NUMBER.fullmatch(text) else text
