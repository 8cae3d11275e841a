"""The parts that a report is made of. All of their text is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from hsc_desktop.plots.figure import Figure


class Style(Enum):
    TITLE = auto()
    SUBTITLE = auto()
    HEADING = auto()
    SUBHEADING = auto()
    VERDICT = auto()
    BODY = auto()
    ITEM = auto()


@dataclass(frozen=True)
class Text:
    style: Style
    text: str


@dataclass(frozen=True)
class Grid:
    """The first `worded` columns hold words, and the rest numbers."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    worded: int = 1


@dataclass
class Picture:
    """`png` is filled in later, as figures can be drawn only on the GUI thread. Small ones go several to a page."""

    caption: str
    figure: Figure
    is_small: bool = False
    png: bytes = b""

    @property
    def size(self) -> tuple[int, int]:
        rows = min(-(-len(self.figure.panels) // self.figure.columns), 4)
        return (860, (250, 330, 390, 500)[rows - 1]) if self.is_small else (700, (330, 360, 400, 600)[rows - 1])

    @property
    def description(self) -> str:
        """For a reader who cannot see it."""
        plots = [
            f"{panel.title}: {panel.y_label} against {panel.x_label or 'each name'}" for panel in self.figure.panels
        ]
        return f"{self.caption} It plots {'; '.join(plots)}."


@dataclass(frozen=True)
class NewPage:
    """What follows starts on a page of its own."""


Block = Text | Grid | Picture | NewPage


@dataclass(frozen=True)
class Report:
    title: str
    author: str
    footer: str
    blocks: Sequence[Block]
