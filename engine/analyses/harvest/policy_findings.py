"""A solved policy as results: today's choice, the decision matrices, and the trial on the full model."""

import math
from dataclasses import replace

import numpy as np

from engine.analyses.harvest.fans import add_fan
from engine.analyses.harvest.policy import Policy, Problem
from engine.analyses.harvest.trial import Trial
from engine.core.arrays import Floats
from engine.core.messages import Message
from engine.core.result import Label
from engine.core.result_builder import Findings
from engine.core.table import unique_name
from engine.core.wording import figure, percent

_SHOWN_YEARS = 50
_CHOICE = ("choice", "female_harvest", "male_harvest")


def _today(problem: Problem) -> tuple[Floats, Floats]:
    return np.array([problem.stock.settings["start_females"]]), np.array([problem.beliefs.adults])


def add_today(findings: Findings, policy: Policy, names: list[str]) -> tuple[str, str]:
    """Returns the verdict's words."""
    problem, (females, birds) = policy.problem, _today(policy.problem)
    by_matrix, beliefs = policy.values(females, birds), problem.beliefs
    # This year's males are known, and need not be those that the reduction implies.
    season = problem.stock.season(
        np.array([[females], [[problem.stock.settings["start_males"]]]]), problem.quotas[..., None]
    )
    season = season._replace(mature=np.broadcast_to(season.mature, season.taken.shape))
    values = (
        by_matrix - problem.rewards(females, birds) + problem.reward(season, birds, beliefs.links, beliefs.weights)
    )[:, 0]
    best, has_value = int(problem.best(values)), by_matrix.max() >= 1
    if has_value and best != (usual := int(problem.best(by_matrix)[0])):
        text = (
            "With today's males the choice is not the matrix's, "
            f"which is “{names[usual]}” and takes their number to be the usual one."
        )
        findings.messages.append(Message("males_change_choice", text, affects=_CHOICE))
    for name, label, row in (
        ("number", Label("Number", is_exact=True), np.arange(len(names)) + 1.0),
        ("female_quota", Label("Females", is_exact=True), problem.quotas[0]),
        ("male_quota", Label("Males", is_exact=True), problem.quotas[1]),
        ("value_if_taken", Label("Value if taken now", "crabs"), values),
        ("shortfall", Label("Short of the best", "crabs"), np.maximum(values[best] - values, 0).round()),
    ):
        findings.add_series(name, replace(label, across="Alternative"), names, row)
    for name, label, value in (
        ("choice", Label("Number of the best alternative today", is_exact=True), best + 1.0),
        ("female_harvest", Label("Its female harvest", short="Females", is_exact=True), problem.quotas[0, best]),
        ("male_harvest", Label("Its male harvest", short="Males", is_exact=True), problem.quotas[1, best]),
        ("value", Label("Harvest × utility, discounted, over all years", "crabs"), values[best]),
    ):
        findings.add(name, label, value if has_value else math.nan)
    findings.add("females", Label("Mature female crabs today"), females[0])
    findings.add("knots", Label("Adult knots today"), birds[0])
    findings.add("female_threshold", Label("Female threshold"), problem.utility.female_threshold)
    findings.add("knot_threshold", Label("Knot threshold"), problem.utility.knot_threshold)
    if not has_value:
        text = (
            "No harvest has any utility once the ages and sexes are in their steady proportions, as the policy takes "
            "them to be, so there is no policy. "
            "Ease the utility's settings."
        )
        findings.messages.append(Message("no_utility", text, setting="utility"))
        return "No harvest has any lasting value", "The objective cannot choose among them."
    state = f"For {figure(females[0], 2)} females and {figure(birds[0])} knots."
    if not names[1:]:
        return f"The only alternative: {names[best]}", state
    second = int(problem.best(np.where(np.arange(len(names)) == best, -1, values)))
    gap = max(values[best] - values[second], 0)
    findings.add("runner_up", Label("Number of the runner-up", is_exact=True), second + 1.0)
    findings.add("runner_up_gap", Label("What taking it this year would lose", "crabs"), gap)
    findings.add("runner_up_share", Label("That loss as a share of the value", is_share=True), gap / values[best])
    how_close = f"{percent(gap / values[best])} behind" if gap >= 1 else "as good, but takes more"
    return f"Best in this model: {names[best]}", f"{state} “{names[second]}” is {how_close}."


def _round_steps(top: float, count: int) -> Floats:
    least = top / count
    power = 10 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 1.5, 2, 2.5, 5, 10) if power * factor >= least)
    return np.arange(1, math.ceil(top / step) + 1) * float(step)


def add_matrices(findings: Findings, policies: dict[float, Policy]) -> None:
    """Each entry is the number of an alternative."""
    problem = policies[1].problem
    (females, birds), threshold = _today(problem), problem.utility.female_threshold
    top = max(
        1.2 * females[0], 1.15 * threshold, min(1.15 * problem.stock.unfished_females(), 3 * max(threshold, females[0]))
    )
    across, down = _round_steps(top, 16), _round_steps(problem.knots[-1], 10)
    matrices = {factor: each.choose(across, down[:, None]) + 1 for factor, each in policies.items()}
    for level, row in zip(down, matrices[1], strict=True):
        label = Label(f"{level:,.0f} knots", is_exact=True, across="Female crabs")
        findings.add_series(f"policy.{level:.0f}", label, across, row)
    for factor, each in policies.items():
        label = Label(f"Today's knots, {factor:g} × fecundity", is_exact=True, across="Female crabs")
        findings.add_series(f"policy_by_fecundity.{factor:g}", label, across, each.choose(across, birds) + 1)
    links, weights = problem.beliefs.links, problem.beliefs.weights
    for name, label, values in (
        (
            "choice_by_fecundity",
            Label("Best today", is_exact=True),
            [each.choose(females, birds)[0] + 1 for each in policies.values()],
        ),
        (
            "value_by_fecundity",
            Label("Value today", "crabs"),
            [each.values(females, birds).max() for each in policies.values()],
        ),
        (
            "changed_by_fecundity",
            Label("Share of the matrix that changes", is_share=True),
            [(each != matrices[1]).mean() for each in matrices.values()],
        ),
        (
            "growth_by_fecundity",
            Label("Knots' growth λ today", digits=4),
            [float(each.problem.birds.growth(females, links) @ weights) for each in policies.values()],
        ),
    ):
        findings.add_series(
            name, replace(label, across="Multiple of fecundity"), (f"{each:g}" for each in policies), values
        )


def add_trial(findings: Findings, trial: Trial, problem: Problem, names: list[str]) -> None:
    strategies, runs = [unique_name("The policy", names), *names], trial.value.shape[1]
    gains = trial.value - trial.value[0]
    errors = gains.std(axis=1, ddof=1) / math.sqrt(runs)
    females, birds, when = (
        trial.females[..., _SHOWN_YEARS - 1],
        trial.knots[..., _SHOWN_YEARS - 1],
        f"in year {_SHOWN_YEARS}",
    )
    for name, label, values in (
        ("trial_value", Label("Harvest × utility, discounted", short="Value"), trial.value.mean(axis=1)),
        ("trial_gain", Label("Against the policy", short="Against policy"), gains.mean(axis=1)),
        ("trial_gain_se", Label("Its standard error", short="SE"), errors),
        (
            "trial_harvest",
            Label(f"Harvest a year, to year {_SHOWN_YEARS}", short="Harvest"),
            trial.taken[..., :_SHOWN_YEARS].mean(axis=(1, 2)),
        ),
        ("trial_females", Label(f"Females {when}, median", short="Females"), np.median(females, axis=1)),
        ("trial_knots", Label(f"Knots {when}, median", short="Knots"), np.median(birds, axis=1)),
        (
            "trial_p_knots",
            Label(f"Chance of enough knots {when}", short="Enough knots", is_share=True, is_chance=True),
            (birds >= problem.utility.knot_threshold).mean(axis=1),
        ),
    ):
        findings.add_series(name, replace(label, across="Strategy"), strategies, values)
    findings.add("full_model_value", Label("The policy's value on the full model", "crabs"), trial.value[0].mean())
    for name, females_path, knots_path in zip(strategies, trial.females, trial.knots, strict=True):
        add_fan(findings, "females", "Mature females", name, females_path[:, :_SHOWN_YEARS])
        add_fan(findings, "knots", "Adult knots", name, knots_path[:, :_SHOWN_YEARS])
    if (expected := findings.estimates["value"]) is None:
        return
    if not 0.75 < trial.value[0].mean() / max(expected, 1) < 1 / 0.75:
        text = (
            f"The policy expects {figure(expected)} crabs, "
            f"and earns {figure(trial.value[0].mean())} on the full model. "
            "The reduced state describes this stock poorly."
        )
        findings.messages.append(Message("reduction_misleads", text, affects=("value", *_CHOICE)))
    rival = int((gains.mean(axis=1) - 2 * errors).argmax())
    if gains[rival].mean() > 2 * errors[rival] + 0.005 * trial.value[0].mean():
        text = (
            f"On the full model, always taking “{strategies[rival]}” does better than the policy, "
            f"by {figure(gains[rival].mean())} "
            "crabs. The reduced state misses something that matters with these inputs, so do not rely on the matrix."
        )
        findings.messages.append(Message("policy_beaten", text, affects=_CHOICE))
