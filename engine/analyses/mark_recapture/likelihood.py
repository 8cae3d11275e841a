"""The three likelihood models. Each capture probability has a closed form, which leaves a search over N alone."""

import math
from dataclasses import dataclass

import numpy as np

from engine.analyses.mark_recapture.study import Study
from engine.core.arrays import Floats

MODELS = {"constant": "Constant", "time": "By occasion", "time_cohort": "By occasion and cohort"}
# Of the animals seen. The likelihood here is its limit for an infinite stock, to all the digits that matter.
_VAST = 1e12


@dataclass(frozen=True)
class ModelFit:
    """`abundance` and the upper limit are infinite if no recapture informs the model."""

    name: str
    abundance: float
    limits: tuple[float, float]
    log_likelihood: float
    parameter_count: int

    @property
    def aic(self) -> float:
        return 2 * (self.parameter_count - self.log_likelihood)


def models_for(study: Study) -> list[str]:
    """The last cohort can have its own chances only if another is left to measure the stock."""
    has_both = study.marked[-1].any() and study.marked[:-1].any()
    return [name for name in MODELS if has_both or name != "time_cohort"]


def capture_chances(study: Study, model: str, abundance: float) -> tuple[Floats, Floats]:
    """By occasion: of an unmarked animal, and of a marked one of each cohort."""
    chance = study.caught / abundance
    if model == "constant":
        chance = np.full_like(chance, chance.mean())
    elif model == "time_cohort":
        chance = _share(study.caught - study.recaptured[-1], abundance - study.marked[-1])
    by_cohort = np.tile(chance, (len(study.marked), 1))
    if model == "time_cohort":
        by_cohort[-1] = _share(study.recaptured[-1], study.marked[-1])
    return chance, by_cohort


def log_likelihood(study: Study, model: str, abundance: float) -> float:
    chance, by_cohort = capture_chances(study, model, abundance)
    unmarked = _log_binomial(study.unmarked, abundance - study.marked.sum(axis=0), chance)
    return unmarked + _log_binomial(study.recaptured, study.marked, by_cohort)


def _share(part: Floats, whole: Floats) -> Floats:
    share: Floats = np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
    return share


def _log_binomial(hits: Floats, trials: Floats, chance: Floats) -> float:
    from scipy.special import gammaln, xlog1py, xlogy  # Slow to import, and not needed to show the window.

    misses = np.maximum(trials - hits, 0)
    low, high = misses + 1, misses + hits + 1
    # ln(trials! / misses!). For millions of animals the plain difference loses the digits that locate the maximum.
    stirling = (low - 0.5) * np.log1p(hits / low) + hits * (np.log(high) - 1) + (1 / high - 1 / low) / 12
    ways = np.where(low > 1000, stirling, gammaln(high) - gammaln(low)) - gammaln(hits + 1)
    chance = np.minimum(chance, 1)
    return float((ways + xlogy(hits, chance) + xlog1py(misses, -chance)).sum())


def cutoff(confidence: float) -> float:
    """How far the deviance may rise within a profile interval."""
    from scipy.special import chdtri

    return float(chdtri(1, 1 - confidence))


def fit(study: Study, model: str, confidence: float) -> ModelFit:
    from scipy.optimize import brentq, minimize_scalar

    def height(log_ratio: float) -> float:
        return log_likelihood(study, model, study.seen * math.exp(log_ratio))

    # Fine near the animals seen, where a nearly complete count peaks sharply.
    grid = np.concatenate([[0], np.geomspace(1e-6, math.log(_VAST), 80)])
    heights = [height(each) for each in grid]
    best = int(np.argmax(heights))
    is_informed = (study.recaptured[:-1] if model == "time_cohort" else study.recaptured).any()
    peak, top = (
        (grid[best], heights[best]) if is_informed or heights[best] > heights[-1] + 1e-6 else (grid[-1], heights[-1])
    )
    if peak < grid[-1]:
        bounds = (grid[max(best - 1, 0)], grid[best + 1])
        found = minimize_scalar(lambda at: -height(at), bounds=bounds, method="bounded", options={"xatol": 1e-9})
        peak, top = (found.x, -found.fun) if -found.fun > top else (peak, top)

    floor = top - cutoff(confidence) / 2

    def limit(end: float, if_open: float) -> float:
        if height(end) >= floor:
            return if_open
        return study.seen * math.exp(brentq(lambda at: max(height(at) - floor, -1e9), end, peak, xtol=1e-12))

    occasions = len(study.occasions)
    chances = {"constant": 1, "time": occasions, "time_cohort": occasions + int(np.count_nonzero(study.marked[-1]))}
    abundance = study.seen * math.exp(peak) if peak < grid[-1] else math.inf
    return ModelFit(model, abundance, (limit(0, study.seen), limit(grid[-1], math.inf)), top, 1 + chances[model])
