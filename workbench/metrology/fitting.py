"""Linear least squares, with covariance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.physics import Real


class Undetermined(ValueError):
    """The points cannot determine the parameters and their uncertainty."""


@dataclass(frozen=True)
class Fit:
    parameters: Real
    covariance: Real  # from the scatter of the residuals
    residuals: Real  # observed less fitted, unweighted
    dof: int
    influence: Real  # ∂parameter/∂observation, one row a parameter

    def u(self, index: int) -> float:
        return float(np.sqrt(self.covariance[index, index]))

    @property
    def correlation(self) -> float:
        """Between the first two parameters."""
        return float(self.covariance[0, 1] / (self.u(0) * self.u(1))) if self.u(0) and self.u(1) else 0.0


def fit_linear(terms: Sequence[Real], observed: Real, scale: Real = 1.0) -> Fit:
    """Fit observed = Σ parameter·term, where each point's scatter is proportional to its `scale`."""
    observed = np.asarray(observed, float)
    weights = np.broadcast_to(1 / np.asarray(scale, float), observed.shape)
    design = np.column_stack([np.broadcast_to(term, observed.shape) for term in terms])
    dof = len(observed) - len(terms)
    if dof < 1:
        raise Undetermined(f"it takes at least {len(terms) + 1} points")
    weighted = design * weights[:, None]
    norms = np.linalg.norm(weighted, axis=0)
    if not norms.all() or np.linalg.cond(weighted / norms) > 1e7:
        raise Undetermined("the points are too much alike")
    inverse = np.linalg.pinv(weighted / norms) / norms[:, None]
    parameters = inverse @ (observed * weights)
    residuals = observed - design @ parameters
    variance = np.sum((residuals * weights) ** 2) / dof
    return Fit(parameters, variance * inverse @ inverse.T, residuals, dof, inverse * weights)
