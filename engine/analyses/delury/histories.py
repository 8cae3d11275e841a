"""DeLury's bootstrap: fresh histories of recruitment, as variable as the data say that it is.

Resampling the residuals alone takes the fitted recruitment as given. Where the real one varies more than the fit
allows, or the fit lets it soak up noise, the error of the estimate is then far larger than the replicates show.
"""

from dataclasses import replace

import numpy as np

from engine.analyses.delury.model import DeLuryModel
from engine.core.arrays import Floats
from engine.fitting.bootstrap import DataSets
from engine.fitting.objective import Objective
from engine.fitting.search import Fit
from engine.fitting.solver import Watcher, solve

# The variance of the observations over that of ln recruitment. The last is as good as constant.
_RATIOS = np.geomspace(0.003, 300, 21)


class Histories:
    """Each replicate draws the two variances from their likelihood, runs the fishery again, and observes it."""

    # The replicates' error is the estimate's own, bias and all, so it is taken off the other way.
    bias_correction = 2

    def __init__(self, fit: Fit, model: DeLuryModel, seed: int, watch: Watcher) -> None:
        self._fit = fit
        self._model = DeLuryModel(model.years, model.catch, model.effort, model.observations, model.m, is_yearly=True)
        streams = np.random.default_rng(seed).spawn(4)
        self._ratio_draws, self._variance_draws, self._recruit_draws, self._error_draws = streams
        objective = Objective.of(self._model, 1).holding(model.scale).weighted(_RATIOS)
        found = solve(objective, np.repeat(fit.x, len(_RATIOS), axis=1), watch, 1e-8)
        self._x, self._ssq = found.x, found.ssq
        self._freedom = max(len(model.observations.value) + len(model.driven) - len(objective.free) - 1, 2)
        self._chances = self._likelihoods(objective)

    def draw(self, count: int) -> DataSets:
        model = self._model
        chosen = self._ratio_draws.choice(len(_RATIOS), count, p=self._chances)
        error_sd = np.sqrt(self._ssq[chosen] / self._variance_draws.chisquare(self._freedom, count))
        departures = self._recruit_draws.standard_normal((count, len(model.driven))).T
        truth = self._x[:, chosen]
        recruits = np.exp(truth[model.recruitment] + departures * error_sd / np.sqrt(_RATIOS[chosen]))
        truth = model.run(truth, recruits)

        errors = self._error_draws.standard_normal((count, len(model.observations.value))).T
        errors *= error_sd / np.sqrt(model.observations.weight[:, None])
        expected = self._fit.objective.log_observed + self._fit.objective.blocks(truth)[0].residual
        return DataSets(replace(self._fit.objective, log_observed=expected + errors), truth, truth)

    def _likelihoods(self, objective: Objective) -> Floats:
        """Of each ratio, with the states and the common variance integrated out. They add up to 1."""
        logs = np.full(len(_RATIOS), -np.inf)
        for position in np.flatnonzero(np.isfinite(self._ssq)):
            one = objective.take(np.array([position]))
            jacobian = one.sparse_jacobian(self._x[:, [position]])[:, one.free]
            curvature = np.linalg.slogdet((jacobian.T @ jacobian).toarray())[1]
            prior = len(self._model.driven) * np.log(_RATIOS[position])
            logs[position] = (prior - curvature - self._freedom * np.log(max(self._ssq[position], 1e-300))) / 2
        likelihoods = np.exp(np.nan_to_num(logs - logs.max(), nan=0))
        chances: Floats = likelihoods / likelihoods.sum()
        return chances
