"""Degrees Engler E and kinematic viscosity ν.

The formulas are empirical and published in mm²/s, so this module keeps that unit.
Source: Dobryansky, Bloch and Blestochkina, Trudy VNIIM 5(60), Leningrad 1947.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from workbench.physics import OutOfRange, Real
from workbench.physics.inversion import invert
from workbench.shipped import published_table

WATER_1947 = 1.007  # mm²/s at 1 °E, the table's first point
ENGLER_PER_VISCOSITY = 0.1352  # °E per mm²/s, from the table's end at 100 mm²/s upwards
TABLE_END = 100.0
TURBULENT_BELOW = 1.2  # °E
CONVERSION_LIMIT = 0.7  # %, how far one instrument's conversion carries over to another


@cache
def _table() -> tuple[Real, Real]:
    rows = published_table("engler-from-viscosity")
    viscosity, engler = np.array(rows["viscosity_mm2_s"]), np.array(rows["engler"])
    kept = viscosity <= TABLE_END
    return np.r_[WATER_1947, viscosity[kept]], np.r_[1.0, engler[kept]]


def _table_viscosity(degrees: Real) -> Real:
    viscosity, engler = _table()
    return np.where(degrees > engler[-1], degrees / ENGLER_PER_VISCOSITY, np.interp(degrees, engler, viscosity))


@dataclass(frozen=True)
class Conversion:
    """One increasing curve ν(E), from 1 °E upwards."""

    name: str
    label: str
    equation: str
    curve: Callable[[Real], Real]
    meant_from: float = 1.6  # °E; the 1947 study compared the formulas from here upwards

    @property
    def start(self) -> float:
        """ν at 1 °E."""
        return float(self.curve(1.0))

    def viscosity_or_nan(self, degrees: Real) -> Real:
        """ν in mm²/s, and NaN below 1 °E."""
        return np.where(degrees >= 1, self.curve(np.maximum(degrees, 1.0)), np.nan)

    def viscosity(self, degrees: Real) -> Real:
        """ν in mm²/s."""
        if np.min(degrees) < 1:
            raise OutOfRange(f"{np.min(degrees):g} °E is below 1 °E, where there is no conversion")
        viscosity = self.curve(np.asarray(degrees, float))
        if np.min(viscosity) <= 0:
            raise OutOfRange(f"the method {self.name} gives no viscosity at {np.min(degrees):g} °E")
        return viscosity

    def degrees(self, viscosity: Real) -> Real:
        """E for ν in mm²/s, along the same curve."""
        if np.min(viscosity) < self.start - 1e-12:
            raise OutOfRange(f"{np.min(viscosity):g} mm²/s is below the method's start, {self.start:.4g} mm²/s at 1 °E")
        return invert(self.curve, viscosity, 1.0, np.asarray(viscosity) + 6)

    def slope(self, degrees: float) -> float:
        """dν/dE over ±5 %: the table's rows are rounded, so the slope between neighbours is jagged."""
        low, high = max(1.0, 0.95 * degrees), 1.05 * degrees
        return float(self.curve(high) - self.curve(low)) / (high - low)


def two_term(a: Real, b: Real, degrees: Real) -> Real:
    """ν = A·E − B/E in mm²/s: Poiseuille's law less the kinetic-energy correction."""
    return a * degrees - b / degrees


def _two_term(name: str, label: str, a: float, b: float, meant_from: float = 1.6) -> Conversion:
    return Conversion(name, label, f"ν = {a:g} E − {b:g}/E", lambda e: two_term(a, b, e), meant_from)


def own_conversion(a: float, b: float) -> Conversion:
    return _two_term("own", "Own formula", a, b)


TABLE = Conversion(
    "vniim-table",
    "VNIIM table",
    "table 6 of the 1947 study to 100 mm²/s, then E = 0.1352 ν",
    _table_viscosity,
    meant_from=1.0,
)
CONVERSIONS = {
    conversion.name: conversion
    for conversion in (
        TABLE,
        Conversion(
            "bloch",
            "Bloch",
            "ν = 7.4 E + 3/√E − 10.9/E + 1.506/E¹⁰",
            lambda e: two_term(7.4, 10.9, e) + 3 / e**0.5 + 1.506 * e**-10.0,
        ),
        Conversion(
            "turbulent",
            "Turbulent",
            "ν = 7.5 E − 5.7/E − 8.5 exp(−1.3 E) + 280 exp(−5.2 E)",
            lambda e: two_term(7.5, 5.7, e) - 8.5 * np.exp(-1.3 * e) + 280 * np.exp(-5.2 * e),
        ),
        _two_term("laminar", "Laminar", 7.5, 5.7, meant_from=3.0),
        _two_term("simplified", "Simplified", 7.55, 7.55),
        _two_term("herschel", "Herschel", 7.5, 7.33),
        _two_term("ubbelohde", "Ubbelohde", 7.31, 6.31),
        Conversion("vogel", "Vogel", "ν = E · 7.6^(1 − 1/E³)", lambda e: e * 7.6 ** (1 - e**-3.0)),
        _two_term("kirsten-schiller", "Kirsten–Schiller", 8.28, 8.33),
        _two_term("mises", "von Mises", 8.64, 8),
    )
}


def percent_off_table(conversion: Conversion, degrees: Real) -> Real:
    return 100 * (conversion.curve(degrees) / TABLE.curve(degrees) - 1)


def caution(conversion: Conversion, degrees: float) -> str:
    """Why a conversion at this E is less sure than usual, or nothing."""
    if degrees < conversion.meant_from:
        return f"The method {conversion.name} is meant for {conversion.meant_from:g} °E and above."
    if degrees < TURBULENT_BELOW:
        return f"Below about {TURBULENT_BELOW} °E the outflow is turbulent, so the conversion is rough."
    return ""


def place_among_verified(water_number: float) -> float:
    """The percentage of the 641 instruments verified by VNIIM that have a lower water number."""
    rows = published_table("engler-water-numbers")
    centres, shares = np.array(rows["water_number_s"]), np.array(rows["percent_of_641_instruments"])
    edges = np.r_[centres[0] - 0.05, centres + 0.05]
    return float(np.interp(water_number, edges, np.r_[0, shares.cumsum()] / shares.sum() * 100))
