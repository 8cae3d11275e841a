"""Saving over a file: what forbids it, and what the user must be asked first."""

import hashlib
import zipfile
from collections.abc import Collection
from pathlib import Path

from engine.core.messages import InputError, refusal
from engine.core.wording import listed
from engine.document.workbook import additions, read_document
from engine.formats.any_file import read_sheets
from hsc_desktop.common.folders import bundled
from hsc_desktop.document.identity import Home

_EMBEDDED = {"xl/drawings/": "charts or pictures", "xl/comments": "comments", "xl/vbaProject": "macros"}


def fingerprint(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def is_sample(path: Path) -> bool:
    return path.resolve().is_relative_to(bundled("sample_data"))


def is_among(path: Path, others: Collection[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def check_not_an_input(path: Path, inputs: Collection[Path]) -> None:
    if is_sample(path) or is_among(path, inputs):
        raise refusal(
            f"{path.name} is {'among the samples' if is_sample(path) else 'an input'}, "
            "and is never written over. Choose another name or folder."
        )


def risks(path: Path, home: Home | None) -> list[str]:
    """What saving over this file would lose. Raises InputError if it is not ours to replace."""
    if not path.is_file() or not path.stat().st_size:
        return []
    found = []
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")):
        found.append("seems to be open in Excel or another spreadsheet, which could later save over your work")
    is_home = home is not None and is_among(path, [home.path])
    if home and is_home and fingerprint(path) != home.fingerprint:
        found.append("has been changed by something else since you opened it, and those changes would be lost")
    try:
        sheets = read_sheets(path)
    except InputError:
        if is_home:
            return found
        raise
    if read_document(sheets) is None:
        raise refusal(f"{path.name} is not an HSC Desktop workbook, so it is not written over. Choose another name.")
    if extras := additions(sheets) + _embedded(path):
        found.append(f"has {listed(extras)}, which would be lost")
    return found


def _embedded(path: Path) -> list[str]:
    if not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as archive:
        return [words for part, words in _EMBEDDED.items() if any(name.startswith(part) for name in archive.namelist())]
