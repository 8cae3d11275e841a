"""ARIMA(0,1,1) on the logs of an index, read as a level that wanders at random and is seen through noise.

With moving average θ, a year's step in the level has variance σ²(1 + θ)² and the noise has −σ²θ. The differences
between successive values are turned once into independent components, which makes the exact likelihood a plain sum
for every θ, gaps in the years included.
"""

import numpy as np

from engine.core.arrays import Floats, Ints

FEWEST_VALUES = 8
USUAL_DRAWS, _FEWEST_DRAWS = 10_000, 1000
# Draws times values, over all the indices of a table.
_MOST_DRAWN = 50_000_000
# Above this many values, it pays to use a solver that knows the matrix to be tridiagonal.
_LONG_SERIES = 200


def draws_for(values: int) -> int:
    """How many paths to draw for each index, in a table with this many values in all."""
    return max(min(USUAL_DRAWS, _MOST_DRAWN // max(values, 1)), _FEWEST_DRAWS)


def _noise_components(root_gaps: Floats) -> tuple[Floats, Floats]:
    """The variances and axes of the differences of unit noise, each difference over the root of its gap."""
    from scipy.linalg import eigh_tridiagonal  # Slow to import, and not needed to show the window.

    if len(root_gaps) > _LONG_SERIES:
        loads, axes = eigh_tridiagonal(2 / root_gaps**2, -1 / (root_gaps[:-1] * root_gaps[1:]))
        return loads, axes
    differencing = np.diff(np.eye(len(root_gaps) + 1), axis=0) / root_gaps[:, None]
    return np.linalg.eigh(differencing @ differencing.T)


class Smoother:
    def __init__(self, years: Ints, logs: Floats) -> None:
        self._logs, self._root_gaps = logs, np.sqrt(np.diff(years))
        self._noise_loads, self._axes = _noise_components(self._root_gaps)
        self._components = self._axes.T @ (np.diff(logs) / self._root_gaps)
        self.theta = self._best_theta()

    def _variances(self, theta: Floats) -> tuple[Floats, Floats]:
        """Of each component in units of σ², a row for each θ: the level's part, and the whole."""
        level = (1 + theta[:, None]) ** 2
        return level, level - theta[:, None] * self._noise_loads

    def _deviance(self, theta: Floats) -> Floats:
        """With σ² at its best for each θ."""
        whole = self._variances(theta)[1]
        deviance: Floats = whole.shape[1] * np.log((self._components**2 / whole).sum(1)) + np.log(whole).sum(1)
        return deviance

    def _best_theta(self) -> float:
        """By ever finer grids, since the likelihood may peak both inside the range and at its end."""
        grid = np.linspace(-1, 1, 401)
        for _ in range(4):
            best = int(self._deviance(grid).argmin())
            theta, grid = grid[best], np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 41)
        return round(float(theta), 6)

    def _levels(self, steps: Floats) -> Floats:
        """From components of the level's steps. Noise averages zero, so the level has the mean of the data."""
        path = np.cumsum(np.pad(steps @ self._axes.T * self._root_gaps, ((0, 0), (1, 0))), axis=1)
        levels: Floats = path - path.mean(axis=1, keepdims=True) + self._logs.mean()
        return levels

    def smoothed(self) -> Floats:
        """A positive θ leaves no noise to take out."""
        level, whole = self._variances(np.array([min(self.theta, 0)]))
        smoothed: Floats = self._levels(self._components * level / whole)[0]
        return smoothed

    def draws(self, seed: int, count: int = USUAL_DRAWS) -> Floats:
        """Paths that the level may have taken. θ and σ are drawn too: a short series says little about either."""
        random, grid = np.random.default_rng(seed), np.linspace(-1, 0, 401)[1::2]
        deviance = self._deviance(grid)
        likelihood = np.exp((deviance.min() - deviance) / 2)
        theta = random.choice(grid, count, p=likelihood / likelihood.sum())
        level, whole = self._variances(theta)
        variance = ((self._components**2 / whole).sum(1) / random.chisquare(whole.shape[1], count))[:, None]
        share = level / whole
        steps = random.normal(self._components * share, np.sqrt(variance * level * (1 - share)))
        offset = random.normal(0, np.sqrt(-theta[:, None] * variance / len(self._logs)))
        paths: Floats = self._levels(steps) + offset
        return paths
