"""Sets a result beside a pinned run, and says what differs between their inputs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from engine.core import cells, units
from engine.core.analysis import Analysis
from engine.core.inputs import Inputs
from engine.core.messages import InputError, Level, Message
from engine.core.result import Label, Result
from engine.core.result_builder import Findings
from engine.core.settings import expand
from engine.core.table import IGNORED, Table
from engine.core.wording import listed, quoted, year_spans

_FIT_ONLY = {"bootstrap": "0", "checks": "no", "peels": "0"}
BORROWED = "Its file held no settings, so it took those in use when it was pinned."


@lru_cache(maxsize=4)
def _run(analysis: Analysis, table: Table, settings: tuple[tuple[str, str], ...]) -> Result:
    """Remembered, since the pinned run is wanted again after every edit."""
    return analysis.run(table, dict(settings) | _FIT_ONLY)


def with_pinned(analysis: Analysis, result: Result, inputs: Inputs, pinned: Inputs) -> Result:
    findings = Findings()
    try:
        before = _run(analysis, pinned.table, tuple(sorted(pinned.settings.items())))
    except InputError as error:
        findings.messages.append(
            Message("pinned_run_refused", f"The pinned run cannot be fitted: {error.problems[0].message}")
        )
        return findings.onto(result)
    old_unit, new_unit = (each.table.columns[each.table.positions("catch")[0]].unit for each in (pinned, inputs))
    if is_other_unit := units.differ(old_unit, new_unit):
        text = f"The pinned catch is in {old_unit} and today's in {new_unit}, so only rates and ratios are compared."
        findings.messages.append(Message("pinned_unit_differs", text))

    def comparable(names: Iterable[str]) -> list[str]:
        free_of_units = (name for name in names if before.labels[name].unit in ("", "per year") and name != "q")
        return list(free_of_units if is_other_unit else names)

    names = comparable([name for name in before.estimates if name in result.estimates and "." not in name])
    worded = {name: _both(before.labels[name], result.labels[name]) for name in names}
    then, now = ([each.estimates[name] for name in names] for each in (before, result))
    change = [b / a - 1 if a and b is not None else None for a, b in zip(then, now, strict=True)]
    for name, label, values in (
        ("pinned", Label("Pinned"), then),
        ("current", Label("Now"), now),
        ("change", Label("Change", is_share=True), change),
    ):
        findings.add_series(name, replace(label, across="Quantity compared", names=worded), names, values)
    for name in comparable([name for name in ("biomass", "adults", "abundance", "f") if name in before.series]):
        findings.add_series(
            f"pinned.{name}",
            replace(before.labels[name], text=f"{before.labels[name].text}, pinned"),
            before.series[name],
            before.series[name].values(),
        )
    differences = "; ".join(changes(analysis, pinned, inputs)) or "nothing"
    borrowed = f" {BORROWED}" if pinned.table.note == BORROWED else ""
    text = f"The pinned run gives “{before.verdict.headline}”.{borrowed} Changed since: {differences}."
    findings.messages.append(Message("pinned_run", text, Level.NOTE))
    return findings.onto(result)


def _both(then: Label, now: Label) -> str:
    return now.with_unit if then.text == now.text else f"{then.text}, and {now.with_unit}"


def changes(analysis: Analysis, old: Inputs, new: Inputs) -> list[str]:
    """In words: the data and the settings that can move a fit."""
    before, after = _by_year(old.table), _by_year(new.table)
    old_years, new_years = ({year for values in each.values() for year in values} for each in (before, after))
    found = [
        f"{word} {year_spans(years)}"
        for word, years in (("added", new_years - old_years), ("removed", old_years - new_years))
        if years
    ]
    for word, names in (("added", after.keys() - before.keys()), ("removed", before.keys() - after.keys())):
        found += [f"{word} {listed(map(quoted, sorted(names)))}"] if names else []
    for name in (name for name in after if name in before):
        if revised := [year for year in old_years & new_years if before[name].get(year) != after[name].get(year)]:
            found.append(f"{name} in {year_spans(revised)}")
    for key, setting in expand(analysis.settings, new.table).items():
        then, now = (each.settings.get(key, setting.default) for each in (old, new))
        if setting.read(then) != setting.read(now) and setting.moves_fit:
            found.append(f"{setting.describe(key, now)} (was {setting.words.get(then, then)})")
    return found


def _by_year(table: Table) -> dict[str, dict[int, str]]:
    years = table.years()
    return {
        column.name: {
            year: cells.to_text(cell)
            for year, cell in zip(years, column.cells, strict=True)
            if year and not cells.is_missing(cell)
        }
        for column in table.columns
        if column.role not in ("year", IGNORED)
    }
