"""The Gauss-Newton step for a batch of problems, from a dense matrix or from a banded one with a border."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple, Protocol

import numpy as np

from engine.core.arrays import Floats, Ints
from engine.fitting.model import Partial

_DENSE_CELLS_PER_STATE = 110


class Block(NamedTuple):
    """Residuals (fitted minus target) with their weights and derivatives."""

    residual: Floats
    weight: Floats
    partials: list[Partial]


class NormalEquations(Protocol):
    @property
    def gradient(self) -> Floats:
        """Half the gradient of the sum of squares."""

    def step(self, diagonal: Floats) -> Floats:
        """Solve (J'WJ + diagonal) step = -gradient."""


def _solve_each(matrices: Floats, vectors: Floats) -> Floats:
    """Batch first. A singular matrix spoils its own answer and no other."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0].astype(np.float64, copy=False)
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.full_like(vectors, np.nan)
        return np.concatenate([_solve_each(m[None], v[None]) for m, v in zip(matrices, vectors, strict=True)])


class DenseEquations:
    """`jacobian[row, j, b]` is already weighted, and covers only the parameters listed in `free`."""

    def __init__(self, jacobian: Floats, residual: Floats, free: Ints, parameter_count: int) -> None:
        by_problem = np.ascontiguousarray(jacobian.transpose(2, 0, 1))
        self._free = free
        self._matrix = by_problem.transpose(0, 2, 1) @ by_problem
        self.gradient = np.zeros((parameter_count, residual.shape[1]))
        self.gradient[free] = np.einsum("rjb,rb->jb", jacobian, residual)

    def step(self, diagonal: Floats) -> Floats:
        matrix = self._matrix.copy()
        along = np.arange(len(self._free))
        matrix[:, along, along] += diagonal[self._free].T
        step = np.zeros_like(self.gradient)
        step[self._free] = _solve_each(matrix, -self.gradient[self._free].T).T
        return step


@dataclass(frozen=True)
class BandedEquations:
    """`band[d, i]` is the entry d places below the diagonal in column i; `edge` ties states to the border."""

    band: Floats
    edge: Floats
    corner: Floats
    gradient: Floats

    def step(self, diagonal: Floats) -> Floats:
        count, batch = self.gradient.shape
        # Going down the band costs the same for one problem as for a hundred, so a few are quicker solved whole.
        is_few = batch * count**2 < _DENSE_CELLS_PER_STATE * len(self.band) ** 2 * self.band.shape[1]
        return self._dense_step(diagonal) if is_few else self._banded_step(diagonal)

    def _dense_step(self, diagonal: Floats) -> Floats:
        (count, batch), states = self.gradient.shape, self.band.shape[1]
        matrix, along = np.zeros((count, count, batch)), np.arange(count)
        for d, entries in enumerate(self.band):
            matrix[along[d:states], along[: states - d]] = matrix[along[: states - d], along[d:states]] = entries[
                : states - d
            ]
        matrix[:states, states:], matrix[states:, :states] = self.edge, self.edge.transpose(1, 0, 2)
        matrix[states:, states:] = self.corner
        matrix[along, along] += diagonal
        return _solve_each(matrix.transpose(2, 0, 1), -self.gradient.T).T

    def _banded_step(self, diagonal: Floats) -> Floats:
        """LDL' down the band, a row at a time for the whole batch: the cost grows in step with the years."""
        width, states = len(self.band) - 1, self.band.shape[1]
        band = self.band.copy()
        band[0] += diagonal[:states]
        sides = np.concatenate([self.edge, -self.gradient[:states, None]], axis=1)
        for i in range(states - 1):
            reach = min(width, states - 1 - i)
            for d in range(1, reach + 1):
                multiplier = band[d, i] / band[0, i]
                for below in range(d, reach + 1):
                    band[below - d, i + d] -= multiplier * band[below, i]
                sides[i + d] -= multiplier * sides[i]
                band[d, i] = multiplier

        scaled = sides / band[0][:, None]
        # The matrix is symmetric, and einsum is at its quickest with the batch left on the last axis.
        reduction = np.empty((len(self.corner), sides.shape[1], sides.shape[2]))
        for i in range(len(self.corner)):
            reduction[i, i:] = np.einsum("sb,sjb->jb", sides[:, i], scaled[:, i:])
            reduction[i + 1 :, i] = reduction[i, i + 1 : -1]
        reduction = reduction.transpose(2, 0, 1)
        schur = self.corner.transpose(2, 0, 1) - reduction[:, :, :-1]
        along = np.arange(len(self.corner))
        schur[:, along, along] += diagonal[states:].T
        border = _solve_each(schur, -self.gradient[states:].T - reduction[:, :, -1]).T

        step = scaled[:, -1] - np.einsum("sib,ib->sb", scaled[:, :-1], border)
        for i in range(states - 2, -1, -1):
            for d in range(1, min(width, states - 1 - i) + 1):
                step[i] -= band[d, i] * step[i + d]
        return np.concatenate([step, border])


class BandedAssembler:
    """Sums products of derivatives into banded equations. Where each product goes is worked out once per model."""

    def __init__(self, blocks: Sequence[Block], states: int, parameter_count: int) -> None:
        from scipy.sparse import csr_array  # Slow to import, and not needed to show the window.

        border = parameter_count - states
        pairs = [(a.parameter, b.parameter, a is b) for block in blocks for a, b in _pairs(block)]
        low = np.concatenate([np.minimum(a, b) for a, b, _ in pairs])
        high = np.concatenate([np.maximum(a, b) for a, b, _ in pairs])
        # Two partials that name one parameter meet on the diagonal from both sides.
        times = np.concatenate([np.where((a == b) & (not same), 2.0, 1.0) for a, b, same in pairs])
        width = int((high - low)[high < states].max(initial=0))
        self._shapes = ((width + 1, states), (states, border), (border, border), (parameter_count,))
        self._ends = np.cumsum([int(np.prod(shape)) for shape in self._shapes])
        in_border = np.where(
            low < states,
            self._ends[0] + low * border + high - states,
            self._ends[1] + (low - states) * border + high - states,
        )
        target = np.where(high < states, (high - low) * states + low, in_border)
        mirrored = np.flatnonzero((low >= states) & (low != high))
        mirror = self._ends[1] + (high[mirrored] - states) * border + low[mirrored] - states
        slopes = np.concatenate([partial.parameter for block in blocks for partial in block.partials])
        rows = np.concatenate([target, mirror, self._ends[2] + slopes])
        columns = np.concatenate([np.arange(len(low)), mirrored, len(low) + np.arange(len(slopes))])
        values = np.concatenate([times, np.ones(len(mirrored) + len(slopes))])
        self._scatter = csr_array((values, (rows, columns)), shape=(self._ends[-1], len(low) + len(slopes)))
        self._split: dict[tuple[bool, ...], tuple[Any, Any]] = {}

    def assemble(self, blocks: Sequence[Block]) -> BandedEquations:
        batch = blocks[0].residual.shape[1]
        factors = [(block.weight * a.slope, b.slope) for block in blocks for a, b in _pairs(block)]
        factors += [(block.weight * each.slope, block.residual) for block in blocks for each in block.partials]
        # Most products are the same for every problem, and are summed once for the whole batch.
        varies = tuple(batch == 1 or left.shape[1] > 1 or right.shape[1] > 1 for left, right in factors)
        if varies not in self._split:
            mask = np.repeat(varies, [len(left) for left, _ in factors])
            self._split[varies] = (self._scatter[:, mask], self._scatter[:, ~mask])
        own, shared = self._split[varies]
        products, start = np.empty((own.shape[1], batch)), 0
        for left, right in compress(factors, varies):
            np.multiply(left, right, out=products[start : start + len(left)])
            start += len(left)
        sums = own @ products
        if not all(varies):
            sums += shared @ np.concatenate(
                [left * right for (left, right), each in zip(factors, varies, strict=True) if not each]
            )
        parts = np.split(sums, self._ends[:-1])
        return BandedEquations(*(part.reshape(*shape, batch) for part, shape in zip(parts, self._shapes, strict=True)))


def _pairs(block: Block) -> list[tuple[Partial, Partial]]:
    return [(a, b) for i, a in enumerate(block.partials) for b in block.partials[i:]]
