"""Blends of oils, and their viscosity against temperature. The formulas are empirical, in mm²/s and K."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from workbench.physics import OutOfRange, Real
from workbench.shipped import published_table


def _small_viscosity_term(viscosity: Real) -> Real:
    return np.exp(-1.47 - 1.84 * viscosity - 0.51 * np.minimum(viscosity, 30) ** 2)


def walther(viscosity: Real) -> Real:
    """log log Z of ASTM D341, which is straight against log T. From 0.21 mm²/s."""
    with np.errstate(under="ignore"):
        return np.log10(np.log10(viscosity + 0.7 + _small_viscosity_term(viscosity)))


def from_walther(double_logarithm: Real) -> Real:
    viscosity = plain = 10**10**double_logarithm - 0.7
    for _ in range(25 if np.min(plain) < 5 else 0):
        viscosity = plain - _small_viscosity_term(viscosity)
    return viscosity


@cache
def _blend_table() -> tuple[Real, Real]:
    """Two pairs of rows share an index as printed; each pair counts as one row, so that the table has an inverse."""
    stokes, indices = map(np.array, published_table("blend-index").values())
    distinct, rows, counts = np.unique(indices, return_inverse=True, return_counts=True)
    return 100 * np.bincount(rows, stokes) / counts, distinct


@dataclass(frozen=True)
class Blending:
    """A scale on which viscosities average."""

    label: str
    by: str  # volume or mass
    low: float
    high: float
    index: Callable[[Real], Real]
    viscosity: Callable[[Real], Real]

    def check(self, viscosity: float) -> None:
        OutOfRange.unless(viscosity, self.low, self.high, "mm²/s", self.label)

    def blend(self, viscosities: Real, shares: Real) -> Real:
        """The last axis of `shares` runs over the oils, and sums to 1."""
        return self.viscosity(shares @ self.index(viscosities))


BLENDINGS = {
    # Dobryansky and Kuchinsky, Trudy VNIIM 5(60), 1947.
    "vniim-1947": Blending(
        "VNIIM 1947",
        "volume",
        10,
        2072.6,  # the last row, 20.72 St, is the study's own oil of 20.7259 St
        lambda v: np.interp(v, *_blend_table()),
        lambda i: np.interp(i, *_blend_table()[::-1]),
    ),
    "refutas": Blending(
        "Refutas",
        "mass",
        0.21,
        1e7,
        lambda v: 14.534 * np.log(np.log(v + 0.8)) + 10.975,
        lambda i: np.exp(np.exp((i - 10.975) / 14.534)) - 0.8,
    ),
    "astm-d7152": Blending("ASTM D7152", "volume", 0.21, 1e7, walther, from_walther),
}


def wright(kelvins: Real, viscosities: Real, wanted: float) -> tuple[Real, Real]:
    """Wright's blending averages log T at equal viscosity. Each oil has two points, one in each row.

    Returns each oil's viscosity at the wanted temperature, and the weight of its share in ASTM D7152's mean.
    """
    (first, second), logarithms = walther(viscosities), np.log10(kelvins)
    slopes = (second - first) / (logarithms[1] - logarithms[0])
    return from_walther(first + slopes * (np.log10(wanted) - logarithms[0])), -1 / slopes


def astm_d341(kelvin: Real, a: Real, b: Real) -> Real:
    return from_walther(a - b * np.log10(kelvin))


def andrade(kelvin: Real, a: Real, b: Real) -> Real:
    return a * np.exp(b / kelvin)


def frenkel(kelvin: Real, a: Real, b: Real) -> Real:
    return kelvin * andrade(kelvin, a, b)


def vogel(kelvin: Real, a: Real, b: Real, c: Real) -> Real:
    """Above C only."""
    return andrade(np.where(kelvin > c, kelvin - c, np.nan), a, b)


def batschinski(specific_volume: Real, c: Real, omega: Real) -> Real:
    """ν for η = c/(v − ω) in mPa·s, with v in cm³/g."""
    return specific_volume * c / np.where(specific_volume > omega, specific_volume - omega, np.nan)


def viscosity_index(at_40: float, at_100: float) -> float:
    """ASTM D2270, unrounded."""
    from chemicals.viscosity import viscosity_index as index

    if (found := index(at_40 / 1e6, at_100 / 1e6, rounding=False)) is None:
        raise OutOfRange("the viscosity index is undefined below 2 mm²/s at 100 °C")
    return float(found)
