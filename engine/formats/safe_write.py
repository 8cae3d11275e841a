"""Writes a file beside its destination and then replaces it, so that a failure leaves the old one whole."""

import errno
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from engine.core.messages import InputError, refusal


def write_safely(path: Path, data: bytes) -> None:
    # Through a link, so that the link survives.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f"~hsc{uuid.uuid4().hex[:8]}.tmp")
    try:
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _explain(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _explain(path: Path, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause = "the disk is full. Free some space, or choose another drive"
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        cause = f"there is no folder {path.parent}. Choose another"
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = (
            "it is open in Excel or another program, or it or its folder is read-only. "
            "Close it, or choose another place"
        )
    else:
        cause = f"{error.strerror}. Choose another name or folder"
    return refusal(f"{path.name} was not written: {cause}. Nothing on disk has changed.")
