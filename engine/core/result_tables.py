"""A result as tables, which the window, the command line and the workbook all set out alike."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from engine.core.cells import parse_number, to_text
from engine.core.messages import Message
from engine.core.result import Label, Result, finite
from engine.core.wording import figure, percent


class EstimateRow(NamedTuple):
    """`values` has an entry for each heading, the estimate first."""

    name: str
    label: Label
    values: list[float | None]
    texts: list[str]
    warnings: list[Message]


class SeriesTable(NamedTuple):
    """The series that run over one thing, side by side. Each row starts with its year or other key, as a cell."""

    across: str
    names: list[str]
    keys: list[int | str]
    headings: list[str]
    key_cells: list[float | str]

    @property
    def title(self) -> str:
        return f"By {self.across[0].lower()}{self.across[1:]}"

    def only(self, names: Sequence[str]) -> "SeriesTable":
        kept = [name for name in names if name in self.names]
        headings = [self.headings[self.names.index(name) + 1] for name in kept]
        return self._replace(names=kept, headings=[self.headings[0], *headings])

    def rows(self, result: Result) -> list[list[float | str | None]]:
        return [
            [cell, *(result.series[name].get(key) for name in self.names)]
            for key, cell in zip(self.keys, self.key_cells, strict=True)
        ]

    def text(self, result: Result, row: int, column: int) -> str:
        if column == 0:
            return to_text(self.key_cells[row])
        name = self.names[column - 1]
        value, label = result.series[name].get(self.keys[row]), result.labels[name]
        return label.blank if value is None else label.show(value)

    def texts(self, result: Result) -> list[list[str]]:
        columns = range(len(self.headings))
        return [[self.text(result, row, column) for column in columns] for row in range(len(self.keys))]


def series_tables(result: Result) -> list[SeriesTable]:
    groups = defaultdict(list)
    for name in (name for name in result.series if result.labels[name].across):
        groups[result.labels[name].across].append(name)
    tables = []
    for across, names in groups.items():
        keys = list(dict.fromkeys(chain.from_iterable(result.series[name] for name in names)))
        if all(isinstance(key, int) for key in keys):
            keys.sort()
        worded = result.labels[names[0]].names
        headings = [across, *(result.labels[name].with_unit for name in names)]
        tables.append(SeriesTable(across, names, keys, headings, [_key_cell(key, worded) for key in keys]))
    return tables


def _key_cell(key: int | str, worded: Mapping[str, str]) -> float | str:
    # Zeros that a number would lose mark a name, such as 007.
    number = None if re.search(r"^0\d|\.\d*0$", str(key)) else parse_number(str(key))
    return worded.get(str(key), str(key)) if number is None else number


def estimate_table(result: Result) -> tuple[list[str], list[EstimateRow]]:
    headings = ["Estimate", *(["In the workbook"] if result.workbook else [])]
    if result.intervals:
        headings += [f"Lower {percent(result.confidence)}", f"Upper {percent(result.confidence)}"]
        spread = ["Posterior mean", "SD", "CV"] if result.is_posterior else ["Bootstrap mean", "SE", "CV"]
        headings += spread if result.replicates else []
    rows = []
    for name, estimate in result.estimates.items():
        label = result.labels[name]
        values, texts = [estimate], [label.show(estimate)]
        if result.workbook:
            values.append(saved := result.workbook.estimates.get(name))
            # More digits, since the point is to see how closely the two agree.
            precise = replace(label, digits=6)
            texts = [texts[0], ""] if saved is None else [precise.show(estimate), precise.show(saved)]
        if name in result.intervals:
            values += result.intervals[name]
            texts += ["no limit" if limit is None else label.show(limit) for limit in result.intervals[name]]
            if name in result.replicates and np.isfinite(result.replicates[name]).all():
                mean, error = float(result.replicates[name].mean()), float(result.replicates[name].std(ddof=1))
                # Over the mean and not the estimate, as in the Rhode Island report's Table 3.
                variation = finite(error / abs(mean)) if mean else None
                values += [mean, error, variation]
                texts += [label.show(mean), label.show(error), figure(variation, 2)]
        spare = len(headings) - len(values)
        warnings = [warning for warning in result.warnings if name in warning.affects]
        rows.append(EstimateRow(name, label, values + [None] * spare, texts + [""] * spare, warnings))
    return headings, rows
