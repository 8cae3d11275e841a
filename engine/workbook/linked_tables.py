"""Finds, among the same sheets, the further tables that an analysis reads."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analysis import Analysis
from engine.catalog import TABLES
from engine.inputs import Inputs
from engine.messages import InputError
from engine.workbook.choices import Choices
from engine.workbook.importer import NO_TABLE, import_table
from engine.workbook.sheet import Sheet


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
    for kind in (TABLES[name] for name in analysis.links):
        if (plain := import_if_there(sheets, kind, Choices(decimal=choices.decimal))) is None:
            continue
        names = {column.name.casefold() for column in plain.table.columns}
        roles = {name: left.pop(name) for name in list(left) if name.casefold() in names}
        found[kind.name] = (
            import_table(sheets, kind, Choices(roles=roles, decimal=choices.decimal)).inputs() if roles else plain
        )
    return found, replace(choices, roles=left)
