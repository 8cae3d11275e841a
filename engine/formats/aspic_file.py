"""Reads the data series of an ASPIC 5 or 7 input file into one sheet, with a row for each year."""

import re
from typing import NamedTuple

from engine.core.cells import Cell, parse_number
from engine.core.messages import refusal
from engine.core.table import CATCH, CV, INDEX, REMOVAL, unique_name
from engine.core.wording import listed, quoted
from engine.formats.sheet import Sheet, gather

_OPENING = re.compile(r"""(?i)['"]?(ASPIC-V\d|FIT|BOT|IRF)\b""")
_KIND = re.compile(r"""(?i)['"]?(CC|CE|[IB][012])['"]?(\s.*)?""")


class _Series(NamedTuple):
    """A fishery's kind is CC (index, catch) or CE (effort, catch). Any other has only an index."""

    title: str
    kind: str
    rows: dict[int, list[float | None]]

    @property
    def is_fishery(self) -> bool:
        return self.kind in ("CC", "CE")

    def column(self, position: int) -> dict[int, float | None]:
        return {year: values[position] if position < len(values) else None for year, values in self.rows.items()}


def is_aspic_file(text: str) -> bool:
    lines = [line for _, line in _lines(text)]
    return bool(lines and _OPENING.match(lines[0]) and any(map(_KIND.fullmatch, lines)))


def read_aspic(text: str, file: str) -> Sheet:
    series = _read_series(text, file)
    fisheries = [each for each in series if each.is_fishery]
    columns: dict[str, dict[int, float | None]] = {}
    roles = {}

    def add(name: str, role: str, values: dict[int, float | None]) -> None:
        if any(value is not None for value in values.values()):
            name = unique_name(name, ["Year", *columns])
            columns[name] = values
            roles[name] = role

    for each in fisheries:
        add(*((f"{each.title} catch", REMOVAL) if fisheries[1:] else ("Catch", CATCH)), each.column(1))
    for each in series:
        # An index at the end of a year is one at the start of the next.
        later = int(each.kind.endswith("2"))
        add(each.title, INDEX, {year + later: value for year, value in _index(each).items()})
        cvs = each.column(2 if each.is_fishery else 1)
        add(f"{each.title} CV", CV, {year + later: value for year, value in cvs.items()})

    years = sorted({year for values in columns.values() for year, value in values.items() if value is not None})
    rows: list[list[Cell]] = [["Year", *columns]]
    rows += [[float(year), *(values.get(year) for values in columns.values())] for year in years]
    return Sheet(file, "", gather(rows, file), roles=roles, remark=_remark(series))


def _lines(text: str) -> list[tuple[int, str]]:
    """With their numbers, and without comments or blanks."""
    stripped = (re.sub(r'("[^"]*")|#.*', r"\1", line).strip() for line in text.splitlines())
    return [(number, line) for number, line in enumerate(stripped, 1) if line]


def _read_series(text: str, file: str) -> list[_Series]:
    lines = _lines(text)
    starts = [position for position, (_, line) in enumerate(lines) if position and _KIND.fullmatch(line)]
    found = []
    for start, stop in zip(starts, [*(each - 1 for each in starts[1:]), len(lines)], strict=True):
        title = re.sub(r"""^(['"])(.*?)\1.*""", r"\2", lines[start - 1][1]).strip()
        series = _Series(title or "Index", lines[start][1].strip("'\"")[:2].upper(), {})
        for number, line in lines[start + 1 : stop]:
            # Fortran writes 1d-3 for 1e-3.
            year, *values = (parse_number(re.sub("[dD]", "e", word)) for word in re.split(r"[\s,]+", line))
            if year is None:
                break
            if None in values or len(values) < 1 + series.is_fishery or int(year) in series.rows:
                raise refusal(
                    f"{file}, line {number}: {quoted(line)} is not a new year and its values, "
                    f"as the series {quoted(series.title)} needs. Correct the line."
                )
            # ASPIC marks a missing value by a negative one.
            series.rows[int(year)] = [None if value is None or value < 0 else value for value in values]
        found.append(series)
    return found


def _index(series: _Series) -> dict[int, float | None]:
    first = series.column(0)
    if series.kind != "CE":
        return first
    catches = series.column(1)
    return {year: catch / effort if (effort := first[year]) and catch else None for year, catch in catches.items()}


def _remark(series: list[_Series]) -> str:
    text = "Only the data of the ASPIC file are read, and none of its settings, weights or starting values."
    if averaged := [quoted(each.title) for each in series if each.is_fishery or each.kind.endswith("1")]:
        text += f" ASPIC sets {listed(averaged)} against each year's mean stock, and we against that at its start."
    if absolute := [quoted(each.title) for each in series if each.kind.startswith("B")]:
        text += f" The biomass in {listed(absolute)} is taken as a relative index."
    return text
