"""The inverse of an increasing function, for whole arrays and without the cost of importing scipy."""

from collections.abc import Callable

import numpy as np

from workbench.physics import Real


def invert(function: Callable[[Real], Real], target: Real, low: Real, high: Real) -> Real:
    """The x between low and high at which function(x) is the target. The caller checks the range."""
    low, high, target = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float), target)
    for _ in range(60):
        middle = (low + high) / 2
        above = function(middle) > target
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2
