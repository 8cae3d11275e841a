"""Maximum likelihood for counts with mean exp(Xβ + offset) and variance mean + mean²/θ."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.core.arrays import Floats

# At the top, the counts are no more scattered than Poisson's.
LEAST_THETA, MOST_THETA = 1e-4, 1e6
_STEPS, _SETTLED = 100, 1e-9


class CountFit(NamedTuple):
    coefficients: Floats
    covariance: Floats
    theta: float
    means: Floats
    log_likelihood: float
    converged: bool


def fit_counts(design: Any, counts: Floats, offset: Floats, watch: Callable[[], None]) -> CountFit:
    """`design` is a sparse matrix of full rank. Newton's steps for β alternate with a search for θ."""

    def information(weights: Floats) -> Floats:
        matrix: Floats = (design.T @ design.multiply(weights[:, None])).toarray()
        # Keeps it solvable while a coefficient runs off towards minus infinity.
        return matrix + 1e-10 * np.eye(len(matrix))

    likelihood, guess = _Likelihood(counts), counts + 0.5
    beta = np.linalg.solve(information(np.sqrt(guess)), design.T @ (np.sqrt(guess) * (np.log(guess) - offset)))
    theta, converged, best = 1.0, False, -np.inf
    with np.errstate(all="ignore"):
        means = np.exp(design @ beta + offset)
        for _ in range(_STEPS):
            watch()
            score = design.T @ ((counts - means) / (1 + means / theta))
            step = np.linalg.solve(information(means * (1 + counts / theta) / (1 + means / theta) ** 2), score)
            before = likelihood(means, theta)
            for share in 0.5 ** np.arange(30):
                trial = np.exp(design @ (beta + share * step) + offset)
                if likelihood(trial, theta) >= before:
                    beta, means = beta + share * step, trial
                    break
            theta = likelihood.best_theta(means)
            reached = likelihood(means, theta)
            gain, best = reached - best, reached
            if converged := bool(gain < _SETTLED * len(counts) and score @ step < _SETTLED * len(counts)):
                break
    covariance = np.linalg.inv(information(means / (1 + means / theta))).astype(float)
    return CountFit(beta, covariance, theta, means, best, converged)


class _Likelihood:
    """The gamma functions depend on the count alone, and so are worked out once for each distinct one."""

    def __init__(self, counts: Floats) -> None:
        self._counts = counts
        self._distinct, self._times = np.unique(counts[counts > 0], return_counts=True)

    def __call__(self, means: Floats, theta: float) -> float:
        from scipy.special import betaln, xlogy  # Slow to import, and not needed to show the window.

        ways = -self._times @ (betaln(self._distinct, theta) + np.log(self._distinct))
        return float(
            ways + (xlogy(self._counts, means / theta) - (self._counts + theta) * np.log1p(means / theta)).sum()
        )

    def best_theta(self, means: Floats) -> float:
        from scipy.optimize import minimize_scalar

        bounds = np.log([LEAST_THETA, MOST_THETA])
        found = minimize_scalar(lambda at: -self(means, np.exp(at)), bounds=bounds, options={"xatol": 1e-7})
        return float(np.exp(found.x))


def quantile_residuals(counts: Floats, fit: CountFit, seed: int) -> Floats:
    """Dunn and Smyth's. They are standard normal if the model is right, as no plain residual of a small count is."""
    from scipy.special import betainc, ndtri

    chance = fit.theta / (fit.theta + fit.means)
    below, through = (
        betainc(fit.theta, np.maximum(counts, 1), chance) * (counts > 0),
        betainc(fit.theta, counts + 1, chance),
    )
    drawn = below + np.random.default_rng(seed).random(len(counts)) * (through - below)
    residuals: Floats = ndtri(np.clip(drawn, 1e-12, 1 - 1e-12))
    return residuals
