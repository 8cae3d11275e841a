"""Keeps the details of an unexpected error in a file, and words it for the user."""

import logging
import platform
from logging.handlers import RotatingFileHandler
from pathlib import Path

import engine
from hsc_desktop.common.folders import user_folder


def log_path() -> Path:
    return user_folder() / "errors.log"


def record(error: BaseException) -> str:
    """Log the error, and return what to tell the user."""
    text = f"HSC Desktop hit an unexpected error ({type(error).__name__}: {error}). Your data is unchanged."
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    except OSError:
        return f"{text} The details could not be written to {log_path()}."
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.Logger("hsc_desktop")
    logger.addHandler(handler)
    logger.error("Version %s on %s", engine.__version__, platform.platform(), exc_info=error)
    handler.close()
    return f"{text} The details are in {log_path()}: please send that file with a report of what you did."
