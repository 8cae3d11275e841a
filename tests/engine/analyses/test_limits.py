"""What is too large is refused with its cure, or done in a way that is said."""

import numpy as np
import pytest

import engine
from engine.analyses.surveys import smoothing
from engine.analyses.survival import workload
from tests.support.large_tables import capture_histories, fishery


def codes(result):
    return [each.code for each in result.messages]


@pytest.mark.parametrize(
    ("analysis", "years", "indices", "fault"),
    [
        ("bdm", 10, 1990, "1,992 columns, where the limit is 400.*at most 100 indices"),
        ("bdm", 10, 101, "101 indices, and the limit is 100"),
        ("trend", 1000, 400, "400,000 filled cells.*choose a range"),
        ("standardise", 1000, 400, "more than 400 columns"),
    ],
)
def test_a_table_that_is_too_wide_is_refused(analysis, years, indices, fault):
    with pytest.raises(engine.InputError, match=fault):
        engine.run(analysis, fishery("bdm", years, indices))


def test_a_range_takes_a_part_of_a_table_that_is_too_wide():
    result = engine.run("trend", fishery("bdm", 10, 500), settings={"range": "A1:D11"})
    assert list(result.series["slope"]) == ["Index 1", "Index 2"]


def test_a_long_series_is_smoothed_as_a_short_one_is(monkeypatch):
    random = np.random.default_rng(1)
    years = np.cumsum(random.integers(1, 4, 250))
    logs = np.cumsum(random.normal(0, 0.1, 250)) + random.normal(0, 0.2, 250)
    quick = smoothing.Smoother(years, logs).smoothed()
    monkeypatch.setattr(smoothing, "_LONG_SERIES", 1000)
    np.testing.assert_allclose(quick, smoothing.Smoother(years, logs).smoothed(), atol=1e-6)


def test_fewer_draws_are_owned_up_to_and_give_much_the_same_chances(monkeypatch):
    columns = fishery("bdm", 30, 2)
    usual = engine.run("trend", columns)
    monkeypatch.setattr(smoothing, "_MOST_DRAWN", 100)
    fewer = engine.run("trend", columns)
    assert "fewer_draws" in set(codes(fewer)) - set(codes(usual))
    assert fewer.series["p_below_quartile"] == pytest.approx(usual.series["p_below_quartile"], abs=0.05)


def test_survival_that_would_take_minutes_is_refused():
    with pytest.raises(engine.InputError, match=r"100 occasions and 10 states.*Pool some.*number of starts"):
        engine.run("survival", capture_histories(100, 10, 6000))


def test_models_past_the_limit_are_left_out_unless_the_starts_are_typed(monkeypatch):
    columns = capture_histories(6, 1, 200)
    monkeypatch.setattr(workload, "MOST_WORK", 300_000)
    limited, typed = (engine.run("survival", columns, settings={"starts": starts}) for starts in ("auto", 1))
    assert "models_not_tried" in set(codes(limited)) - set(codes(typed))
    assert len(limited.series["model_aicc"]) < len(typed.series["model_aicc"]) == 4
