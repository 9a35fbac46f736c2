"""Viscosity scales, each tied to kinematic viscosity ν in mm²/s, the unit of their formulas."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.physics import OutOfRange, Real
from workbench.physics.engler import TABLE, Conversion
from workbench.physics.inversion import invert

HIGHEST = 1e9  # mm²/s; no efflux instrument comes near, and the formulas stay finite
SAYBOLT_FAHRENHEIT = (0.0, 350.0)


def saybolt_universal(viscosity: Real, fahrenheit: float = 100.0) -> Real:
    """Saybolt Universal seconds, from 1.81 mm²/s (the equation of ASTM D2161)."""
    v = viscosity
    at_100 = 4.6324 * v + 1e5 * (1 + 0.03264 * v) / (3930.2 + 262.7 * v + 23.97 * v**2 + 1.646 * v**3)
    return at_100 * (1 + 0.000061 * (fahrenheit - 100))


def saybolt_furol(viscosity: Real) -> Real:
    """Saybolt Furol seconds at 122 °F, from 48 mm²/s (the equation of ASTM D2161)."""
    return 0.4717 * viscosity + 13924 / (viscosity**2 - 72.59 * viscosity + 6816)


def redwood(viscosity: Real) -> Real:
    """Redwood No. 1 seconds t, from Herschel's ν = 0.260 t − 188/t. Used from water's 1 mm²/s upwards."""
    return (viscosity + (viscosity**2 + 4 * 0.260 * 188) ** 0.5) / (2 * 0.260)


SCALES = {
    "engler": ("Engler", "°E"),
    "mm2/s": ("Kinematic", "mm²/s"),
    "cSt": ("Centistokes", "cSt"),
    "St": ("Stokes", "St"),
    "m2/s": ("Kinematic", "m²/s"),
    "sus": ("Saybolt Universal", "s"),
    "sfs": ("Saybolt Furol", "s"),
    "redwood": ("Redwood No. 1", "s"),
}
_MULTIPLES = {"mm2/s": 1.0, "cSt": 1.0, "St": 100.0, "m2/s": 1e6}


@dataclass(frozen=True)
class Scales:
    """All scales under one Engler conversion and one Saybolt Universal temperature."""

    conversion: Conversion = TABLE
    fahrenheit: float = 100.0

    def __post_init__(self) -> None:
        low, high = SAYBOLT_FAHRENHEIT
        if not low <= self.fahrenheit <= high:
            raise OutOfRange(f"the Saybolt temperature must be from {low:g} to {high:g} °F")

    def _efflux(self, scale: str) -> tuple[Callable[[Real], Real], float]:
        """The scale's formula, and the viscosity at which it starts."""
        if scale == "sus":
            return lambda viscosity: saybolt_universal(viscosity, self.fahrenheit), 1.81
        return {"sfs": (saybolt_furol, 48.0), "redwood": (redwood, 1.0)}[scale]

    def viscosity(self, value: Real, scale: str) -> Real:
        """ν in mm²/s for a value on the scale."""
        if np.min(value) <= 0 or np.max(value) > HIGHEST:
            raise OutOfRange(f"a viscosity must be above 0 and at most {HIGHEST:g}")
        if scale in _MULTIPLES:
            return value * _MULTIPLES[scale]
        if scale == "engler":
            return self.conversion.viscosity(value)
        seconds, start = self._efflux(scale)
        if np.min(value) < seconds(start) - 1e-9:
            raise OutOfRange(f"{SCALES[scale][0]} starts at {seconds(start):.2f} s, above {np.min(value):g} s")
        return invert(seconds, value, start, 3 * value)

    def reading(self, viscosity: Real, scale: str) -> Real:
        """The value on the scale for ν in mm²/s."""
        if scale in _MULTIPLES:
            return viscosity / _MULTIPLES[scale]
        if scale == "engler":
            return self.conversion.degrees(viscosity)
        seconds, start = self._efflux(scale)
        if np.min(viscosity) < start - 1e-9:
            raise OutOfRange(f"{SCALES[scale][0]} starts at {start:g} mm²/s, above {np.min(viscosity):g}")
        return seconds(viscosity)

    def readings_if_any(self, viscosities: Real, scale: str) -> list[float | None]:
        """The values on the scale for an array of ν, with None where the scale does not reach."""
        start = 0.0
        if scale not in _MULTIPLES:
            start = self.conversion.start if scale == "engler" else self._efflux(scale)[1]
        reached = viscosities >= start
        readings = iter(self.reading(viscosities[reached], scale).tolist() if reached.any() else [])
        return [next(readings) if reaches else None for reaches in reached]
