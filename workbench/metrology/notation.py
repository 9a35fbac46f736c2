"""Numbers, times and quantities as people type them. What could mean two things is refused."""

import math
import re

from workbench.metrology.units import convert

_NUMBER = r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*([^\s0-9.,:+-].*)?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_CLOCK = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{1,4}):([0-9]{2}(?:[.,][0-9]*)?)")


def _clock_seconds(text: str, unit: str) -> float:
    clock = _CLOCK.fullmatch(text)
    if not clock:
        raise ValueError(f"“{text}” is not a time such as 183.8, 3:03.8 or 1:02:03")
    hours, minutes, seconds = clock[1], int(clock[2]), float(clock[3].replace(",", "."))
    if hours is None and unit != "s":
        raise ValueError(f"“{text}” could be hours or minutes; write it as h:mm:ss")
    if seconds >= 60 or (hours is not None and minutes >= 60):
        raise ValueError(f"in “{text}”, minutes and seconds must be below 60")
    return round(int(hours or 0) * 3600 + minutes * 60 + seconds, 9)


def parse_quantity(typed: str | float, unit: str, *, difference: bool = False) -> float:
    """A finite value in the given unit. The text may name another unit, or be a stopwatch time."""
    if isinstance(typed, str):
        text = typed.strip().replace("−", "-")
        if ":" in text and unit in ("s", "min", "h"):
            return float(convert(_clock_seconds(text, unit), "s", unit))
        quantity = _QUANTITY.fullmatch(text)
        if not quantity:
            raise ValueError(f"“{text}” is not a number")
        number = quantity[1]
        if _THOUSANDS_OR_DECIMAL.fullmatch(number):
            raise ValueError(
                f"“{number}” could be {number.replace(',', '.')} or {number.replace(',', '')}; write the one you mean"
            )
        value: float = convert(float(number.replace(",", ".")), quantity[2] or unit, unit, difference=difference)
    else:
        value = float(typed) if abs(typed) < 1e300 else math.inf
    if not math.isfinite(value):
        raise ValueError(f"“{typed}” is not a finite number")
    return value


def stopwatch_text(seconds: float) -> str:
    """mm:ss.t, with hours when there are any."""
    minutes, tenths = divmod(int(seconds * 10 + 1e-6), 600)
    hours, minutes = divmod(minutes, 60)
    return f"{f'{hours}:' if hours else ''}{minutes:02}:{tenths / 10:04.1f}"
