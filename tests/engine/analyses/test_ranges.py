"""An absurd setting is refused by its range, whichever analysis it belongs to."""

import json

import numpy as np
import pytest

import engine
from engine.analyses.catalog import ANALYSES
from engine.core.settings import expand
from engine.running.load_inputs import load
from tests.support.large_tables import fishery
from tests.support.stocks import ROOT

ANSWERS = json.loads((ROOT / "resources/self_test/answers.json").read_text(encoding="utf-8"))
NUMERIC = [
    pytest.param(analysis, setting, id=f"{analysis.name}-{setting.name}")
    for analysis in ANALYSES.values()
    for setting in analysis.settings
    if setting.numbers
]
# Without these, some settings would have no effect, and others would take long.
CONTEXT = {"bdm": {"mean_weight": 2}, "harvest-policy": {"runs": 40}}


def typed(setting, number):
    return ", ".join([number] * (setting.numbers.count or 1))


def outcome(analysis, setting, number):
    """The result on the analysis's sample, or the refusal."""
    sample = ROOT / "sample_data" / ANSWERS[analysis.name]["sample"]
    name = setting.name
    if setting.roles:
        known = expand([setting], load(analysis, [sample], {}).table)
        name = next(iter(known))
    try:
        settings = {**CONTEXT.get(analysis.name, {}), name: typed(setting, number)}
        return engine.run(analysis.name, sample, settings=settings)
    except engine.InputError as error:
        return error


@pytest.mark.parametrize(("analysis", "setting"), NUMERIC)
def test_vast_numbers_are_refused_and_the_default_is_not(analysis, setting):
    assert setting.read("") is not None
    for number in ("1e300", "1e30", "-1e300"):
        assert setting.read(typed(setting, number)) is None


@pytest.mark.parametrize(("analysis", "setting"), NUMERIC)
def test_a_vanishing_number_is_refused_or_does_what_zero_does(analysis, setting, coarse_policy):
    if setting.read(typed(setting, "1e-300")) is None:
        return
    assert setting.read(typed(setting, "0")) is not None
    tiny, zero = (outcome(analysis, setting, number) for number in ("1e-300", "0"))
    assert type(tiny) is type(zero)
    if not isinstance(zero, engine.InputError):
        assert list(tiny.estimates.values()) == pytest.approx(list(zero.estimates.values()), rel=1e-6, abs=1e-9)


def test_the_refusal_names_the_range():
    with pytest.raises(engine.InputError, match=r"max_age.*at least 0\.1 and at most 1000"):
        engine.run("r-prior", settings={"max_age": 1e-300})


@pytest.mark.parametrize(("years", "kilograms"), [(0.5, 0.0002), (507, 0.1), (40, 400)], ids=["shrimp", "clam", "tuna"])
def test_real_animals_are_not_refused(years, kilograms):
    settings = {"max_age": years, "mean_weight": kilograms, "maturity_weight": kilograms / 2}
    assert 0.01 < engine.run("r-prior", settings=settings).estimates["r"] < 30


def test_a_mean_weight_in_grams_is_refused_as_a_setting():
    with pytest.raises(engine.InputError, match="mean_weight"):
        engine.run("csm", fishery("csm", 20, 0), settings={"mean_weight": 1900})


@pytest.mark.parametrize(
    ("heading", "weight", "fault"),
    [
        ("Mean weight (kg)", 1900, "over 1,000 kg"),
        ("Recruit weight (kg)", 1500, "over 1,000 kg"),
        ("Mean weight (kg)", 1e-300, "under a milligram"),
    ],
)
def test_an_absurd_mean_weight_is_refused_in_a_column(heading, weight, fault):
    columns = fishery("csm", 20, 0) | {"Mean weight (kg)": np.full(20, 1.9)} | {heading: np.full(20, weight)}
    with pytest.raises(engine.InputError, match=fault):
        engine.run("csm", columns)


@pytest.mark.parametrize(("heading", "weight"), [("Mean weight (g)", 1900), ("Mean weight (kg)", 400)])
def test_a_sensible_mean_weight_is_taken_from_a_column(heading, weight):
    result = engine.run("csm", fishery("csm", 20, 0) | {heading: np.full(20, weight)}, settings={"process_weight": 4})
    assert set(result.series["mean_weight"].values()) == {weight}
