"""Priors, from the settings that give their 95% limits."""

import numpy as np

from engine.core.messages import InputError, problem
from engine.core.settings import Values
from engine.fitting.sampling.state_space import INDEX_SD, PROCESS_SD, RECRUIT_SD, LogNormal


def read_prior(
    settings: Values, name: str, usual: tuple[float, float] = (np.nan, np.nan), most: float = np.inf
) -> LogNormal:
    """`usual` stands in where the setting is a word."""
    low, high = usual if isinstance(settings[name], str) else settings[name]
    if low >= high:
        text = f"A prior ({name}) needs two different limits, the lower first. You gave {low:g}, {high:g}."
        raise InputError([problem(text, setting=name)])
    return LogNormal(low, high, most)


def error_priors(settings: Values) -> dict[str, LogNormal]:
    kinds = [kind for kind in (PROCESS_SD, INDEX_SD, RECRUIT_SD) if f"{kind}_interval" in settings]
    return {kind: read_prior(settings, f"{kind}_interval") for kind in kinds}
