"""Water at normal pressure, in SI, with temperatures in °C."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from workbench.physics import ATMOSPHERE, ZERO_CELSIUS, OutOfRange, Real
from workbench.shipped import published_table

LIQUID = (0.0, 99.9)
TANAKA_RANGE = (0.0, 40.0)


@lru_cache(4096)
def _iapws(celsius: float) -> tuple[float, float]:
    from chemicals.iapws import iapws95_rho
    from chemicals.viscosity import mu_IAPWS

    density = iapws95_rho(celsius + ZERO_CELSIUS, ATMOSPHERE)
    return density, mu_IAPWS(celsius + ZERO_CELSIUS, density)


def density(celsius: float) -> float:
    """kg/m³ by IAPWS-95, from 0 to 99.9 °C."""
    OutOfRange.unless(celsius, *LIQUID, "°C", "liquid water")
    return _iapws(celsius)[0]


def tanaka_density(celsius: Real, *, aerated: bool = False) -> Real:
    """kg/m³ from 0 to 40 °C, free of air or saturated with it (Tanaka and others, Metrologia 38, 2001)."""
    t = celsius
    air_free = 999.974950 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
    return air_free + (-4.612 + 0.106 * t) * 1e-3 if aerated else air_free


@cache
def _ratios_to_iapws(table: str) -> tuple[Real, Real]:
    """A table is interpolated as its ratio to IAPWS, which is far straighter than the table itself."""
    temperatures, viscosities = map(np.array, published_table(table).values())
    liquid = temperatures <= LIQUID[1]
    return temperatures[liquid], viscosities[liquid] / [1e3 * _iapws(t)[1] for t in temperatures[liquid].tolist()]


@dataclass(frozen=True)
class Reference:
    """A curve of viscosity against temperature."""

    label: str
    table: str = ""  # none for IAPWS 2008, which at 20 °C is ISO/TR 3666's 1.0016 mPa·s

    @property
    def span(self) -> tuple[float, float]:
        return tuple(_ratios_to_iapws(self.table)[0][[0, -1]].tolist()) if self.table else LIQUID

    def dynamic(self, celsius: float) -> float:
        """Pa·s."""
        OutOfRange.unless(celsius, *self.span, "°C", self.label)
        return _iapws(celsius)[1] * (float(np.interp(celsius, *_ratios_to_iapws(self.table))) if self.table else 1)

    def kinematic(self, celsius: float) -> float:
        """m²/s."""
        return self.dynamic(celsius) / density(celsius)


TODAY = Reference("IAPWS 2008 and ISO/TR 3666")
REFERENCES = {
    "iapws": TODAY,
    "khalfin-1947": Reference("Khalfin 1947, Bingham–Jackson", "water-bingham-jackson"),
    "thorpe-rodger": Reference("Thorpe–Rodger", "water-thorpe-rodger"),
}


def slopes(celsius: float) -> tuple[float, float]:
    """The relative change per kelvin of dynamic viscosity and of density."""
    low, high = max(LIQUID[0], celsius - 0.05), min(LIQUID[1], celsius + 0.05)
    of_density, of_viscosity = np.log(np.divide(_iapws(high), _iapws(low))) / (high - low)
    return float(of_viscosity), float(of_density)
