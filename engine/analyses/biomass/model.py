"""The biomass dynamic model's equations and derivatives.

Parameters: ln(B/k) for each year, then ln(k / largest catch), ln r, any effect of the environment on it,
and ln(q k) for each index.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from engine.core.arrays import Floats
from engine.fitting.model import Observations, Partial, PopulationModel, Prediction

LEAST_R = 0.001
STRONGEST_EFFECT = 3
_LARGEST_K = 1e8
_R_STARTS = (0.04, 0.15, 0.4, 0.9, 1.6)


@dataclass(frozen=True)
class Shape:
    """A production curve. At MSY the stock is `peak` × k and yields `exploitation` × r of itself a year."""

    name: str
    peak: float
    exploitation: float

    @property
    def most_r(self) -> float:
        """Beyond this, MSY would take the whole stock every year, and Fmsy has no value."""
        return 0.99 / self.exploitation

    def density(self, share: Floats) -> Floats:
        return -np.log(share) if self.name == "fox" else 1 - share

    def density_slope(self, share: Floats) -> Floats:
        """By ln share."""
        return np.full((1, 1), -1.0) if self.name == "fox" else -share


SHAPES = {"schaefer": Shape("schaefer", 1 / 2, 1 / 2), "fox": Shape("fox", 1 / np.e, 1)}


class BiomassModel(PopulationModel):
    """`r` is None to estimate it. `start` is a share of k, "at_most_k" or "free".

    Where r follows the environment, `driver` has the standard score that acts on each year's growth.
    """

    first_whole_index = 0

    def __init__(
        self,
        years: range,
        catch: Floats,
        observations: Observations,
        shape: Shape,
        r: float | None,
        start: float | str,
        driver: Mapping[int, float] | None = None,
    ) -> None:
        self.years, self.catch, self.observations = years, catch, observations
        self.shape, self.fixed_r, self.start = shape, r, start
        self.catch_unit = float(catch.max())
        self._catch = catch[:, None] / self.catch_unit

        self.state_count = len(years)
        self.driven, self.driven_years = np.arange(1, len(years)), years[1:]
        self.scale, self.r, self.effect = len(years), len(years) + 1, len(years) + 2
        self.first_q = self.effect + (driver is not None)
        self.driver = driver
        self.scores = np.array([[(driver or {}).get(year, 0.0)] for year in years[:-1]])
        count = self.first_q + len(observations.names)
        self.lower, self.upper = np.full(count, -np.inf), np.full(count, np.inf)
        self.lower[self.r], self.upper[self.r] = np.log(LEAST_R), np.log(shape.most_r)
        self.upper[self.scale] = np.log(_LARGEST_K)
        if driver is not None:
            self.lower[self.effect], self.upper[self.effect] = -STRONGEST_EFFECT, STRONGEST_EFFECT
        if start == "at_most_k":
            self.upper[0] = 0
        self.held = np.zeros(count, dtype=bool)
        self.held[[0, self.r]] = not isinstance(start, str), r is not None

    def observing(self, observations: Observations) -> "BiomassModel":
        return BiomassModel(self.years, self.catch, observations, self.shape, self.fixed_r, self.start, self.driver)

    def observe(self, x: Floats) -> Prediction:
        state, q = self.observations.step, self.first_q + self.observations.index
        one = np.ones((len(state), 1))
        return Prediction(x[state] + x[q], [Partial(state, one), Partial(q, one)])

    def forecast(self, x: Floats) -> Prediction:
        return self.unlogged_forecast(x).logged()

    def unlogged_forecast(self, x: Floats) -> Prediction:
        before = self.driven - 1
        share, r = np.exp(x[before]), self._rates(x)
        growth = r * share * self.shape.density(share)
        removed = self._catch * np.exp(-x[self.scale])
        left = share + growth - removed
        by_state = share + growth + r * share * self.shape.density_slope(share)
        partials = [
            Partial(before, by_state),
            Partial(np.full_like(before, self.scale), removed),
            Partial(np.full_like(before, self.r), growth),
        ]
        if self.driver is not None:
            partials.append(Partial(np.full_like(before, self.effect), growth * self.scores))
        return Prediction(left, partials)

    def _rates(self, x: Floats) -> Floats:
        """r, by year if it follows the environment."""
        rates: Floats = np.exp(x[self.r] if self.driver is None else x[self.r] + x[self.effect] * self.scores)
        return rates

    def run_forward(self, x: Floats) -> Floats:
        removed = self._catch * np.exp(-x[self.scale])
        rates = np.broadcast_to(self._rates(x), removed.shape)
        shares = [np.exp(x[0])]
        for r, catch in zip(rates, removed, strict=True):
            shares.append(shares[-1] * (1 + r * self.shape.density(shares[-1])) - catch)
        x = x.copy()
        x[self.driven] = np.log(shares[1:])
        return x

    def other_enlargements(self, x: Floats, factor: float) -> list[Floats]:
        """k can also grow over an unchanged stock, which then looks far more depleted."""
        if self.held[0]:
            return []
        x = self.enlarged(x, factor)
        x[: self.state_count] -= np.log(factor)
        x[self.first_q :] += np.log(factor)
        return [x]

    def starts(self, exact: bool) -> Floats:
        with np.errstate(all="ignore"):
            if exact:
                x = self._simulated_starts((1.002, 1.03, 1.2, 2, 10))
            else:
                x = np.concatenate([self._simulated_starts((1.1,)), self._index_starts()], axis=1)
        x = x[:, np.isfinite(x).all(axis=0)]
        residual = self.observations.log_value[:, None] - x[self.observations.step]
        x[self.first_q :] = self.observations.mean_by_index(residual)
        return x

    def _combinations(self, *levels: tuple[float, ...]) -> tuple[Floats, Floats]:
        """A start for every mix of r, first share and `levels`; and the levels of each."""
        rates = [r for r in _R_STARTS if r < self.shape.most_r] if self.fixed_r is None else [self.fixed_r]
        shares = (1.0, 0.5, 0.15) if isinstance(self.start, str) else (self.start,)
        mixes = np.array(list(product(rates, shares, *levels))).T
        x = np.zeros((len(self.held), mixes.shape[1]))
        x[[self.r, 0]] = np.log(mixes[:2])
        return x, mixes[2:]

    def _simulated_starts(self, multiples: tuple[float, ...]) -> Floats:
        """Stocks that follow the dynamics, at multiples of the least k that survives the catches.

        Depleted stocks lie in a narrow valley just above that k, which an even grid would miss.
        """
        x, (multiple,) = self._combinations(multiples)
        dies, survives = np.full(x.shape[1], -2.0), np.full(x.shape[1], 14.0)
        for _ in range(16):
            x[self.scale] = (dies + survives) / 2
            alive = np.isfinite(self.run_forward(x)).all(axis=0)
            dies, survives = np.where(alive, dies, x[self.scale]), np.where(alive, x[self.scale], survives)
        x[self.scale] = survives + np.log(multiple)
        return self.run_forward(x)

    def _index_starts(self) -> Floats:
        """Stocks that follow the indices, at heavy, moderate and light exploitation."""
        x, (exploitation,) = self._combinations((0.6, 0.15, 0.01))
        trend = self._index_trend()[:, None]
        # A start that is not held sets the height of the whole trend, and not just of its first year.
        anchor = trend[0] if self.held[0] else trend.max()
        first = 1 if self.held[0] else 0
        x[first : self.state_count] = np.minimum(trend - anchor + x[0], 0)[first:]
        x[self.scale] = np.log((self._catch / np.exp(x[self.driven - 1])).max(axis=0) / exploitation)
        return x

    def _index_trend(self) -> Floats:
        """The year effect of ln index ~ year + index, carried across gaps and lightly smoothed."""
        seen = self.observations
        counts = np.bincount(seen.step, minlength=self.state_count)
        effect = np.zeros(self.state_count)
        for _ in range(20):
            level = seen.mean_by_index((seen.log_value - effect[seen.step])[:, None])[:, 0]
            effect = np.bincount(seen.step, seen.log_value - level[seen.index], self.state_count) / np.maximum(
                counts, 1
            )
        filled = np.interp(np.arange(self.state_count), np.flatnonzero(counts), effect[counts > 0])
        return np.convolve(np.pad(filled, 2, mode="edge"), np.array([1, 2, 3, 2, 1]) / 9, mode="valid").astype(float)
