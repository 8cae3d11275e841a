"""The parts that a report is made of. All of their text is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from hsc_desktop.plots.figure import Figure


class Style(Enum):
    TITLE = auto()
    SUBTITLE = auto()
    HEADING = auto()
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
    """`png` is filled in later, as figures can be drawn only on the GUI thread."""

    caption: str
    figure: Figure
    png: bytes = b""

    @property
    def size(self) -> tuple[int, int]:
        rows = -(-len(self.figure.panels) // self.figure.columns)
        return 700, (340, 400, 420, 600)[min(rows, 4) - 1]


Block = Text | Grid | Picture


@dataclass(frozen=True)
class Report:
    title: str
    footer: str
    blocks: Sequence[Block]
