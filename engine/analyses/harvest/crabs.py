"""The crab population's dynamics: two sexes by age, with eggs that suffer as the beaches fill."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.analyses.harvest.life_table import LifeTable, solve_falling
from engine.analyses.harvest.provenance import ADOPTED, AMOUNT, MANY, REPORT, SHARE, TAGGING, assumed
from engine.core.arrays import Floats
from engine.core.settings import Numbers, Setting, Values

_EGGS, _STOCK = "Eggs", "Settings"
SETTINGS = (
    assumed(
        "start_females", "Mature females now", "In the first year.", "6,250,000", MANY, _STOCK, f"{TAGGING}, for 2003"
    ),
    assumed(
        "start_males", "Mature males now", "In the first year.", "13,700,000", MANY, _STOCK, f"{TAGGING}, for 2003"
    ),
    Setting(
        "harvest_time",
        "Harvest",
        "Crabs taken after spawning have laid that year's eggs.",
        "after",
        {"before": "Before spawning", "after": "After spawning"},
    ),
    assumed(
        "fecundity", "Eggs a female", "Laid in a season. Half are female.", "88,000", Numbers(1, 1e7), _EGGS, TAGGING
    ),
    assumed(
        "most_disturbed",
        "Most eggs disturbed",
        "The share that later spawners dig up on full beaches.",
        "0.7",
        SHARE,
        _EGGS,
        "Smith (2007)",
    ),
    assumed(
        "disturbance_females",
        "Females for half disturbance",
        "Half of the most. The default gives Smith's 20% at a third of 2003's females.",
        "4,300,000",
        MANY,
        _EGGS,
    ),
    assumed(
        "disturbed_mortality",
        "Disturbed eggs that die",
        "The report tries 0.5, 0.65 and 0.8.",
        "0.65",
        SHARE,
        _EGGS,
        REPORT,
    ),
    assumed(
        "exhumation",
        "Disturbed eggs that surface",
        "For birds. The report tries 0.1, 0.2 and 0.3.",
        "0.2",
        SHARE,
        _EGGS,
        REPORT,
    ),
    assumed(
        "crowding_females",
        "Females that crowd the beach",
        "So many that half the eggs are laid too low to develop.",
        "20,000,000",
        MANY,
        _EGGS,
    ),
    assumed(
        "female_threshold",
        "Female threshold",
        "Mature females that count as enough.",
        "11,200,000",
        AMOUNT,
        "More",
        ADOPTED,
    ),
)


class Season(NamedTuple):
    """`mature`, `taken` and `spawners` are by sex, on their first axis."""

    mature: Floats
    taken: Floats
    spawners: Floats


def fertilised(females: Floats, males: Floats) -> Floats:
    """All eggs while females are at most half the spawners, and otherwise 1 − (share female − share male)."""
    share: Floats = np.minimum(2 * males / np.maximum(females + males, 1e-300), 1)
    return share


@dataclass(frozen=True)
class Crabs:
    """Numbers are arrays of [sex, ..., age], counted just before spawning."""

    life: LifeTable
    settings: Values

    @property
    def daughters(self) -> float:
        return float(self.settings["fecundity"]) / 2

    def disturbed(self, females: ArrayLike) -> Floats:
        share: Floats = self.settings["most_disturbed"] * (
            1 - 0.5 ** np.divide(females, self.settings["disturbance_females"])
        )
        return share

    def egg_survival(self, females: ArrayLike) -> Floats:
        high_enough = 1 / (1 + np.divide(females, self.settings["crowding_females"]) ** 2)
        share: Floats = high_enough * (1 - self.settings["disturbed_mortality"] * self.disturbed(females))
        return share

    def surface_eggs(self, females: Floats) -> Floats:
        eggs: Floats = females * self.settings["fecundity"] * self.disturbed(females) * self.settings["exhumation"]
        return eggs

    def eggs_of_each_sex(self, spawners: Floats) -> Floats:
        """Those that are fertilised, and survive the beach."""
        eggs: Floats = spawners[0] * self.daughters * fertilised(*spawners) * self.egg_survival(spawners[0])
        return eggs

    def unfished_females(self) -> float:
        lifetime = np.array([self.life.mature_per_egg(sex).sum() for sex in (0, 1)])
        replacement = self.daughters * lifetime[0] * fertilised(*lifetime)
        found = np.exp(solve_falling(lambda at: replacement * self.egg_survival(np.exp(at)) - 1, 0, 50))
        return float(found) if replacement > 1 else 0

    def start(self) -> Floats:
        """Nobody has counted the young, so they are put at what would just replace today's mature females."""
        life = self.life
        reaching = np.cumprod(np.append(1, life.survival[:-1]))
        levels = [
            self.settings[name] / life.mature_per_egg(sex).sum()
            for sex, name in enumerate(("start_females", "start_males"))
        ]
        return np.array([reaching * np.where(life.maturity[sex] > 0, levels[sex], levels[0]) for sex in (0, 1)])

    def mature(self, numbers: Floats) -> Floats:
        mature: Floats = np.einsum("s...a,sa->s...", numbers, self.life.maturity)
        return mature

    def season(self, mature: Floats, quotas: Floats) -> Season:
        taken = np.minimum(quotas, mature)
        return Season(mature, taken, mature - taken * (self.settings["harvest_time"] == "before"))

    def next_year(self, numbers: Floats, season: Season, survival: Floats) -> Floats:
        rate = season.taken / np.maximum(season.mature, 1e-300)
        left = numbers * (1 - np.einsum("s...,sa->s...a", rate, self.life.maturity))
        left[..., 0] = self.eggs_of_each_sex(season.spawners)
        older: Floats = np.roll(left * survival, 1, axis=-1)
        return older
