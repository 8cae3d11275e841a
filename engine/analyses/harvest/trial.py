"""Tries the policy on the full model, with every age, sex and stage, beside each fixed harvest."""

from typing import NamedTuple

import numpy as np

from engine.analyses.harvest.policy import Policy
from engine.core.arrays import Floats
from engine.core.progress import Monitor

# The years are followed until what is left of the discounted sum is this share of it.
_LEFT_OUT, _FEWEST_YEARS = 0.02, 50


class Trial(NamedTuple):
    """By strategy and run, the policy first. `females`, `knots` and `taken` also run over the years."""

    value: Floats
    females: Floats
    knots: Floats
    taken: Floats


def try_out(policy: Policy, runs: int, seed: int, monitor: Monitor) -> Trial:
    """Each run draws one hypothesis to be true. Every strategy meets the same ones, and the same luck."""
    problem, random = policy.problem, np.random.default_rng(seed)
    stock, birds, beliefs, discount = (
        problem.stock,
        problem.birds,
        problem.beliefs,
        problem.utility.settings["discount"],
    )
    links = beliefs.links[np.searchsorted(np.cumsum(beliefs.weights), (np.arange(runs) + 0.5) / runs)]
    choices = np.repeat(np.arange(-1, problem.quotas.shape[1])[:, None], runs, axis=1)
    numbers = np.tile(stock.start()[:, None, None], (1, *choices.shape, 1))
    stages = np.repeat(
        birds.steady_stages(beliefs.adults, stock.settings["start_females"], links)[:, None], len(choices), axis=1
    )
    value, years = np.zeros(choices.shape), []
    for year in range(max(int(np.log(_LEFT_OUT) / np.log(discount)) + 1, _FEWEST_YEARS)):
        monitor.check()
        mature = stock.mature(numbers)
        choices[0] = policy.choose(mature[0, 0], stages[2, 0])
        season = stock.season(mature, problem.quotas[:, choices])
        value += discount**year * problem.reward(season, stages[2], links[:, None], np.ones(1))
        years.append((mature[0], stages[2], season.taken.sum(axis=0)))
        numbers = stock.next_year(numbers, season, stock.life.draw(random, runs))
        stages = birds.next_year(stages, season.spawners[0], links, random.normal(size=runs))
    return Trial(value, *(np.stack(each, axis=-1) for each in zip(*years, strict=True)))
