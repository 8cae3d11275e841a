import math

import numpy as np
import pytest

import engine
from tests.support.stocks import (
    EXACT,
    FOLLOWING,
    STAGED,
    biomass_stock,
    carried,
    changed,
    climate_stock,
    codes,
    refusal,
    staged_stock,
)


def until(columns, year):
    return {name: values[: columns["year"].index(year) + 1] for name, values in columns.items()}


def test_mase_sets_each_peels_forecast_against_the_last_value_seen():
    columns = changed(biomass_stock(process=0.05)[0], "beach", 2018, None)
    result = engine.run("bdm", columns, settings={"process_weight": 9, "peels": 3})
    beach, errors, naive = dict(zip(columns["year"], columns["beach"], strict=True)), [], []
    for year, previous in ((2020, 2019), (2019, 2017)):
        peel = changed(until(columns, year - 1), "catch", year - 1, None)
        fit = engine.run("bdm", peel, settings={"process_weight": 9}).estimates
        catch = columns["catch"][year - 1991]
        biomass = carried(fit["b_last"], fit["r"], fit["k"], "schaefer", lambda _, catch=catch: catch, 1)[-1]
        errors.append(abs(math.log(beach[year] / fit["q.beach"] / biomass)))
        naive.append(abs(math.log(beach[year] / beach[previous])))
    assert result.series["mase"]["beach"] == pytest.approx(np.mean(errors) / np.mean(naive), rel=1e-4)
    assert result.series["hindcasts"] == {"trawl": 3, "beach": 2}


def test_the_catch_survey_model_forecasts_each_of_its_surveys():
    columns, settings = staged_stock("two", heaviest=0.7)[0], {**STAGED, "process_weight": 9}
    series = engine.run("csm", columns, settings={**settings, "peels": 2}).series
    peel = engine.run("csm", until(columns, 2019), settings=settings)
    fit, recruits = peel.estimates, math.exp(np.log(list(peel.series["recruits"].values())).mean())
    adults = (fit["adults_last"] + fit["recruits_last"]) * math.exp(-0.2) - columns["catch"][19] * math.exp(-0.1)
    expected = [fit["q"] * adults, fit["q"] * 0.5 * recruits, fit["q.dredge"] * (adults + recruits)]
    found = [series[f"hindcast.{name}"][2020] for name in ("adults", "recruits", "dredge")]
    assert found == pytest.approx(expected, rel=1e-4)


def test_pre_recruits_make_recruits_easy_to_forecast():
    settings = {**STAGED, "method": "state_space", "draws": 200, "peels": 5}
    assert engine.run("csm", staged_stock("three")[0], settings=settings).series["mase"]["recruits"] < 0.5


@pytest.mark.parametrize("method", [{**EXACT, "bootstrap": 200}, {"method": "state_space", "start_biomass": "k"}])
def test_a_lagged_effect_on_r_is_recovered_and_improves_the_hindcast(method):
    result = engine.run("bdm", climate_stock(), settings={**FOLLOWING, **method, "peels": 6, "draws": 300})
    low, high = result.intervals["environment_effect"]
    assert -0.8 < low < -0.5 < high < -0.3
    assert result.estimates["pooled_mase"] < result.estimates["pooled_mase_without_environment"]
    assert "not by trying many" in next(each.message for each in result.notes if each.code == "environment_effect")


def test_an_effect_that_may_be_none_is_a_warning():
    result = engine.run("bdm", climate_stock(effect=0), settings={**FOLLOWING, **EXACT, "bootstrap": 200})
    assert "environment_effect_unclear" in codes(result)


def test_the_lag_makes_the_coming_years_growth_known():
    columns = climate_stock()
    result = engine.run("bdm", columns, settings={**FOLLOWING, **EXACT})
    fit, amo = result.estimates, np.array(columns["AMO"])
    rate = fit["r"] * math.exp(fit["environment_effect"] * (amo[-10] - amo.mean()) / amo.std(ddof=1))
    expected = carried(fit["b_last"], rate, fit["k"], "schaefer", lambda _: 0, 1)[-1]
    assert result.series["projection.closure"][2021] == pytest.approx(expected)


def test_r_cannot_follow_no_series_or_two_or_one_out_of_reach():
    columns = climate_stock()
    assert "Add one" in refusal("bdm", biomass_stock()[0], **FOLLOWING)
    assert "“AMO” and “SST”" in refusal("bdm", {**columns, "SST": columns["AMO"]}, **FOLLOWING)
    assert "shorten the lag" in refusal("bdm", columns, **{**FOLLOWING, "environment_lag": 48})
