"""The yearly update: which years are still to be filled in, and filling them."""

from collections.abc import Iterator, Mapping

from engine.core.cells import Cell
from engine.core.inputs import Inputs
from engine.core.messages import Place
from engine.core.table import ENVIRONMENT, IGNORED, Table
from engine.editing import edits

_MOST_OPEN_YEARS = 3


def years_with_data(table: Table) -> Iterator[int]:
    data = [column.cells for column in table.columns if column.role not in ("year", IGNORED, ENVIRONMENT)]
    rows = zip(table.years(), *data, strict=True)
    return (year for year, *held in rows if year and any(cell is not None for cell in held))


def open_years(table: Table) -> range:
    """A last row with no catch yet is still open, and so is the year after it. Empty if the table has no years."""
    filled = list(years_with_data(table))
    if not filled:
        return range(0)
    last = max(filled) + 1
    first = (table.last_catch_year or max(filled)) + 1
    return range(max(first, last + 1 - _MOST_OPEN_YEARS), last + 1)


def row_of(table: Table, year: int) -> list[Cell]:
    """Blank if the table has no such year."""
    years = table.years()
    return [column.cells[years.index(year)] if year in years else None for column in table.columns]


def with_years(inputs: Inputs, rows: Mapping[int, Mapping[int, Cell]]) -> Inputs:
    """`rows` has cells by year and by column. A year with nothing in it is not added."""
    year_column = inputs.table.positions("year")[0]
    for year, values in sorted(rows.items()):
        years = inputs.table.years()
        if year not in years:
            if all(cell is None for cell in values.values()):
                continue
            known = [each for each in years if each]
            is_newest_first = known[0] > known[-1]
            row = years.index(known[0]) if is_newest_first else years.index(known[-1]) + 1
            inputs = edits.set_cells(edits.insert_rows(inputs, row, 1), {Place(row, year_column): float(year)})
        row = inputs.table.years().index(year)
        inputs = edits.set_cells(inputs, {Place(row, column): cell for column, cell in values.items()})
    return inputs
