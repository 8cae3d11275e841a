"""Several surveys taken together: their mean trend, and one index from them all."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.analyses.surveys.indices import Survey
from engine.analyses.surveys.slopes import t_limits
from engine.core.arrays import Floats, Ints
from engine.core.result import Z_95


class Pooled(NamedTuple):
    """`between` is the standard deviation of the surveys' true slopes, and `disagreement` is I²."""

    slope: float
    error: float
    limits: tuple[float, float]
    between: float
    disagreement: float
    p_agree: float
    weights: Floats


def pool(slopes: Floats, errors: Floats) -> Pooled:
    """DerSimonian and Laird's random-effects mean of two slopes or more."""
    from scipy.special import chdtrc  # Slow to import, and not needed to show the window.

    fixed, freedom = errors**-2, len(slopes) - 1
    q = float(fixed @ (slopes - np.average(slopes, weights=fixed)) ** 2)
    excess = max(q - freedom, 0)
    between = excess / float(fixed.sum() - fixed @ fixed / fixed.sum())
    weights = 1 / (errors**2 + between)
    mean, error = float(np.average(slopes, weights=weights)), float(weights.sum() ** -0.5)
    limits = (mean - Z_95 * error, mean + Z_95 * error)
    shares = weights / weights.sum()
    return Pooled(mean, error, limits, math.sqrt(between), excess / (q or 1), float(chdtrc(freedom, q)), shares)


class Combined(NamedTuple):
    """In logs, averaging zero over the years. `levels` puts each survey on that scale."""

    years: Ints
    effects: Floats
    reach: Floats
    levels: dict[str, float]


def linked(surveys: Sequence[Survey]) -> list[Survey]:
    """The largest set that shared years tie together. Nothing says how high any other survey stands beside these."""
    groups: list[tuple[set[int], set[str]]] = []
    for survey in surveys:
        years, names = set(survey.years.tolist()), {survey.name}
        for group in [group for group in groups if group[0] & years]:
            groups.remove(group)
            years, names = years | group[0], names | group[1]
        groups.append((years, names))
    names = max(groups, key=lambda group: (len(group[1]), len(group[0])))[1] if groups else set()
    return [survey for survey in surveys if survey.name in names]


def combine(surveys: Sequence[Survey]) -> Combined:
    """The year effects of ln index ~ year + survey."""
    from scipy.sparse import eye_array, hstack  # Slow to import, and not needed to show the window.

    years, step = np.unique(np.concatenate([each.years for each in surveys]), return_inverse=True)
    survey = np.repeat(np.arange(len(surveys)), [len(each.years) for each in surveys])
    logs, count = np.concatenate([each.logs for each in surveys]), len(years)
    design = hstack([eye_array(count, format="csr")[step], eye_array(len(surveys), format="csr")[survey][:, 1:]])
    inverse = np.linalg.inv((design.T @ design).toarray())
    fitted = inverse @ (design.T @ logs)
    freedom, centring = len(logs) - len(fitted), np.eye(count) - 1 / count
    variance = float(((logs - design @ fitted) ** 2).sum()) / freedom if freedom else math.nan
    errors = np.sqrt(variance * np.diag(centring @ inverse[:count, :count] @ centring))
    levels = fitted[:count].mean() + np.append(0, fitted[count:])
    named = {each.name: float(level) for each, level in zip(surveys, levels, strict=True)}
    return Combined(years, centring @ fitted[:count], t_limits(0, 1, max(freedom, 1))[1] * errors, named)
