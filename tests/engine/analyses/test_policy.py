import numpy as np
import pytest
from quantecon.markov import DiscreteDP
from scipy import sparse

import engine
from engine.analyses.harvest import dynamic_programming, policy
from engine.analyses.harvest.reduction import reduce_crabs
from tests.support.crabs import CERTAIN


@pytest.fixture
def solved(monkeypatch):
    """On a coarse grid, for speed. Returns a way to run, and each problem that the run has set."""
    problems, solve = [], policy.Problem.solve
    monkeypatch.setattr(policy, "CRAB_POINTS", 41)
    monkeypatch.setattr(policy, "KNOT_POINTS", 15)
    monkeypatch.setattr(policy.Problem, "solve", lambda self, watch: problems.append(self) or solve(self, watch))
    return lambda *sources, **settings: engine.run(
        "harvest-policy", *sources, settings={"runs": 60, **settings}
    ), problems


def by_quantecon(rewards, transitions, discount):
    actions, states = np.indices(rewards.shape).reshape(2, -1)
    return DiscreteDP(rewards.ravel(), sparse.vstack(transitions), discount, states, actions).solve("policy_iteration")


@pytest.mark.parametrize("seed", range(3))
def test_the_solver_agrees_with_quantecon_on_random_problems(seed):
    random = np.random.default_rng(seed)
    rewards, chances = random.random((4, 30)), random.dirichlet(np.full(30, 0.1), (4, 30))
    transitions = [sparse.csr_array(each) for each in chances]
    values, choices = dynamic_programming.solve(rewards, transitions, 0.95, lambda: None)
    theirs = by_quantecon(rewards, transitions, 0.95)
    assert values == pytest.approx(theirs.v)
    assert choices.tolist() == theirs.sigma.tolist()


def test_it_agrees_on_the_harvest_problem_too_and_the_matrix_is_read_from_that_answer(solved):
    run, problems = solved
    run()
    problem = problems[2]
    rewards, transitions = problem.grid_rewards(), problem.transitions()
    assert np.concatenate([each.sum(axis=1) for each in transitions]) == pytest.approx(1)
    theirs = by_quantecon(rewards, transitions, 0.97)
    values = (
        problem.solve(lambda: None)
        .values(*np.meshgrid(problem.females, problem.knots, indexing="ij"))
        .reshape(rewards.shape)
    )
    assert values.max(axis=0) == pytest.approx(theirs.v)
    assert values[theirs.sigma, np.arange(len(theirs.v))] == pytest.approx(theirs.v)


def test_the_reduced_stock_stands_still_where_the_full_one_settles(solved):
    run, problems = solved
    run(CERTAIN, harvest_time="before")
    full = engine.run("crab-population", CERTAIN, settings={"years": 200, "harvest_time": "before"}).series
    reduced = reduce_crabs(problems[0].stock, problems[0].quotas, np.array(list(full["females"].values())))
    assert np.diag(reduced.log_growth) == pytest.approx(0, abs=1e-5)
    assert np.diag(reduced.season.mature[1]) == pytest.approx(list(full["males"].values()), rel=1e-3)
    sparse_stock = reduce_crabs(problems[0].stock, np.zeros((2, 1)), np.array([10.0]))
    assert np.exp(sparse_stock.log_growth.item()) == pytest.approx(1.0816, abs=1e-4)


def test_on_the_full_model_the_policy_beats_every_fixed_harvest_and_earns_about_what_it_expects(solved):
    result = solved[0]()
    ours, *fixed = result.series["trial_value"].values()
    assert ours > 1.2 * max(fixed)
    assert ours == pytest.approx(result.estimates["value"], rel=0.12)
    assert "not the Commission's recommendation" in result.verdict.detail


def test_females_are_taken_only_when_crabs_or_knots_are_plentiful(solved):
    run, _ = solved
    states = ((6e6, 40_000), (13e6, 40_000), (6e6, 120_000))
    assert [run(females=females, knots=knots).estimates["female_harvest"] > 0 for females, knots in states] == [
        False,
        True,
        True,
    ]


def test_a_ruinous_alternative_is_turned_down_for_the_sake_of_later_years(solved):
    table = {"Alternative": ["Greedy", "Modest"], "Females": [4e6, 5e5], "Males": [4e6, 5e5]}
    settings = {"female_threshold": 0, "males_per_female": 0, "harvest_time": "before"}
    patient, hasty = (solved[0](table, discount=each, **settings) for each in (0.99, 0.3))
    assert [each.verdict.headline.split()[-1] for each in (patient, hasty)] == ["Modest", "Greedy"]
    assert patient.estimates["runner_up_gap"] == pytest.approx(patient.series["shortfall"]["Greedy"], abs=1)


def test_knot_fecundity_changes_the_choice_where_the_knots_decide_the_utility(solved):
    table = {"Alternative": ["Light", "Heavy"], "Females": [3e5, 2e6], "Males": [3e5, 2e6]}
    result = solved[0](
        table,
        female_threshold=1e8,
        males_per_female=0,
        females=9e6,
        knots=90_000,
        ramp=1,
        knot_threshold=150_000,
        discount=0.99,
    )
    assert max(result.series["changed_by_fecundity"].values()) > 0
    assert (np.diff(list(result.series["value_by_fecundity"].values())) > 0).all()


def test_an_objective_that_nothing_can_meet_gives_no_choice(solved):
    result = solved[0](utility="p180", p180_target=1, ramp=0)
    assert (result.verdict.headline, result.estimates["choice"]) == ("No harvest has any lasting value", None)


def test_an_export_carries_the_other_pages_tables_and_settings(solved, tmp_path):
    first = engine.run(
        "harvest-policy", CERTAIN, settings={"runs": 40, "class_fecundity": (0.2, 0.3, 0.4)}, out=tmp_path / "out.xlsx"
    )
    assert (
        engine.run("harvest-policy", tmp_path / "out.xlsx").estimates == first.estimates != solved[0](runs=40).estimates
    )


def test_alternatives_keep_their_names_and_numbers_and_a_tie_goes_to_the_smaller(solved):
    table = {"Alternative": ["Average", "007", "1.50"], "Females": [3e5, 0, 0], "Males": [4e5, 3e5, 0]}
    result = solved[0](table)
    assert (result.series["number"], result.estimates["choice"]) == ({"Average": 1, "007": 2, "1.50": 3}, 2)
    assert solved[0](table, utility="p180", females=2e6).series["policy.15000"][1_000_000] == 3


def test_too_few_males_today_stop_the_male_harvest_and_the_states_years_are_told(solved):
    result = solved[0](start_males=1000)
    assert result.estimates["male_harvest"] == 0
    assert "males_change_choice" in [each.code for each in result.warnings]
    old = solved[0]({"Year": [2010, 2011, 2020], "Knots": [8e4, 88e3, None], "Female crabs": [5e6, 5e6, 4e6]})
    assert (old.estimates["females"], old.estimates["knots"]) == (4e6, 88e3)
    assert "crabs of 2020 and the knots of 2011" in old.warnings[0].message


def test_a_file_that_is_not_understood_is_not_replaced_by_a_preset():
    counts = {"Year": [2010, 2011], "Knots": [8e4, 9e4], "Female crabs": [5e6, 5e6]}
    with pytest.raises(engine.InputError, match=r"table 1: no table was found.*Alternative, Females and Males"):
        engine.run("harvest-policy", {"Level": ["A"], "Females": [1e5], "Males": [1e5]}, counts)
    with pytest.raises(engine.InputError, match="no females column"):
        engine.run("harvest-policy", {"Year": [2010, 2011], "Knots": [8e4, 9e4], "Male crabs": [5e6, 5e6]})
