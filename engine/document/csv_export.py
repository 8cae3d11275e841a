"""A result as one long table of text, for R and the like."""

import csv
import io

from engine.core.cells import inert
from engine.core.result import Result
from engine.core.settings import as_typed


def csv_bytes(result: Result) -> bytes:
    rows: list[list[object]] = [["kind", "name", "at", "value", "lower", "upper"]]
    rows.append(["verdict", result.analysis, None, result.verdict.headline])
    rows.append(["detail", result.analysis, None, result.verdict.detail])
    rows += [
        ["estimate", name, None, value, *result.intervals.get(name, ())] for name, value in result.estimates.items()
    ]
    rows += [["series", name, at, value] for name, series in result.series.items() for at, value in series.items()]
    rows += [["setting", name, None, as_typed(value)] for name, value in result.settings.items()]
    rows += [["check", each.name, each.outcome.value, each.message] for each in result.checks]
    rows += [[message.level.value, message.code, None, message.message] for message in result.messages]
    text = io.StringIO()
    for row in rows:
        csv.writer(text).writerow(
            [inert(cell) if isinstance(cell, str) else cell for cell in row] + [None] * (6 - len(row))
        )
    # The mark at the start tells Excel that this is UTF-8.
    return text.getvalue().encode("utf-8-sig")
