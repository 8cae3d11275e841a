"""From the sheets of anyone's workbook to one analysis's table: which blocks to take, and what to say about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.core import headings
from engine.core.analysis import Analysis
from engine.core.formulas.addresses import Area
from engine.core.inputs import Inputs, Origin
from engine.core.messages import InputError, Level, Message, refusal
from engine.core.settings import match_name
from engine.core.table import ENVIRONMENT, IGNORED, INDEX, Table
from engine.core.wording import listed, quoted
from engine.formats.sheet import Sheet
from engine.importing.blocks import Block, yearly_blocks
from engine.importing.choices import Choices
from engine.importing.draft import Draft, check_line_lengths, read_block, settle_roles
from engine.importing.formula_columns import ignore_formula_columns
from engine.importing.headed_blocks import headed_blocks
from engine.importing.joining import join, stack
from engine.importing.record_blocks import record_blocks
from engine.importing.size_limits import block_excess, sheet_excess

NO_TABLE = "no_table"
_OBSOLETE = r"\b(old|older|orig|original|copy|backup|bak|previous|prev|obsolete|superseded|archive|r?test|draft)\b"


@dataclass(frozen=True)
class Imported:
    """`drafts` are the blocks that were taken, and `settings` those that the file itself gave."""

    table: Table
    drafts: tuple[Draft, ...] = ()
    settings: dict[str, str] = field(default_factory=dict)
    messages: tuple[Message, ...] = ()

    def inputs(self) -> Inputs:
        saved = self.drafts[0].saved
        return Inputs(
            self.table, self.settings, self.messages, Origin(saved, self.table, self.settings) if saved else None
        )


def import_table(sheets: Sequence[Sheet], analysis: Analysis, choices: Choices) -> Imported:
    drafts, messages = _read_drafts(sheets, analysis, choices)
    _check_chosen_roles(drafts, analysis, choices)
    taken = _drafts_to_take(drafts, analysis, choices)
    for draft in taken:
        check_line_lengths(draft.block)
        messages += draft.messages
        messages += draft.left_out()
    table = stack(taken) if analysis.is_records else join(taken, analysis.roles[0].name)
    note = _import_note(table, taken, drafts)
    return Imported(table, tuple(taken), taken[0].settings, (note, *messages))


def _read_drafts(sheets: Sequence[Sheet], analysis: Analysis, choices: Choices) -> tuple[list[Draft], list[Message]]:
    """Every table on the chosen sheets, and a note of each sheet that was too large to search."""
    drafts: list[Draft] = []
    unread = []
    for sheet in _chosen_sheets(sheets, choices.sheets):
        # Raw tow records often share a workbook with the yearly table.
        if not choices.area and (excess := sheet_excess(sheet, analysis)):
            unread.append(excess)
            continue
        for block in find_blocks(sheet, analysis, choices.area):
            if excess := block_excess(block):
                unread.append(excess)
            else:
                drafts.append(_read(block, analysis, choices))
    if drafts:
        return drafts, [Message("left_out", f"{each.fault}, and is left out.", Level.NOTE) for each in unread]
    if unread and analysis.compute:
        raise refusal(f"{unread[0].fault}. {unread[0].cure}", setting="range")
    files = listed(dict.fromkeys(sheet.file for sheet in sheets))
    required = listed(quoted(role.name) for role in analysis.roles if role.required)
    text = f"{files}: no table was found. It needs a row of headings, among them {required}, above its values."
    raise InputError([Message(NO_TABLE, text, Level.ERROR)])


def _drafts_to_take(drafts: list[Draft], analysis: Analysis, choices: Choices) -> list[Draft]:
    """The main one first."""
    main = _main_draft(drafts, analysis)
    taken = [main]
    for draft in (draft for draft in drafts if draft is not main):
        belongs = _is_more_records(taken, draft) if analysis.is_records else _adds_to(main, draft, analysis, choices)
        if belongs:
            taken.append(draft)
    return taken


def _import_note(table: Table, taken: list[Draft], drafts: list[Draft]) -> Message:
    text = f"Read from {listed(map(_describe, taken))}."
    if indices := [quoted(table.columns[position].name, 40) for position in table.positions(INDEX)]:
        text += f" Taken as {'indices' if indices[1:] else 'an index'} of abundance: {listed(indices)}."
    used = {draft.block.sheet for draft in taken}
    passed_over = [
        _describe(each) if each.block.sheet in used else quoted(each.block.sheet.title)
        for each in drafts
        if each not in taken
    ]
    if passed_over:
        text += f" Left out: {listed(dict.fromkeys(passed_over))}."
    return Message("imported", text, Level.NOTE, setting="sheet")


def find_blocks(sheet: Sheet, analysis: Analysis, area: Area | None) -> list[Block]:
    key = analysis.roles[0]
    if analysis.is_records:
        return record_blocks(sheet, analysis, area)
    return yearly_blocks(sheet, key, area) if key.holds == "years" else headed_blocks(sheet, analysis, area)


def _read(block: Block, analysis: Analysis, choices: Choices) -> Draft:
    draft = read_block(block, analysis, choices)
    if analysis.read_solver_sheet:
        analysis.read_solver_sheet(draft, analysis)
    if not draft.is_model:
        ignore_formula_columns(draft)
    settle_roles(draft, analysis)
    return draft


def _chosen_sheets(sheets: Sequence[Sheet], wanted: tuple[str, ...]) -> list[Sheet]:
    if not wanted:
        return list(sheets)
    titles = [sheet.title for sheet in sheets]
    chosen = set()
    for name in (part for text in wanted for part in ([text] if match_name(text, titles) else text.split(","))):
        if not (title := match_name(name, titles)):
            text = f"There is no sheet {quoted(name.strip())}. Choose {listed(map(quoted, titles), 'or')}."
            raise refusal(text, setting="sheet")
        chosen.add(title)
    return [sheet for sheet in sheets if sheet.title in chosen]


def _check_chosen_roles(drafts: list[Draft], analysis: Analysis, choices: Choices) -> None:
    roles = [*(role.name for role in analysis.roles), IGNORED]
    fields = [each for draft in drafts for each in draft.fields]
    for column, role in choices.roles.items():
        if role not in roles:
            raise refusal(f"role.{column} cannot be {quoted(role)}. Enter {listed(roles, 'or')}.")
        if not match_name(column, (label for each in fields for label in (each.name, each.key, each.tag))):
            names = dict.fromkeys(quoted(each.name) for each in fields)
            raise refusal(f"role.{column} names no column. The columns are {listed(names)}.")


def _main_draft(drafts: list[Draft], analysis: Analysis) -> Draft:
    """The block that holds the most of what the analysis needs. Rivals that disagree are the user's choice."""

    if models := [draft for draft in drafts if draft.is_model]:
        return _current_model(models, analysis)

    def merit(draft: Draft) -> tuple[bool, int, bool, bool]:
        required = sum(bool(draft.having(role.name)) for role in analysis.roles if role.required)
        return bool(draft.having("catch")), required, not _is_obsolete(draft), _has_index(draft)

    best = max(map(merit, drafts))
    rivals = [draft for draft in drafts if merit(draft) == best]
    if not rivals[1:]:
        return rivals[0]
    main = max(rivals, key=lambda draft: len(_content(draft)))
    if best[1] == sum(role.required for role in analysis.roles) and not all(
        _content(draft) <= _content(main) or _continues(main, draft) or _is_another_survey(main, draft, analysis)
        for draft in rivals
    ):
        raise _ambiguity(rivals)
    return main


def _current_model(models: list[Draft], analysis: Analysis) -> Draft:
    """Workbooks keep old copies of their model. The current one runs to the latest year, and usually comes first."""

    def freshness(draft: Draft) -> tuple[bool, int, bool]:
        surveys = [each.amounts for each in draft.fields if analysis.is_survey(each.role)]
        years = [
            year or 0 for year, *values in zip(draft.block.years, *surveys, strict=True) if any(v > 0 for v in values)
        ]
        return not draft.block.sheet.hidden, max(years, default=0), not _is_obsolete(draft)

    main = max(models, key=freshness)
    if equals := [_describe(each) for each in models if each is not main and freshness(each) == freshness(main)]:
        text = (
            f"The first model sheet was taken, {_describe(main)}, but {listed(equals)} may be just as current. Check."
        )
        main.messages.append(Message("several_models", text, setting="sheet"))
    return main


def _ambiguity(rivals: list[Draft]) -> InputError:
    files = listed(dict.fromkeys(draft.block.sheet.file for draft in rivals))
    is_one_sheet = len({draft.block.sheet for draft in rivals}) == 1
    setting = "range" if is_one_sheet else "sheet"
    text = f"{files}: more than one table could be meant: {listed(map(_describe, rivals))}. Choose the {setting}."
    return InputError([Message("ambiguous", text, Level.ERROR, setting=setting)])


def _content(draft: Draft) -> set[tuple[str, int | None, str]]:
    return {
        (each.role, year, f"{value:.6g}")
        for each in draft.fields
        if each.role != IGNORED
        for year, value in zip(draft.block.years, each.values, strict=True)
        if isinstance(value, float)
    } | {
        (each.role, row, value)
        for each in draft.fields[:1]
        for row, value in enumerate(each.values)
        if isinstance(value, str) and not draft.having("year")
    }


def _continues(main: Draft, other: Draft) -> bool:
    """Whether `other` is the same table for other years."""
    names = [{each.name for each in draft.fields if each.role != IGNORED} for draft in (main, other)]
    return names[0] == names[1] and bool(main.having("year")) and not set(main.block.years) & set(other.block.years)


def _is_more_records(taken: list[Draft], other: Draft) -> bool:
    return all(_continues(each, other) for each in taken) and not _is_obsolete(other)


def _is_another_survey(main: Draft, other: Draft, analysis: Analysis) -> bool:
    """With no catch to anchor it, an analysis of surveys takes each table of them that it is given."""
    catch = analysis.role("catch")
    if not analysis.role(INDEX) or (catch and catch.required) or other.having("catch") or _is_obsolete(other):
        return False
    names = [{each.name for each in draft.having(INDEX)} for draft in (main, other)]
    has_workings = any(headings.is_workings(each.name) for each in other.fields)
    is_elsewhere = other.block.sheet.file != main.block.sheet.file
    return bool(names[1]) and (is_elsewhere or not (main.having("catch") or has_workings or names[0] & names[1]))


def _has_index(draft: Draft) -> bool:
    return any(each.role not in (IGNORED, ENVIRONMENT, "year", "catch") for each in draft.fields)


def _is_obsolete(draft: Draft) -> bool:
    sheet = draft.block.sheet
    return sheet.hidden or bool(re.search(_OBSOLETE, headings.plain(sheet.name)) or re.search(r"\(\d\)$", sheet.name))


def _adds_to(main: Draft, other: Draft, analysis: Analysis, choices: Choices) -> bool:
    """Whether another block is more of the same stock's data, and not results, history or an old copy."""
    if main.is_model and other.block.sheet.file == main.block.sheet.file and not choices.sheets[1:]:
        return False
    if (_continues(main, other) and not _is_obsolete(other)) or _is_another_survey(main, other, analysis):
        return True
    if (
        other.having("catch")
        or not other.having("year")
        or not (_has_index(other) or other.having(ENVIRONMENT))
        or not set(main.block.years) & set(other.block.years)
    ):
        return False
    if choices.sheets or other.block.sheet.file != main.block.sheet.file or any(each.chosen for each in other.fields):
        return True
    names = [other.block.sheet.name, *(each.name for each in other.having(INDEX))]
    is_survey, is_wanted = any(map(headings.sounds_like_index, names)), not _has_index(main)
    has_workings = any(headings.is_workings(each.name) for each in other.fields)
    is_survey |= not _has_index(other)
    return not _is_obsolete(other) and (is_survey and is_wanted if has_workings else is_survey or is_wanted)


def _describe(draft: Draft) -> str:
    return f"{quoted(draft.block.sheet.title)} ({draft.block.area})"
