"""Intervals, bands and chances, from bootstrap replicates or from draws of the posterior."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.assessment.stock import Stock
from engine.core.arrays import Floats
from engine.core.result import Result, as_series, finite
from engine.core.wording import percent


def with_replicates(result: Result, values: Mapping[str, Floats]) -> Result:
    """With nothing yet concluded from them."""
    kept = {name: each for name, each in values.items() if result.estimates.get(name) is not None}
    return replace(result, replicates=kept)


def with_intervals(result: Result, stock: Stock, values: Mapping[str, Floats]) -> Result:
    """`values` holds each estimate and series, with the replicates on the last axis."""
    result = with_replicates(result, values)
    intervals = {}
    for name, drawn in result.replicates.items():
        # A quantity that was fixed has no interval; one of no width would claim that it is known.
        if drawn.min() < drawn.max():
            low, high = limits_of(drawn, result.confidence)
            intervals[name] = (finite(low), finite(high))
    series, labels = dict(result.series), dict(result.labels)
    for name in [name for name in values if name in series]:
        fitted = result.series[name]
        limits = limits_of(values[name], result.confidence)
        for side, word, limit in zip(("low", "high"), ("lower", "upper"), limits, strict=True):
            known = [None if value is None else at for value, at in zip(fitted.values(), limit, strict=True)]
            series[f"{name}_{side}"] = as_series(fitted, known)
            text = f"{labels[name].text}, {word} {percent(result.confidence)} limit"
            labels[f"{name}_{side}"] = replace(labels[name], text=text)
    estimates = {**result.estimates, **stock.status.chances(result.replicates)}
    return replace(result, estimates=estimates, intervals=intervals, series=series, labels=labels)


def limits_of(values: Floats, confidence: float) -> Floats:
    """Percentiles along the last axis. A limit that falls among infinite replicates is not finite."""
    limits: Floats = np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2], axis=-1)
    return limits
