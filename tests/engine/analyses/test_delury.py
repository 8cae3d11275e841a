import numpy as np
import pytest
from scipy.optimize import least_squares

import engine
from engine.analyses.catalog import ANALYSES
from engine.analyses.delury.analysis import read_stock
from engine.core.settings import read_settings
from engine.fitting.objective import Objective
from engine.running.load_inputs import load
from tests.support.surveys import delury_fishery

TRUTH = {"start_abundance": 900_000, "recruitment": 140_000, "q": 0.0005, "q.trawl": 1e-5}


def codes(result):
    return {each.code for each in result.warnings}


@pytest.mark.parametrize("recruitment", ["constant", "yearly"])
def test_exact_data_give_back_the_truth(recruitment):
    columns, numbers = delury_fishery(noise=0)
    # An exact index would be taken for a copy of the catch rate.
    result = engine.run(
        "delury", {**columns, "trawl": [*columns["trawl"][:3], *[None] * 21]}, settings={"recruitment": recruitment}
    )
    assert {name: result.estimates[name] for name in TRUTH} == pytest.approx(TRUTH, rel=1e-4)
    assert list(result.series["abundance"].values()) == pytest.approx(numbers, rel=1e-4)
    assert list(result.series["f"].values()) == pytest.approx([0.0005 * each for each in columns["effort"]], rel=1e-4)


def test_noisy_data_give_it_back_on_average_and_inside_the_intervals():
    results = [engine.run("delury", delury_fishery(seed)[0], settings={"bootstrap": 200}) for seed in range(15)]
    for name, value in TRUTH.items():
        assert np.median([each.estimates[name] for each in results]) == pytest.approx(value, rel=0.08)
        assert sum(each.intervals[name][0] < value < each.intervals[name][1] for each in results) >= 11


def test_yearly_recruitment_finds_the_minimum_of_the_penalised_equations():
    columns, _ = delury_fishery(seed=3, spread=0.4)
    catch, effort, trawl = (np.array(columns[name]) for name in ("catch", "effort", "trawl"))

    def residuals(logs):
        now, q, usual, means = *np.exp(logs[:3]), []
        for recruits, z in zip(usual * np.exp(logs[3:]), 0.15 + q * effort, strict=True):
            means.append(recruits / z + (now - recruits / z) * (1 - np.exp(-z)) / z)
            now = recruits / z + (now - recruits / z) * np.exp(-z)
        of_index = np.log(trawl / means)
        return np.concatenate([np.log(catch / (q * effort * means)), of_index - of_index.mean(), 0.5 * logs[3:]])

    plain = least_squares(
        residuals, np.append(np.log([9e5, 5e-4, 1.4e5]), np.zeros(len(catch))), xtol=1e-14, ftol=1e-14
    )
    result = engine.run("delury", columns, settings={"recruitment": "yearly", "process_weight": 0.25})
    assert result.estimates["ssq"] == pytest.approx(2 * plain.cost, rel=1e-8)
    assert [result.estimates[name] for name in ("start_abundance", "q", "recruitment")] == pytest.approx(
        np.exp(plain.x[:3]), rel=1e-4
    )
    assert list(result.series["process_error"].values()) == pytest.approx(plain.x[3:], abs=1e-4)


@pytest.mark.parametrize("weight", [None, 2.0])
def test_the_derivatives_are_those_of_the_residuals(weight):
    table = load(ANALYSES["delury"], [delury_fishery(years=8)[0]], {}).table
    typed = {"recruitment": "yearly" if weight else "constant", "add_constant": "0.5"}
    model = read_stock(table, read_settings(ANALYSES["delury"].settings, typed, table)).model
    objective, x = Objective.of(model, weight), model.starts(weight is None)[:, [10]]
    jacobian, residual = objective.jacobian(x)
    moved = objective.complete(x + 1e-7 * np.eye(len(x))[:, objective.free])
    assert (objective.jacobian(moved)[1] - residual) / 1e-7 == pytest.approx(jacobian[:, :, 0], abs=1e-4)


def test_units_only_rescale_the_answer():
    columns, _ = delury_fishery()
    scaled = {**columns, "catch": np.array(columns["catch"]) / 1000, "effort": np.array(columns["effort"]) * 24}
    one, other = (engine.run("delury", each, settings={"add_constant": 0.2}).estimates for each in (columns, scaled))
    assert [other["start_abundance"] * 1000, other["q"] * 24, other["ssq"]] == pytest.approx(
        [one["start_abundance"], one["q"], one["ssq"]], rel=1e-5
    )


@pytest.mark.parametrize("recruitment", ["constant", "yearly"])
def test_a_stock_that_fishing_does_not_dent_has_no_size(recruitment):
    columns, _ = delury_fishery(noise=0)
    rate = np.full(len(columns["effort"]), 3.0)
    result = engine.run(
        "delury", {**columns, "catch": rate * columns["effort"], "trawl": rate}, settings={"recruitment": recruitment}
    )
    assert "scale_not_determined" in codes(result)
    assert result.estimates["start_abundance"] is result.series["f"][2005] is None


def test_a_closed_year_is_fitted_through_and_a_catch_without_effort_is_refused():
    columns, _ = delury_fishery()
    columns["catch"][6], columns["effort"][6] = 0, None
    result = engine.run("delury", columns)
    assert result.series["f"][2006] == 0
    assert 2006 not in result.series["residual.catch"]
    columns["effort"][9], columns["effort"][10] = 0, None
    with pytest.raises(
        engine.InputError, match=r"(?s)effort in 2009 is 0, yet there is a catch.*effort in 2010 is blank"
    ):
        engine.run("delury", columns)


def test_streaks_and_a_light_penalty_are_warned_of():
    assert not codes(engine.run("delury", delury_fishery(noise=0)[0]))
    columns, _ = delury_fishery(seed=3, noise=0.02, spread=0.6)
    assert "autocorrelated" in codes(engine.run("delury", columns))
    assert "light_penalty" in codes(
        engine.run("delury", columns, settings={"recruitment": "yearly", "process_weight": 0.2})
    )


def test_a_catch_in_weight_is_questioned():
    columns, _ = delury_fishery()
    columns["catch (t)"] = columns.pop("catch")
    assert "catch_not_in_numbers" in codes(engine.run("delury", columns))


def test_a_copy_of_the_catch_rate_is_not_fitted_twice_and_steady_effort_is_doubted():
    columns, _ = delury_fishery()
    with_copy = {**columns, "CPUE": np.round(np.divide(columns["catch"], columns["effort"]))}
    assert engine.run("delury", with_copy).estimates == engine.run("delury", columns).estimates
    assert "effort_steady" in codes(engine.run("delury", {**columns, "effort": [100] * 24}))
