"""The crab stock reduced to one number, its mature females, for the policy.

At each abundance and harvest, the ages and sexes are taken to be in the steady proportions that these would bring
about, and the stock grows at the rate that goes with them. That keeps the full model's growth from low numbers and all
its equilibria. It loses the ten-year lag from egg to adult, and any unusual age or sex ratio.
"""

from typing import NamedTuple

import numpy as np

from engine.analyses.harvest.crabs import Crabs, Season
from engine.analyses.harvest.life_table import solve_falling
from engine.core.arrays import Floats

# A quota that takes every spawner would end the stock at a stroke, were it not for ten year classes of young.
_STEEPEST_FALL = -0.5


class Reduced(NamedTuple):
    """By alternative and abundance. `variation` is the standard deviation of ln growth."""

    log_growth: Floats
    season: Season
    variation: float


def reduce_crabs(stock: Crabs, quotas: Floats, females: Floats) -> Reduced:
    life, (female_quota, male_quota) = stock.life, quotas[..., None]
    female_rate = np.minimum(female_quota / females, 1)

    def steady(log_growth: Floats) -> tuple[Floats, Season]:
        """The eggs of each sex that would keep so many females growing so fast, and the season that results."""
        eggs = females / life.mature_per_egg(0, log_growth, female_rate).sum(axis=-1)

        def males(rate: Floats) -> Floats:
            mature: Floats = eggs * life.mature_per_egg(1, log_growth, rate).sum(axis=-1)
            return mature

        male_rate = solve_falling(lambda rate: male_quota - rate * males(rate), np.zeros_like(eggs), 1)
        return eggs, stock.season(np.array(np.broadcast_arrays(females, males(male_rate))), quotas[..., None])

    def surplus(log_growth: Floats) -> Floats:
        eggs, season = steady(log_growth)
        return stock.eggs_of_each_sex(season.spawners) - eggs

    log_growth = solve_falling(surplus, np.full(female_rate.shape, _STEEPEST_FALL), 3)
    # Tuljapurkar's approximation: each age's CV counts in proportion to its elasticity.
    variation = np.linalg.norm(life.elasticities(0) * life.cv * (life.survival > 0))
    return Reduced(log_growth, steady(log_growth)[1], float(variation))
