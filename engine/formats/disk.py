"""Files as an agency's computer has them: held for a moment by other programs, or on a share that has gone."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

Outcome = TypeVar("Outcome")

# Antivirus and OneDrive hold a new file for up to a few seconds. Excel holds one until it is closed.
PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


def patiently(action: Callable[[], Outcome]) -> Outcome:
    for pause in PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def is_among(path: Path, others: Iterable[Path]) -> bool:
    """A file that cannot be reached is not this one."""
    return any(_is_same(path, other) for other in others)


def _is_same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return False
