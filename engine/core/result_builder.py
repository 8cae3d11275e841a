"""Part of a result in the making: estimates, series, messages and checks, each added with its label."""

import math
from collections.abc import Iterable
from dataclasses import replace

from engine.core.messages import Message
from engine.core.result import Check, Interval, Label, Outcome, Result, Series, as_series, finite


class Findings:
    def __init__(self) -> None:
        self.estimates: dict[str, float | None] = {}
        self.intervals: dict[str, Interval] = {}
        self.series: dict[str, Series] = {}
        self.labels: dict[str, Label] = {}
        self.messages: list[Message] = []
        self.checks: list[Check] = []

    def add(self, name: str, label: Label, estimate: tuple[float, float, float] | float) -> None:
        """A value, or a value with its limits."""
        value, low, high = estimate if isinstance(estimate, tuple) else (estimate, math.nan, math.nan)
        self.estimates[name] = finite(value)
        self.labels[name] = label
        if not math.isnan(low):
            self.intervals[name] = (finite(low), finite(high))

    def add_series(self, name: str, label: Label, across: Iterable[int | str], values: Iterable[float | None]) -> None:
        self.series[name] = as_series(across, values)
        self.labels[name] = label

    def check(self, name: str, title: str, outcome: Outcome, text: str) -> None:
        self.checks.append(Check(name, title, outcome, text))

    def onto(self, result: Result) -> Result:
        return replace(
            result,
            estimates={**result.estimates, **self.estimates},
            intervals={**result.intervals, **self.intervals},
            series={**result.series, **self.series},
            labels={**result.labels, **self.labels},
            messages=(*result.messages, *self.messages),
            checks=(*result.checks, *self.checks),
        )
