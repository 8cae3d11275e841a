"""Puts what a preparing page worked out into the biomass model's inputs."""

from dataclasses import replace

from engine.analysis import Analysis
from engine.inputs import Inputs
from engine.messages import refusal
from engine.result import Result
from engine.settings import as_typed
from hsc_desktop.document import edits, pasting


def hand_over(result: Result, analysis: Analysis, inputs: Inputs) -> Inputs:
    if "r" in result.estimates:
        rate, *limits = (float(f"{value:.3g}") for value in (result.estimates["r"], *result.intervals["r"]))
        return replace(inputs, settings={**inputs.settings, "r": as_typed(rate), "r_interval": as_typed(limits)})

    table = inputs.table
    if not table.positions("year") or len(table.positions("catch")) != 1:
        raise refusal(f"The {analysis.title} page needs a year column and one catch column to take the landings.")
    year, catch = (table.columns[table.positions(role)[0]] for role in ("year", "catch"))
    if catch.unit.lower() not in ("", "t", "mt", "tonnes", "metric tons"):
        raise refusal(
            f"These landings are in tonnes, and the {analysis.title} page's catch is in {catch.unit}. "
            "Change that column first."
        )
    landings = {int(at): float(f"{value:.6g}") for at, value in result.series["catch"].items() if value is not None}
    inputs = pasting.merge_by_year(
        inputs, analysis, {year.name: tuple(map(float, landings)), catch.name: tuple(landings.values())}
    )
    estimated = edits.listed_years(inputs, analysis, "estimated")[table.positions("catch")[0]] - landings.keys()
    estimated |= {at for at in landings if result.series["reported"][at] is None}
    return replace(inputs, settings={**inputs.settings, f"estimated.{catch.name}": as_typed(sorted(estimated) or None)})
