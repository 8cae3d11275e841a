"""A result in the making: estimates, series and messages, each added with its label."""

import math
from collections.abc import Iterable

from engine.mark_recapture.classical import Estimate
from engine.messages import Message
from engine.result import Interval, Label, Series, as_series, finite


class Findings:
    def __init__(self) -> None:
        self.estimates: dict[str, float | None] = {}
        self.intervals: dict[str, Interval] = {}
        self.series: dict[str, Series] = {}
        self.labels: dict[str, Label] = {}
        self.messages: list[Message] = []

    def add(self, name: str, label: Label, estimate: Estimate | float) -> None:
        value, low, high = estimate if isinstance(estimate, Estimate) else Estimate(estimate)
        self.estimates[name], self.labels[name] = finite(value), label
        if not math.isnan(low):
            self.intervals[name] = (finite(low), finite(high))

    def add_series(self, name: str, label: Label, across: Iterable[str], values: Iterable[float | None]) -> None:
        self.series[name], self.labels[name] = as_series(across, values), label
