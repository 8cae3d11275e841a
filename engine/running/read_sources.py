"""What a set of files, or of tables in memory, holds for an analysis."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from engine.core import cells
from engine.core.analysis import Analysis
from engine.core.inputs import Inputs
from engine.core.messages import refusal
from engine.document import shared_tables
from engine.document.workbook import read_document
from engine.formats.any_file import read_sheets
from engine.formats.sheet import Sheet, gather
from engine.importing.choices import Choices
from engine.importing.importer import import_table
from engine.running.linked_tables import import_if_there, import_links, with_unread_named


class Columns(Protocol):
    """A dict of lists, or a pandas data frame."""

    def items(self) -> Iterable[tuple[Any, Iterable[Any]]]: ...


Source = str | os.PathLike[str] | Columns


def files_among(sources: Sequence[Source]) -> list[Path]:
    return [Path(source) for source in sources if isinstance(source, str | os.PathLike)]


def read_sources(analysis: Analysis, sources: Sequence[Source], choices: Choices) -> dict[str, Inputs]:
    """All that the sources hold for the analysis."""
    if not sources and analysis.needs_rows:
        raise refusal("There is nothing to analyse. Give a file or a table.")
    kept: dict[str, Inputs] = {}
    sheets: list[Sheet] = []
    for number, source in enumerate(sources, 1):
        found = _sheets_of(source, number)
        contents = None if choices.sheets else read_document(found)
        if contents is None:
            sheets += found
            continue
        if len(sources) == 1 and choices == Choices():
            return contents
        # One of our own workbooks, among other files: its data sheet is imported with them, in its saved roles.
        inputs = shared_tables.resolved(analysis, contents)
        owner = shared_tables.owner(analysis, contents)
        kept |= {**inputs.linked, analysis.name: inputs}
        sheets += [sheet for sheet in found if sheet.name == owner.sheet]
        if owner.name in contents and not inputs.table.is_blank:
            saved_roles = {column.name: column.role for column in inputs.table.columns if not column.is_guess}
            choices = replace(choices, roles={**saved_roles, **choices.roles})
    if not sheets:
        return kept
    for name, inputs in _import_all(sheets, analysis, choices).items():
        saved_settings = kept[name].settings if name in kept else {}
        kept[name] = replace(inputs, settings={**inputs.settings, **saved_settings})
    return kept


def _import_all(sheets: Sequence[Sheet], analysis: Analysis, choices: Choices) -> dict[str, Inputs]:
    imported, choices = import_links(sheets, analysis, choices)
    # An analysis with a preset of its own may be given only its linked tables.
    if not (analysis.presets and imported):
        imported[analysis.name] = import_table(sheets, analysis, choices).inputs()
    elif own := import_if_there(sheets, analysis, choices):
        imported[analysis.name] = own
    return with_unread_named(sheets, imported, analysis)


def _sheets_of(source: Source, number: int) -> list[Sheet]:
    if isinstance(source, str | os.PathLike):
        return read_sheets(Path(source))
    name = f"table {number}"
    columns = ([str(heading), *map(cells.from_value, values)] for heading, values in source.items())
    turned = gather(columns, name)
    return [Sheet(name, "", {(row, column): cell for (column, row), cell in turned.items()})]
