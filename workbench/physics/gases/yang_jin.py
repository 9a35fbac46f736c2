"""Yang and Jin: the mean free path between the molecules' surfaces, and what follows from it. Volumes are molar."""

import math

import numpy as np

from workbench.physics import ATMOSPHERE, AVOGADRO, GAS_CONSTANT, Real
from workbench.physics.gases.constants import Gas

PATHS = {"Maxwell": 1 / math.sqrt(2), "Clausius": 0.75, "Tait": 0.677}  # in units of 1/(πd²n)
IDEAL_UP_TO = 300 * ATMOSPHERE  # beyond it the source takes V from van der Waals' equation


def diameter(gas: Gas) -> float:
    """The covolume is four times the molecules' own."""
    return float((3 * gas["covolume"] / (2 * math.pi * AVOGADRO)) ** (1 / 3))


def mean_free_path(gas: Gas, volume: Real, factor: float) -> Real:
    """Between centres; the corrected one is shorter by d/2."""
    return factor * volume / (math.pi * diameter(gas) ** 2 * AVOGADRO)


def ideal_volume(kelvin: float, pressure: Real) -> Real:
    return GAS_CONSTANT * kelvin / pressure


def van_der_waals_volume(gas: Gas, kelvin: float, pressure: Real) -> Real:
    """The gas's root, which is the largest of the cubic."""
    ideal = ideal_volume(kelvin, np.asarray(pressure, float))
    a, b = gas["attraction"] / (pressure * ideal**2), gas["covolume"] / ideal
    companion = np.zeros((*ideal.shape, 3, 3))
    companion[..., 0, :] = np.stack([1 + b, -a, a * b], -1)
    companion[..., 1, 0] = companion[..., 2, 1] = 1
    roots = np.linalg.eigvals(companion)
    return ideal * np.where(abs(roots.imag) < 1e-9, roots.real, 0).max(-1)


def volume_as_published(gas: Gas, kelvin: float, pressure: Real) -> Real:
    if np.max(pressure) <= IDEAL_UP_TO:
        return ideal_volume(kelvin, pressure)
    return np.where(
        pressure <= IDEAL_UP_TO, ideal_volume(kelvin, pressure), van_der_waals_volume(gas, kelvin, pressure)
    )


def shortening(gas: Gas, volume: Real) -> Real:
    """y·w, with y half a diameter over Maxwell's path. NaN unless y < 1."""
    y = 3 * math.sqrt(2) / 4 * gas["covolume"] / volume
    y = np.where(y < 1, y, np.nan)
    return y * (1 - np.exp(-1 / (2 * (1 - y))))


def ideal_sound_speed(gas: Gas, kelvin: float) -> float:
    return math.sqrt(gas["heat_ratio"] * GAS_CONSTANT * kelvin / gas["molar_mass"])


def sound_speed(gas: Gas, kelvin: float, volume: Real) -> Real:
    return ideal_sound_speed(gas, kelvin) / (1 - shortening(gas, volume))


def transport_ratio(gas: Gas, volume: Real) -> Real:
    """Viscosity or conductivity, over the dilute gas's."""
    return 1 / (1 - shortening(gas, volume) / 2)


def van_der_waals_sound_speed(gas: Gas, kelvin: float, pressure: Real) -> Real:
    volume = van_der_waals_volume(gas, kelvin, pressure)
    stiffness = 1 / (1 - gas["covolume"] / volume) ** 2 - 2 * gas["attraction"] / (volume * GAS_CONSTANT * kelvin)
    return ideal_sound_speed(gas, kelvin) * np.sqrt(np.where(stiffness > 0, stiffness, np.nan))
