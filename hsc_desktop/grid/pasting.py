"""What a pasted block does to a table. Numbers are read as the importer reads them."""

from collections import Counter
from dataclasses import replace
from itertools import product

from engine.core import cells
from engine.core.analysis import Analysis
from engine.core.cells import Cell, Decimal
from engine.core.formulas.addresses import Area
from engine.core.inputs import Inputs
from engine.core.messages import InputError, Place, refusal
from engine.core.settings import match_name
from engine.core.table import IGNORED, Column, unique_name
from engine.editing import edits
from engine.formats.sheet import Sheet, gather
from engine.importing import decimal_marks
from engine.importing.choices import Choices
from engine.importing.importer import import_table

Block = list[list[Cell]]
_MOST_COLUMNS = 200


def paste(inputs: Inputs, analysis: Analysis, block: Block, selection: Area, usual: Decimal) -> Inputs:
    """`usual` is the decimal mark to assume where the block does not show its own."""
    if not block:
        return inputs
    # A preset is there only until a table of the user's own comes, and none of it may be left behind in that.
    if (inputs.table.is_blank or analysis.presets) and (imported := _as_import(inputs, analysis, block, usual)):
        return imported
    if len(block) > analysis.most_rows or len(block[0]) > _MOST_COLUMNS:
        raise refusal(
            f"That is too much to paste: the most is {analysis.most_rows:,} rows by {_MOST_COLUMNS} columns. "
            "Copy just the table."
        )
    mark = decimal_marks.decimal_shown_by(cell for row in block for cell in row) or usual
    columns = [
        each
        if _is_text(inputs, analysis, each[0], position)
        else decimal_marks.convert(each, decimal_marks.decimal_shown_by(each) or mark)
        for position, each in enumerate(zip(*block, strict=True), selection.left)
    ]
    if _has_headings(inputs, analysis, columns, selection):
        named = _named(inputs, analysis, columns)
        is_aimed = selection.top == 0 < inputs.table.row_count == selection.bottom
        # Whole columns pasted onto chosen columns go where they are put, unless they bring their years.
        if (
            not is_aimed
            or any(edits.role_for(analysis, name, ()) == "year" for name in named)
            or not _are_known(inputs, named)
        ):
            return _paste_named(inputs, analysis, named, selection)
        columns = [each[1:] for each in columns]

    while len(inputs.table.columns) < selection.left + len(columns):
        inputs = edits.add_column(inputs, analysis)
    height, width = len(columns[0]), len(columns)
    down, across = selection.bottom - selection.top + 1, selection.right - selection.left + 1
    # As in Excel, a block is repeated to fill a selection that is a whole number of blocks.
    places = (
        product(range(down), range(across))
        if down % height == across % width == 0
        else product(range(height), range(width))
    )
    return edits.enter(
        inputs,
        analysis,
        {Place(selection.top + i, selection.left + j): columns[j % width][i % height] for i, j in places},
    )


def _is_text(inputs: Inputs, analysis: Analysis, top: Cell, position: int) -> bool:
    """Whether a pasted column is bound for one that holds text: by its heading, or else by where it lands."""
    role = edits.role_for(analysis, top, ()) if isinstance(top, str) else IGNORED
    if role == IGNORED and position < len(inputs.table.columns):
        role = inputs.table.columns[position].role
    return analysis.holds_text(role)


def _as_import(inputs: Inputs, analysis: Analysis, block: Block, usual: Decimal) -> Inputs | None:
    """A whole table, pasted on a blank sheet, may bring its title and totals along as a file would."""
    sheet = Sheet("the pasted cells", "", gather(block, "The paste"), usual_decimal=usual)
    try:
        imported = import_table([sheet], analysis, Choices())
    except InputError:
        return None
    is_whole = all(imported.table.positions(role.name) for role in analysis.roles if role.required)
    if not imported.drafts[0].block.heading_rows or not (is_whole or analysis.presets):
        return None
    messages = tuple(replace(message, setting=None) for message in imported.messages)
    return edits.replace_table(inputs, analysis, Inputs(imported.table, messages=messages))


def _has_headings(inputs: Inputs, analysis: Analysis, columns: list[tuple[Cell, ...]], selection: Area) -> bool:
    """A name that we know along the top, or any words there that would cover no data. Others are bad values."""
    tops = [each[0] for each in columns if any(cell is not None for cell in each)]
    words = [
        top for top in tops if isinstance(top, str) and not cells.is_missing(top) and not cells.is_excel_error(top)
    ]
    if not words or not any(isinstance(cell, float) for each in columns for cell in each[1:]):
        return False
    names = [column.name for column in inputs.table.columns]
    if any(match_name(word, names) or edits.role_for(analysis, word, ()) in ("year", "catch") for word in words):
        return True
    covered = inputs.table.columns[selection.left : selection.left + len(columns)]
    is_clear = all(cell is None for column in covered for cell in column.cells)
    return len(words) == len(tops) and selection.top == 0 and (is_clear or len(columns[0]) > inputs.table.row_count)


def _are_known(inputs: Inputs, named: dict[str, tuple[Cell, ...]]) -> bool:
    return all(match_name(name, (column.name for column in inputs.table.columns)) for name in named)


def _named(inputs: Inputs, analysis: Analysis, columns: list[tuple[Cell, ...]]) -> dict[str, tuple[Cell, ...]]:
    named: dict[str, tuple[Cell, ...]] = {}
    for top, *values in (each for each in columns if any(cell is not None for cell in each)):
        is_years = not named and all(1800 < (cells.as_year(value) or 0) < 2200 for value in values)
        untitled = (
            analysis.roles[0].label if is_years else unique_name("Index", (each.name for each in inputs.table.columns))
        )
        named[unique_name(cells.to_text(top) or untitled, named)] = tuple(values)
    return named


def join_by_year(inputs: Inputs, analysis: Analysis, other: Inputs) -> Inputs:
    """Another table's columns, in the roles that they have there. One with a name already in use takes its years."""
    table = inputs.table
    named = {
        table.columns[table.positions("year")[0]].name: other.table.columns[other.table.positions("year")[0]].cells
    }
    for column in (each for each in other.table.columns if each.role not in ("year", IGNORED)):
        named[column.name] = column.cells
        if not match_name(column.name, (each.name for each in table.columns)):
            table = replace(
                table, columns=(*table.columns, Column(column.name, column.role, (None,) * table.row_count))
            )
    return merge_by_year(replace(inputs, table=table, messages=other.messages), analysis, named)


def merge_by_year(inputs: Inputs, analysis: Analysis, named: dict[str, tuple[Cell, ...]]) -> Inputs:
    return _paste_named(inputs, analysis, named, Area(0, 0, 0, 0))


def _paste_named(inputs: Inputs, analysis: Analysis, named: dict[str, tuple[Cell, ...]], selection: Area) -> Inputs:
    """Columns go by name and rows by year, so that nothing lands under another survey's heading or another year."""
    targets: dict[int, tuple[Cell, ...]] = {}
    for name, values in named.items():
        inputs, position = _column_for(inputs, analysis, name, set(targets))
        targets[position] = values
    year_column = next((position for position in targets if inputs.table.columns[position].role == "year"), None)
    if year_column is None or analysis.is_records:
        rows = list(range(selection.top, selection.top + len(next(iter(named.values())))))
        return edits.enter(
            inputs,
            analysis,
            {Place(row, j): cell for j, values in targets.items() for row, cell in zip(rows, values, strict=True)},
        )

    existing = {year: row for row, year in enumerate(inputs.table.years()) if year is not None}
    rows, seen, spare = [], Counter[int | None](), inputs.table.row_count
    for year in map(cells.as_year, targets[year_column]):
        seen[year] += 1
        is_known = year in existing and seen[year] == 1
        rows.append(existing[year] if year is not None and is_known else spare)
        spare += not is_known
    inputs = edits.set_cells(
        inputs, {Place(row, j): cell for j, values in targets.items() for row, cell in zip(rows, values, strict=True)}
    )
    years = inputs.table.years()
    return (
        inputs
        if None in years
        else edits.reorder_rows(inputs, sorted(range(len(years)), key=lambda row: years[row] or 0))
    )


def _column_for(inputs: Inputs, analysis: Analysis, name: str, taken: set[int]) -> tuple[Inputs, int]:
    """The column of that name; else the only one of its role, or an empty one, renamed; else a new one."""
    columns = {i: column for i, column in enumerate(inputs.table.columns) if i not in taken}
    for position, column in columns.items():
        if match_name(name, [column.name]):
            return inputs, position
    role = analysis.role(edits.role_for(analysis, name, ()))
    for position, column in columns.items():
        is_empty = all(cell is None for cell in column.cells)
        is_same_unit = Column(name, column.role, ()).unit in ("", column.unit)
        if role and column.role == role.name and (is_empty or (not role.many and is_same_unit)):
            return (edits.rename_column(inputs, position, name) if is_empty else inputs), position
    return edits.add_column(inputs, analysis, name), len(inputs.table.columns)
