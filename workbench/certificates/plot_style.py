"""What plots on screen and on paper share: ranges, ticks, and looks that do not rest on colour alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.metrology.rounding import fixed, plain
from workbench.physics import Real
from workbench.procedures.evaluation import Axis, Plot

# After Okabe and Ito's palette for colour blindness, without its yellow and black.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31")
LEVEL_COLOURS = {"value": "#009e73", "limit": "#d55e00", "band": "#009e73"}
EXCLUDED_COLOUR = "#888888"
DASHES: tuple[tuple[float, ...], ...] = ((), (6, 3), (1.5, 2.5), (7, 2.5, 1.5, 2.5), (12, 4))  # in line widths
MARKERS = ("circle", "square", "triangle", "diamond")


@dataclass(frozen=True)
class Look:
    colour: str
    dash: tuple[float, ...] = ()
    marker: str = ""


def looks(plot: Plot) -> Iterator[Look]:
    """One look for each of the plot's series."""
    lines = points = 0
    for index, series in enumerate(plot.series):
        if series.look is not None:
            index = lines = points = series.look
        colour = COLOURS[index % len(COLOURS)]
        if series.style == "excluded":
            yield Look(EXCLUDED_COLOUR, marker="cross")
        elif series.style == "points":
            yield Look(colour, marker=MARKERS[points % len(MARKERS)])
            points += 1
        else:
            yield Look(colour, DASHES[lines % len(DASHES)])
            lines += 1


def level_look(style: str) -> Look:
    return Look(LEVEL_COLOURS[style], DASHES[1] if style == "limit" else ())


def bar_width(x: Real) -> float:
    return 0.8 * float(np.diff(np.sort(x)).min()) if len(x) > 1 else 0.8


def extent(plot: Plot, vertical: bool) -> tuple[float, float]:
    """The range of an axis that shows everything, with a margin. In decades on a logarithmic axis."""
    axis = plot.y if vertical else plot.x
    parts: list[Real] = [level.values for level in plot.levels if level.vertical != vertical]
    for series in plot.series:
        values = series.y if vertical else series.x
        error = series.error if vertical and series.error is not None else 0.0
        parts += [values - error, values + error] if axis.log else [[np.min(values - error), np.max(values + error)]]
        if series.style == "bars":
            parts += [[0.0]] if vertical else [values - bar_width(values), values + bar_width(values)]
    values = np.concatenate([[], *parts])
    values = np.log10(values[values > 0]) if axis.log else values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    spread = high - low if high - low > 1e-11 * abs(high) else 0.0
    margin = max(0.06 * spread, 0.5 if axis.whole or axis.names else 0.0) or 0.01 * abs(high) or 1.0
    from_zero = vertical and low == 0 and any(series.style == "bars" for series in plot.series)
    return low - margin * (not from_zero), high + margin


def ticks(axis: Axis, low: float, high: float, most: int = 7) -> list[tuple[float, str]]:
    """Round values and their labels. The range and the positions are in decades on a logarithmic axis."""
    if axis.names:
        return [(float(place), name) for place, name in enumerate(axis.names, 1) if low <= place <= high]
    if axis.log and high - low >= 0.7:
        leading = (1, 2, 5) if high - low < most / 3 else (1,)
        decades = range(math.floor(low), math.ceil(high) + 1, 1 + int((high - low) // most))
        values = [digit * 10.0**decade for decade in decades for digit in leading]
        return [(math.log10(v), f"{v:.6g}") for v in values if low <= math.log10(v) <= high]
    first, last = (10**low, 10**high) if axis.log else (low, high)
    rough = max((last - first) / most, 1.0 if axis.whole else 1e-300)
    exponent = math.floor(math.log10(rough))
    step = next(digit * 10.0**exponent for digit in (1, 2, 5, 10) if digit * 10.0**exponent >= rough)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    values = [count * step for count in range(math.ceil(first / step), math.floor(last / step) + 1)]
    labels = [fixed(value, places) if places < 8 else plain(value) for value in values]
    return [(math.log10(v) if axis.log else v, label) for v, label in zip(values, labels, strict=True)]


def thinned(x: Real, y: Real, columns: int) -> Real:
    """Indices of a long line's ends and of its extremes in each of so many stretches: no peak is lost."""
    if len(x) <= 2 * columns:
        return np.arange(len(x))
    size = -(-len(x) // columns)
    stretches = np.pad(y, (0, -len(y) % size), "edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    picked = np.r_[0, starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), len(x) - 1]
    return np.unique(np.minimum(picked, len(x) - 1))
