"""Joins drafts into one table: side by side by year, or one under another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.core.headings import WORKINGS
from engine.core.table import IGNORED, Column, Table, unique_name
from engine.importing.draft import Draft, Field
from engine.importing.formula_columns import WORKED_OUT

RowKey = tuple[int, int]


def join(drafts: Sequence[Draft], key_role: str) -> Table:
    """The key column comes first and the years in order. Blank columns that mean nothing are dropped."""
    keyed = [(draft, _row_keys(draft, key_role)) for draft in drafts]
    order = sorted({key for _, keys in keyed for key in keys})
    columns: list[Column] = []
    for draft, keys in keyed:
        rows = {key: row for row, key in enumerate(keys)}
        for each in sorted(filter(_is_worth_showing, draft.fields), key=lambda each: each.role != key_role):
            column = draft.column(each)
            column = replace(
                column,
                cells=tuple(column.cells[rows[key]] if key in rows else None for key in order),
                addresses=tuple(
                    column.addresses[rows[key]] if key in rows and column.addresses else "" for key in order
                ),
            )
            _add(columns, column, draft, key_role)
    return Table(tuple(columns))


def stack(drafts: Sequence[Draft]) -> Table:
    """Lists of records with the same headings, one under another, in the order that the files have them."""
    columns = []
    for first in filter(_is_worth_showing, drafts[0].fields):
        column = drafts[0].column(first)
        for draft in drafts[1:]:
            part, count = (
                next((draft.column(each) for each in draft.fields if each.name == first.name), None),
                len(draft.block.rows),
            )
            elsewhere = [f"{address} of {part.source}" for address in part.addresses] if part else [""] * count
            held = part.cells if part else (None,) * count
            column = replace(column, cells=column.cells + held, addresses=(*column.addresses, *elsewhere))
        columns.append(column)
    return Table(tuple(columns))


def _is_worth_showing(each: Field) -> bool:
    """A model's workings would go stale at the first edit, and are left behind."""
    if each.role == IGNORED and each.reason in (WORKINGS, WORKED_OUT):
        return False
    return each.role != IGNORED or any(value is not None for value in each.values)


def _row_keys(draft: Draft, key_role: str) -> list[RowKey]:
    """A repeated or unreadable year gets a row of its own, so that it is refused by name and never overwritten."""
    if key_role != "year":
        return [(row, 0) for row in range(len(draft.block.rows))]
    seen: Counter[int] = Counter()
    keys, year = [], 0
    for found in draft.block.years:
        year = year if found is None else found
        keys.append((year, seen[year]))
        seen[year] += 1
    return keys


def _add(columns: list[Column], column: Column, draft: Draft, key_role: str) -> None:
    for position, other in enumerate(columns):
        is_key = column.role == other.role == key_role and column.source != other.source
        if column.name != other.name and not column.role == other.role == key_role:
            continue
        pairs = list(zip(other.cells, column.cells, strict=True))
        overlap = [a == b for a, b in pairs if a is not None and b is not None]
        # Two surveys may both be headed "Index". Only a copy, or more years of catch, is the same column.
        is_same = column.name == other.name and all(overlap) and (bool(overlap) or column.role == "catch")
        if is_key or is_same or (column.role == other.role == key_role and not draft.having(key_role)[1:]):
            columns[position] = replace(other, cells=tuple(b if a is None else a for a, b in pairs))
            return
    taken = [other.name for other in columns]
    name = f"{draft.block.sheet.title} {column.name}" if column.name in taken else column.name
    columns.append(replace(column, name=unique_name(name, taken)))
