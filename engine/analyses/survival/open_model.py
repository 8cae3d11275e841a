"""Cormack-Jolly-Seber, and Arnason and Schwarz's model for several states.

The hidden states are those of the study, and then dead. An animal survives by the state that it was in, then moves,
and is detected by the state that it has reached. The parameters are survival's logits, detection's, and movement's.
"""

from itertools import product

import numpy as np

from engine.analyses.survival.fitting import Model, expit
from engine.analyses.survival.formulas import Formula, levels_of
from engine.analyses.survival.hidden_markov import Chain, Paths
from engine.analyses.survival.rates import Rate
from engine.analyses.survival.study import Study
from engine.core.arrays import Floats

_SHOWN_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class OpenModel(Model):
    def __init__(self, study: Study, survival: Formula, detection: Formula) -> None:
        self.study, self.survival, self.detection = study, survival, detection
        self._states, self._levels = len(study.states), levels_of(study)
        traits = [part for part in dict.fromkeys(survival.parts + detection.parts) if part not in ("time", "state")]
        held = [study.group if part == "group" else self._scaled(part, study.covariates[part]) for part in traits]
        kinds, kind = np.unique(np.column_stack([np.zeros(len(study.codes)), *held]), axis=0, return_inverse=True)
        first = study.is_seen.argmax(axis=1)
        start = study.codes[np.arange(len(first)), first] - 1
        self.paths = Paths.of(study.codes, first, start, kind.ravel(), study.animals)

        steps, states = np.arange(study.occasions - 1.0)[:, None, None], np.arange(float(self._states))[:, None]
        values = {"time": steps, "state": states, **dict(zip(["", *traits], kinds.T, strict=True))}
        self._designs = [formula.columns(values, self._levels) for formula in (survival, detection)]
        self._ends = np.cumsum([design.shape[-1] for design in self._designs])
        self._is_move = ~np.eye(self._states, dtype=bool)
        self.size = int(self._ends[-1] + self._is_move.sum())

    def __str__(self) -> str:
        survival, detection = (f"by {each}" if each.terms else each for each in (self.survival, self.detection))
        return f"Survival {survival}, detection {detection}"

    def _scaled(self, covariate: str, values: Floats) -> Floats:
        known = self.study.covariates[covariate]
        scaled: Floats = (values - known.mean()) / known.std()
        return scaled

    def _movement(self, beta: Floats) -> Floats:
        odds = np.ones((self._states, self._states))
        odds[self._is_move] = np.exp(beta[self._ends[-1] :])
        movement: Floats = odds / odds.sum(axis=1, keepdims=True)
        return movement

    def _chances(self, beta: Floats) -> list[Floats]:
        """Survival and detection, each by step, state and kind."""
        parts = np.split(beta, self._ends)
        return [expit(np.clip(design @ part, -30, 30)) for design, part in zip(self._designs, parts, strict=False)]

    def chain(self, beta: Floats) -> Chain:
        (survival, detection), dead = self._chances(beta), self._states
        steps, _, kinds = survival.shape
        moves, sightings = np.zeros((steps, dead + 1, dead + 1, kinds)), np.zeros((steps, dead + 1, dead + 2, kinds))
        moves[:, :dead, :dead] = survival[:, :, None] * self._movement(beta)[:, :, None]
        moves[:, :dead, dead], moves[:, dead, dead] = 1 - survival, 1
        alive = np.arange(dead)
        sightings[:, :dead, 0], sightings[:, alive, alive + 1] = 1 - detection, detection
        sightings[:, dead, 0] = sightings[:, :, -1] = 1
        return Chain(moves, sightings)

    def gradient(self, beta: Floats, slopes: Chain) -> Floats:
        (survival, detection), movement, dead = self._chances(beta), self._movement(beta), self._states
        living, alive = slopes.moves[:, :dead, :dead], np.arange(dead)
        by_survival = np.einsum("tijk,ij->tik", living, movement) - slopes.moves[:, :dead, dead]
        by_detection = slopes.sightings[:, alive, alive + 1] - slopes.sightings[:, :dead, 0]
        by_movement = np.einsum("tijk,tik->ij", living, survival)
        by_odds = movement * (by_movement - (by_movement * movement).sum(axis=1, keepdims=True))
        pairs = zip((by_survival, by_detection), (survival, detection), self._designs, strict=True)
        return np.concatenate(
            [*(np.tensordot(by * p * (1 - p), design, 3) for by, p, design in pairs), by_odds[self._is_move]]
        )

    def rates(self) -> list[Rate]:
        states = self.study.states
        rates = [self._rate(0, "survival", self.survival), self._rate(1, "detection", self.detection)]
        moves = [f"{start} to {end}" for start in states for end in states]
        return rates + [Rate("movement", "Movement", moves, lambda beta: self._movement(beta).ravel())] * bool(
            states[1:]
        )

    def _rate(self, position: int, name: str, formula: Formula) -> Rate:
        """At every mix of the formula's levels, with each covariate at a few values."""
        mixes = list(product(*(self._shown(part, name).items() for part in formula.parts)))
        values = {part: np.array([mix[i][1] for mix in mixes]) for i, part in enumerate(formula.parts)}
        design = formula.columns({"": np.zeros(len(mixes)), **values}, self._levels)
        keys = [", ".join(words for words, _ in mix) for mix in mixes]
        return Rate(name, name.capitalize(), keys, lambda beta: expit(design @ np.split(beta, self._ends)[position]))

    def _shown(self, part: str, rate: str) -> dict[str, float]:
        study = self.study
        if part in study.covariates:
            values = np.quantile(study.covariates[part], _SHOWN_QUANTILES, method="nearest")
            return {f"{part} {value:g}": at for value, at in zip(values, self._scaled(part, values), strict=True)}
        steps = [f"{t} to {t + 1}" if rate == "survival" else f"occasion {t + 1}" for t in range(1, study.occasions)]
        names = {"time": steps, "state": study.states, "group": study.groups}[part]
        return {name: float(level) for level, name in enumerate(names)}

    def slope(self, position: int, covariate: str, beta: Floats) -> Floats:
        """The change in the logit for each unit of a covariate that stands alone in its term."""
        formula = (self.survival, self.detection)[position]
        values = {part: np.zeros(2) for part in formula.parts} | {covariate: self._scaled(covariate, np.arange(2.0))}
        slope: Floats = np.diff(formula.columns(values, self._levels), axis=0) @ np.split(beta, self._ends)[position]
        return slope
