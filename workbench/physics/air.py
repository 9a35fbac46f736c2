"""The density of moist air (CIPM-2007: Picard, Davis, Gläser and Fujii, Metrologia 45, 2008)."""

from workbench.physics import ZERO_CELSIUS, Real, exp

CELSIUS_RANGE = (15.0, 27.0)
PRESSURE_RANGE = (60_000.0, 110_000.0)
_R, _DRY_AIR, _WATER = 8.314472, 28.96546e-3, 18.01528e-3  # as the formula fixes them


def air_density(pressure: Real, celsius: Real, humidity: Real) -> Real:
    """kg/m³ from Pa, °C and relative humidity from 0 to 1, with 0.04 % of carbon dioxide."""
    p, t, kelvin = pressure, celsius, celsius + ZERO_CELSIUS
    saturation = exp(1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6343.1645 / kelvin)
    x = humidity * (1.00062 + 3.14e-8 * p + 5.6e-7 * t**2) * saturation / p
    dry = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    moist = (5.707e-6 - 2.051e-8 * t) * x + (1.9898e-4 - 2.376e-6 * t) * x * x
    compressibility = 1 - p / kelvin * (dry + moist) + (p / kelvin) ** 2 * (1.83e-11 - 0.765e-8 * x * x)
    return p * _DRY_AIR / (compressibility * _R * kelvin) * (1 - x * (1 - _WATER / _DRY_AIR))
