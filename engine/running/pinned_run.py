"""Sets a result beside a pinned run, and says what differs between their inputs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from engine.assessment.settings import FIT_ONLY
from engine.core import cells, units
from engine.core.analysis import Analysis
from engine.core.inputs import Inputs
from engine.core.messages import InputError, Level, Message
from engine.core.result import Label, Result
from engine.core.result_builder import Findings
from engine.core.settings import METHOD, expand, in_play
from engine.core.table import IGNORED, Table
from engine.core.wording import listed, quoted, year_spans

BORROWED = "Its file held no settings, so it took those in use when it was pinned."


@lru_cache(maxsize=4)
def _run(analysis: Analysis, table: Table, settings: tuple[tuple[str, str], ...]) -> Result:
    """Remembered, since the pinned run is wanted again after every edit."""
    fit_only = {name: str(value) for name, value in FIT_ONLY.items() if analysis.has_setting(name)}
    return analysis.run(table, dict(settings) | fit_only)


def with_pinned(analysis: Analysis, result: Result, inputs: Inputs, pinned: Inputs) -> Result:
    findings = Findings()
    try:
        before = _run(analysis, pinned.table, tuple(sorted(pinned.settings.items())))
    except InputError as error:
        text = f"The pinned run cannot be fitted: {error.problems[0].message}"
        findings.messages.append(Message("pinned_run_refused", text))
        return findings.onto(result)

    estimates = [name for name in before.estimates if name in result.estimates and "." not in name]
    series = [name for name in analysis.compared if name in before.series]
    old_unit = _catch_unit(pinned.table)
    new_unit = _catch_unit(inputs.table)
    if units.differ(old_unit, new_unit):
        text = f"The pinned catch is in {old_unit} and today's in {new_unit}, so only rates and ratios are compared."
        findings.messages.append(Message("pinned_unit_differs", text))
        estimates = _free_of_units(before, estimates)
        series = _free_of_units(before, series)

    _compare_estimates(findings, before, result, estimates)
    for name in series:
        label = replace(before.labels[name], text=f"{before.labels[name].text}, pinned")
        findings.add_series(f"pinned.{name}", label, before.series[name], before.series[name].values())
    differences = "; ".join(changes(analysis, pinned, inputs)) or "nothing"
    borrowed = f" {BORROWED}" if pinned.table.note == BORROWED else ""
    text = f"The pinned run gives “{before.verdict.headline}”.{borrowed} Changed since: {differences}."
    findings.messages.append(Message("pinned_run", text, Level.NOTE))
    return findings.onto(result)


def _catch_unit(table: Table) -> str:
    return table.columns[table.catch_positions[0]].unit


def _free_of_units(result: Result, names: Iterable[str]) -> list[str]:
    return [name for name in names if result.labels[name].unit in ("", "per year") and name != "q"]


def _compare_estimates(findings: Findings, before: Result, result: Result, names: list[str]) -> None:
    worded = {name: _both(before.labels[name], result.labels[name]) for name in names}
    label = Label("", across="Quantity compared", names=worded)
    then = [before.estimates[name] for name in names]
    now = [result.estimates[name] for name in names]
    change = [new / old - 1 if old and new is not None else None for old, new in zip(then, now, strict=True)]
    findings.add_series("pinned", replace(label, text="Pinned"), names, then)
    findings.add_series("current", replace(label, text="Now"), names, now)
    findings.add_series("change", replace(label, text="Change", is_share=True), names, change)


def _both(then: Label, now: Label) -> str:
    return now.with_unit if then.text == now.text else f"{then.text}, and {now.with_unit}"


def changes(analysis: Analysis, old: Inputs, new: Inputs) -> list[str]:
    """In words: the data and the settings that can move a fit."""
    found = _changed_data(_by_year(old.table), _by_year(new.table))
    choice = analysis.setting(METHOD)
    method = choice and choice.read(new.settings.get(METHOD, ""))
    for key, setting in expand(in_play(analysis.settings, method), new.table).items():
        then = old.settings.get(key, setting.default)
        now = new.settings.get(key, setting.default)
        if setting.moves_fit and setting.read(then) != setting.read(now):
            found.append(f"{setting.describe(key, now)} (was {setting.words.get(then, then)})")
    return found


def _changed_data(before: dict[str, dict[int, str]], after: dict[str, dict[int, str]]) -> list[str]:
    old_years = {year for values in before.values() for year in values}
    new_years = {year for values in after.values() for year in values}
    found = []
    for word, years in (("added", new_years - old_years), ("removed", old_years - new_years)):
        if years:
            found.append(f"{word} {year_spans(years)}")
    for word, names in (("added", after.keys() - before.keys()), ("removed", before.keys() - after.keys())):
        if names:
            found.append(f"{word} {listed(map(quoted, sorted(names)))}")
    for name in (name for name in after if name in before):
        revised = [year for year in old_years & new_years if before[name].get(year) != after[name].get(year)]
        if revised:
            found.append(f"{name} in {year_spans(revised)}")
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
