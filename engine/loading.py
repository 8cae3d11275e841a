"""From files, or tables in memory, to the inputs of an analysis."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from engine import cells
from engine.analysis import Analysis
from engine.inputs import Inputs, Origin
from engine.messages import InputError, Level, Message, refusal
from engine.progress import Monitor
from engine.result import Result
from engine.settings import Typed, expand
from engine.table import ROLE_SETTING
from engine.workbook.choices import Choices, split_choices
from engine.workbook.document import read_document
from engine.workbook.files import read_sheets
from engine.workbook.importer import import_table
from engine.workbook.sheet import Sheet, gather
from engine.workbook.solver.comparison import compare


class Columns(Protocol):
    """A dict of lists, or a pandas data frame."""

    def items(self) -> Iterable[tuple[Any, Iterable[Any]]]: ...


Source = str | os.PathLike[str] | Columns


def load(analysis: Analysis, sources: Sequence[Source], typed: Typed) -> Inputs:
    """Several sources count as the sheets of one workbook. `typed` overrides the settings that they hold."""
    if not sources:
        raise refusal("There is nothing to analyse. Give a file or a table.")
    choices, overrides = split_choices(typed)
    sheets: list[Sheet] = []
    stored: dict[str, str] = {}
    for number, source in enumerate(sources, 1):
        found = read_sheets(Path(source)) if isinstance(source, str | os.PathLike) else [_as_sheet(source, number)]
        contents = None if choices.sheets else read_document(found)
        if contents is None:
            sheets += found
            continue
        if analysis.name not in contents:
            raise refusal(f"{found[0].file} holds no data for {analysis.name}. Enter some in HSC Desktop, and save it.")
        inputs = contents[analysis.name]
        if len(sources) == 1 and choices == Choices():
            return replace(inputs, settings={**inputs.settings, **overrides})
        sheets += [sheet for sheet in found if sheet.name == analysis.sheet]
        stored |= inputs.settings
        choices = replace(
            choices, roles={column.name: column.role for column in inputs.table.columns} | dict(choices.roles)
        )
    imported = import_table(sheets, analysis, choices)
    return replace(imported.inputs(), settings=imported.settings | stored | overrides)


def _as_sheet(columns: Columns, number: int) -> Sheet:
    name = f"table {number}"
    turned = gather(([str(heading), *map(cells.from_value, values)] for heading, values in columns.items()), name)
    return Sheet(name, "", {(row, column): cell for (column, row), cell in turned.items()})


def run_inputs(analysis: Analysis, inputs: Inputs, monitor: Monitor | None = None) -> Result:
    """Run the analysis, and add to its result what the import had to say."""
    source = [Message("data_source", inputs.table.note, Level.NOTE)] if inputs.table.note else []

    def complete(result: Result) -> Result:
        result = replace(result, messages=(*result.messages, *inputs.messages, *source))
        return (
            compare(result, inputs.origin.saved, _changes(analysis, inputs, inputs.origin)) if inputs.origin else result
        )

    return complete(analysis.run(inputs.table, inputs.settings, (monitor or Monitor()).completing(complete)))


def _changes(analysis: Analysis, inputs: Inputs, origin: Origin) -> list[str]:
    """What differs from the import, of the things that can move a fit."""
    changes = ["the data"] if inputs.table != origin.table else []
    for name, setting in expand(analysis.settings, inputs.table).items():
        now, then = (setting.read(each.settings.get(name, "")) for each in (inputs, origin))
        if now != then and setting.group in ("Settings", "More"):
            changes.append(f"the setting {name}")
    return changes


def located(error: InputError, inputs: Inputs) -> InputError:
    """The same refusal, with each fault led by the file and cell where it lies."""

    def locate(problem: Message) -> Message:
        where = inputs.table.address(next(iter(problem.cells), None))
        is_in_file = problem.cells or problem.setting in (None, ROLE_SETTING)
        return replace(problem, message=f"{where}: {problem.message}") if where and is_in_file else problem

    return InputError(map(locate, error.problems))
