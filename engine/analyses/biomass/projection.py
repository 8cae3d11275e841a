"""Carries the stock forward under each choice of F or quota, and weighs those choices in a decision table."""

from dataclasses import dataclass, replace

import numpy as np

from engine.analyses.biomass.model import SHAPES, Shape
from engine.assessment.uncertainty import limits_of
from engine.core.arrays import Flags, Floats
from engine.core.messages import Message
from engine.core.result import Label, Result
from engine.core.result_builder import Findings
from engine.core.settings import Values
from engine.core.wording import figure, percent

REBUILDING_HORIZON = 100
_NEEDED = ("k", "b_last", "fmsy", "b_ratio")
_NAMED = {"status_quo": "Status quo F", "closure": "Closure", "fmsy": "Fmsy"}
# Stands in for a replicate of infinite size, as a multiple of the fit's k.
_VAST = 1e12


@dataclass(frozen=True)
class Scenario:
    """A fishing mortality (a number, or one of the named ones) or a quota; and another r, if any."""

    key: str
    text: str
    f: float | str = 0.0
    quota: float | None = None
    r: float | None = None


def scenarios(settings: Values, unit: str, crab_weight: float) -> list[Scenario]:
    """The user's own come first. `crab_weight` is in the catch's unit."""

    def given(name: str) -> tuple[float, ...]:
        return () if settings[name] == "none" else tuple(dict.fromkeys(settings[name]))

    found = [Scenario(f"f_{f:g}", f"F = {f:g}", f) for f in given("project_f")]
    found += [Scenario(f"catch_{c:.10g}", f"Quota of {c:,.10g} {unit}", quota=c) for c in given("project_catch")]
    found += [
        Scenario(f"crabs_{n:.10g}", f"Quota of {n:,.10g} crabs", quota=n * crab_weight) for n in given("project_crabs")
    ]
    found += [Scenario(key, text, key) for key, text in _NAMED.items()]
    return found + [
        replace(each, key=f"{each.key}_r_{r:g}", text=f"{each.text}, r = {r:g}", r=r)
        for r in given("project_r")
        for each in found
    ]


@dataclass(frozen=True)
class Outlook:
    """By year from the last estimated one, and by stock: the fit first, then each replicate."""

    biomass: Floats
    catch: Floats
    collapsed: Flags

    @property
    def is_sampled(self) -> bool:
        return len(self.collapsed) > 1


def project(shape: Shape, stocks: dict[str, Floats], scenario: Scenario) -> Outlook:
    """Without error, to the horizon. Status quo and Fmsy are each stock's own."""
    k, r = stocks["k"], stocks["r"] if scenario.r is None else np.full_like(stocks["k"], scenario.r)
    named = {"status_quo": -np.expm1(-stocks["f_last"]), "closure": 0 * r, "fmsy": shape.exploitation * r}
    exploitation = named[scenario.f] if isinstance(scenario.f, str) else -np.expm1(-scenario.f)
    path, catches = [stocks["b_last"]], []
    for _ in range(REBUILDING_HORIZON):
        now = path[-1]
        available = np.where(now > 0, np.maximum(now + r * now * shape.density(now / k), 0), 0)
        catches.append(np.minimum(exploitation * now if scenario.quota is None else scenario.quota, available))
        path.append(available - catches[-1])
    # No stock bears a quota above MSY for ever, and a Schaefer stock that loses a share of r a year can only dwindle.
    is_doomed = (scenario.quota or 0) > shape.exploitation * r * shape.peak * k
    is_doomed |= (catches[-1] >= r * path[-2]) & (shape.name == "schaefer")
    return Outlook(np.array(path), np.array(catches), (path[-1] <= 0) | is_doomed)


def with_projections(result: Result, crab_weight: float) -> Result:
    settings: Values = result.settings
    if not settings["project_years"] or any(result.estimates[name] is None for name in _NEEDED):
        return result
    shape = SHAPES[settings["shape"]]
    stocks = _stocks(result, shape)
    unit = result.labels["biomass"].unit
    first = max(map(int, result.series["biomass"]))
    years = range(first, first + settings["project_years"] + 1)
    chosen = scenarios(settings, unit, crab_weight)

    findings = Findings()
    decisions = {}
    for scenario in chosen:
        outlook = project(shape, stocks, scenario)
        path = outlook.biomass[: len(years)]
        label = Label(scenario.text, unit, across="Projected year")
        findings.add_series(f"projection.{scenario.key}", label, years, path[:, 0])
        if outlook.is_sampled:
            limits = limits_of(path[:, 1:], result.confidence)
            limits[~(limits < stocks["k"][0] * _VAST**0.5)] = np.inf
            _add_band(findings, scenario.key, label, years, limits, result.confidence)
        decisions[scenario] = _weigh(outlook, shape.peak * stocks["k"], len(years) - 1)
        findings.messages += _quota_messages(scenario, result)

    main = f"projection.{chosen[0].key}"
    findings.series["projection"] = findings.series[main]
    findings.labels["projection"] = replace(findings.labels[main], across="")
    _add_decision_table(findings, decisions, years, unit)
    return findings.onto(result)


def _add_band(findings: Findings, key: str, label: Label, years: range, limits: Floats, confidence: float) -> None:
    for side, word, limit in zip(("low", "high"), ("lower", "upper"), limits, strict=True):
        text = f"{label.text}, {word} {percent(confidence)} limit"
        findings.add_series(f"projection_{side}.{key}", replace(label, text=text), years, limit)


def _weigh(outlook: Outlook, bmsy: Floats, years_ahead: int) -> dict[str, float]:
    """One row of the decision table."""
    reached = outlook.biomass >= bmsy * (1 - 1e-9)
    stays = np.logical_and.accumulate(reached[::-1, 0])[::-1]
    row = {
        "first_catch": outlook.catch[0, 0],
        "final_b_ratio": outlook.biomass[years_ahead, 0] / bmsy[0],
        "years_to_rebuild": stays.argmax() if stays[-1] else np.inf,
    }
    if outlook.is_sampled:
        row["p_rebuilt_5"] = reached[5, 1:].mean()
        row["p_rebuilt_10"] = reached[10, 1:].mean()
        row["p_collapse"] = outlook.collapsed[1:].mean()
    return row


def _add_decision_table(findings: Findings, rows: dict[Scenario, dict[str, float]], years: range, unit: str) -> None:
    columns = {
        "first_catch": Label(f"Catch in {years[0]}", unit),
        "final_b_ratio": Label(f"B {years[-1]} / Bmsy"),
        "p_rebuilt_5": Label("At Bmsy in 5 years", is_share=True, is_chance=True),
        "p_rebuilt_10": Label("At Bmsy in 10 years", is_share=True, is_chance=True),
        "years_to_rebuild": Label("Years to rebuild", is_exact=True, blank=f"over {figure(REBUILDING_HORIZON)}"),
        "p_collapse": Label("Chance of collapse", is_share=True, is_chance=True),
    }
    worded = {scenario.key: scenario.text for scenario in rows}
    for name, label in columns.items():
        values = {scenario.key: row[name] for scenario, row in rows.items() if name in row}
        if values:
            findings.add_series(name, replace(label, across="Scenario", names=worded), values, values.values())


def _quota_messages(scenario: Scenario, result: Result) -> list[Message]:
    if scenario.quota is None or scenario.r is not None:
        return []
    setting = "project_crabs" if scenario.key.startswith("crabs") else "project_catch"
    if scenario.quota > (result.estimates["b_last"] or np.inf):
        text = (
            f"{scenario.text.strip()} is more than the whole stock. If you meant several, put a space after each comma."
        )
        return [Message("quota_exceeds_stock", text, setting=setting)]
    if scenario.quota > (result.estimates["msy"] or np.inf):
        text = f"{scenario.text.strip()} is above MSY. Kept up, it empties the stock, however well the first years go."
        return [Message("quota_above_msy", text, setting=setting)]
    return []


def _stocks(result: Result, shape: Shape) -> dict[str, Floats]:
    names = ("k", "r", "b_last", "f_last", "b_ratio")
    is_sampled = bool(result.intervals) and all(name in result.replicates for name in names)
    # An F with no value means that the catch took everything.
    fitted = {name: np.inf if (value := result.estimates[name]) is None else value for name in names}
    stocks = {name: np.append(fitted[name], result.replicates[name] if is_sampled else []) for name in names}
    stocks["k"] = np.minimum(stocks["k"], _VAST * fitted["k"])
    stocks["b_last"] = np.where(
        np.isfinite(stocks["b_last"]), stocks["b_last"], stocks["b_ratio"] * shape.peak * stocks["k"]
    )
    return stocks
