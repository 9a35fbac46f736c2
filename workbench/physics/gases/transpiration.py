"""Zhdanov, Zaznoba and Safonova 1986: a polyatomic gas in a long round tube with a temperature gradient.

It holds for a rarefaction δ of 3 and more, and best from 5. Heat capacities are in units of k.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.physics import BOLTZMANN, Real

LEAST_RAREFACTION, GOOD_RAREFACTION = 3, 5
_ROOT_PI = math.sqrt(math.pi)


def probable_speed(molecule: float, kelvin: Real) -> Real:
    return (2 * BOLTZMANN * kelvin / molecule) ** 0.5


def rarefaction(pressure: Real, radius: Real, viscosity: Real, molecule: float, kelvin: Real) -> Real:
    return pressure * radius / (viscosity * probable_speed(molecule, kelvin))


@dataclass(frozen=True)
class Mode:
    """Rotation or vibration: its heat capacity, collision number Z, and D = ρD/η."""

    heat: float
    collisions: Real
    diffusion: Real


def slowed_diffusion(diffusion: Real, collisions: Real) -> Real:
    """Rotational energy's D where Z is 2.5 or less. It falls to zero near Z = 1."""
    return diffusion * (1 + 0.27 / collisions - 0.44 / collisions**2 - 0.90 / collisions**3)


def partial_coefficients(modes: Sequence[Mode], exchange: Real = math.inf, cross: Real = math.inf) -> tuple[Real, Real]:
    """λ* and χ*, translation first. `exchange` and `cross` are Z and D between rotation and vibration."""
    a = [1 / mode.collisions + mode.heat / (2 * exchange) for mode in modes]
    coupling = 1 / cross + 1 / (math.pi * exchange)  # B_rv/D_rv
    inelastic = sum(mode.heat * each for mode, each in zip(modes, a, strict=True))
    rows = [[4 / 3 * (1 + 10 * inelastic / (3 * math.pi)), *(-20 * each / (3 * math.pi) for each in a)]]
    for mode, each in zip(modes, a, strict=True):
        own = 1 / mode.diffusion + 2 / (math.pi * mode.collisions)  # B/D
        rows.append(
            [-4 * mode.heat * each / (3 * math.pi), *(own if m is mode else mode.heat * coupling for m in modes)]
        )
    entries = np.broadcast_arrays(*(entry for row in rows for entry in row))
    matrix = np.stack(entries, -1).reshape(*entries[0].shape, len(rows), len(rows))
    solved = np.linalg.solve(matrix, np.array([[5.0, 2.0], *([mode.heat, 0.0] for mode in modes)]))
    return np.moveaxis(solved[..., 0], -1, 0), np.moveaxis(solved[..., 1], -1, 0)


@dataclass(frozen=True)
class Flow:
    """The kinetic coefficients L_mm, L_mq and L_qq."""

    mass: Real
    cross: Real
    heat: Real

    @property
    def gamma(self) -> Real:
        """(Δp/p)/(ΔT/T) when no gas flows. The hot side has the higher pressure."""
        return -self.cross / self.mass


def flow(delta: Real, kappa: Real, modes: Sequence[Mode], coefficients: tuple[Real, Real]) -> Flow:
    """For the accommodation κ."""
    (lambda_t, *lambdas), (chi_t, *chis) = coefficients

    def internal(first: Real, second: Real) -> Real:
        return sum(one * other / mode.heat for one, other, mode in zip(first, second, modes, strict=True))

    second_order = kappa / (_ROOT_PI * delta**2)
    slip = (2 - kappa) * (1 / _ROOT_PI + _ROOT_PI * (2 - kappa) / (4 * kappa))
    mass = delta / 4 + slip + kappa * (1 + chi_t) / (5 * delta)
    mass = mass - second_order * (4 * (chi_t + 13 / 6) / 25 + 12 * chi_t**2 / 25 + internal(chis, chis))
    cross = -(2 + kappa) * lambda_t / (10 * delta) + second_order * (
        12 * lambda_t * (chi_t + 1 / 6) / 25 + internal(lambdas, chis)
    )
    heat = (lambda_t + sum(lambdas)) / delta - second_order * (12 * lambda_t**2 / 25 + internal(lambdas, lambdas))
    return Flow(mass, cross, heat)


def mass_flow(coefficient: Real, force: Real, radius: Real, length: Real, pressure: Real, speed: Real) -> Real:
    """kg/s, for a kinetic coefficient and its force, Δp/p or ΔT/T. `speed` is the most probable one."""
    return math.pi * radius**3 * pressure / (speed * length) * coefficient * force


def heat_flow(coefficient: Real, force: Real, radius: Real, length: Real, pressure: Real, speed: Real) -> Real:
    """W, likewise."""
    return mass_flow(coefficient, force, radius, length, pressure, speed) * speed**2 / 2
