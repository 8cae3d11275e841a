"""How two yearly series are alike. Each measure is 0, or False, where they have too few years in common."""

import numpy as np

from engine.columns.candidate import FEWEST_TO_COMPARE, Candidate
from engine.core.arrays import Floats

_MOST_ROWS_ASTRAY = 0.15


def correlation(first: Floats, second: Floats, fewest: int = FEWEST_TO_COMPARE) -> float:
    both = np.isfinite(first + second)
    if both.sum() < fewest:
        return 0.0
    a = first[both] - first[both].mean()
    b = second[both] - second[both].mean()
    scale = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / scale) if scale > 1e-12 else 0.0


def scatter(logs: Floats) -> float:
    known = logs[np.isfinite(logs)]
    return float(known.std()) if len(known) > 1 else 0.0


def shared_noise(first: Candidate, second: Candidate) -> float:
    """The correlation of their changes from year to year. Near 1, one was worked out from the other."""
    return correlation(np.diff(first.logs), np.diff(second.logs), fewest=7)


def roughness(column: Candidate) -> float:
    return scatter(np.diff(column.logs, 2))


def is_smooth(column: Candidate) -> bool:
    """As a model's output is. Noise makes the changes of the changes larger than the changes themselves."""
    changes = np.diff(column.logs)
    return np.isfinite(changes).sum() >= 7 and roughness(column) < 0.8 * scatter(changes)


def move_together(first: Candidate, second: Candidate, loosely: bool = False) -> bool:
    """As two surveys of one stock do: up and down alike, by about as much, and apart only by their own noise.

    Any two series with a trend are correlated, but their ratio then wanders and is not mere noise.
    """
    ratio = first.logs - second.logs
    both = np.isfinite(ratio)
    count = int(both.sum())
    least = max(0.4 if loosely else 0.65, np.tanh((2.1 if loosely else 2.6) / np.sqrt(max(count - 3, 1))))
    if correlation(first.logs, second.logs) < least:
        return False
    is_as_variable = 0.55 < scatter(first.logs[both]) / scatter(second.logs[both]) < 1.8
    return is_as_variable and correlation(ratio[1:], ratio[:-1]) < 0.45


def is_product(product: Candidate, *factors: Candidate) -> bool:
    """Whether it is a constant times the factors, to within their rounding."""
    columns = (product, *factors)
    gap = product.logs - np.sum([each.logs for each in factors], axis=0)
    rows = np.isfinite(gap)
    if rows.sum() < FEWEST_TO_COMPARE:
        return False
    allowed = 0.003 + np.sum([each.rounding[rows] / each.amounts[rows] for each in columns], axis=0)
    # A series that moves no more than its rounding would pass for anything.
    if min(scatter(each.logs[rows]) for each in columns) < 3 * np.median(allowed):
        return False
    is_astray = np.abs(gap[rows] - np.median(gap[rows])) > 1.5 * allowed
    return bool(is_astray.mean() <= _MOST_ROWS_ASTRAY)


def rows_adding_up(total: Candidate, parts: list[Candidate]) -> int:
    """In how many years the parts make the total; 0 if they do not as a rule. A blank part may hide anything."""
    amounts = np.array([each.amounts for each in parts])
    gap = total.amounts - np.nansum(amounts, axis=0)
    allowed = total.rounding + np.sum([each.rounding for each in parts], axis=0) + 1e-6 * np.abs(total.amounts)
    is_equal = np.abs(gap) <= allowed
    is_hidden = np.isnan(amounts).any(axis=0) & (gap > 0)
    is_astray = total.known & ~is_equal & ~is_hidden
    # A year in which one part is the whole, or all are lost in rounding, is no evidence.
    is_evidence = is_equal & ((amounts > 0).sum(axis=0) > 1) & (total.amounts > 4 * allowed)
    if is_evidence.sum() < max(4, 0.15 * total.known.sum()) or is_astray.sum() > _MOST_ROWS_ASTRAY * is_equal.sum():
        return 0
    return int(is_equal.sum())
