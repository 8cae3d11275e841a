"""The chance that the two-sided 5% t test of a slope finds a decline that is really there."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import Floats, Ints
from engine.core.result import Label
from engine.core.wording import percent

WANTED_POWER = 0.8
_LENGTHS = np.arange(3, 1001)
# Beyond this the power is 1 to every digit, and the noncentral t is hard to compute.
_CERTAIN = 200


def power(slope: ArrayLike, error: ArrayLike, freedom: ArrayLike) -> Floats:
    from scipy.special import nctdtr, stdtrit  # Slow to import, and not needed to show the window.

    shift, critical = np.minimum(np.abs(slope) / np.asarray(error), _CERTAIN), stdtrit(freedom, 0.975)
    # SciPy gives NaN for a tail too small to hold.
    missed, reversed_sign = (np.nan_to_num(nctdtr(freedom, shift, side * critical)) for side in (1, -1))
    return np.asarray(np.clip(1 - missed + reversed_sign, 0, 1))


def power_as_run(years: Ints, scatter: float, decline: ArrayLike) -> Floats:
    """Of a survey made in these years, for a total decline from the first to the last."""
    error = scatter / math.sqrt(float(((years - years.mean()) ** 2).sum()))
    return power(np.log1p(-np.asarray(decline)) / np.ptp(years), error, len(years) - 2)


def power_by_length(lengths: Ints, scatter: float, decline: float, every: float | None = None) -> Floats:
    """Of so many yearly surveys. The decline is spread over them all, or else is repeated `every` so many years."""
    error = scatter / np.sqrt(lengths * (lengths**2 - 1) / 12)
    return power(math.log1p(-decline) / (every or lengths - 1), error, lengths - 2)


def years_needed(scatter: float, decline: float, every: float | None = None) -> float:
    enough = _LENGTHS[power_by_length(_LENGTHS, scatter, decline, every) >= WANTED_POWER]
    return float(enough[0]) if len(enough) else math.inf


def labels(decline: float) -> dict[str, Label]:
    lost = percent(decline)
    return {
        "power": Label(
            f"Chance of detecting a {lost} decline", short="Power", is_share=True, is_chance=True, across=""
        ),
        "years_needed": Label(
            f"Years for {percent(WANTED_POWER)} power, {lost} lost in all",
            short="Years needed",
            is_exact=True,
            absent=f"over {_LENGTHS[-1]:,}",
            across="",
        ),
    }
