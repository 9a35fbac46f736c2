"""The weighted mean of independent results, and whether they agree."""

from dataclasses import dataclass

import numpy as np

from workbench.physics import Real


@dataclass(frozen=True)
class Consensus:
    weights: Real
    chi_squared: float
    probability: float  # of a χ² as large or larger
    normalised_errors: Real  # Eₙ, for k = 2


def consensus(values: Real, u: Real) -> Consensus:
    from scipy.special import chdtrc

    weights = u**-2.0 / np.sum(u**-2.0)
    deviations = values - weights @ values
    chi_squared = float(np.sum((deviations / u) ** 2))
    own_part_removed = u * np.sqrt(1 - weights)
    return Consensus(weights, chi_squared, float(chdtrc(len(u) - 1, chi_squared)), deviations / (2 * own_part_removed))
