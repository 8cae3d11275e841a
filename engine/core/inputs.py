"""All that an analysis runs on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.core.messages import Message
from engine.core.table import Table


@dataclass(frozen=True)
class SavedAnswer:
    """What a legacy Solver sheet arrived at. `slips` are broken formulas, and `doubts` other oddities."""

    sheet: str
    objective: float
    estimates: Mapping[str, float]
    slips: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True)
class Origin:
    """The answer that a Solver sheet saved, and the inputs that it was the answer to."""

    saved: SavedAnswer
    table: Table
    settings: Mapping[str, str]


@dataclass(frozen=True)
class Inputs:
    """`settings` are as typed. `messages` and `origin` come from an import, and are not saved.

    `pinned` is an earlier run, kept to compare with. `linked` holds, for a run, the further inputs that it reads.
    """

    table: Table
    settings: Mapping[str, str] = field(default_factory=dict)
    messages: tuple[Message, ...] = field(default=(), compare=False)
    origin: Origin | None = field(default=None, compare=False)
    pinned: "Inputs | None" = None
    linked: Mapping[str, "Inputs"] = field(default_factory=dict)


Contents = Mapping[str, Inputs]
