"""The decision problem over female crabs and adult knots, on a grid that is even in their logarithms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.analyses.harvest import dynamic_programming
from engine.analyses.harvest.crabs import Crabs, Season
from engine.analyses.harvest.hypotheses import Beliefs
from engine.analyses.harvest.knots import Knots
from engine.analyses.harvest.reduction import Reduced, reduce_crabs
from engine.analyses.harvest.utility import Utility
from engine.core.arrays import Floats, Ints

CRAB_POINTS, KNOT_POINTS = 121, 61
# Gauss-Hermite points and weights for a standard normal.
_LUCK, _CHANCES = np.array([-(3**0.5), 0, 3**0.5]), np.array([1, 4, 1]) / 6


def _between(grid: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The grid point below each value, and how far it is on to the next. Values off the grid go to its edge."""
    position = np.interp(np.log(np.maximum(values, grid[0])), np.log(grid), np.arange(len(grid)))
    below = np.minimum(position.astype(np.intp), len(grid) - 2)
    return below, position - below


def _spread(grid: Floats, values: Floats, chances: Floats) -> Floats:
    """Outcomes on the last axis, as chances of each grid point. Each is shared between the two points around it."""
    below, beyond = _between(grid, values)
    cases = len(grid) * np.arange(values[..., 0].size).reshape(*values.shape[:-1], 1)
    sides = ((below, 1 - beyond), (below + 1, beyond))
    spread = np.sum(
        [np.bincount((cases + at).ravel(), (share * chances).ravel(), cases.size * len(grid)) for at, share in sides],
        axis=0,
    )
    return np.asarray(spread).reshape(*values.shape[:-1], len(grid))


@dataclass(frozen=True)
class Problem:
    stock: Crabs
    birds: Knots
    beliefs: Beliefs
    utility: Utility
    quotas: Floats
    females: Floats
    knots: Floats
    reduced: Reduced

    @classmethod
    def of(cls, stock: Crabs, birds: Knots, beliefs: Beliefs, utility: Utility, quotas: Floats) -> "Problem":
        sizes = [each for each in (stock.settings["start_females"], stock.unfished_females()) if each]
        females = np.geomspace(min(sizes) / 12, 1.6 * max(*sizes, utility.female_threshold), CRAB_POINTS)
        ceiling = birds.settings["most_knots"]
        knots = np.geomspace(min(beliefs.adults / 4, ceiling / 20), ceiling, KNOT_POINTS)
        return cls(stock, birds, beliefs, utility, quotas, females, knots, reduce_crabs(stock, quotas, females))

    def best(self, values: Floats) -> Ints:
        """Of alternatives that are worth the same, the one that takes the fewest females, and then males."""
        order = np.lexsort(self.quotas[::-1])
        best: Ints = order[dynamic_programming.best_of(values[order])]
        return best

    def rewards(self, females: Floats, knots: Floats) -> Floats:
        """By alternative, for any states. The males are those that the reduction implies."""
        below, beyond = _between(self.females, females)
        per_female = self.reduced.season.mature[1] / self.females
        males = females * (per_female[:, below] * (1 - beyond) + per_female[:, below + 1] * beyond)
        season = self.stock.season(
            np.array(np.broadcast_arrays(females, males)), self.quotas.reshape(2, -1, *[1] * females.ndim)
        )
        return self.reward(season, knots, self.beliefs.links, self.beliefs.weights)

    def reward(self, season: Season, knots: Floats, links: Floats, weights: Floats) -> Floats:
        """`links` has the hypotheses on its last axis."""
        p180 = self.birds.p180(season.spawners[0][..., None], links)
        return self.utility.reward(
            season, knots, self.utility.ramp(p180, self.utility.settings["p180_target"]) @ weights
        )

    def transitions(self) -> list[Any]:
        """A sparse matrix for each alternative. States are numbered crabs first: knots vary fastest."""
        from scipy import sparse  # Slow to import, and not needed to show the window.

        reduced, beliefs, matrices = self.reduced, self.beliefs, []
        for log_growth, spawners in zip(reduced.log_growth, reduced.season.spawners[0], strict=True):
            crabs = _spread(
                self.females, self.females[:, None] * np.exp(log_growth[:, None] + reduced.variation * _LUCK), _CHANCES
            )
            growth = self.birds.growth(spawners[:, None], beliefs.links)[..., None] * np.exp(
                self.birds.settings["knot_variation"] * _LUCK
            )
            outcomes = self.knots[:, None] * growth.reshape(len(spawners), 1, -1)
            knots = _spread(self.knots, outcomes, np.outer(beliefs.weights, _CHANCES).ravel())
            # The knots move by this year's crabs, and then the crabs move.
            birds_step = sparse.block_diag([sparse.csr_array(each) for each in knots], format="csr")
            matrices.append(
                birds_step @ sparse.kron(sparse.csr_array(crabs), sparse.eye_array(len(self.knots)), format="csr")
            )
        return matrices

    def grid_rewards(self) -> Floats:
        return self.rewards(*np.meshgrid(self.females, self.knots, indexing="ij")).reshape(self.quotas.shape[1], -1)

    def solve(self, watch: Callable[[], None]) -> "Policy":
        transitions, discount = self.transitions(), self.utility.settings["discount"]
        values, _ = dynamic_programming.solve(self.grid_rewards(), transitions, discount, watch)
        futures = np.array([discount * (each @ values) for each in transitions])
        return Policy(self, futures.reshape(-1, len(self.females), len(self.knots)))


@dataclass(frozen=True)
class Policy:
    """`futures` is what all later years are worth, after each alternative in each state of the grid."""

    problem: Problem
    futures: Floats

    def values(self, females: Floats, knots: Floats) -> Floats:
        """Of taking each alternative now, and the best ever after."""
        (row, up), (column, on) = _between(self.problem.females, females), _between(self.problem.knots, knots)
        corners = [(i, j, (up if i else 1 - up) * (on if j else 1 - on)) for i in (0, 1) for j in (0, 1)]
        values: Floats = self.problem.rewards(females, knots) + sum(
            self.futures[:, row + i, column + j] * share for i, j, share in corners
        )
        return values

    def choose(self, females: Floats, knots: Floats) -> Ints:
        return self.problem.best(self.values(*np.broadcast_arrays(females, knots)))
