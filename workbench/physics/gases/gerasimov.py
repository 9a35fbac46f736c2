"""Gerasimov, On the coefficient of internal friction of a fluid, Tallinn 1941, and the formulas that he rivals.

A viscosity comes out in the unit of its constants.
"""

import math

import numpy as np

from workbench.physics import GAS_CONSTANT, Real

SMOOTH_MINIMUM = 0.8726  # x where the kinematic viscosity of smooth spheres is least
_ENSKOG = 0.7614


def psi(s: Real) -> Real:
    from scipy.special import erfcx

    return 1 - math.sqrt(math.pi) * s * erfcx(s)


def hard_spheres(kelvin: Real, k: Real) -> Real:
    return k * np.sqrt(kelvin)


def power_law(kelvin: Real, k: Real, n: Real) -> Real:
    return k * kelvin**n


def sutherland(kelvin: Real, k: Real, c: Real) -> Real:
    return hard_spheres(kelvin, k) / (1 + c / kelvin)


def reinganum(kelvin: Real, k: Real, c: Real) -> Real:
    return hard_spheres(kelvin, k) * np.exp(-c / kelvin)


def gerasimov(kelvin: Real, k: Real, c: Real, a: Real) -> Real:
    """For a dilute gas."""
    return reinganum(kelvin, k, c) / psi(a * np.sqrt(kelvin))


def trautz(reduced_temperature: Real, at_critical: Real, m: Real) -> Real:
    """The source's formula 22, in T/T_k."""
    return at_critical * reduced_temperature ** (2 - m) / ((1 + reduced_temperature**1.5) / 2) ** (4 / 3 * (1 - m))


def molecular_diameter(molar_mass: float, k: Real) -> Real:
    """ϱ₀ in Å, from kg/mol and K in µPa·s/√K."""
    return (2.710 * math.sqrt(1e3 * molar_mass) / k) ** 0.5


def enskog_diameter(diameter: Real, kelvin: Real, a: Real) -> Real:
    return diameter * psi(1.5 * a * np.sqrt(kelvin)) / psi(a * np.sqrt(kelvin))


def covolume(diameter: Real, kelvin: Real, c: Real, a: Real, molecule: float) -> Real:
    """b₀ in m³/kg, from ϱ₀ in m and the molecule's mass."""
    return 2 / 3 * math.pi * diameter**3 * np.exp(c / kelvin) * psi(1.5 * a * np.sqrt(kelvin)) / molecule


def dense_ratio(y: Real, beta: Real, at_minimum: Real) -> Real:
    """η/η₀ at y = ρ/ρ_m, for βy < 1. ρ_m is where η/ρ is least, and `at_minimum` is η/η₀ there."""
    return (1 - y) ** 2 / (1 - beta * y) + at_minimum * y


def free_volume_ratio(thermal_pressure: Real) -> Real:
    """x = (v − b)/b from (∂p/∂T)/(ρR)."""
    return 1 / (thermal_pressure - 1)


def dense_kinematic(x: Real, least: Real, coefficient: Real, x_least: Real) -> Real:
    """ν, in the unit of ν_m and of the coefficient η₀b₀."""
    return least + coefficient * (x - x_least) ** 2 / x


def coefficient_of_smooth_spheres(least: Real, x_least: Real) -> Real:
    """η₀b₀ by formula 232, which allows for curved paths."""
    return least * x_least / 2.221


def diameter_from_minimum(least: Real, x_least: Real, molar_mass: float, kelvin: float) -> Real:
    """Formula 231: m, from ν_m in m²/s."""
    return least * x_least * math.sqrt(molar_mass / (GAS_CONSTANT * kelvin)) / 0.833


def enskog_kinematic(x: Real, least: Real) -> Real:
    return least / 2.545 * (x + 0.8 + _ENSKOG / x)


def liquid_factor(free_share: Real, *, rough: bool = False) -> Real:
    """f for (v − b)/v up to 0.25: formula 256, and for rough spheres the estimate 257."""
    return 1 + (0.0507 * free_share + free_share**2 / (_ENSKOG * (1 - free_share))) * (0.521 if rough else 1)


def liquid_viscosity(
    diameter: Real, pressure: Real, factor: Real, molar_mass: Real, kelvin: Real, *, rough: bool = False
) -> Real:
    """Jäger's formula as corrected, in SI. The pressure is the thermal one, T(∂p/∂T)."""
    mean_speed = (8 * GAS_CONSTANT * kelvin / (math.pi * molar_mass)) ** 0.5
    return (0.918 if rough else 0.456) * factor * pressure * diameter / mean_speed
