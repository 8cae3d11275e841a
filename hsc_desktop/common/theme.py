"""Light and dark colours for the window and its plots."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from engine.core.messages import Level
from engine.core.result import Tone
from hsc_desktop.common.inks import Ink

SCHEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    text: str
    faint: str
    highlight: str
    tones: dict[Tone, str]
    cell_marks: dict[Level, str]
    inks: dict[Ink, str]

    def level_colour(self, level: Level) -> str:
        return {Level.ERROR: self.tones[Tone.BAD], Level.WARNING: self.tones[Tone.CAUTION]}.get(level, self.faint)


# The inks are from Okabe and Ito's palette, which people with any common colour blindness can tell apart.
LIGHT = Theme(
    window="#f3f4f6",
    paper="#ffffff",
    text="#1c2024",
    faint="#5f6670",
    highlight="#0b67b2",
    tones={Tone.GOOD: "#00684c", Tone.CAUTION: "#8a5a00", Tone.BAD: "#b3261e", Tone.PLAIN: "#1c2024"},
    cell_marks={Level.ERROR: "#ffd4d0", Level.WARNING: "#fff0c2", Level.NOTE: "#e8f1fa"},
    inks=dict(
        zip(Ink, ("#0072b2", "#e69f00", "#cc79a7", "#56b4e9", "#8b929b", "#009e73", "#d55e00", "#30353b"), strict=True)
    ),
)
DARK = Theme(
    window="#2a2d32",
    paper="#1b1d21",
    text="#e8eaed",
    faint="#a4abb5",
    highlight="#2f7fc4",
    tones={Tone.GOOD: "#5fd4ab", Tone.CAUTION: "#f0bf55", Tone.BAD: "#ff8f85", Tone.PLAIN: "#e8eaed"},
    cell_marks={Level.ERROR: "#6e2621", Level.WARNING: "#594514", Level.NOTE: "#22384d"},
    inks=dict(
        zip(Ink, ("#56b4e9", "#e69f00", "#cc79a7", "#f0e442", "#8b929b", "#2fc79d", "#ff7f3f", "#e0e3e7"), strict=True)
    ),
)


def current() -> Theme:
    return DARK if QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else LIGHT


def apply(scheme: str) -> None:
    if scheme == "system":
        scheme = "dark" if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
    theme = DARK if scheme == "dark" else LIGHT
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), theme.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.text),
        ((role.PlaceholderText,), theme.faint),
        ((role.Highlight, role.Accent), theme.highlight),
        ((role.Link,), theme.inks[Ink.MAIN]),
        ((role.HighlightedText,), "#ffffff"),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText, role.PlaceholderText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#8e949c"))
    QApplication.setPalette(palette)
