"""What a page is told about its analysis's plots."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.result import Result
from hsc_desktop.plots.figure import Figure


@dataclass(frozen=True)
class Tab:
    """`live_during` names the stage of a run whose previews this tab draws."""

    title: str
    figure: Callable[[Result], Figure]
    live_during: str = ""


@dataclass(frozen=True)
class PairedTab:
    """Sets a result beside that of the `other` analysis. It is shown only when the document has data for that one."""

    title: str
    figure: Callable[[Result, Result], Figure]
    other: str


AnyTab = Tab | PairedTab
