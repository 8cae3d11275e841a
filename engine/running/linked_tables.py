"""Finds, among the same sheets, the further tables that an analysis reads."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analyses.catalog import TABLES
from engine.core.analysis import Analysis
from engine.core.inputs import Inputs
from engine.core.messages import InputError, Message, refusal
from engine.core.wording import listed
from engine.formats.sheet import Sheet
from engine.importing.choices import Choices
from engine.importing.importer import NO_TABLE, import_table


def import_if_there(sheets: Sequence[Sheet], kind: Analysis, choices: Choices) -> Inputs | None:
    try:
        return import_table(sheets, kind, choices).inputs()
    except InputError as error:
        if error.problems[0].code == NO_TABLE:
            return None
        raise


def import_links(sheets: Sequence[Sheet], analysis: Analysis, choices: Choices) -> tuple[dict[str, Inputs], Choices]:
    """Those that are there, and the choices that are left for the analysis's own table."""
    found, left = {}, dict(choices.roles)
    for kind in _sought(analysis):
        if (plain := import_if_there(sheets, kind, Choices(decimal=choices.decimal))) is None:
            continue
        names = {column.name.casefold() for column in plain.table.columns}
        roles = {name: left.pop(name) for name in list(left) if name.casefold() in names}
        found[kind.name] = (
            import_table(sheets, kind, Choices(roles=roles, decimal=choices.decimal)).inputs() if roles else plain
        )
    return found, replace(choices, roles=left)


def _sought(analysis: Analysis) -> list[Analysis]:
    return [TABLES[name] for name in analysis.links if TABLES[name].is_sought]


def related(analysis: Analysis) -> Analysis:
    """The same analysis, linked to every table that is read beside its own on any page."""
    families = [(each.name, *each.links) for each in TABLES.values()]
    names = dict.fromkeys(name for family in families if analysis.name in family for name in family)
    return replace(analysis, links=tuple(name for name in names if name != analysis.name))


def with_unread_named(sheets: Sequence[Sheet], found: dict[str, Inputs], analysis: Analysis) -> dict[str, Inputs]:
    """A preset stands in for a table that is not found, so a sheet that was meant for one must not pass in silence."""
    kinds = [kind for kind in (analysis, *_sought(analysis)) if kind.name not in found]
    sources = {column.source for inputs in found.values() for column in inputs.table.columns}
    unread = [sheet for sheet in sheets if sheet.cells and sheet.source not in sources]
    if not kinds or not unread:
        return found
    needs = "; ".join(f"{kind.sheet}: {listed(role.label for role in kind.roles if role.required)}" for kind in kinds)
    text = (
        f"{listed(sheet.source for sheet in unread)}: no table was found. The headings looked for are these. {needs}."
    )
    if {sheet.file for sheet in unread} - {sheet.file for sheet in sheets if sheet.source in sources}:
        raise refusal(text)
    return {
        name: replace(inputs, messages=(*inputs.messages, *[Message("sheet_not_read", text)] * (at == 0)))
        for at, (name, inputs) in enumerate(found.items())
    }
