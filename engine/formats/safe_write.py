"""Writes a file beside its destination and then replaces it, so that a failure leaves the old one whole."""

import errno
import os
import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path

from engine.core.messages import InputError, refusal
from engine.formats.disk import patiently

_DRAFT_PATTERN = "~hsc" + "[0-9a-f]" * 8 + ".tmp"
# No save takes this long, so a draft that is older belongs to one that was killed.
_ABANDONED_SECONDS = 600


def write_safely(path: Path, data: bytes) -> None:
    # Through a link, so that the link survives.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f"~hsc{uuid.uuid4().hex[:8]}.tmp")
    try:
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        _clear_abandoned_drafts(target.parent)
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        # Some shares do not keep permissions, which is no reason not to save.
        with suppress(OSError):
            shutil.copymode(target, draft)
        patiently(lambda: draft.replace(target))
    except OSError as error:
        raise not_written(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _clear_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(_DRAFT_PATTERN):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()


def not_written(path: Path, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause = "the disk is full. Free some space, or choose another drive"
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        cause = f"there is no folder {path.parent}. Choose another"
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = (
            "it is open in Excel or another program, or it or its folder is read-only or out of reach. "
            "Close it, or choose another place"
        )
    else:
        cause = f"{error.strerror}. Choose another name or folder"
    return refusal(f"{path.name} was not written: {cause}. Nothing on disk has changed.")
