"""Edits to a table, each a function from the old inputs to the new."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.cells import Cell
from engine.inputs import Inputs
from engine.messages import Place
from engine.table import Column


def _with_columns(inputs: Inputs, columns: Iterable[Column]) -> Inputs:
    return replace(inputs, table=replace(inputs.table, columns=tuple(columns)))


def set_cells(inputs: Inputs, values: Mapping[Place, Cell]) -> Inputs:
    """Rows are added as needed, and blank ones at the foot are dropped."""
    height = max([inputs.table.row_count, *(place.row + 1 for place in values)])
    grid = [[*column.cells, *[None] * (height - len(column.cells))] for column in inputs.table.columns]
    for place, value in values.items():
        grid[place.column][place.row] = value
    while height and all(cells[height - 1] is None for cells in grid):
        height -= 1
    columns = zip(inputs.table.columns, (tuple(cells[:height]) for cells in grid), strict=True)
    return _with_columns(inputs, (old if old.cells == new else replace(old, cells=new) for old, new in columns))


def set_role(inputs: Inputs, position: int, role: str) -> Inputs:
    columns = list(inputs.table.columns)
    name = columns[position].name
    columns[position] = replace(columns[position], role=role)
    # A column's own settings belong to its role.
    settings = {key: text for key, text in inputs.settings.items() if key.partition(".")[2] != name}
    return replace(_with_columns(inputs, columns), settings=settings)
