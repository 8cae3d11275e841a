"""All that an analysis runs on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.core.messages import Message
from engine.core.table import Table

# What the current run is called, beside those that are kept.
NOW = "Now"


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
    """The answer that a Solver sheet saved, and the inputs that it was the answer to.

    It `is_fresh` if it has just been imported, and not read back from one of our own files.
    """

    saved: SavedAnswer
    table: Table
    settings: Mapping[str, str]
    file: str = ""
    is_fresh: bool = True


@dataclass(frozen=True)
class Inputs:
    """`settings` are as typed. `messages` come from an import, and are not saved.

    `pinned` are earlier runs, each with a `name`, kept to compare with: the latest last. `linked` holds, for a run, the
    further inputs that it reads.
    """

    table: Table
    settings: Mapping[str, str] = field(default_factory=dict)
    messages: tuple[Message, ...] = field(default=(), compare=False)
    origin: Origin | None = field(default=None, compare=False)
    pinned: tuple["Inputs", ...] = ()
    linked: Mapping[str, "Inputs"] = field(default_factory=dict)
    name: str = ""


Contents = Mapping[str, Inputs]
