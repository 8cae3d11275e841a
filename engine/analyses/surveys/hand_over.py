"""Puts standardised indices into a yearly table."""

from dataclasses import replace

from engine.core.analysis import Analysis
from engine.core.cells import Cell
from engine.core.inputs import Inputs
from engine.core.messages import Level, Message, refusal
from engine.core.result import Result
from engine.core.settings import match_name
from engine.core.table import INDEX, Column
from engine.editing import edits, merging


def hand_over_indices(result: Result, analysis: Analysis, inputs: Inputs) -> Inputs:
    """A column for each stage. One from an earlier click is replaced whole, as a new fit moves every year."""
    if not inputs.table.positions("year"):
        raise refusal(f"The {analysis.title} page needs a year column to take an index.")
    if inputs.table.is_blank:
        inputs = edits.remove_columns(inputs, inputs.table.positions(INDEX))
    year = inputs.table.columns[inputs.table.positions("year")[0]].name
    for key in (key for key in result.series if key.partition(".")[0] == "index"):
        name = f"Standardised {key.partition('.')[2] or 'index'}"
        if analysis.has_setting("checks") and not match_name(name, (each.name for each in inputs.table.columns)):
            # A stock's status must not change unseen.
            note = Message(
                "index_added", f"{name} was added. To fit it, tick it under Indices.", Level.NOTE, setting=f"use.{name}"
            )
            inputs = replace(
                inputs, settings={**inputs.settings, f"use.{name}": "no"}, messages=(*inputs.messages, note)
            )
        kept = [each for each in inputs.table.columns if not match_name(name, [each.name])]
        columns = (*kept, Column(name, INDEX, (None,) * inputs.table.row_count))
        values = {float(at): float(f"{value:.5g}") for at, value in result.series[key].items() if value is not None}
        named: dict[str, tuple[Cell, ...]] = {year: tuple(values), name: tuple(values.values())}
        inputs = merging.merge_by_year(replace(inputs, table=replace(inputs.table, columns=columns)), analysis, named)
    return edits.keeping_own_table(inputs, analysis)
