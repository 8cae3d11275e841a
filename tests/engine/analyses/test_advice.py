import math

import numpy as np
import pytest
from scipy import stats

import engine
from tests.support.stocks import EXACT, RHODE_ISLAND, biomass_stock, carried, changed, codes, refusal

STOCK = biomass_stock(process=0.03)[0]
TABLES = {
    "plain": STOCK,
    "an index that ends early": {**STOCK, "beach": [*STOCK["beach"][:20], *[None] * 11]},
    "no index past the catch": {name: values[:-1] for name, values in STOCK.items()},
    "closed years": changed(changed(STOCK, "catch", 2017, 0), "catch", 2019, 0),
}
OPTIONS = [
    {"process_weight": "none", "start_biomass": "k"},
    {"process_weight": "auto", "r": 0.4},
    {"process_weight": 8, "shape": "fox", "start_biomass": "free", "r": 0.25},
    {"process_weight": "none", "shape": "fox", "start_biomass": 0.9, "add_constant": 0.1},
    {"process_weight": 20, "first_year": 1993, "last_year": 2018, "weight.beach": 2, "omit.trawl": 2016},
]


def run(columns=STOCK, **settings):
    return engine.run("bdm", columns, settings=settings)


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("table", TABLES)
def test_every_fit_option_with_projections_and_peels(table, options):
    columns = TABLES[table]
    result = run(columns, **options, peels=3, project_f="0.2, 0", project_catch=3000, project_years=12)
    fit, biomass, shape = result.estimates, result.series["biomass"], result.settings["shape"]
    takes = {"f_0.2": lambda b: b * (1 - math.exp(-0.2)), "f_0": lambda _: 0, "catch_3000": lambda _: 3000}
    takes |= {
        "status_quo": lambda b: b * (1 - math.exp(-fit["f_last"])),
        "fmsy": lambda b: b * (1 - math.exp(-fit["fmsy"])),
    }
    for key, take in takes.items():
        projected = result.series[f"projection.{key}"]
        assert list(projected) == list(range(max(biomass), max(biomass) + 13))
        assert list(projected.values()) == pytest.approx(carried(fit["b_last"], fit["r"], fit["k"], shape, take, 12))
    assert result.series["projection"] == result.series["projection.f_0.2"]
    assert result.series["projection.catch_3000"][max(biomass) + 12] == 0

    last_row, last_catch, errors = min(columns["year"][-1], options.get("last_year", 9999)), max(biomass) - 1, []
    for peel in (1, 2, 3):
        shorter = {name: values[: last_row - peel - 1989] for name, values in columns.items()}
        shorter["catch"] = [
            catch if year <= last_catch - peel else None
            for year, catch in zip(shorter["year"], shorter["catch"], strict=True)
        ]
        alone = run(shorter, **options | {"process_weight": fit["process_weight"] or "none"}).series["biomass"]
        assert result.series[f"peel.{peel}"] == pytest.approx(alone, rel=1e-5)
        errors.append(alone[max(alone)] / biomass[max(alone)] - 1)
    assert fit["mohn_rho"] == pytest.approx(np.mean(errors), abs=1e-5)


def test_the_decision_table_counts_replicates_each_with_its_own_r_and_k():
    result = run(biomass_stock(years=20, noise=0.2)[0], **EXACT, bootstrap=200, project_catch="150, 900")
    drawn, series = result.replicates, result.series
    stocks = list(zip(drawn["b_last"], drawn["r"], drawn["k"], strict=True))
    paths = np.array([carried(*stock, "schaefer", lambda _: 0, 10) for stock in stocks])
    assert series["p_rebuilt_10"]["closure"] == np.mean(paths[:, 10] >= drawn["k"] / 2)
    assert series["projection_high.closure"][2020] == pytest.approx(np.percentile(paths[:, 10], 97.5))
    fit = result.estimates
    fitted = carried(fit["b_last"], fit["r"], fit["k"], "schaefer", lambda _: 0, 30)
    assert series["years_to_rebuild"]["closure"] == np.argmax(np.array(fitted) >= fit["bmsy"])
    assert series["years_to_rebuild"]["catch_900"] is None
    exhausted = np.mean([carried(*stock, "schaefer", lambda _: 150, 100)[-1] == 0 for stock in stocks])
    assert [series["p_collapse"][key] for key in ("closure", "catch_150", "catch_900")] == [0, exhausted, 1]


def test_quotas_in_crabs_and_other_values_of_r():
    result = engine.run(
        "bdm",
        RHODE_ISLAND,
        settings={"project_crabs": "35,000", "mean_weight": 2, "project_catch": 70, "project_r": 0.5},
    )
    assert result.series["projection.crabs_35000"] == pytest.approx(result.series["projection.catch_70"])
    faster = carried(result.estimates["b_last"], 0.5, result.estimates["k"], "schaefer", lambda _: 70, 10)
    assert list(result.series["projection.catch_70_r_0.5"].values()) == pytest.approx(faster)
    assert "mean weight" in refusal("bdm", STOCK, project_crabs=100)
    assert "unit_assumed" in codes(run(project_crabs=100, mean_weight=2, **EXACT))


def test_an_undetermined_stock_is_not_projected():
    assert "projection" not in engine.run("bdm", RHODE_ISLAND, settings={"r": "estimate", "process_weight": 8}).series


def test_an_environmental_link_is_found_at_its_lag_and_changes_no_estimate():
    plain = run(process_weight=5)
    driver = {year - 4: math.log(1000 / value) / 3 for year, value in plain.series["biomass"].items()}
    result = engine.run(
        "bdm", STOCK, {"year": list(driver), "AMO": list(driver.values())}, settings={"process_weight": 5}
    )
    assert (result.estimates, result.warnings) == (plain.estimates, ())
    found = [result.series[f"{name}.AMO"][4] for name in ("biomass_correlation", "exponential_a", "exponential_b")]
    assert found == pytest.approx([-1, 1000, -3])

    years = [year for year in plain.series["biomass"] if year in driver]
    naive = stats.pearsonr(
        [driver[year] for year in years], [math.log(plain.series["biomass"][year]) for year in years]
    )
    assert result.series["biomass_p.AMO"][0] == pytest.approx(naive.pvalue)
    assert result.series["biomass_adjusted_p.AMO"][0] > 10 * naive.pvalue
    assert any("Autocorrelation flatters" in note.message for note in result.notes)


@pytest.mark.parametrize("years", [3, 40])
def test_a_quota_above_msy_is_a_collapse_however_few_years_are_drawn(years):
    healthy = biomass_stock(years=45, noise=0.03)[0]
    msy = run(healthy, **EXACT).estimates["msy"]
    high, low = round(1.15 * msy), round(0.3 * msy)
    result = run(healthy, **EXACT, bootstrap=50, project_catch=[high, low], project_years=years)
    assert [result.series["p_collapse"][f"catch_{quota}"] for quota in (high, low)] == [1, 0]
    assert result.series["years_to_rebuild"][f"catch_{high}"] is None
    assert [each.code for each in result.warnings] == ["quota_above_msy"]


def test_two_quotas_run_together_are_noticed():
    assert "quota_exceeds_stock" in codes(run(**EXACT, project_catch="50,100"))


@pytest.mark.parametrize(
    ("heading", "quota"),
    [("Catch in pounds", 200 / 0.45359237), ("catch_kg", 200), ("Catch (thousands)", 0.1), ("Number landed", 100)],
)
def test_a_quota_in_crabs_takes_the_unit_of_the_catch(heading, quota):
    columns = {heading if name == "catch" else name: values for name, values in STOCK.items()}
    result = run(columns, **EXACT, project_crabs=100, mean_weight=2)
    assert result.series["first_catch"]["crabs_100"] == pytest.approx(quota)
    assert "unit_assumed" not in codes(result)


@pytest.mark.parametrize("heading", ["Atlantic Multidecadal Oscillation", "Sea level pressure"])
def test_an_environment_far_from_zero_is_neither_fitted_nor_in_the_way(heading):
    plain = run(**EXACT)
    driver = [1013 - math.log(value) / 10 for value in plain.series["biomass"].values()]
    result = run({**STOCK, heading: driver}, **EXACT)
    assert result.estimates == plain.estimates
    assert result.series[f"exponential_a.{heading}"][0] is None
    assert result.series[f"exponential_b.{heading}"][0] == pytest.approx(-10)
