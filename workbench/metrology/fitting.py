"""Least squares, with covariance."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.metrology.budget import Component, Source
from workbench.physics import Real


class Undetermined(ValueError):
    """The points cannot determine the parameters and their uncertainty."""


@dataclass(frozen=True)
class Fit:
    parameters: Real
    covariance: Real  # from the scatter of the residuals
    residuals: Real  # observed less fitted, unweighted
    dof: float
    influence: Real  # ∂parameter/∂observation, one row a parameter

    def u(self, index: int) -> float:
        return float(np.sqrt(self.covariance[index, index]))

    def correlation(self, first: int = 0, second: int = 1) -> float:
        spread = self.u(first) * self.u(second)
        return float(self.covariance[first, second] / spread) if spread else 0.0

    def sources(self, *names: str) -> list[Source]:
        """The parameters as a model's sources, with their correlation and their one estimate of variance."""
        scales = np.array([self.u(index) or 1.0 for index in range(len(names))])
        variances, directions = np.linalg.eigh(self.covariance / np.outer(scales, scales))
        shares = scales[:, None] * directions * np.sqrt(np.maximum(variances, 0))
        pool = f"fit/{names[0]}"
        return [
            Source(name, "Scatter about the fit", float(value), line="repeatability").made_of(
                Component(f"{pool}/{axis}", float(u), self.dof, pool=pool) for axis, u in enumerate(row) if u
            )
            for name, value, row in zip(names, self.parameters, shares, strict=True)
        ]


def influence(design: Real) -> Real:
    """The least-squares parameters' change with each observation, one row a parameter."""
    norms = np.linalg.norm(design, axis=0)
    if len(design) >= len(norms) and norms.all():
        left, sizes, right = np.linalg.svd(design / norms, full_matrices=False)
        if sizes[0] <= 1e7 * sizes[-1]:
            return (right.T / sizes) @ left.T / norms[:, None]
    raise Undetermined("the points are too much alike")


def _degrees_of_freedom(points: int, parameters: int, exact: bool) -> int:
    if points < parameters + (not exact):
        raise Undetermined(f"it takes at least {parameters + (not exact)} points")
    return points - parameters


def fit_linear(terms: Sequence[Real], observed: Real, scale: Real = 1.0) -> Fit:
    """Fit observed = Σ parameter·term, where each point's scatter is proportional to its `scale`."""
    observed = np.asarray(observed, float)
    weights = np.broadcast_to(1 / np.asarray(scale, float), observed.shape)
    design = np.column_stack([np.broadcast_to(term, observed.shape) for term in terms])
    dof = _degrees_of_freedom(len(observed), len(terms), exact=False)
    inverse = influence(design * weights[:, None])
    parameters = inverse @ (observed * weights)
    residuals = observed - design @ parameters
    variance = np.sum((residuals * weights) ** 2) / dof
    return Fit(parameters, variance * inverse @ inverse.T, residuals, dof, inverse * weights)


def fit_model(residuals_of: Callable[[Real], Real], start: Sequence[float], *, exact: bool = False) -> Fit:
    """Minimise the squares of residuals_of(parameters), from a start of the right size (Levenberg–Marquardt).

    With `exact`, as many points as parameters will do; the covariance is then zero.
    """
    from scipy.optimize import leastsq

    sizes = np.where(np.asarray(start) == 0, 1.0, np.abs(start))
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        dof = _degrees_of_freedom(len(residuals_of(np.asarray(start, float))), len(start), exact)
        found, status = leastsq(lambda scaled: residuals_of(scaled * sizes), start / sizes, xtol=1e-10, ftol=1e-10)
        parameters, steps = found * sizes, 1e-5 * sizes * np.maximum(abs(found), 1)
        residuals = residuals_of(parameters)
        slopes = [residuals_of(parameters - step) - residuals_of(parameters + step) for step in np.diag(steps)]
        design = np.column_stack(slopes) / (2 * steps)
    if status in (0, 5) or not np.isfinite(design).all() or not np.isfinite(residuals).all():
        raise Undetermined("the fit does not converge")
    inverse = influence(design)
    variance = np.sum(residuals**2) / dof if dof else 0.0
    return Fit(parameters, variance * inverse @ inverse.T, residuals, dof, inverse)


def weighted_sum(weights: Real, terms: Sequence[Real]) -> Real:
    """For terms of a model, which numpy cannot hold."""
    return sum(weight * term for weight, term in zip(np.asarray(weights).tolist(), terms, strict=True))
