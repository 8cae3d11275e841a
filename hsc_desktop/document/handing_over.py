"""Puts what a preparing page worked out into the inputs of the page that needs it."""

from dataclasses import replace
from statistics import median

from engine.core import units
from engine.core.analysis import Analysis
from engine.core.cells import Cell
from engine.core.inputs import Inputs
from engine.core.messages import Level, Message, refusal
from engine.core.result import Result
from engine.core.settings import as_typed, match_name
from engine.core.table import INDEX, Column
from engine.core.wording import figure, year_spans
from engine.editing import edits
from hsc_desktop.grid import pasting

# Well beyond a revision, and well short of the 1,000 between tonnes and kilograms.
_OTHER_UNIT_FACTOR = 50


def hand_over(result: Result, analysis: Analysis, inputs: Inputs) -> Inputs:
    ways = {"r-prior": _growth_rate, "landings": _landings, "standardise": _indices, "stopover": _knot_rates}
    return ways[result.analysis](result, analysis, inputs)


def _growth_rate(result: Result, _analysis: Analysis, inputs: Inputs) -> Inputs:
    rate, *limits = (float(f"{value:.3g}") for value in (result.estimates["r"], *result.intervals["r"]))
    return replace(inputs, settings={**inputs.settings, "r": as_typed(rate), "r_interval": as_typed(limits)})


def _knot_rates(result: Result, analysis: Analysis, inputs: Inputs) -> Inputs:
    """Not the link: the stopover's covariate may be on any scale."""
    survival, (light, heavy) = (
        list(result.series["survival"].values()),
        (result.estimates[f"mean_{each}"] for each in ("light", "p180")),
    )
    if None in survival or light is None or heavy is None or not 0.001 < heavy < 0.999:
        raise refusal(
            "This fit cannot estimate survival and the share leaving in every class, so it has no rates to give."
        )
    rates = {
        "class_survival": [round(each or 0, 4) for each in survival],
        "p180": round(heavy, 4),
        "light_share": round(light / (1 - heavy), 4),
    }
    text = (
        "Adult survival, P180 and the lightest share came from the Stopover page. "
        "Set “Reference crabs” to the mean number "
        "of females in its years. The links are still those in the table."
    )
    typed = {name: as_typed(value) for name, value in rates.items()}
    given = "; ".join(f"“{each.label}” {typed[each.name]}" for each in analysis.settings if each.name in typed)
    # The table's note is saved, and goes into every export.
    origin = f"The Stopover page gave {given}."
    table = replace(inputs.table, note=f"{origin} {result.inputs.table.note if result.inputs else ''}".strip())
    note = Message("rates_from_stopover", text, setting="reference_females")
    return replace(inputs, table=table, settings={**inputs.settings, **typed}, messages=(note,))


def _indices(result: Result, analysis: Analysis, inputs: Inputs) -> Inputs:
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
        inputs = pasting.merge_by_year(replace(inputs, table=replace(inputs.table, columns=columns)), analysis, named)
    return edits.keeping_own_table(inputs, analysis)


def _landings(result: Result, analysis: Analysis, inputs: Inputs) -> Inputs:
    table = inputs.table
    if not table.positions("year") or len(table.positions("catch")) != 1:
        raise refusal(f"The {analysis.title} page needs a year column and one catch column to take the landings.")
    year, catch = (table.columns[table.positions(role)[0]] for role in ("year", "catch"))
    if units.differ(catch.unit, "t"):
        raise refusal(
            f"These landings are in tonnes, and the {analysis.title} page's catch is in {catch.unit}. "
            "Change that column first."
        )
    landings = {int(at): float(f"{value:.6g}") for at, value in result.series["catch"].items() if value is not None}
    old = dict(zip(table.years(), catch.cells, strict=True))
    _check_same_scale(landings, old, analysis)
    inputs = pasting.merge_by_year(
        inputs, analysis, {year.name: tuple(map(float, landings)), catch.name: tuple(landings.values())}
    )
    estimated = edits.listed_years(inputs, analysis, "estimated")[table.positions("catch")[0]] - landings.keys()
    estimated |= {at for at in landings if result.series["reported"][at] is None}
    changed = [at for at, tonnes in landings.items() if old.get(at) != tonnes]
    told = (
        [Message("landings_used", f"The catches for {year_spans(changed)} are now the rebuilt landings.", Level.NOTE)]
        if changed
        else []
    )
    settings = {**inputs.settings, f"estimated.{catch.name}": as_typed(sorted(estimated) or None)}
    return replace(inputs, settings=settings, messages=(*inputs.messages, *told))


def _check_same_scale(landings: dict[int, float], catches: dict[int | None, Cell], analysis: Analysis) -> None:
    """Years that are not replaced would be left in another unit."""
    old = {year: cell for year, cell in catches.items() if isinstance(cell, float) and cell > 0}
    ratios = [old[year] / tonnes for year, tonnes in landings.items() if tonnes and year in old]
    if ratios and old.keys() - landings.keys() and not 1 / _OTHER_UNIT_FACTOR < median(ratios) < _OTHER_UNIT_FACTOR:
        raise refusal(
            f"The {analysis.title} page's catches are about {figure(median(ratios), 2)} times these landings, so they "
            "do not seem to be in tonnes. Change that column to tonnes first, or clear it."
        )
