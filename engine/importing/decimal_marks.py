"""Turns numbers stored as text into numbers, settling what 1,234 means by how its neighbours are written."""

from collections import Counter
from collections.abc import Iterable, Sequence

from engine.core.cells import Cell, Decimal, from_text, parse_number


def decimal_shown_by(values: Iterable[Cell]) -> Decimal | None:
    """The mark that most of the texts with only one possible reading use."""
    return mark_of(leaning(values))


def leaning(values: Iterable[Cell]) -> int:
    """How many more texts can be read only with a point than only with a comma."""
    balance = 0
    for text, times in Counter(values).items():
        if isinstance(text, str) and not text.isdigit():
            balance += times * ((parse_number(text, "point") is not None) - (parse_number(text, "comma") is not None))
    return balance


def mark_of(balance: int) -> Decimal | None:
    return None if balance == 0 else "point" if balance > 0 else "comma"


def is_ambiguous(cell: Cell) -> bool:
    """As 1,234 is. Only a mark with three digits after it can be read both ways."""
    if not isinstance(cell, str) or cell.isdigit() or len(cell) < 5:
        return False
    return len({parse_number(cell, "point"), parse_number(cell, "comma")} - {None}) == 2


def first_ambiguous(values: Sequence[Cell]) -> int | None:
    # The keys keep the order in which they were first met.
    return next((values.index(value) for value in dict.fromkeys(values) if is_ambiguous(value)), None)


def convert(values: Sequence[Cell], decimal: Decimal) -> tuple[Cell, ...]:
    read: dict[Cell, Cell] = {value: from_text(value, decimal) for value in set(values) if isinstance(value, str)}
    return tuple(map(read.get, values, values))
