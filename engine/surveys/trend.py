"""The trend of each index and of all together, and where each now stands."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine import yearly
from engine.analysis import Analysis, Chart
from engine.findings import Findings
from engine.fitting.settings import SEED
from engine.messages import Level, Message, refusal
from engine.progress import Monitor
from engine.result import Label, Result, Tone, Verdict
from engine.settings import Setting, Values, table_setting
from engine.surveys import detection, indices, pooling, slopes, smoothing
from engine.surveys.indices import FEWEST_FOR_SLOPE, Survey, too_few
from engine.table import Table
from engine.wording import listed, percent, year_spans
from engine.yearly import YearlyReader

# With fewer, no order of the values is significant.
_FEWEST_FOR_RANKS = 5
_STRONG_DISAGREEMENT = 0.75
_NOTABLE_DAMPING = 0.9
_POOLED = ("pooled_change", "pooled_slope")
_BY_INDEX = {
    "values": Label("Values used", is_exact=True),
    "change": Label("Change a year", is_share=True),
    "change_low": Label("Lower 95%", is_share=True),
    "change_high": Label("Upper 95%", is_share=True),
    "slope": Label("Slope of ln index", short="Slope"),
    "slope_se": Label("Its standard error", short="SE"),
    "slope_p": Label("P of the slope", short="P", is_p_value=True),
    "pooled_weight": Label("Weight in the pooled trend", short="Weight", is_share=True),
    "kendall_tau": Label("Mann-Kendall tau", short="Tau", digits=2),
    "kendall_p": Label("Mann-Kendall P", short="P of tau", is_p_value=True),
    "moving_average": Label("ARIMA moving average θ", short="θ"),
    "p_below_quartile": Label("Chance below its 25th percentile", short="Below quartile", is_share=True),
    "p_below_reference": Label("Chance below the reference year", short="Below reference", is_share=True),
}
Row = dict[str, float]


def compute(table: Table, settings: Values, monitor: Monitor) -> Result:
    reader, findings = YearlyReader(table, indices.ROLES, settings), Findings()
    surveys = indices.read_surveys(reader)
    if all(len(each.years) < FEWEST_FOR_SLOPE for each in surveys):
        limited = next((name for name in ("first_year", "last_year") if settings[name] != "all"), None)
        cure = "Widen the first and last year." if limited else "Add an index column, or more years."
        raise refusal(
            f"No index in use has the {FEWEST_FOR_SLOPE} values above zero that a trend takes. {cure}", setting=limited
        )
    rows: dict[str, Row] = {}
    for survey in surveys:
        monitor.check()
        if survey.recorded:
            label = Label(f"{survey.name}, observed")
            findings.add_series(f"observed.{survey.name}", label, survey.recorded, survey.recorded.values())
        rows[survey.name] = _line(findings, survey, settings) | _ranks(findings, survey)
        rows[survey.name] |= _standing(findings, survey, settings)
    _doubt_lines(findings, surveys, rows, settings)
    _pool(findings, rows)
    _combine(findings, surveys, settings)
    for name, label in (_BY_INDEX | detection.labels(settings["decline"], "")).items():
        findings.add_series(name, replace(label, across="Index"), rows, (row.get(name) for row in rows.values()))
    findings.messages += reader.messages
    return findings.onto(Result(TREND.name, settings, verdict=_verdict(findings, rows)))


def _line(findings: Findings, survey: Survey, settings: Values) -> Row:
    row: Row = {"values": len(survey.years)}
    if len(survey.years) < FEWEST_FOR_SLOPE:
        findings.messages.append(too_few(survey, FEWEST_FOR_SLOPE, "trend"))
        return row
    line = slopes.fit_line(survey.years, survey.logs)
    fitted = np.exp(line.fitted) - settings["add_constant"]
    findings.add_series(f"trend.{survey.name}", Label(f"{survey.name}, trend"), survey.years, fitted)
    row |= {"slope": line.slope, "change": math.expm1(line.slope)}
    if not line.scatter:
        text = f"{survey.name} lies exactly on a line, as no real survey does. It has no interval, and is not pooled."
        findings.messages.append(Message("no_scatter", text))
        return row
    with np.errstate(over="ignore"):
        low, high = np.expm1(slopes.t_limits(line.slope, line.error, line.freedom))
    return row | {
        "slope_se": line.error,
        "slope_p": slopes.t_test(line),
        "change_low": low,
        "change_high": high,
        "power": float(detection.power_as_run(survey.years, line.scatter / survey.damping, settings["decline"])),
        "years_needed": detection.years_needed(line.scatter / survey.damping, settings["decline"]),
        "is_autocorrelated": slopes.is_autocorrelated(survey.years, survey.logs - line.fitted),
    }


def _ranks(findings: Findings, survey: Survey) -> Row:
    """Ranks need no logarithm, so zeros count."""
    if len(survey.recorded) >= _FEWEST_FOR_RANKS:
        tau, p = slopes.mann_kendall(np.array(list(survey.recorded.values())))
        return {"kendall_tau": tau, "kendall_p": p}
    if len(survey.years) >= FEWEST_FOR_SLOPE:
        findings.messages.append(too_few(survey, _FEWEST_FOR_RANKS, "Mann-Kendall test"))
    return {}


def _standing(findings: Findings, survey: Survey, settings: Values) -> Row:
    name, years = survey.name, survey.years.tolist()
    if len(years) < smoothing.FEWEST_VALUES or not np.ptp(survey.logs):
        if FEWEST_FOR_SLOPE <= len(years) < smoothing.FEWEST_VALUES:
            findings.messages.append(too_few(survey, smoothing.FEWEST_VALUES, "smoothed series"))
        return {}
    smoother = smoothing.Smoother(survey.years, survey.logs)
    smoothed, paths = smoother.smoothed(), smoother.draws(settings["seed"])
    low, high = np.quantile(paths, [0.025, 0.975], axis=0)
    for kind, words, logs in (
        ("smoothed", "smoothed", smoothed),
        ("smoothed_low", "lower 95%", low),
        ("smoothed_high", "upper 95%", high),
    ):
        values = np.maximum(np.exp(logs) - settings["add_constant"], 0)
        findings.add_series(f"{kind}.{name}", Label(f"{name}, {words}"), years, values)
    row = {"moving_average": smoother.theta}
    if max(survey.recorded) > years[-1]:
        text = (
            f"{name} ends in a zero, which the smoothing cannot see, so its chances of being low are not given. "
            "To keep zeros, set “Add to indices”."
        )
        findings.messages.append(Message("ends_in_zero", text, setting="add_constant"))
        return row
    row["p_below_quartile"] = float((paths[:, -1] < np.quantile(paths, 0.25, axis=1)).mean())
    reference = years[0] if settings["reference_year"] == "first" else settings["reference_year"]
    if reference in years[:-1]:
        row["p_below_reference"] = float((paths[:, -1] < paths[:, years.index(reference)]).mean())
    return row


def _doubt_lines(findings: Findings, surveys: list[Survey], rows: dict[str, Row], settings: Values) -> None:
    tested = [each for each in surveys if "slope" in rows[each.name]]
    if damped := [f"{each.name} ({percent(each.damping)})" for each in tested if each.damping < _NOTABLE_DAMPING]:
        text = (
            "The constant is large beside some values, "
            f"so only a part of any change shows in the trend of {listed(damped)}. "
            "Use a smaller one, such as half the least value above zero."
        )
        findings.messages.append(Message("constant_damps_trend", text, setting="add_constant", affects=_POOLED))
    if names := [each.name for each in tested if _lacks_late_zeros(each)]:
        text = (
            f"{listed(names)}: the zeros come mostly in the later years, "
            "so leaving them out makes the trend look too good."
        )
        findings.messages.append(Message("zeros_hide_decline", text, setting="add_constant", affects=_POOLED))
    if names := [name for name, row in rows.items() if row.get("is_autocorrelated")]:
        text = (
            f"{listed(names)}: the values run above and below the line in streaks, so one rate describes the period "
            "poorly, and the interval and P are too confident. Look at the smoothed series, or choose a shorter period."
        )
        findings.messages.append(Message("autocorrelated", text, setting="first_year"))
    if names := [name for name, row in rows.items() if "p_below_quartile" in row and "p_below_reference" not in row]:
        text = (
            f"No chance against {settings['reference_year']} for {listed(names)}: "
            "it takes a value then, and a later one."
        )
        findings.messages.append(Message("no_reference_value", text, Level.NOTE, setting="reference_year"))
    ends = {each.name: max(each.recorded) for each in surveys if "p_below_quartile" in rows[each.name]}
    if early := [f"{name} ({year})" for name, year in ends.items() if year < max(ends.values()) - 1]:
        text = f"“Now” is each index's last year, which is long past for {listed(early)}."
        findings.messages.append(Message("index_ended", text, Level.NOTE))


def _lacks_late_zeros(survey: Survey) -> bool:
    zeros = sorted(survey.recorded.keys() - set(survey.years.tolist()))
    return len(zeros) >= len(survey.recorded) / 10 and bool(np.mean(zeros) > np.quantile(list(survey.recorded), 0.6))


def _pool(findings: Findings, rows: dict[str, Row]) -> None:
    usable = [row for row in rows.values() if "slope_se" in row]
    slope, error, limits = math.nan, math.nan, (math.nan, math.nan)
    if len(usable) == 1:
        slope, error = usable[0]["slope"], usable[0]["slope_se"]
        limits = slopes.t_limits(slope, error, int(usable[0]["values"]) - 2)
    elif usable:
        pooled = pooling.pool(*(np.array([row[name] for row in usable]) for name in ("slope", "slope_se")))
        slope, error, limits = pooled.slope, pooled.error, pooled.limits
        for row, weight in zip(usable, pooled.weights, strict=True):
            row["pooled_weight"] = weight
    with np.errstate(over="ignore"):
        change = np.expm1([slope, *limits])
    findings.add("pooled_change", Label("Pooled change a year", short="Change a year", is_share=True), tuple(change))
    findings.add("pooled_slope", Label("Pooled slope of ln index", "per year"), (slope, *limits))
    findings.add("pooled_slope_se", Label("Its standard error"), error)
    if not usable[1:]:
        return
    label = Label("Disagreement among surveys, I²", short="Disagreement I²", is_share=True)
    findings.add("disagreement", label, pooled.disagreement)
    findings.add("slope_spread", Label("Standard deviation of their true slopes, τ"), pooled.between)
    findings.add("p_agree", Label("P that they share one trend (Cochran's Q)", is_p_value=True), pooled.p_agree)
    if pooled.disagreement > _STRONG_DISAGREEMENT:
        text = (
            f"The surveys disagree far more than chance explains (I² is {percent(pooled.disagreement)}), so the pooled "
            "trend describes none of them well. If they cover different years, choose a period that they share."
        )
        findings.messages.append(Message("surveys_disagree", text, setting="first_year", affects=_POOLED))


def _combine(findings: Findings, surveys: list[Survey], settings: Values) -> None:
    usable = [each for each in surveys if len(each.years) > 1]
    joined = pooling.linked(usable)
    if apart := [each.name for each in usable if all(each is not other for other in joined)]:
        text = f"The combined index leaves out {listed(apart)}, having no year in common with the rest."
        findings.messages.append(Message("surveys_not_linked", text))
    combined = pooling.combine(joined)
    for name, words, side in (("", "Combined index", 0), ("_low", "Lower 95%", -1), ("_high", "Upper 95%", 1)):
        values = np.exp(combined.effects + (side * combined.reach if side else 0))
        findings.add_series(f"combined{name}", Label(words), combined.years, values)
    for each in joined:
        scaled = np.exp(each.logs - combined.levels[each.name])
        findings.add_series(f"scaled.{each.name}", Label(f"{each.name}, rescaled", across=""), each.years, scaled)
    by_year = defaultdict(list)
    for year, value in (pair for each in surveys for pair in each.recorded.items()):
        by_year[year].append(value)
    if not settings["add_constant"] and (empty := [year for year, values in by_year.items() if not any(values)]):
        text = f"Every index is zero in {year_spans(empty)}, so the combined index has no value there."
        findings.messages.append(Message("zero_year", text, setting="add_constant"))


def _verdict(findings: Findings, rows: dict[str, Row]) -> Verdict:
    change, tested = findings.estimates["pooled_change"], [row for row in rows.values() if "slope_p" in row]
    highlights = tuple(name for name in ("pooled_change", "disagreement") if name in findings.estimates)
    if change is None:
        return Verdict("No trend can be tested", "The warnings say why.", Tone.CAUTION)
    falling, rising = (sum(row["slope_p"] < 0.05 and side * row["slope"] > 0 for row in tested) for side in (-1, 1))
    detail = f"Of {len(tested)} indices, {falling} clearly fell and {rising} clearly rose. " * bool(tested[1:])
    low, high = findings.intervals["pooled_slope"]
    if (high or 0) < 0:
        return Verdict(f"Declining by {percent(-change)} a year", detail.strip(), Tone.BAD, highlights)
    doubts = {each.code for each in findings.messages if "pooled_change" in each.affects}
    if "zeros_hide_decline" in doubts:
        detail += "Recent zeros are left out, and may hide a decline."
        return Verdict("No reliable trend", detail, Tone.CAUTION, highlights)
    if (low or 0) > 0:
        tone = Tone.CAUTION if doubts else Tone.GOOD
        return Verdict(f"Increasing by {percent(change)} a year", detail.strip(), tone, highlights)
    detail += "No clear trend is not proof of a stable stock: see the Power page."
    return Verdict("No clear trend" + " overall" * bool(tested[1:]), detail, Tone.CAUTION, highlights)


TREND = Analysis(
    name="trend",
    title="Trends",
    sheet="Trends data",
    summary="The trend of each survey index and of all together, and whether each now stands low.",
    roles=indices.ROLES,
    settings=(
        *(replace(each, group="Settings") for each in yearly.YEAR_SETTINGS),
        Setting(
            "reference_year",
            "Reference year",
            "Each index's last smoothed value is compared with that year's.",
            "first",
            {"first": "Its first year"},
            yearly.A_YEAR,
        ),
        replace(indices.DECLINE, group="More"),
        *indices.READING_SETTINGS,
        replace(SEED, help="The chances come from random draws. The same seed gives the same ones.", group="More"),
        table_setting(bdm="Biomass", csm="Catch-survey", delury="DeLury"),
    ),
    blank_columns=indices.BLANK_COLUMNS,
    compute=compute,
    charts=(Chart("Combined index", ("combined",)), Chart("Change a year", ("change",))),
    group=indices.GROUP,
)
