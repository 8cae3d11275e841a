"""The bundle's icons, drawn from the one SVG, and its version information."""

from pathlib import Path
from typing import Any

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from product import NAME, PUBLISHER, ROOT, VERSION, WINDOW


def draw_icons(folder: Path) -> Path:
    """Writes icon.png, which it returns, and icon.ico."""
    path, image = folder / "icon.png", QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    image.save(str(path))
    with Image.open(path) as drawn:
        drawn.save(path.with_suffix(".ico"))
    return path


def windows_version(program: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info  # It loads only on Windows.

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {
        "CompanyName": PUBLISHER,
        "FileDescription": NAME if program == WINDOW else f"{NAME} command line",
        "FileVersion": VERSION,
        "OriginalFilename": f"{program}.exe",
        "ProductName": NAME,
        "ProductVersion": VERSION,
    }
    # The codes are those of US English and Unicode.
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])
