"""The units that users may type, and their conversion. A unit's name is the one in JSON output."""

import re
import unicodedata
from functools import cache

from workbench.physics import Real

# Per kind of quantity, each unit's size in the first one.
_KINDS: tuple[dict[str, float], ...] = (
    {"s": 1, "ms": 1e-3, "min": 60, "h": 3600},
    {"K": 1, "mK": 1e-3, "°C": 1, "°F": 5 / 9},
    {"m": 1, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9, "Å": 1e-10, "in": 0.0254},
    {"mL": 1, "L": 1e3, "µL": 1e-3, "cm3": 1, "mm3": 1e-3, "m3": 1e6},
    {"g": 1, "kg": 1e3, "mg": 1e-3, "µg": 1e-6},
    {"Pa": 1, "mPa": 1e-3, "hPa": 100, "kPa": 1e3, "MPa": 1e6, "mbar": 100, "bar": 1e5, "atm": 101325}
    | {"Torr": 101325 / 760, "mmHg": 133.322387415, "psi": 6894.757293168},
    {"kg/m3": 1, "g/L": 1, "g/cm3": 1e3, "g/mL": 1e3, "kg/L": 1e3},
    {"mm2/s": 1, "cSt": 1, "St": 100, "m2/s": 1e6},
    {"mPa·s": 1, "cP": 1, "P": 100, "Pa·s": 1e3, "µPa·s": 1e-3},
    {"mm2/s2": 1, "cSt/s": 1},
    {"m/s2": 1, "cm/s2": 1e-2, "Gal": 1e-2},
)
_ZERO_IN_KELVIN = {"°C": 273.15, "°F": 459.67 * 5 / 9}
_SPELLINGS = {"sec": "s", "C": "°C", "degC": "°C", "F": "°F", "degF": "°F", "ml": "mL", "l": "L"} | {
    "g/ml": "g/mL",
    "um": "µm",
    "uPa·s": "µPa·s",
    "cst": "cSt",
    "E": "°E",
    "engler": "°E",
}


def _bare(unit: str) -> str:
    """One spelling for mm²/s and mm^2/s, for mPa·s and mPa s. Letter case matters: mPa is not MPa."""
    return re.sub(r"[\s·⋅*.^]", "", unicodedata.normalize("NFKC", unit.replace("º", "°")))


_KNOWN = {_bare(unit): unit for kind in _KINDS for unit in kind} | {
    _bare(spelling): unit for spelling, unit in _SPELLINGS.items()
}


@cache
def shown(unit: str) -> str:
    """The unit as printed: mm²/s for mm2/s."""
    return re.sub(r"(?<=[a-z])[23]", lambda digit: {"2": "²", "3": "³"}[digit[0]], unit)


def with_unit(number: str, unit: str) -> str:
    return f"{number} {shown(unit)}" if unit else number


def heading(label: str, unit: str) -> str:
    return f"{label} ({shown(unit)})" if unit else label


def own_unit(typed: str) -> str:
    """A known unit's one name; any other as typed."""
    return _KNOWN.get(_bare(typed), typed)


def units_like(unit: str) -> list[str]:
    """Those that convert into it."""
    return list(next((kind for kind in _KINDS if unit in kind), [unit]))


def convert(value: Real, unit: str, wanted: str, *, difference: bool = False) -> Real:
    """The value in the wanted unit. A difference, or anything wanted in K, ignores a scale's zero."""
    name = own_unit(unit)
    if _bare(name) == _bare(wanted):
        return value
    kind = next((kind for kind in _KINDS if wanted in kind), {wanted: 1.0})
    if name not in kind:
        expected = f"use {', '.join(map(shown, kind))}" if wanted else "this is a plain number"
        raise ValueError(f"the unit “{unit}” does not fit here ({expected})")
    offset = 0.0
    if not difference and wanted != "K":
        offset = _ZERO_IN_KELVIN.get(name, 0.0) - _ZERO_IN_KELVIN.get(wanted, 0.0)
    # Twelve decimals drop the binary dust of the offsets: 68 °F is 20 °C exactly.
    converted = (value * kind[name] + offset) / kind[wanted]
    if not offset:
        return converted
    return round(converted, 12) if isinstance(converted, float) else converted.round(12)
