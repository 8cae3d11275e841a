"""What a year's harvest is worth: the number of crabs, times a utility between 0 and 1."""

from dataclasses import dataclass

import numpy as np

from engine.analyses.harvest.crabs import Season
from engine.analyses.harvest.provenance import ILLUSTRATIVE, REPORT, SHARE, assumed
from engine.core.arrays import Floats
from engine.core.settings import Numbers, Setting, Values

_GROUP = "Utility"
SETTINGS = (
    Setting(
        "utility",
        "Utility",
        "By thresholds, a harvest counts if enough males are left and, to take females, crabs or knots are plentiful.",
        "thresholds",
        {"thresholds": "By thresholds", "p180": "By P180"},
        group=_GROUP,
        source=ILLUSTRATIVE,
    ),
    assumed("ramp", "Ramp", "Utility rises from 0 to 1 over this share below each threshold.", "0.1", SHARE, _GROUP),
    assumed(
        "males_per_female",
        "Males for each female",
        "Left after the harvest. Under 1, eggs go unfertilised. The Commission later adopted 2.",
        "1",
        Numbers(0, 10, low_allowed=True),
        _GROUP,
    ),
    assumed(
        "p180_target", "P180 target", "The share of knots that should leave above 180 g.", "0.9", SHARE, _GROUP, REPORT
    ),
    assumed(
        "discount",
        "Discount factor",
        "What next year's harvest is worth beside this year's.",
        "0.97",
        Numbers(0.001, 0.995, low_allowed=True),
        _GROUP,
    ),
)


@dataclass(frozen=True)
class Utility:
    settings: Values
    female_threshold: float
    knot_threshold: float

    def ramp(self, value: Floats, threshold: float) -> Floats:
        width = max(self.settings["ramp"] * threshold, 1e-12)
        share: Floats = np.clip(1 + (value - threshold) / width, 0, 1)
        return share

    def reward(self, season: Season, knots: Floats, on_target: Floats) -> Floats:
        """`on_target` is the utility that P180 gives."""
        if self.settings["utility"] == "p180":
            whole: Floats = season.taken.sum(axis=0) * on_target + 0 * knots
            return whole
        females, males = season.mature - season.taken
        of_females = np.maximum(
            self.ramp(season.mature[0], self.female_threshold), self.ramp(knots, self.knot_threshold)
        )
        of_males = self.ramp(males / np.maximum(females, 1e-9), self.settings["males_per_female"])
        reward: Floats = season.taken.sum(axis=0) * of_males * np.where(season.taken[0] > 0, of_females, 1)
        return reward
