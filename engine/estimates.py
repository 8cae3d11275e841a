"""The table of estimates, as the window, the command line and the workbook all set it out."""

from typing import NamedTuple

import numpy as np

from engine.messages import Message
from engine.result import Label, Result, finite
from engine.wording import figure, percent


class EstimateRow(NamedTuple):
    """`values` has an entry for each heading, the estimate first."""

    name: str
    label: Label
    values: list[float | None]
    texts: list[str]
    warnings: list[Message]


def estimate_table(result: Result) -> tuple[list[str], list[EstimateRow]]:
    headings = ["Estimate"]
    if result.intervals:
        headings += [f"Lower {percent(result.confidence)}", f"Upper {percent(result.confidence)}"]
        headings += ["Bootstrap mean", "SE", "CV"] if result.replicates else []
    rows = []
    for name, estimate in result.estimates.items():
        label = result.labels[name]
        values, texts = [estimate], [label.show(estimate)]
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
