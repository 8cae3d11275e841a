"""Findings for one life stage, named and labelled as such."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.core.messages import Message
from engine.core.result import Label
from engine.core.result_builder import Findings


@dataclass(frozen=True)
class StageFindings:
    """With no `stage`, names stay as they are. With one, each ends in a dot and the stage."""

    findings: Findings
    stage: str

    def _name(self, name: str) -> str:
        return f"{name}.{self.stage}" if self.stage else name

    def _label(self, label: Label) -> Label:
        return replace(label, text=f"{self.stage}: {label.text}") if self.stage else label

    def add(self, name: str, label: Label, estimate: tuple[float, float, float] | float) -> None:
        self.findings.add(self._name(name), self._label(label), estimate)

    def add_series(self, name: str, label: Label, across: Iterable[int | str], values: Iterable[float | None]) -> None:
        self.findings.add_series(self._name(name), self._label(label), across, values)

    def tell(self, message: Message) -> None:
        self.findings.messages.append(
            replace(message, message=f"{self.stage}: {message.message}") if self.stage else message
        )
