"""Saving over a file: what forbids it, what the user must be asked first, and what is kept. None of it calls Qt."""

import hashlib
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from engine.core.inputs import Contents
from engine.core.messages import InputError, refusal
from engine.core.progress import Monitor
from engine.core.wording import listed
from engine.document.workbook import additions, document_bytes, read_document
from engine.formats.any_file import read_sheets
from engine.formats.disk import is_among, patiently
from engine.formats.safe_write import not_written, write_safely
from engine.formats.xlsx_labels import Labels, read_labels, with_labels
from hsc_desktop.common.folders import bundled
from hsc_desktop.document.identity import Home, Identity

_EMBEDDED = {"xl/drawings/": "charts or pictures", "xl/comments": "comments", "xl/vbaProject": "macros"}


@dataclass(frozen=True)
class Saving:
    """`may_lose` is set once the user has accepted the risks."""

    path: Path
    contents: Contents
    identity: Identity
    may_lose: bool = False


def save(saving: Saving, monitor: Monitor) -> Home | list[str]:
    """The file that was written; or, with nothing written, the risks to ask about."""
    path = saving.path
    try:
        check_not_an_input(path, saving.identity.inputs)
        if not saving.may_lose and (risks := _risks(path, saving.identity.home)):
            return risks
        resolved = path.resolve()
    except OSError as error:
        raise not_written(path, error) from error
    data = document_bytes(saving.contents, monitor.check)
    if labels := _labels_to_keep(saving):
        data = with_labels(data, labels)
    write_safely(path, data)
    return Home(resolved, hashlib.sha256(data).hexdigest())


def fingerprint(path: Path) -> str:
    try:
        with patiently(lambda: path.open("rb")) as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def is_sample(path: Path) -> bool:
    return is_among(path.parent, [bundled("sample_data")])


def check_not_an_input(path: Path, inputs: Collection[Path]) -> None:
    if is_sample(path) or is_among(path, inputs):
        raise refusal(
            f"{path.name} is {'among the samples' if is_sample(path) else 'an input'}, "
            "and is never written over. Choose another name or folder."
        )


def _labels_to_keep(saving: Saving) -> Labels | None:
    """The document's own, or those of the file that it replaces. Failing that, a label follows the data it marks."""
    home = saving.identity.home
    for path in (home.path, saving.path) if home else (saving.path,):
        if labels := read_labels(path):
            return labels
    if home:
        return None
    of_inputs = map(read_labels, saving.identity.inputs)
    return next((labels for labels in of_inputs if labels and labels.has_sensitivity), None)


def _risks(path: Path, home: Home | None) -> list[str]:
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
