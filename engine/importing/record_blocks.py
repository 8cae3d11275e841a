"""Finds a list of records: one row of headings near the top of a sheet, and everything beneath it."""

import re

from engine.core import cells, headings
from engine.core.analysis import Analysis
from engine.core.formulas.addresses import Area
from engine.formats.sheet import Sheet
from engine.importing.blocks import Block, View

_TOP_ROWS, _LEFT_COLUMNS = 60, 200
# Stricter than for years, since a record may well be named “Maximum harvest”.
_TOTAL = r"((grand|sub) ?)?totals?|sum|means?|averages?|notes?|source"


def record_blocks(sheet: Sheet, analysis: Analysis, area: Area | None = None) -> list[Block]:
    """The headings are sought before anything else is done, as the sheet may be long and meant for another analysis."""
    area_or_all = area or Area(0, 0, _TOP_ROWS, _LEFT_COLUMNS)
    columns = range(area_or_all.left, min(area_or_all.right + 1, area_or_all.left + _LEFT_COLUMNS))
    found = []
    for row in range(area_or_all.top, area_or_all.top + _TOP_ROWS):
        texts = {column: cell for column in columns if isinstance(cell := sheet.cells.get((row, column)), str)}
        keys = [column for column, text in texts.items() if headings.matches(analysis.roles[0], text)]
        if keys:
            key = min(keys, key=lambda column: analysis.roles[0].name not in headings.plain(texts[column]))
            roles = {headings.guess_role(analysis, [text])[0] for column, text in texts.items() if column != key}
            required = sum(role.required and role.name in roles for role in analysis.roles[1:])
            # A title may hold the key's name too, but stands alone and has more words.
            found.append(((required, len(texts), -len(texts[key].split()), -row), row, key))
    # A key's word may turn up on any sheet, so a table that is only looked for on the chance needs more to go by.
    is_on_the_chance = analysis.is_sought and (analysis.presets or not analysis.compute)
    if not found or (max(found)[0][0] == 0 and is_on_the_chance):
        return []
    _, headed, key = max(found)
    block = _block(View(sheet, False, area), headed, key, is_named=bool(analysis.presets))
    return [block] if block.rows else []


def _block(view: View, headed: int, key: int, is_named: bool) -> Block:
    block, heading = Block(view, key, [], [headed]), view.rows.get(headed, {})
    for row, values in view.rows.items():
        if row <= headed or values == heading:
            continue
        label = values.get(key, next(iter(values.values())))
        is_words = isinstance(label, str) and not any(character.isdigit() for character in label)
        if row == headed + 1 and all(map(_is_unit, values.values())):
            block.heading_rows.append(row)
        elif (
            is_words
            and _is_remark(cells.to_text(label), len(values))
            and not (is_named and len(values) == len(heading) and "total" not in str(label).lower())
        ):
            block.skipped.append(row)
        else:
            block.rows.append(row)
    block.columns = [column for column, values in sorted(view.columns.items()) if next(reversed(values)) >= headed]
    return block


def _is_unit(cell: cells.Cell) -> bool:
    return isinstance(cell, str) and (headings.is_unit(cell) or cells.is_missing(cell) or cell in ("%", "years", "m"))


def _is_remark(label: str, filled: int) -> bool:
    return (filled == 1 and len(label.split()) > 2) or bool(re.fullmatch(_TOTAL, headings.plain(label)))
