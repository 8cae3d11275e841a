"""Finds rivals to a fit: other parameters that explain the data just as well.

Any number on which a fit and a rival disagree is not determined by the data.
"""

import numpy as np

from engine.core.arrays import Flags, Floats
from engine.fitting.objective import Objective
from engine.fitting.search import Fit
from engine.fitting.solver import Solution, Watcher, solve

ENLARGEMENT = 100
LEAST_RISE = 1e-3
# A direction is flat if a whole unit along it moves no residual by more than this.
_FLAT = 1e-5
NUDGE = 1e-4
_CHI_SQUARED_95 = 3.841


def enlargements(objective: Objective, x: Floats) -> list[Floats]:
    model = objective.model
    return [model.enlarged(x, ENLARGEMENT), *model.other_enlargements(x, ENLARGEMENT)]


def fits_as_well(objective: Objective, rival_ssq: Floats, ssq: Floats | float) -> Flags:
    rounding = 1e-14 * objective.model.observations.weight.sum()
    as_well: Flags = rival_ssq < ssq * (1 + LEAST_RISE) + rounding
    return as_well


def larger_stocks(fit: Fit, watch: Watcher) -> Solution:
    """The best fits with the stock held 100 times larger, and all else refitted."""
    starts = np.concatenate(enlargements(fit.objective, fit.x), axis=1)
    return solve(fit.objective.holding(fit.objective.model.scale), starts, watch, 1e-7, 60)


def cutoff(fit: Fit) -> float:
    """The sum of squares above which a 5% likelihood-ratio test rejects, with the variance taken from the fit."""
    return fit.ssq * float(np.exp(_CHI_SQUARED_95 / len(fit.objective.model.observations.value)))


def cannot_be_ruled_out(fit: Fit, rival_ssq: Floats) -> Flags:
    return rival_ssq < cutoff(fit)


def flat_rivals(fit: Fit) -> Floats:
    """Points a nudge away along each direction in which no residual changes."""
    objective, model = fit.objective, fit.objective.model
    jacobian = objective.jacobian(fit.x)[0][:, :, 0]
    _, sizes, directions = np.linalg.svd(jacobian, full_matrices=len(jacobian) < jacobian.shape[1])
    sizes = np.pad(sizes, (0, len(directions) - len(sizes)))
    flat = directions[sizes < _FLAT * np.sqrt(model.observations.weight.mean())]
    rivals = np.repeat(fit.x, len(flat), axis=1)
    rivals[objective.free] += NUDGE * flat.T
    return objective.complete(rivals)


def disagree(value: Floats, rival_values: Floats, by: float) -> Flags:
    """Whether any rival's value differs from the fit's by more than the share `by`."""
    differs: Flags = np.any(np.abs(rival_values - value) > by * np.abs(value), axis=-1)
    return differs
