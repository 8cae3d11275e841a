"""How the user has chosen to look at a figure: zoomed, panned, or on a log axis."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hsc_desktop.plots.figure import Figure, Kind, Mark, Panel

Span = tuple[float, float]
_FILLED = (Kind.BARS, Kind.BAND, Kind.RANGES)


@dataclass(frozen=True)
class Viewpoint:
    """Panels that run over years share `years`, and fit their heights to what is in view. Others have `boxes`.

    A figure with too many panels to read is seen a `screen` at a time.
    """

    years: Span | None = None
    boxes: Mapping[int, tuple[Span, Span]] = field(default_factory=dict)
    is_log: bool = False
    screen: int = 0

    def applied(self, figure: Figure) -> Figure:
        panels = [self._panel(place, figure.panels[number]) for place, number in enumerate(self.in_view(figure))]
        return replace(figure, panels=panels)

    def in_view(self, figure: Figure) -> range:
        """The panels' numbers. The first screen follows the last."""
        return figure.screens[self.screen % len(figure.screens)]

    def _panel(self, number: int, panel: Panel) -> Panel:
        if self.is_log and can_be_logged(panel):
            panel = replace(panel, log_y=True, y_range=None)
        if panel.is_yearly and self.years:
            marks = [_near(mark, self.years) for mark in panel.marks]
            return replace(panel, marks=marks, x_range=self.years, y_range=None)
        if box := self.boxes.get(number):
            return replace(panel, x_range=box[0], y_range=box[1])
        return panel


def can_be_logged(panel: Panel) -> bool:
    values = np.concatenate([np.zeros(0), *(mark.y for mark in panel.marks)])
    return not panel.rows and not (values < 0).any() and bool((values > 0).any())


def _near(mark: Mark, years: Span) -> Mark:
    """Without the years out of view, but for one on either side, so that lines still reach the edges."""
    if mark.kind is Kind.LEVEL:
        return mark
    is_near = (mark.x > years[0] - 1) & (mark.x < years[1] + 1)
    return replace(
        mark, y=np.where(is_near, mark.y, np.nan), top=None if mark.top is None else np.where(is_near, mark.top, np.nan)
    )


def on_log_axes(panel: Panel) -> Panel:
    """With its values as they are drawn."""
    marks = panel.marks
    if panel.log_x:
        marks = [replace(mark, x=np.log10(mark.x)) for mark in marks]
    if panel.log_y:
        marks = [_logged(mark) for mark in marks]
    return replace(panel, marks=marks, from_zero=panel.from_zero and not panel.log_y)


def _logged(mark: Mark) -> Mark:
    """A bar or a band that reaches zero runs off the bottom. A point at zero cannot be shown."""
    top = np.zeros_like(mark.y) if mark.top is None and mark.kind is Kind.BARS else mark.top
    with np.errstate(divide="ignore", invalid="ignore"):
        y = np.log10(mark.y if mark.kind in _FILLED else np.where(mark.y > 0, mark.y, np.nan))
        return replace(mark, y=y, top=None if top is None else np.log10(top))
