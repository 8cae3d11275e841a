"""What has a formula: Chapman, Schnabel, Schumacher-Eschmeyer, and two tests for an effect of tagging."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.analyses.mark_recapture.study import Study


class Estimate(NamedTuple):
    """NaN where there is no value, and infinite where there is no limit."""

    value: float
    low: float = math.nan
    high: float = math.nan

    def times(self, factor: float) -> "Estimate":
        return Estimate(*(each * factor for each in self))

    def into(self, amount: float) -> "Estimate":
        """`amount` as a share of this. It is unknown if this is, though it still has an upper limit."""
        return Estimate(
            amount / self.value if math.isfinite(self.value) else math.nan, amount / self.high, amount / self.low
        )

    def at_least(self, seen: float) -> "Estimate":
        """A formula can give fewer animals than were seen. That is no estimate, and no limit."""
        if not self.value >= seen * (1 - 1e-12):
            return Estimate(math.nan)
        return Estimate(self.value, max(self.low, seen), max(self.high, seen))


class Test(NamedTuple):
    statistic: float
    degrees: int

    @property
    def p(self) -> float:
        from scipy.special import chdtrc  # Slow to import, and not needed to show the window.

        return float(chdtrc(self.degrees, max(self.statistic, 0))) if self.degrees > 0 else math.nan


def _poisson_limits(count: float, confidence: float) -> tuple[float, float]:
    """Exact limits. With the few recaptures that are usual, estimate ± 2 SE would be far too low at both ends."""
    from scipy.special import gammaincinv

    tail = (1 - confidence) / 2
    return (float(gammaincinv(count, tail)) if count else 0.0), float(gammaincinv(count + 1, 1 - tail))


def _over(amount: float, divisor: float) -> float:
    return amount / divisor if divisor > 0 else math.inf


def chapman(marked: float, caught: float, recaptured: float, confidence: float) -> tuple[Estimate, float]:
    """The estimate and its standard error."""
    product = (marked + 1) * (caught + 1)
    fewest, most = _poisson_limits(recaptured, confidence)
    if not recaptured:
        return Estimate(math.inf, product / (most + 1) - 1, math.inf), math.nan
    variance = product * (marked - recaptured) * (caught - recaptured) / ((recaptured + 1) ** 2 * (recaptured + 2))
    estimate = Estimate(*(product / (count + 1) - 1 for count in (recaptured, most, fewest)))
    return estimate, math.sqrt(variance) if variance >= 0 else math.nan


def schnabel(study: Study, confidence: float) -> Estimate:
    total, recaptured = float(study.caught @ study.marked.sum(axis=0)), float(study.recaptured.sum())
    fewest, most = _poisson_limits(recaptured, confidence)
    return Estimate(*(_over(total, count) for count in (recaptured, most, fewest)))


def schumacher(study: Study, confidence: float) -> Estimate:
    """A regression through the origin of the share marked on the marks at large. Its slope is 1/N."""
    from scipy.special import stdtrit

    used = (study.marked.sum(axis=0) > 0) & (study.caught > 0)
    marked, caught, recaptured = study.marked.sum(axis=0)[used], study.caught[used], study.recaptured.sum(axis=0)[used]
    spread = float(caught @ marked**2)
    slope, degrees = float(recaptured @ marked) / spread, len(marked) - 1
    if not degrees or not slope:
        return Estimate(_over(1, slope))
    variance = float(caught @ (recaptured / caught - slope * marked) ** 2) / degrees
    reach = float(stdtrit(degrees, (1 + confidence) / 2)) * math.sqrt(variance / spread)
    return Estimate(*(_over(1, each) for each in (slope, slope + reach, slope - reach)))


def contingency(study: Study) -> tuple[Test, float]:
    """Pearson's test of recaptures by cohort and occasion, and the smallest count that it expects."""
    # An occasion before a cohort's release could hold none of it, and would pass for an effect.
    counts = study.recaptured[:, (study.marked > 0).all(axis=0)]
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return Test(math.nan, 0), math.inf
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = float(((counts - expected) ** 2 / expected).sum())
    return Test(statistic, (len(counts) - 1) * (counts.shape[1] - 1)), float(expected.min())


def risk_difference(study: Study, confidence: float) -> Estimate:
    """The earlier cohorts' risk of recapture less the last one's, over the occasions when both were at large."""
    shared = (study.marked[-1] > 0) & study.marked[:-1].any(axis=0)
    if not shared.any():
        return Estimate(math.nan)
    marks = np.array([study.marked[:-1, shared][:, -1].sum(), study.marked[-1, shared][-1]])
    risks = np.array([study.recaptured[:-1, shared].sum(), study.recaptured[-1, shared].sum()]) / marks
    if not 0 < risks.max() <= 1:
        return Estimate(math.nan)
    reach = NormalDist().inv_cdf((1 + confidence) / 2) * math.sqrt((risks * (1 - risks) / marks).sum())
    difference = float(risks[0] - risks[1])
    return Estimate(difference, difference - reach, difference + reach)
