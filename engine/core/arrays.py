"""Names for the kinds of NumPy array, and how finely one was rounded."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def rounding_of(amounts: Floats) -> Floats:
    """How far each value may have been moved by rounding: half of its last digit. 0 for NaN."""
    values = np.nan_to_num(amounts)
    step = np.zeros(len(values))
    for decimals in range(9, -1, -1):
        step[np.round(values, decimals) == values] = 10.0**-decimals
    for multiple in (10, 100, 1000):
        if np.all(values % multiple == 0):
            step[:] = multiple
    return np.where(np.isfinite(amounts), step / 2, 0)
