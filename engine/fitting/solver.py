"""Levenberg-Marquardt with bounds, for a batch of problems that each keep their own damping and finish alone."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Flags, Floats, Ints
from engine.fitting.normal_equations import NormalEquations
from engine.fitting.objective import Objective

# A flat valley can hide a 0.1% change in k inside a change of 1e-9 in the sum of squares.
TIGHT = 1e-12
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-3, 1e-13, 1e14
# Parameters are logs, so this lets none change by more than a factor of about 4.5 in one step.
_LONGEST_STEP = 1.5
# On the diagonal, this pins a parameter without changing the shape of the equations.
_PIN = 1e40
# A batch is solved in parts of about this many cells, which bounds both the memory and the wait for Cancel.
_MOST_CELLS = 1_000_000

Watcher = Callable[[Floats, Floats], None]


class Solution(NamedTuple):
    x: Floats
    ssq: Floats
    converged: Flags

    def take(self, problems: Ints) -> "Solution":
        return Solution(self.x[:, problems], self.ssq[problems], self.converged[problems])


def solve(objective: Objective, start: Floats, watch: Watcher, tolerance: float = TIGHT, steps: int = 400) -> Solution:
    """Minimise from each column of `start`. `watch(x, ssq)` is called at every step, and may raise to stop."""
    problems, at_once = np.arange(start.shape[1]), max(_MOST_CELLS // objective.cells, 1)
    if len(problems) <= at_once:
        return _solve_together(objective, start, watch, tolerance, steps)
    parts = [
        _solve_together(objective.take(part), start[:, part], watch, tolerance, steps)
        for part in np.split(problems, problems[at_once::at_once])
    ]
    return Solution(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def _solve_together(objective: Objective, start: Floats, watch: Watcher, tolerance: float, steps: int) -> Solution:
    with np.errstate(all="ignore"):
        x, ssq = _feasible(objective, start)
        # Damping and tolerance follow the weights, so that doubling every weight changes nothing.
        unit = float(objective.model.observations.weight.mean())
        converged = np.zeros(len(ssq), dtype=bool)
        active = np.flatnonzero(np.isfinite(ssq))
        # These cover the active problems alone. `blocks` are kept from a trial that all of them took.
        damping, growth = np.full(len(active), _FIRST_DAMPING), np.full(len(active), 2.0)
        part, blocks = objective.take(active), None
        for _ in range(steps):
            watch(x, ssq)
            if not len(active):
                break
            here, before = x[:, active], ssq[active]
            trial, expected, available = _propose(part, here, part.linearise(here, blocks), damping * unit)
            blocks = part.blocks(trial)
            after = part.ssq(trial, blocks)
            better = after < before
            # Heavy damping shrinks every step, so a small one then says little about the distance to the minimum.
            done = available * np.maximum(1, damping) <= tolerance * (before + 1e-8 * unit)

            change = np.fmax(0.1, 1 - (2 * ((before - after) / expected) - 1) ** 3)
            damping = np.maximum(damping * np.where(better, change, growth), _LEAST_DAMPING)
            growth = np.where(better, 2.0, 2 * growth)
            if not better.all():
                trial, after, blocks = np.where(better, trial, here), np.where(better, after, before), None
                # Rounding ends the descent before the tolerance is met where the sum of squares is very sensitive.
                done |= ~better & (available >= 0) & (available * np.maximum(1, damping) <= 1e-9 * before)
            x[:, active], ssq[active], converged[active] = trial, after, done
            goes_on = ~done & (damping < _MOST_DAMPING)
            if not goes_on.all():
                active, damping, growth = active[goes_on], damping[goes_on], growth[goes_on]
                part, blocks = objective.take(active), None
    return Solution(x, ssq, converged)


def _feasible(objective: Objective, start: Floats) -> tuple[Floats, Floats]:
    """The starts within their bounds, and each made just large enough to survive its catches."""
    model = objective.model
    x = objective.complete(_within_bounds(objective, start))
    ssq = objective.ssq(x)
    for factor in 1.02 ** (2 ** np.arange(9)):
        emptied = np.flatnonzero(~np.isfinite(ssq))
        if not len(emptied):
            break
        larger = model.enlarged(x[:, emptied], factor)
        if objective.held[model.scale]:
            larger = (
                x[:, emptied] + np.log(factor) * (~objective.held & (np.arange(len(x)) < model.state_count))[:, None]
            )
        x[:, emptied] = objective.complete(_within_bounds(objective, larger))
        ssq[emptied] = objective.take(emptied).ssq(x[:, emptied])
    return x, ssq


def _within_bounds(objective: Objective, x: Floats) -> Floats:
    model = objective.model
    return np.where(objective.held[:, None], x, x.clip(model.lower[:, None], model.upper[:, None]))


def _propose(
    objective: Objective, x: Floats, equations: NormalEquations, damping: Floats
) -> tuple[Floats, Floats, Floats]:
    """The next point, the fall in the sum of squares expected there, and the fall that an unshortened step offers."""
    lower, upper = objective.model.lower[:, None], objective.model.upper[:, None]
    gradient = equations.gradient
    at_lower, at_upper = x <= lower, x >= upper
    pinned = objective.held[:, None] | (at_lower & (gradient > 0)) | (at_upper & (gradient < 0))
    step = _step(equations, damping, pinned)
    available = fall = -(gradient * step).sum(axis=0)
    while (outward := (at_lower & (step < 0)) | (at_upper & (step > 0))).any():
        pinned = pinned | outward
        step = _step(equations, damping, pinned)
        fall = -(gradient * step).sum(axis=0)

    # Shortening the whole step keeps its direction, which clipping at a bound would not.
    room = np.minimum(np.where(step < 0, x - lower, upper - x) * (1 + 1e-12), _LONGEST_STEP)
    share = np.minimum(1, np.where(step == 0, np.inf, room / np.abs(step)).min(axis=0))
    expected = share * (2 - share) * fall + share**2 * damping * (step**2).sum(axis=0)
    trial = objective.complete(_within_bounds(objective, x + share * step))
    return trial, expected, np.where(available >= 0, available, np.nan)


def _step(equations: NormalEquations, damping: Floats, pinned: Flags) -> Floats:
    return np.where(pinned, 0.0, equations.step(np.where(pinned, _PIN, damping)))
