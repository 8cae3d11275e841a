"""Newton's method, for the flat valleys along which Gauss-Newton steps only crawl.

Those steps leave out the curvature of the residuals themselves. Where a minimum is about to vanish into another, that
cancels nearly all the rest, and each step goes a hundredth of the way.
"""

from contextlib import suppress

import numpy as np

from engine.core.arrays import Floats
from engine.fitting.normal_equations import Block, DenseEquations
from engine.fitting.objective import Objective

_NUDGE = 1e-7
_RAISES = (0, *np.logspace(-8, 2, 21))


class NewtonObjective(Objective):
    """The same sum of squares with its whole curvature, which costs a gradient for each free parameter."""

    def linearise(self, x: Floats, blocks: list[Block] | None = None) -> DenseEquations:
        free, batch = self.free, x.shape[1]
        # For each problem, a point nudged along each free parameter, and then the point itself.
        problems = np.repeat(np.arange(batch), len(free) + 1)
        nudges = _NUDGE * (np.arange(len(x))[:, None] == np.append(free, -1))
        points = self.complete(x[:, problems] + np.tile(nudges, batch))
        gradients = Objective.linearise(self.take(problems), points).gradient[free].T.reshape(batch, -1, len(free))

        curvature = np.nan_to_num((gradients[:, :-1] - gradients[:, -1:]) / _NUDGE, posinf=0, neginf=0)
        upward = np.array([_upward((each + each.T) / 2) for each in curvature])
        return DenseEquations(upward, gradients[:, -1].T, free, len(x))

    @classmethod
    def like(cls, objective: Objective) -> "NewtonObjective":
        return cls(**vars(objective))


def _upward(curvature: Floats) -> Floats:
    """Raised just until it curves up in every direction, so that a step leads away from a saddle and not to it."""
    steepest = np.abs(curvature).max() * np.eye(len(curvature))
    for share in _RAISES:
        raised: Floats = curvature + share * steepest
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(raised)
            break
    return raised
