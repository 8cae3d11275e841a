"""One block read for one analysis: its columns named, converted and given roles, and what was left out."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from engine.core import cells, headings
from engine.core.analysis import Analysis
from engine.core.arrays import Floats
from engine.core.cells import Cell
from engine.core.inputs import SavedAnswer
from engine.core.messages import Level, Message, refusal
from engine.core.settings import match_name
from engine.core.table import IGNORED, INDEX, Column, unique_name
from engine.core.wording import listed, quoted
from engine.importing import decimal_marks
from engine.importing.blocks import Block
from engine.importing.choices import Choices

NOT_ON_SHEET = -2


@dataclass(eq=False)
class Field:
    """A column of a block. `reason` says why it is ignored, and `chosen` that the user set its role under `key`."""

    position: int
    name: str
    tag: str
    values: tuple[Cell, ...]
    role: str = IGNORED
    reason: str = ""
    has_heading: bool = True
    chosen: bool = False
    key: str = ""
    _amounts: tuple[tuple[Cell, ...], Floats] | None = field(default=None, init=False, repr=False)

    @property
    def amounts(self) -> Floats:
        """Worked out again only when `values` has been replaced."""
        if self._amounts is None or self._amounts[0] is not self.values:
            amounts = np.array([v if isinstance(v, float) and not cells.is_missing(v) else np.nan for v in self.values])
            amounts.flags.writeable = False
            self._amounts = self.values, amounts
        return self._amounts[1]

    def take(self, role: str) -> None:
        if not self.chosen:
            self.role, self.reason = role, ""

    def ignore(self, reason: str) -> None:
        if not self.chosen:
            self.role, self.reason = IGNORED, reason


@dataclass(eq=False)
class Draft:
    block: Block
    fields: list[Field]
    messages: list[Message] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)

    is_model: bool = False
    saved: SavedAnswer | None = None

    def add_field(self, name: str, role: str) -> Field:
        """A column that the sheet implies but does not hold."""
        self.fields.append(Field(NOT_ON_SHEET, name, "", (None,) * len(self.block.rows), role))
        return self.fields[-1]

    def keep_rows(self, kept: list[int]) -> None:
        self.block = replace(self.block, rows=[self.block.rows[i] for i in kept], skipped=[])
        for each in self.fields:
            each.values = tuple(each.values[i] for i in kept)

    def having(self, role: str) -> list[Field]:
        return [each for each in self.fields if each.role == role]

    def column(self, each: Field) -> Column:
        addresses = self.block.view.addresses(self.block.rows, each.position) if each.position >= 0 else ()
        return Column(each.name, each.role, each.values, self.block.sheet.source, addresses)

    def left_out(self) -> list[Message]:
        """What the user should know was passed over. A warning, where it might have been data."""
        by_reason: dict[str, list[Field]] = {}
        for each in self.having(IGNORED):
            if not each.chosen and any(value is not None for value in each.values):
                by_reason.setdefault(each.reason, []).append(each)
        messages = []
        for reason, fields in by_reason.items():
            names = listed(quoted(each.name, 40) if each.has_heading else each.name for each in fields)
            if len(fields) > _MOST_NAMED:
                names = (
                    f"{len(fields)} {'rows' if self.block.view.across else 'columns'}, "
                    f"from {fields[0].tag} to {fields[-1].tag}"
                )
            is_doubtful = reason in (_NO_HEADING, _PART_OF_CATCH, headings.REMOVALS) or reason.startswith(
                "a second catch"
            )
            # SE may also be a compass point.
            is_doubtful |= reason == headings.SPREAD and any(re.match(r"SE \w+ \w", each.name) for each in fields)
            level = Level.WARNING if is_doubtful else Level.NOTE
            messages.append(Message("left_out", f"Left out as {reason}: {names}.", level, setting="role"))
        block, view = self.block, self.block.view
        used = {each.position for each in self.fields if each.role != IGNORED}
        for row in (row for row in block.skipped if view.numbered(row) & used):
            label = next(filter(None, (view.text(row, column) for column in block.columns[:2])), "")
            text = f"Left out {view.row_name(row)}" + (f", {quoted(label, 40)}" if label else "")
            is_doubtful = (row == block.rows[-1] + 1 or bool(re.search(r"\d{4}", label))) and not headings.is_summary(
                label
            )
            text += ": it has numbers but no year." if is_doubtful else ": it is not one of the table's records."
            messages.append(Message("left_out", text, Level.WARNING if is_doubtful else Level.NOTE))
        return messages


_MOST_NAMED = 6
_NO_HEADING = "having no heading"
_PART_OF_CATCH = "a part of the catch, or the catch in other units"


def read_block(block: Block, analysis: Analysis, choices: Choices) -> Draft:
    draft = Draft(block, [])
    sheet_mark = decimal_marks.decimal_shown_by(cell for column in block.columns for cell in block.values(column))
    for position in block.columns:
        parts, tag = block.heading(position), block.view.column_tag(position)
        untitled = (
            analysis.roles[0].label if position == block.key else f"{'Row' if block.view.across else 'Column'} {tag}"
        )
        name = unique_name(headings.column_name(parts) or untitled, [each.name for each in draft.fields])
        values = _converted(draft, position, name, choices.decimal, sheet_mark)
        each = Field(position, name, tag, values, has_heading=bool(parts), key=name if parts else tag)
        each.role, each.reason = _guess(each, parts, block, analysis)
        draft.fields.append(each)
    for key, role in choices.roles.items():
        # A column headed C comes before column C.
        named = [each for each in draft.fields if match_name(key, [each.name])]
        for each in named or [each for each in draft.fields if each.tag == key.upper()]:
            each.role, each.chosen = role, True
    for each in (each for each in draft.fields if analysis.holds_text(each.role)):
        each.values = tuple(cells.tidy(cell) if isinstance(cell, str) else cell for cell in block.values(each.position))
    return draft


def settle_roles(draft: Draft, analysis: Analysis) -> None:
    for role in analysis.roles:
        if not role.many:
            _keep_the_likeliest(draft, role.name)
    _ignore_copies_of_catch(draft)
    _ignore_totals(draft, analysis)


def _ignore_totals(draft: Draft, analysis: Analysis) -> None:
    """An index that only adds up the columns before it would count their surveys twice."""
    surveys = [each for each in draft.fields if analysis.is_survey(each.role)]
    for last, each in enumerate(surveys):
        known = np.isfinite(each.amounts)
        if each.role != INDEX or known.sum() < 5 or last < 2:
            continue
        parts = np.array([part.amounts[known] for part in surveys[last - 1 :: -1]])
        sums, counts = np.nancumsum(parts, axis=0), np.cumsum(np.isfinite(parts), axis=0)
        # Rows in which a lone part makes up the whole are no evidence.
        is_mixed = (counts > 1).sum(axis=1) >= 5
        if any(
            (np.isclose(whole, each.amounts[known], rtol=1e-3).all(axis=1) & is_mixed).any()
            for whole in (sums, sums / np.maximum(counts, 1))
        ):
            each.ignore("the sum or mean of the columns before it")


def _converted(
    draft: Draft, position: int, name: str, chosen: cells.Decimal | None, sheet_mark: cells.Decimal | None
) -> tuple[Cell, ...]:
    block = draft.block
    values = block.values(position)
    mark = chosen or decimal_marks.decimal_shown_by(values) or sheet_mark
    converted = decimal_marks.convert(values, mark or block.sheet.usual_decimal)
    unclear = next((row for row, value in enumerate(values) if decimal_marks.is_ambiguous(value)), None)
    # A lone point is a decimal point to nearly everyone, unless the file is in the continental style.
    if not mark and unclear is not None and ("," in str(values[unclear]) or block.sheet.usual_decimal == "comma"):
        text = (
            f"{quoted(str(values[unclear]))} in {name} (cell {block.view.address(block.rows[unclear], position)}) "
            f"was read as {cells.to_text(converted[unclear])}. If that is wrong, choose the other decimal mark."
        )
        draft.messages.append(Message("decimal_mark_assumed", text, setting="decimal"))
    return converted


def _guess(each: Field, parts: list[str], block: Block, analysis: Analysis) -> tuple[str, str]:
    key = analysis.roles[0]
    if each.position == block.key:
        return key.name, ""
    if not parts:
        return IGNORED, _NO_HEADING
    years = [cells.as_year(value) or 0 for value in each.values if value is not None]
    if (
        key.holds == "years"
        and headings.matches(key, each.name)
        and years
        and (np.abs(np.diff(years)) == 1).sum() * 2 >= len(years) - 1
    ):
        return IGNORED, "a second column of years"
    role, reason = headings.guess_role(analysis, parts)
    entered = [value for value in each.values if not cells.is_missing(value)]
    numeric = [v for v in entered if isinstance(v, float) or cells.is_excel_error(v) or cells.is_formula(v)]
    # Text with digits in it, such as "12 kg", is a faulty number. It must be refused and not passed over.
    if (
        role == INDEX
        and entered
        and not numeric
        and not all(re.match(r"\W?\d[\d.,]*\W*[a-zA-Z]*$", str(v)) for v in entered)
    ):
        return IGNORED, "holding words or dates, not amounts"
    return role, reason


def _keep_the_likeliest(draft: Draft, role: str) -> None:
    """Of several columns with a claim to one role, keep a clear winner. A tie is left for the user to settle."""

    def claim(each: Field) -> tuple[bool, ...]:
        words = headings.plain(re.sub(r"[(\[].*?[)\]]", "", each.name))
        has_values = any(not cells.is_missing(value) for value in each.values)
        return each.chosen, has_values, words.startswith("total "), words in (headings.plain(role), "landings")

    rivals = draft.having(role)
    best = max(map(claim, rivals), default=())
    for each in rivals:
        if claim(each) < best:
            winner = next(other for other in rivals if claim(other) == best)
            each.ignore(f"a second {role.replace('_', ' ')} column, beside {quoted(winner.name)}")


def _ignore_copies_of_catch(draft: Draft) -> None:
    if not (catches := draft.having("catch")):
        return
    catch = catches[0].amounts
    removals = [each for each in draft.having(IGNORED) if each.reason == headings.REMOVALS]
    others = [*catches[1:], *draft.having(INDEX)]
    with np.errstate(all="ignore"):
        for each in others:
            ratio = (each.amounts / catch)[(catch > 0) & np.isfinite(each.amounts)]
            is_varied = len(set(catch[np.isfinite(each.amounts)])) > 3
            if is_varied and len(ratio) > 3 and np.ptp(ratio) < 0.002 * ratio.mean():
                each.ignore(_PART_OF_CATCH)
        # Fleets or uses, side by side, that add up to the catch.
        parts = [each for each in (*removals, *draft.having(INDEX)) if not np.any(each.amounts > catch * 1.001)]
        for first in range(len(parts) if np.nansum(catch) > 0 else 0):
            totals = np.nancumsum([each.amounts for each in parts[first:]], axis=0)
            for count, is_whole in enumerate(np.isclose(totals, np.nan_to_num(catch), rtol=0.005).all(axis=1), 1):
                if count > 1 and is_whole:
                    for each in parts[first : first + count]:
                        each.ignore(_PART_OF_CATCH)


def check_line_lengths(block: Block) -> None:
    """In a text file, a separator inside a number would shift every value after it into the wrong column."""
    counts = block.sheet.field_counts
    if not counts or block.view.across or not block.heading_rows:
        return
    expected = max(counts[row] for row in block.heading_rows)
    for row in (row for row in block.rows if counts[row] != expected):
        if block.sheet.is_spaced and counts[row] < expected:
            raise refusal(
                f"{block.sheet.file}: line {row + 1} has fewer values than there are headings, and with only spaces "
                "between them the gap cannot be placed. Write NA in each gap, or save the file as .csv."
            )
        if extra := [column for column in block.view.numbered(row) if column >= expected]:
            raise refusal(
                f"{block.sheet.file}, cell {block.view.address(row, max(extra))}: line {row + 1} "
                f"({cells.to_text(block.view.at(row, block.key))}) has more values than there are headings. "
                "Remove any comma inside a number, or give the extra column a heading."
            )
