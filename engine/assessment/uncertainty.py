"""Gathers bootstrap replicates into intervals, bands and chances."""

from dataclasses import replace

import numpy as np

from engine.assessment.stock import Stock
from engine.core.arrays import Floats
from engine.core.messages import Level, Message
from engine.core.result import Label, Result, as_series, finite
from engine.core.wording import counted, percent
from engine.fitting import determinacy
from engine.fitting.objective import Objective
from engine.fitting.solver import Solution

# With fewer, the outermost replicates stand in for the 2.5% and 97.5% points.
FEWEST_FOR_INTERVALS = 40


class Replicates:
    def __init__(self, stock: Stock, fitted: Result) -> None:
        self._stock, self._fitted = stock, fitted
        self._batches: list[dict[str, Floats]] = []
        self.tried = self._failed = self._unbounded = 0

    def add(self, objective: Objective, solution: Solution) -> None:
        kept = np.flatnonzero(solution.converged)
        self.tried += len(solution.ssq)
        self._failed += len(solution.ssq) - len(kept)
        objective, solution = objective.take(kept), solution.take(kept)
        values = self._stock.values(solution.x)
        # A replicate whose stock runs off to infinity counts as infinite. Dropping it would narrow the intervals.
        unbounded = np.zeros(len(kept), dtype=bool)
        for larger in determinacy.enlargements(objective, solution.x):
            larger = objective.complete(larger)
            runs_off = determinacy.fits_as_well(objective, objective.ssq(larger), solution.ssq) & ~unbounded
            if runs_off.any():
                unbounded |= runs_off
                for name, limit in self._stock.values(larger).items():
                    value = values[name]
                    values[name] = np.select(
                        [runs_off & (limit > 10 * value), runs_off & (limit < value / 10)], [np.inf, 0], value
                    )
        self._unbounded += int(unbounded.sum())
        self._batches.append(values)

    def _joined(self, name: str) -> Floats:
        return np.concatenate([batch[name] for batch in self._batches], axis=-1)

    def so_far(self) -> Result:
        """The fit with its replicates, and nothing yet concluded from them."""
        names = [name for name in self._batches[0] if self._fitted.estimates.get(name) is not None]
        return replace(self._fitted, replicates={name: self._joined(name) for name in names})

    def result(self) -> Result:
        result = self.so_far()
        estimates = {**result.estimates, "bootstrap_failed": self._failed}
        labels = {**result.labels, "bootstrap_failed": Label("Bootstrap replicates that failed", is_exact=True)}
        result = replace(result, estimates=estimates, labels=labels, messages=(*self._messages(), *result.messages))
        if self.tried - self._failed < FEWEST_FOR_INTERVALS:
            return result

        intervals = {}
        for name, values in result.replicates.items():
            # A quantity that was fixed has no interval; one of no width would claim that it is known.
            if values.min() < values.max():
                low, high = limits_of(values, result.confidence)
                intervals[name] = (finite(low), finite(high))
        series = dict(result.series)
        for name in [name for name in self._batches[0] if name in series]:
            fitted = result.series[name]
            for side, limit in zip(("low", "high"), limits_of(self._joined(name), result.confidence), strict=True):
                known = [None if value is None else at for value, at in zip(fitted.values(), limit, strict=True)]
                series[f"{name}_{side}"] = as_series(fitted, known)
                text = (
                    f"{labels[name].text}, {'lower' if side == 'low' else 'upper'} {percent(result.confidence)} limit"
                )
                labels[f"{name}_{side}"] = replace(labels[name], text=text)
        estimates |= self._stock.chances(result.replicates)
        return replace(result, estimates=estimates, intervals=intervals, series=series, labels=labels)

    def _messages(self) -> list[Message]:
        messages = []
        of_all = f"of {counted(self.tried, 'bootstrap replicate')}"
        if self._failed:
            text = f"{self._failed:,} {of_all} could not be fitted, and the intervals rest on the others."
            level = Level.WARNING if self._failed > 0.01 * self.tried else Level.NOTE
            messages.append(Message("bootstrap_failed", text, level, affects=("bootstrap_failed",)))
        if self._unbounded:
            text = f"In {self._unbounded:,} {of_all} the stock's size had no upper limit. They count as infinite."
            level = Level.WARNING if self._unbounded > 0.01 * self.tried else Level.NOTE
            messages.append(Message("bootstrap_unbounded", text, level))
        if self.tried - self._failed < FEWEST_FOR_INTERVALS:
            text = f"Intervals need at least {FEWEST_FOR_INTERVALS} replicates, and 1,000 is usual. Ask for more."
            messages.append(Message("too_few_replicates", text, setting="bootstrap"))
        return messages


def limits_of(values: Floats, confidence: float) -> Floats:
    """Percentiles along the last axis. A limit that falls among infinite replicates is not finite."""
    limits: Floats = np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2], axis=-1)
    return limits
