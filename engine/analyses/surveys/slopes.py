"""The trend of one index: a straight line through its logs, and the Mann-Kendall test."""

import math
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Floats, Ints

# Above this the normal approximation is as good, and the exact count is slow.
_MOST_FOR_EXACT = 50


class Line(NamedTuple):
    """`scatter` is the standard deviation of the residuals."""

    slope: float
    error: float
    scatter: float
    fitted: Floats

    @property
    def freedom(self) -> int:
        return len(self.fitted) - 2


def fit_line(years: Ints, logs: Floats) -> Line:
    centred = years - years.mean()
    spread, varying = float(centred @ centred), logs - logs.mean()
    slope = float(centred @ varying) / spread if np.ptp(logs) else 0.0
    residuals = varying - slope * centred
    scatter = math.sqrt(float(residuals @ residuals) / (len(years) - 2))
    # What is left of an exact line is rounding, and must not pass for a very precise survey.
    scatter = scatter if scatter > 1e-10 else 0.0
    return Line(slope, scatter / math.sqrt(spread), scatter, logs.mean() + slope * centred)


def t_limits(estimate: float, error: float, freedom: int) -> tuple[float, float]:
    from scipy.special import stdtrit  # Slow to import, and not needed to show the window.

    reach = float(stdtrit(freedom, 0.975)) * error
    return estimate - reach, estimate + reach


def t_test(line: Line) -> float:
    from scipy.special import stdtr

    return float(2 * stdtr(line.freedom, -abs(line.slope) / line.error)) if line.error else math.nan


def is_autocorrelated(years: Ints, residuals: Floats) -> bool:
    """Whether a year above the line tends to follow another, at the one-sided 5% level."""
    follows = np.diff(years) == 1
    if follows.sum() < 8 or not residuals.any():
        return False
    correlation = (residuals[1:] * residuals[:-1])[follows].mean() / (residuals**2).mean()
    # Fitting a line takes about 2/n from it.
    return bool(correlation + 2 / len(years) > 1.645 / math.sqrt(follows.sum()))


def mann_kendall(values: Floats) -> tuple[float, float]:
    """Kendall's tau-b against time, and its two-sided P: exact for a short series with no ties."""
    count, ties = len(values), np.unique(values, return_counts=True)[1]
    if len(ties) == 1:
        return math.nan, math.nan
    score, pairs = int(np.triu(np.sign(values[None] - values[:, None])).sum()), count * (count - 1) // 2
    tau = score / math.sqrt(pairs * (pairs - int((ties * (ties - 1)).sum()) // 2))
    if len(ties) == count <= _MOST_FOR_EXACT:
        reversals = np.ones(1)
        for length in range(2, count + 1):
            reversals = np.convolve(reversals, np.full(length, 1 / length))
        return tau, min(1.0, 2 * float(reversals[: (pairs - abs(score)) // 2 + 1].sum()))
    variance = (count * (count - 1) * (2 * count + 5) - int((ties * (ties - 1) * (2 * ties + 5)).sum())) / 18
    return tau, math.erfc(max(abs(score) - 1, 0) / math.sqrt(2 * variance))
