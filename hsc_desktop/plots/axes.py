"""Axes that count in whole years and plain numbers."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF

_PIXELS_PER_LABEL = {"bottom": 62, "left": 30}
_LEAST_PIXELS = {"bottom": 38, "left": 13}
_MOST_NAMED = 16
_FEWEST_STEPS = {"bottom": 3, "left": 5}


class Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str) -> None:
        self.is_yearly = self.is_log = False
        self.categories: Sequence[str] = ()
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=False, autoExpandTextSpace=False)

    def count_in(self, is_yearly: bool, is_log: bool, categories: Sequence[str]) -> None:
        if (is_yearly, is_log, categories) != (self.is_yearly, self.is_log, self.categories):
            self.is_yearly, self.is_log, self.categories = is_yearly, is_log, categories
            self.picture = None
            self.update()

    def labels(self) -> list[str]:
        """As they would be on a tall panel, where they are longest."""
        return [
            text
            for step, values in self.tickValues(self.range[0], self.range[1], 400)
            for text in self.tickStrings(values, 1, step)
        ]

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        if self.categories and self.orientation == "left":
            every = math.ceil(len(self.categories) * 14 / max(pixels, 1))
            return [(every, list(range(0, -len(self.categories), -every)))]
        if self.categories:
            widest = max(len(line) for name in self.categories for line in name.split("\n"))
            crowding = len(self.categories) * widest * 8 / max(pixels, 1)
            # A few names are each shortened to fit, since each matters. Among many, room between them matters more.
            every = math.ceil(1.3 * crowding) if len(self.categories) > _MOST_NAMED else 1
            return [(every, list(range(0, len(self.categories), every)))]
        if not high > low:
            return []
        if self.is_log:
            labels_per_power = pixels / _PIXELS_PER_LABEL[self.orientation] / (high - low)
            factors = (1, 2, 5) if labels_per_power > 2.2 else (1, 3) if labels_per_power > 1.5 else (1,)
            powers = range(math.floor(low), math.ceil(high) + 1, math.ceil(0.8 / max(labels_per_power, 0.01)))
            ticks = (power + math.log10(factor) for power in powers for factor in factors)
            shown = [tick for tick in ticks if low <= tick <= high]
            # Within one power of ten, plain steps serve better.
            if len(shown) < 2:
                shown = [math.log10(each) for each in self._steps(10**low, 10**high, pixels)[1] if each > 0]
            return [(1, shown)]
        return [self._steps(low, high, pixels)]

    def _steps(self, low: float, high: float, pixels: float) -> tuple[float, list[float]]:
        # On a small panel, fewer labels are better than labels that overprint.
        fewest = min(_FEWEST_STEPS[self.orientation], max(pixels / _LEAST_PIXELS[self.orientation], 2))
        least = (high - low) / max(fewest, pixels / _PIXELS_PER_LABEL[self.orientation])
        power = 10 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        step = max(step, 1) if self.is_yearly else step
        return step, [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def _fitted(self, name: str, spacing: float) -> str:
        if self.orientation == "left":
            return name
        metrics, room = QFontMetricsF(self.font()), spacing * self.width() / len(self.categories) - 2
        return "\n".join(metrics.elidedText(line, Qt.TextElideMode.ElideRight, room) for line in name.split("\n"))

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.categories:
            return [self._fitted(self.categories[abs(int(value))], spacing) for value in values]
        if self.is_log:
            return [f"{10**value:,.9g}" for value in values]
        if self.is_yearly:
            return [f"{value:.0f}" for value in values]
        largest = max(map(abs, values), default=0)
        for size, suffix in ((1e12, " tn"), (1e9, " bn"), (1e6, " M")):
            if largest >= size and spacing >= size / 100:
                return [f"{value / size:,.4g}{suffix}" if value else "0" for value in values]
        if spacing < 1e-5:
            return [f"{value:.3g}" for value in values]
        return [f"{value + 0.0:,.{max(0, -math.floor(math.log10(spacing) + 1e-9))}f}" for value in values]
