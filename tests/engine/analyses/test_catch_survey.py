import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.analyses.catch_survey.against_biomass import biomass_as_numbers
from tests.support.stocks import RHODE_ISLAND, STAGED, changed, codes, refusal, staged_stock

FORMS = ["spring_fall", "two", "three"]
TWO, THREE = staged_stock("two")[0], staged_stock("three")[0]


def run(columns, form="two", **settings):
    timing = "spring_fall" if form == "spring_fall" else "same_survey"
    return engine.run("csm", columns, settings={**STAGED, "timing": timing, "process_weight": "none", **settings})


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("weight", ["none", 4])
def test_recovers_a_stock_measured_without_error(form, weight):
    columns, truth = staged_stock(form, noise=0)
    result = run(columns, form, process_weight=weight)
    assert (result.estimates["q"], result.estimates["q.dredge"]) == pytest.approx((0.004, 0.01), rel=1e-5)
    for name, values in truth.items():
        found = result.series[name]
        assert list(found.values()) == pytest.approx([values[year - 2000] for year in found], rel=1e-4)
        assert len(found) >= 21
    assert result.estimates["f_last"] == pytest.approx(-math.log(1 - truth["exploitation"][-1]), rel=1e-4)
    assert result.estimates.get("prerecruit_ratio") == (pytest.approx(0.6) if form == "three" else None)
    assert not result.warnings


@pytest.mark.parametrize("form", FORMS)
def test_recovers_noisy_stocks_on_average(form):
    fits = [run(staged_stock(form, seed)[0], form) for seed in range(8)]
    assert np.median([fit.estimates["q"] for fit in fits]) == pytest.approx(0.004, rel=0.1)


@given(form=st.sampled_from(FORMS), catch=st.integers(-6, 6), index=st.integers(-6, 6), seed=st.integers(0, 20))
def test_units_and_column_order_change_nothing(form, catch, index, seed):
    columns = staged_stock(form, seed, years=10)[0]
    factors = {"catch": 10.0**catch} | dict.fromkeys(("recruits", "adults", "prerecruits"), 10.0**index)
    other = {
        name: [v and v * factors[name] for v in values] if name in factors else values
        for name, values in reversed(columns.items())
    }
    first, second = (run(each, form, process_weight=4).estimates for each in (columns, other))
    assert second["adults_last"] == pytest.approx(first["adults_last"] * 10.0**catch, rel=1e-4)
    assert (second["ssq"], second["f_last"]) == pytest.approx((first["ssq"], first["f_last"]), rel=1e-4)


def test_weights_by_year_and_for_recruits_multiply_squared_residuals():
    weights = [1 + year % 3 for year in TWO["year"]]
    result = run({**TWO, "weight": weights}, recruit_weight=0.25)
    total = sum(
        share * weights[year - 2000] * residual**2
        for name, share in (("adults", 1), ("recruits", 0.25), ("dredge", 1))
        for year, residual in result.series[f"residual.{name}"].items()
    )
    assert result.estimates["ssq"] == pytest.approx(total)


def test_catch_time_may_be_a_column_and_blank_in_a_closed_year():
    closed = changed(TWO, "catch", 2005, 0)
    column = changed({**closed, "catch_time": [0.2] * 22}, "catch_time", 2005, None)
    assert run(column).estimates == pytest.approx(run(closed, catch_time=0.2).estimates)
    assert run(column).estimates["q"] != pytest.approx(run(closed).estimates["q"])
    assert run(column).series["f"][2005] == 0


def test_the_last_catch_may_be_blank_and_years_before_the_surveys_are_left_out():
    longer = {
        name: [1999 if name == "year" else 5 if name == "catch" else None, *values] for name, values in TWO.items()
    }
    result = run(changed(longer, "catch", 2021, None))
    assert result.estimates["q"] == pytest.approx(run(TWO).estimates["q"])
    assert (min(result.series["adults"]), max(result.series["f"])) == (2000, 2020)


def without_survey(columns, *years):
    for year in years:
        for name in columns.keys() - {"year", "catch", "catch_date"}:
            columns = changed(columns, name, year, None)
    return columns


def test_a_missed_survey_is_bridged():
    columns, truth = staged_stock("two", noise=0)
    result = run(without_survey(columns, 2010))
    assert result.series["recruits"][2010] == pytest.approx(truth["recruits"][10], rel=1e-4)
    assert run(without_survey(THREE, 2010)).series["adults"][2010] > 0


def test_recruits_that_the_data_cannot_tell_apart_are_not_shown():
    columns, truth = staged_stock("two", noise=0)
    result = run(without_survey(columns, 2010, 2011))
    assert [year for year, value in result.series["recruits"].items() if value is None] == [2010, 2011]
    assert result.series["adults"][2012] == pytest.approx(truth["adults"][12], rel=1e-4)
    assert "not_determined" in codes(result)


def test_zeros_are_left_out_or_kept_with_a_constant():
    columns = changed(TWO, "recruits", 2008, 0)
    assert "zero_index" in codes(run(columns))
    assert 2008 in run(columns, add_constant=0.01).series["residual.recruits"]


def test_biomass_comes_from_mean_weights():
    result = run({**TWO, "Mean weight (kg)": [2] * 22, "Recruit weight": [1] * 22})
    assert result.series["biomass"][2010] == pytest.approx(
        2 * result.series["adults"][2010] + result.series["recruits"][2010]
    )


def test_rhode_island_shows_the_reports_pattern():
    series = engine.run("csm", RHODE_ISLAND).series
    assert min(series["f"][1999], series["f"][2000]) > 0.3 > 0.1 > max(series["f"][year] for year in range(2001, 2013))
    errors = list(series["process_error"].values())
    assert sum(errors[:4]) > 0 > sum(errors[-7:])


def test_rhode_island_has_no_finite_stock_at_selectivity_one():
    result = engine.run("csm", RHODE_ISLAND, settings={"selectivity": 1, "process_weight": 1})
    assert "scale_not_determined" in codes(result)
    assert result.estimates["q"] is result.estimates["adults_last"] is None
    assert set(result.series["f"].values()) == {None}
    assert result.series["adults_last_by_selectivity"]["1"] is None
    assert result.series["adults_last_by_selectivity"]["0.4"] > 0


def test_a_tuned_weight_on_the_edge_between_two_answers_is_reported():
    assert "second_minimum" in codes(engine.run("csm", RHODE_ISLAND, settings={"process_weight": "auto"}))


@pytest.mark.parametrize("setting", ["selectivity", "m"])
def test_each_point_of_a_sensitivity_curve_is_the_fit_at_that_setting(setting):
    curve = engine.run("csm", RHODE_ISLAND).series[f"adults_last_by_{setting}"]
    for value in list(curve)[::3]:
        direct = engine.run("csm", RHODE_ISLAND, settings={setting: value}).estimates["adults_last"]
        assert curve[value] == (direct and pytest.approx(direct, rel=1e-3))


def test_the_bootstrap_centres_on_the_fit():
    result = engine.run("csm", RHODE_ISLAND, settings={"bootstrap": 300})
    assert np.median(result.replicates["adults_last"]) == pytest.approx(result.estimates["adults_last"], rel=0.12)
    assert result.estimates["bootstrap_failed"] == 0


def test_biomass_is_turned_into_numbers_through_the_mean_weight():
    biomass = engine.run("bdm", RHODE_ISLAND)
    comparison = biomass_as_numbers(engine.run("csm", RHODE_ISLAND), biomass)
    assert comparison.numbers[2005] == pytest.approx(biomass.series["biomass"][2005] / 1.9)


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        (changed(TWO, "catch", 2005, None), {}, ["2005", "blank"]),
        (changed(TWO, "catch", 2021, None), {"timing": "spring_fall"}, ["2021", "blank"]),
        ({**TWO, "recruits": [None] * 22}, {}, ["recruits", "two values"]),
        ({name: TWO[name] for name in ("year", "catch", "adults")}, {}, ["no recruits column"]),
        ({**TWO, "catch_time": [None, *[0.2] * 21]}, {}, ["catch_time in 2000", "from 0 to 1"]),
        ({**TWO, "catch_time": [200] * 22}, {}, ["from 0 to 1"]),
        (changed(THREE, "survey_date", 2004, "July"), {}, ["2004", "not a date"]),
        (changed(THREE, "survey_date", 2004, datetime(2003, 1, 1)), {}, ["2004 is not after"]),
        (THREE, {"timing": "spring_fall"}, ["Pre-recruits"]),
    ],
)
def test_bad_data_is_refused(columns, settings, words):
    message = refusal("csm", columns, **settings)
    assert [word for word in words if word not in message] == []


def test_dates_that_are_absent_or_in_the_wrong_year_are_reported():
    assert "date_assumed" in codes(run(changed(THREE, "catch_date", 2004, None)))
    assert "doubtful_date" in codes(run(changed(THREE, "catch_date", 2004, datetime(2004, 2, 1))))
