"""A sheet of cells as a file held it, whatever the format, and the A1 way of pointing at them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.cells import Cell, Decimal
from engine.messages import InputError, refusal

MOST_FILE_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 500 * 2**20
MOST_CELLS = 2_000_000

Position = tuple[int, int]


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters.upper()[::-1])) - 1


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


class Area(NamedTuple):
    """A rectangle of cells, counted from zero, with both corners inside it."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "Area | None":
        corner = r"\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})"
        if not (found := re.fullmatch(rf"{corner}(?:\s*:\s*{corner})?", text.strip())):
            return None
        top, bottom = sorted(int(row) - 1 for row in (found[2], found[4] or found[2]))
        left, right = sorted(map(column_number, (found[1], found[3] or found[1])))
        return cls(top, left, bottom, right)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def __str__(self) -> str:
        first, last = address(self.top, self.left), address(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` holds only what is not blank. A text file is one sheet with no name.

    `formulas` is None where the format does not let them be read. `names` are the sheet's own defined names.
    `field_counts` gives the number of fields on each line of a text file.
    """

    file: str
    name: str
    cells: Mapping[Position, Cell]
    formulas: Mapping[Position, str] | None = None
    names: Mapping[str, str] = field(default_factory=dict)
    hidden: bool = False
    usual_decimal: Decimal = "point"
    field_counts: tuple[int, ...] = ()
    is_spaced: bool = False

    @property
    def title(self) -> str:
        return self.name or self.file

    @property
    def source(self) -> str:
        return f"{self.file}, sheet “{self.name}”" if self.name else self.file


def gather(rows: Iterable[Iterable[Cell]], file: str, top: int = 0, left: int = 0) -> dict[Position, Cell]:
    cells: dict[Position, Cell] = {}
    for row, values in enumerate(rows, top):
        cells.update(((row, column), value) for column, value in enumerate(values, left) if value is not None)
        if len(cells) > MOST_CELLS:
            raise too_large(file, f"has more than {MOST_CELLS:,} filled cells")
    return cells


def too_large(file: str, fault: str) -> InputError:
    return refusal(f"{file} {fault}, which is the limit. Copy the table to a workbook of its own, and open that.")
