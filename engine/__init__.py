"""Horseshoe crab stock assessment: tables in, results out.

The names in `__all__` are the public interface, and keep working from release to release.
Every module below this one is internal, and may change.
"""

from engine.api import run
from engine.core.messages import InputError, Message
from engine.core.result import Result
from engine.core.version import VERSION as __version__

__all__ = ["InputError", "Message", "Result", "__version__", "run"]
