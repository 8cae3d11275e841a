import numpy as np
import pytest
from scipy import stats

import engine
from engine.analyses.harvest.crabs import fertilised
from engine.analyses.harvest.hypotheses import updated
from engine.analyses.harvest.life_table import PRESETS, read_life_table
from tests.support.birds import knot_counts, knot_matrix
from tests.support.crabs import CERTAIN, MATURITY, SURVIVAL


def leslie_growth(survival):
    matrix = np.diag(survival[1:-1], -1)
    matrix[0] = survival[0] * 44_000 * MATURITY[0, 1:]
    return max(np.linalg.eigvals(matrix).real)


def codes(result):
    return {each.code: each.message for each in result.messages}


def harvests(females, males):
    return {"Alternative": ["It"], "Females": [females], "Males": [males]}


def test_the_life_table_gives_its_known_growth_rate():
    found = engine.run("crab-population").estimates
    assert (round(found["r0"], 3), round(found["growth_rate"], 4)) == (2.472, 1.0816)
    assert found["growth_rate"] == pytest.approx(leslie_growth(SURVIVAL))
    wong = engine.run("crab-population", settings={"preset": "wong"})
    assert wong.estimates["growth_rate"] == pytest.approx(leslie_growth([0.03, *[0.73] * 6, *SURVIVAL[7:]]))
    assert "explosive_growth" in codes(wong)


def test_the_sensitivities_are_those_of_the_matrix():
    series, usual = engine.run("crab-population").series, leslie_growth(SURVIVAL)
    for name, ages in (("Survival at age 0", slice(1)), ("Survival at ages 11-17", slice(11, 18))):
        nudged = np.array(SURVIVAL)
        nudged[ages] *= 1 + 1e-6
        assert series["elasticity"][name] == pytest.approx((leslie_growth(nudged) / usual - 1) / 1e-6, rel=1e-4)
    assert max(series["sensitivity"], key=series["sensitivity"].get) == "Survival at age 0"


@pytest.mark.parametrize("timing", ["before", "after"])
def test_a_projection_follows_the_equations_year_by_year(timing):
    settings = {"harvest_time": timing, "start_males": 7e6, "years": 30}
    result = engine.run("crab-population", CERTAIN, harvests(3e5, 1.5e6), settings=settings)
    alive = np.cumprod([1, *SURVIVAL[:-1]])
    numbers = np.array([alive * 6.25e6 / (alive @ MATURITY[0])] * 2)
    numbers[1, 9:] *= 7e6 / (numbers[1] @ MATURITY[1])
    for year in range(31):
        mature = (numbers * MATURITY).sum(axis=1)
        females, males = mature - np.array([3e5, 1.5e6]) * (timing == "before")
        dug_up = 0.7 * (1 - 2 ** (-females / 4.3e6))
        found = [result.series[f"{name}.It"][year] for name in ("females", "males", "eggs")]
        assert found == pytest.approx([*mature, females * 88_000 * dug_up * 0.2])
        share = females / (females + males)
        eggs = females * 44_000 * min(1 - (share - (1 - share)), 1) * (1 - 0.65 * dug_up) / (1 + (females / 2e7) ** 2)
        numbers -= numbers * MATURITY * (np.array([3e5, 1.5e6]) / mature)[:, None]
        numbers[:, 0] = eggs
        numbers[:, 1:] = (numbers * SURVIVAL)[:, :-1]
    assert result.series["fertilised"]["It"] < 0.99


def test_an_unfished_stock_settles_where_it_is_said_to_and_a_ruinous_quota_stops_at_zero():
    table = {"Alternative": ["None", "All"], "Females (millions)": [0, 50], "Males (millions)": [0, 50]}
    result = engine.run("crab-population", CERTAIN, table, settings={"years": 200, "harvest_time": "before"})
    assert result.series["females"] == pytest.approx({"None": result.estimates["unfished_females"], "All": 0}, rel=1e-4)
    assert result.series["p_quota_unmet"] == {"None": 0, "All": 1}


def test_the_fertilisation_rule():
    assert fertilised(np.array([1, 5, 6, 9, 10.0]), np.array([9, 5, 4, 1, 0.0])) == pytest.approx([1, 1, 0.8, 0.2, 0])


def test_survival_is_drawn_with_its_mean_and_cv_and_an_all_or_nothing_beta_is_pointed_out():
    life = read_life_table(PRESETS["sweka"])
    drawn = life.draw(np.random.default_rng(0), 100_000)[:, :-1]
    assert drawn.mean(axis=0) == pytest.approx(SURVIVAL[:-1], rel=0.003)
    assert drawn.std(axis=0) / drawn.mean(axis=0) == pytest.approx([0.15] * 20, rel=0.04)
    assert "ages 1-8" in life.messages[0].message
    assert "survival_all_or_nothing" not in codes(
        engine.run("crab-population", {**CERTAIN, "CV": [0.15, *[0.02] * 20]})
    )
    with pytest.raises(engine.InputError, match=r"cell E3: .* a CV under 0\.16"):
        engine.run("crab-population", {**CERTAIN, "CV": [0.15, 0.2, *[0] * 19]})


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"Age": [*range(5), *range(6, 22)]}, "Age 5 is expected here"),
        ({"Survival": [0.003, 97, *SURVIVAL[2:]]}, "cell B3.*from 0 to 1"),
        ({"Males mature": [0] * 21}, "Each sex must survive"),
    ],
)
def test_a_faulty_life_table_is_refused(change, fault):
    with pytest.raises(engine.InputError, match=fault):
        engine.run("crab-population", CERTAIN | change)


def test_the_reports_example_of_bayes_rule():
    assert updated(np.full(4, 0.25), np.log([0.98, 1.15, 0.74, 0.32])).round(2).tolist() == [0.31, 0.36, 0.23, 0.10]


def test_the_knots_grow_as_their_matrix_does():
    result = engine.run("knot-population", settings={"held_females": 3e6, "knot_variation": 0, "years": 10})
    for name, link in (("Strong link", 2), ("No link", 0)):
        growth = max(np.linalg.eigvals(knot_matrix(3e6, link)).real)
        assert result.series["hypothesis_growth"][name] == pytest.approx(growth)
        assert result.series["knots"][name] == pytest.approx(45_000 * growth**10)


def test_the_weights_are_those_of_the_counts_joint_likelihood_gaps_included():
    counts = knot_counts()
    counts["knots"][4] = None
    steps, chances = [step for step in range(1, 14) if step != 4], []
    covariance = 0.05**2 * np.minimum.outer(steps, steps) + np.log(1.01) * (1 + np.eye(len(steps)))
    for link in (2, 0.5, 0):
        path = [np.linalg.matrix_power(knot_matrix(counts["females"][0], link), 300)[:, 2]]
        for females in counts["females"]:
            path.append(knot_matrix(females, link) @ path[-1])
        misses = [np.log(counts["knots"][step] / counts["knots"][0] * path[0][2] / path[step][2]) for step in steps]
        chances.append(stats.multivariate_normal(cov=covariance).pdf(misses))
    expected = np.array([0.5, 0.3, 0.2]) * chances
    assert list(engine.run("knot-population", counts).series["weight"].values()) == pytest.approx(
        expected / expected.sum()
    )


@pytest.mark.parametrize(("link", "name"), [(2, "Strong link"), (0, "No link")])
def test_counts_tend_to_favour_the_hypothesis_that_made_them(link, name):
    results = [engine.run("knot-population", knot_counts(seed, link), settings={"years": 1}) for seed in range(20)]
    assert np.mean([each.series["weight"][name] for each in results]) > results[0].series["prior"][name] + 0.1


def test_counts_that_no_hypothesis_explains_or_crabs_in_millions_are_not_passed_over():
    counts = knot_counts()
    assert (
        "2017"
        in codes(engine.run("knot-population", counts | {"knots": [*[60_000] * 7, *[20_000] * 7]}))[
            "no_hypothesis_fits"
        ]
    )
    with pytest.raises(engine.InputError, match="millions"):
        engine.run("knot-population", counts | {"females": counts["females"] / 1e6})


@pytest.mark.parametrize("analysis", ["crab-population", "knot-population"])
def test_every_export_marks_what_is_illustrative_and_gives_the_sources(analysis, tmp_path):
    for suffix in (".csv", ".xlsx"):
        result = engine.run(analysis, out=tmp_path / f"out{suffix}")
    text = (tmp_path / "out.csv").read_text("utf-8")
    assert all(words in text for words in ("Illustrative, with no data", "that the Commission later adopted"))
    assert "not the Commission's recommendation" in text
    assert engine.run(analysis, tmp_path / "out.xlsx").messages == result.messages


def test_a_value_of_ones_own_is_no_longer_called_illustrative():
    result = engine.run("crab-population", settings={"crowding_females": 2.5e7, "disturbance_females": 4e6})
    assert "illustrative_values" not in codes(result)
    assert "not the Commission's recommendation" in result.verdict.detail
