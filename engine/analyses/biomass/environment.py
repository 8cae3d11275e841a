"""An environmental series, such as the AMO, against biomass and process error at lags of up to 12 years, and r."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Floats
from engine.core.messages import Level, Message
from engine.core.result import Label, Result, Series
from engine.core.result_builder import Findings
from engine.core.wording import counted, figure

LAGS = range(13)
FEWEST_PAIRS = 8


class Link(NamedTuple):
    correlation: float = math.nan
    p: float = math.nan
    adjusted_p: float = math.nan
    intercept: float = math.nan
    slope: float = math.nan


def _persistence(values: Floats) -> float:
    centred = values - values.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred))


def link(driver: Series, response: Mapping[int | str, float], lag: int) -> Link:
    from scipy.special import betainc  # Slow to import, and not needed to show the window.

    pairs = [(x, y) for year, y in response.items() if (x := driver.get(int(year) - lag)) is not None]
    x, y = np.array(pairs).reshape(-1, 2).T
    if len(pairs) < FEWEST_PAIRS or not np.ptp(x) or not np.ptp(y):
        return Link()
    correlation, (slope, intercept) = float(np.corrcoef(x, y)[0, 1]), np.polyfit(x, y, 1)
    # Two series that each drift hold fewer independent years than they seem to.
    shared = max(_persistence(x) * _persistence(y), 0)
    counts = (len(x), len(x) * (1 - shared) / (1 + shared))
    p, adjusted = (
        float(betainc((count - 2) / 2, 0.5, max(1 - correlation**2, 0))) if count > 2 else 1.0 for count in counts
    )
    return Link(correlation, p, adjusted, float(intercept), float(slope))


def _multiplier(link: Link) -> float:
    """A series far from zero, such as air pressure, can put this beyond any number."""
    return math.exp(link.intercept) if abs(link.intercept) < 700 else math.nan


def with_environment(result: Result, drivers: Mapping[str, Series]) -> Result:
    findings = Findings()
    log_biomass = {year: math.log(value) for year, value in result.series["biomass"].items() if value}
    errors = {year: value for year, value in result.series.get("process_error", {}).items() if value is not None}
    for name, driver in drivers.items():
        links = [link(driver, log_biomass, lag) for lag in LAGS]
        if all(math.isnan(each.correlation) for each in links):
            text = (
                f"{name} is not compared with the stock: "
                f"that needs {FEWEST_PAIRS} years of both, and a determined biomass."
            )
            findings.messages.append(Message("environment_not_used", text, Level.NOTE))
            continue
        findings.add_series(f"environment.{name}", Label(name, across=""), driver, driver.values())
        columns = {
            "biomass_correlation": (Label("correlation with ln biomass"), [each.correlation for each in links]),
            "biomass_p": (Label("P", is_p_value=True), [each.p for each in links]),
            "biomass_adjusted_p": (Label("P allowing for drift", is_p_value=True), [each.adjusted_p for each in links]),
            "exponential_a": (Label("a in B = a exp(b x)"), [_multiplier(each) for each in links]),
            "exponential_b": (Label("b"), [each.slope for each in links]),
        }
        if errors:
            columns["process_correlation"] = (
                Label("correlation with process error"),
                [link(driver, errors, lag).correlation for lag in LAGS],
            )
        for key, (label, values) in columns.items():
            findings.add_series(
                f"{key}.{name}", replace(label, text=f"{name}: {label.text}", across="Lag"), LAGS, values
            )
        lag = int(np.nanargmax([abs(each.correlation) for each in links]))
        best, show = links[lag], columns["biomass_p"][0].show
        text = (
            f"{name} tracks biomass best at a lag of {lag} (r² = {best.correlation**2:.2f}). "
            "Autocorrelation flatters this: "
            f"its P of {show(best.p)} becomes {show(best.adjusted_p)} once drift is allowed for, "
            f"and {len(LAGS)} lags were tried. "
            "It shows no cause."
        )
        findings.messages.append(Message("environment_link", text, Level.NOTE))
    return findings.onto(result)


def standard_scores(driver: Series, lag: int) -> dict[int, float]:
    """By the year whose growth each acts on."""
    values = np.array(list(driver.values()), dtype=float)
    scores = (values - values.mean()) / values.std(ddof=1)
    return {int(year) + lag: float(score) for year, score in zip(driver, scores, strict=True)}


def effect_messages(result: Result) -> list[Message]:
    if (effect := result.estimates.get("environment_effect")) is None:
        return []
    lag = int(str(result.settings["environment_lag"]))
    when = f"{counted(lag, 'year')} before" if lag else "in the same year"
    text = f"An environment one standard deviation above its mean, {when}, multiplies r by {figure(math.exp(effect))}"
    low, high = result.intervals.get("environment_effect", (None, None))
    is_unclear = low is not None and high is not None and low < 0 < high
    if low is not None and high is not None:
        text += f" ({figure(math.exp(low))} to {figure(math.exp(high))})"
    text += ". That interval includes no effect at all." if is_unclear else "."
    text += (
        f" Choose the lag from the animal's life, and not by trying many: of {len(LAGS)} lags with no real effect, "
        "one looks significant up to half the time."
    )
    if is_unclear:
        return [
            Message(
                "environment_effect_unclear", text, setting="r_follows_environment", affects=("environment_effect",)
            )
        ]
    return [Message("environment_effect", text, Level.NOTE)]
