"""The fonts that a PDF embeds, and text marked up so that each character is set in a font that has it."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.pdfbase.pdfmetrics import getFont, registerFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from hsc_desktop.common.folders import bundled

# Ours covers the Latin, Greek and Cyrillic scripts and mathematics. The computer's own are tried for the rest.
PLAIN, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"
_WINDOWS_FONTS = ("seguisym.ttf", "msyh.ttc", "YuGothR.ttc", "malgun.ttf", "LeelawUI.ttf", "Nirmala.ttf", "gadugi.ttf")
_OTHER_FONTS = (
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
)


@cache
def register_fonts() -> None:
    for name in (PLAIN, BOLD):
        registerFont(TTFont(name, bundled("resources") / "fonts" / f"{name}.ttf"))


def marked_up(text: str, font: str) -> str:
    """Plain text as a ReportLab paragraph. A character that no font has is given by its number, never as a blank."""
    parts = []
    for chosen, characters in groupby(" ".join(text.split()), lambda character: _font_with(character, font)):
        run = "".join(characters)
        if chosen is None:
            parts += [f"[U+{ord(character):04X}]" for character in run]
        elif chosen == font:
            parts.append(escape(run))
        else:
            parts.append(f'<font name="{chosen}">{escape(run)}</font>')
    return "".join(parts)


@cache
def _font_with(character: str, preferred: str) -> str | None:
    if not character.isprintable():
        return None
    return next((name for name in _fonts_to_try(preferred) if getFont(name).face.charToGlyph.get(ord(character))), None)


def _fonts_to_try(preferred: str) -> Iterator[str]:
    """One at a time, since the computer's are large and seldom needed."""
    yield preferred
    yield PLAIN
    windows_folder = Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")
    for path in (*(windows_folder / name for name in _WINDOWS_FONTS), *map(Path, _OTHER_FONTS)):
        if name := _registered(path):
            yield name


@cache
def _registered(path: Path) -> str | None:
    # A font may be absent, or forbid embedding.
    with suppress(OSError, TTFError):
        if path.is_file():
            registerFont(TTFont(path.stem, path))
            return path.stem
    return None
