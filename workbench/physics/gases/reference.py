"""CoolProp's values, from tables that packaging/gas_tables.py has made: importing it would freeze the window.

A value is NaN where the tables have none: in the liquid, near the critical point, and where CoolProp has none.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from workbench.physics import GAS_CONSTANT, Real
from workbench.shipped import RESOURCES

# Stored as logarithms. The last two are p/(ρRT) and (∂p/∂T)/(ρR), with R per kilogram.
PROPERTIES = ("viscosity", "conductivity", "sound_speed", "compressibility", "thermal_pressure")
ROWS, COLUMNS = 72, 49  # temperatures, and densities from zero to the densest
SPACING = 1.5  # the densities go with this power of the column: some viscosities start with a root of density


@dataclass(frozen=True)
class Grid:
    low: float
    high: float
    crowded_at: float  # K; the rows are even in log(T − this)
    densest: Callable[[Real], Real]

    def temperatures(self) -> Real:
        return self.crowded_at + np.geomspace(self.low - self.crowded_at, self.high - self.crowded_at, ROWS)

    def row(self, kelvin: Real) -> Real:
        above = np.where((kelvin >= self.low) & (kelvin <= self.high), kelvin, np.nan) - self.crowded_at
        return (
            (ROWS - 1)
            * np.log(above / (self.low - self.crowded_at))
            / np.log((self.high - self.crowded_at) / (self.low - self.crowded_at))
        )


def grids_for(*limits: float) -> tuple[Grid, Grid]:
    """The vapour's, which stays just short of saturation, and the dense gas's."""
    low, high, critical, pressure, density, mass, lowest_pressure = limits

    def near_saturation(kelvin: Real) -> Real:
        share = (1 / low - 1 / kelvin) / (1 / low - 1 / critical)
        return 0.9 * lowest_pressure * (pressure / lowest_pressure) ** share * mass / (GAS_CONSTANT * kelvin)

    dense = Grid(0.9 * critical, high, 0.8 * critical, lambda kelvin: 2 * density + 0 * kelvin)
    return Grid(low, 1.1 * critical, 0.0, near_saturation), dense


def _column(share: Real) -> Real:
    return (COLUMNS - 1) * share ** (1 / SPACING)


def _cubic(values: Real, position: Real) -> Real:
    """Along the first axis, at fractional indices, through the four nearest entries."""
    position = np.asarray(position, float)
    inside = (position >= 0) & (position <= len(values) - 1 + 1e-9)
    first = np.clip(np.where(inside, position, 0).astype(int) - 1, 0, len(values) - 4)
    t = (np.where(inside, position, np.nan) - first).reshape(position.shape + (1,) * (values.ndim - 1))
    weights = (
        -(t - 1) * (t - 2) * (t - 3) / 6,
        t * (t - 2) * (t - 3) / 2,
        -t * (t - 1) * (t - 3) / 2,
        t * (t - 1) * (t - 2) / 6,
    )
    return sum(weight * values[first + step] for step, weight in enumerate(weights))


@cache
def _tables(gas: str) -> tuple[list[tuple[Grid, Real]], Real, float]:
    with np.load(RESOURCES / "tables" / "gas-reference.npz") as stored:
        limits = stored[f"{gas}/limits"].tolist()
        tables = [(grid, stored[f"{gas}/{place}"].astype(float)) for place, grid in enumerate(grids_for(*limits))]
        return tables, stored[f"{gas}/saturation"], limits[5]


def _first_known(candidates: Iterator[Real]) -> dict[str, Real]:
    logarithms = next(candidates)
    if np.isnan(logarithms).any():
        logarithms = np.where(np.isnan(logarithms), next(candidates), logarithms)
    return dict(zip(PROPERTIES, np.exp(logarithms).T, strict=True))


def dilute(gas: str, kelvin: Real) -> dict[str, Real]:
    """At vanishing density."""
    return _first_known(_cubic(table[:, 0], grid.row(kelvin)) for grid, table in reversed(_tables(gas)[0]))


@lru_cache(64)
def _isotherms(gas: str, kelvin: float) -> list[tuple[float, Real]]:
    return [
        (grid.densest(np.clip(kelvin, grid.low, grid.high)), _cubic(table, grid.row(kelvin)))
        for grid, table in _tables(gas)[0]
    ]


def at_density(gas: str, kelvin: float, density: Real) -> dict[str, Real]:
    return _first_known(_cubic(values, _column(density / top)) for top, values in _isotherms(gas, kelvin))


def densest(gas: str) -> float:
    return float(_tables(gas)[0][1][0].densest(0.0))


def at_pressure(gas: str, kelvin: float, pressure: Real) -> dict[str, Real]:
    density, per_density = np.full(np.shape(pressure), np.nan), GAS_CONSTANT * kelvin / _tables(gas)[2]
    for top, values in _isotherms(gas, kelvin):
        shares = np.linspace(0, 1, 400)
        factors = np.exp(_cubic(values[:, PROPERTIES.index("compressibility")], _column(shares)))
        if (known := np.logical_and.accumulate(np.isfinite(factors))).any():
            factor = np.interp(pressure, (factors * per_density * top * shares)[known], factors[known], right=np.nan)
            density = np.where(np.isnan(density), pressure / (factor * per_density), density)
    return at_density(gas, kelvin, density) | {"density": density}


def condensing_pressure(gas: str, kelvin: float) -> float:
    """In Pa. Infinite above the critical point; below the triple point, that point's, which is an upper bound."""
    temperatures, logarithms = _tables(gas)[1]
    return float(np.exp(np.interp(-1 / kelvin, -1 / temperatures, logarithms, right=np.inf)))
