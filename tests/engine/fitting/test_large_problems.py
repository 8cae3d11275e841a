"""The ways that spare time and memory give the answers of the plain ones. Their speed is in tests/benchmarks."""

import numpy as np
import pytest

import engine
from engine.fitting import model, normal_equations, search, solver
from tests.support.large_tables import K, R, fishery
from tests.support.stocks import RHODE_ISLAND


@pytest.mark.parametrize(
    ("analysis", "settings"),
    [
        ("bdm", {}),
        ("bdm", {"process_weight": "none"}),
        ("bdm", {"add_constant": 5, "weight.Index 2": 3, "process_weight": 16}),
        ("csm", {}),
        ("csm", {"process_weight": "none"}),
        ("delury", {}),
        ("delury", {"recruitment": "yearly"}),
    ],
)
def test_the_search_for_large_tables_finds_the_same_fit(monkeypatch, analysis, settings):
    columns = fishery(analysis, 30, 5, missing=0.3)
    plain = engine.run(analysis, columns, settings=settings)
    monkeypatch.setattr(model, "_MANY_VALUES", 0)
    monkeypatch.setattr(solver, "_MOST_CELLS", 10_000)
    large = engine.run(analysis, columns, settings=settings)
    found, expected = (np.array(list(each.estimates.values()), dtype=float) for each in (large, plain))
    np.testing.assert_allclose(found, expected, rtol=1e-4)
    assert [each.code for each in large.messages] == [each.code for each in plain.messages]


def test_what_is_not_determined_is_withheld_in_a_large_table_too(monkeypatch):
    columns = fishery("csm", 20, 0)
    columns["Recruits"][[9, 10]] = columns["Adults"][10] = np.nan
    monkeypatch.setattr(model, "_MANY_VALUES", 0)
    result = engine.run("csm", columns, settings={"process_weight": 4})
    withheld = [year for year, value in result.series["recruits"].items() if value is None]
    assert withheld == [2010, 2011]


def test_a_large_table_gives_back_the_truth():
    estimates = engine.run("bdm", fishery("bdm", 200, 30, missing=0.2), settings={"process_weight": 16}).estimates
    assert (estimates["r"], estimates["k"]) == pytest.approx((R, K), rel=0.2)


def test_a_problem_that_cannot_be_solved_spoils_no_other():
    band = np.stack([np.full((6, 3), 4.0), np.ones((6, 3))])
    band[1, -1] = 0
    sound = normal_equations.BandedEquations(band, np.ones((6, 1, 3)), np.full((1, 1, 3), 9.0), np.ones((7, 3)))
    expected = sound.step(np.zeros((7, 3)))
    for fault in (np.nan, -1):
        band[0, 2, 1] = fault
        np.testing.assert_allclose(sound.step(np.zeros((7, 3)))[:, [0, 2]], expected[:, [0, 2]])


def test_a_flat_valley_is_followed_to_its_very_bottom(monkeypatch):
    """The reference is Gauss-Newton alone, made to crawl on for as long as it falls at all."""
    quick = engine.run("csm", RHODE_ISLAND, settings={"process_weight": "auto"}).estimates
    monkeypatch.setattr(search, "_settled", lambda *problem: solver.solve(*problem, tolerance=0, steps=5000))
    slow = engine.run("csm", RHODE_ISLAND, settings={"process_weight": "auto"}).estimates
    assert quick["process_weight"] == 12.97
    assert quick["ssq"] <= slow["ssq"] * (1 + 1e-14)
    assert quick["adults_last"] == pytest.approx(slow["adults_last"], rel=5e-5)
