"""Messages name each setting for the command line as well. The window and the report show only its label."""

import re

from engine.analyses.catalog import ANALYSES

_SETTINGS = [setting for analysis in ANALYSES.values() for setting in analysis.settings]
# A name with no underscore, such as m, may also be a unit in the user's heading.
_NAMES = {setting.name for setting in _SETTINGS if "_" in setting.name}
_WORDS = {word for setting in _SETTINGS for word in setting.words}


def without_names(text: str, setting: str | None = None) -> str:
    """`setting` is the one that the text is about, if any."""
    if setting:
        text = text.replace(f" ({setting})", "")
    text = re.sub(r" \((\w+)\)", lambda found: "" if found[1] in _NAMES else found[0], text)
    return re.sub(r"\b(\w+) \((“[^”]*”)\)", lambda found: found[2] if found[1] in _WORDS else found[0], text)
