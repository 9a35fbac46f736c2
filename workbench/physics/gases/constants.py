"""The gases' constants, each with its source. packaging/gas_tables.py writes their table."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from workbench.physics import ATMOSPHERE, AVOGADRO
from workbench.shipped import RESOURCES

# Label, unit in the table, and that unit in SI.
CONSTANTS = {
    "molar_mass": ("Molar mass", "g/mol", 1e-3),
    "critical_temperature": ("Critical temperature", "K", 1.0),
    "critical_pressure": ("Critical pressure", "MPa", 1e6),
    "critical_density": ("Critical density", "kg/m3", 1.0),
    "heat_ratio": ("Heat-capacity ratio γ", "", 1.0),
    "covolume": ("Covolume b", "L/mol", 1e-3),
    "attraction": ("Attraction a", "L²·atm/mol²", 1e-6 * ATMOSPHERE),
    "rotational_heat": ("Rotational heat capacity", "k", 1.0),
    "gerasimov_k": ("Gerasimov's K", "µPa·s/√K", 1e-6),
    "gerasimov_c": ("Gerasimov's C", "K", 1.0),
    "gerasimov_a": ("Gerasimov's a", "1/√K", 1.0),
    "accommodation": ("Accommodation on glass", "", 1.0),
    "rotational_collisions": ("Rotational collision number", "", 1.0),
}


@dataclass(frozen=True, eq=False)
class Gas:
    name: str
    listed: Mapping[str, tuple[float, str]]  # each constant's value in the table's unit, and its source

    @property
    def label(self) -> str:
        return self.name.replace("-", " ").capitalize()

    def __getitem__(self, constant: str) -> float:
        """In SI."""
        return self.listed[constant][0] * CONSTANTS[constant][2]

    @property
    def molecule(self) -> float:
        """Its mass in kg."""
        return self["molar_mass"] / AVOGADRO

    @property
    def gerasimov_constants(self) -> tuple[float, float, float]:
        """K, C and a."""
        return self["gerasimov_k"], self["gerasimov_c"], self["gerasimov_a"]


@cache
def gases() -> dict[str, Gas]:
    listed: dict[str, dict[str, tuple[float, str]]] = {}
    with (RESOURCES / "tables" / "gases.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            listed.setdefault(row["gas"], {})[row["constant"]] = float(row["value"]), row["source"]
    return {name: Gas(name, constants) for name, constants in listed.items()}
