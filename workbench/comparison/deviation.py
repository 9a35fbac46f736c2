"""Each curve's deviation from the reference, only where both reach: nothing is extrapolated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.comparison.curves import YEAR, Comparison, Curve
from workbench.comparison.drift import drift
from workbench.metrology.differences import largest
from workbench.metrology.notation import parse_quantity
from workbench.physics import Real
from workbench.procedures.evaluation import Axis, Check, Evaluation, Level, Plot, Series, Table, column
from workbench.procedures.procedure import Method

METHOD = Method(
    "A curve is compared at its own points, with the reference interpolated there; a line is compared with "
    "measured points at those points. Lines are interpolated by monotone cubics and points by straight lines, "
    "repeated points as their mean. Points outside the common range are counted, not compared. In Eₙ, the "
    "components that two curves share, such as a standard's, cancel. A drift is a least-squares line.",
    ("d = y − y_ref,   in percent 100 d/y_ref", "Eₙ = d/√(U² + U_ref² − 2 Σ Uᵢ U_ref,ᵢ)"),
    "Eₙ after ISO/IEC 17043, with the covariance of JCGM 100",
)


def values_at(curve: Series, values: Real, x: Real, *, smooth: bool = False) -> Real:
    """One of the curve's columns at any x within its range."""
    if np.array_equal(x, curve.x):
        return values
    own = curve.x
    if not np.all(np.diff(own) > 0):
        own, groups, counts = np.unique(own, return_inverse=True, return_counts=True)
        values = np.bincount(groups, values) / counts
    if smooth and curve.style == "line" and 2 < len(own) <= 5000:  # a denser line is straight enough between points
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(own, values)(x)
    return np.interp(x, own, values)


@dataclass(frozen=True)
class Deviation:
    series: Series  # with the curve's own U
    outside: int
    normalised: Real  # Eₙ, or None


def _difference_uncertainty(curve: Series, reference: Series, x: Real) -> Real:
    variance = values_at(curve, curve.error, x) ** 2 + values_at(reference, reference.error, x) ** 2
    whole, ours, theirs = variance, curve.shares or {}, reference.shares or {}
    for name in ours.keys() & theirs.keys():
        variance = variance - 2 * values_at(curve, ours[name], x) * values_at(reference, theirs[name], x)
    return np.sqrt(np.where(variance > 1e-10 * whole, variance, np.nan))


def deviation(curve: Series, reference: Series, *, percent: bool) -> Deviation:
    at, other = (reference, curve) if (curve.style, reference.style) == ("line", "points") else (curve, reference)
    slack = 1e-9 * max(abs(other.x[[0, -1]]))
    x = at.x[(at.x >= other.x[0] - slack) & (at.x <= other.x[-1] + slack)]
    inside = slice(start := int(np.searchsorted(at.x, x[0])) if len(x) else 0, start + len(x))
    own, base = (
        each.y[inside] if each is at else values_at(each, each.y, x, smooth=True) for each in (curve, reference)
    )
    normalised = None
    if curve.error is not None and reference.error is not None and len(x):
        normalised = (own - base) / _difference_uncertainty(curve, reference, x)
    kept = base != 0 if percent else np.full(len(x), True)
    scale = 100 / abs(base[kept]) if percent else 1.0
    error = None if curve.error is None else values_at(curve, curve.error, x)[kept] * scale
    line = Series(curve.label, at.style, x[kept], (own - base)[kept] * scale, error, look=curve.look)
    return Deviation(line, len(at.x) - len(line.x), normalised)


def _largest(values: Real) -> float | None:
    finite = [] if values is None else values[np.isfinite(values)]
    return largest(finite) if len(finite) else None


def _table(found: list[Deviation], reference: Series, unit: str) -> Table:
    offs = [each.series.y for each in found]
    return Table(
        "Deviation",
        (
            column("Curve", "", (each.series.label for each in found)),
            column("Largest", unit, map(_largest, offs), digits=3),
            column("RMS", unit, (float(np.sqrt(np.mean(off**2))) if len(off) else None for off in offs), digits=3),
            column("Largest Eₙ", "", (_largest(each.normalised) for each in found), places=2),
            column("Points", "", map(len, offs)),
            column("Not compared", "", (each.outside for each in found)),
        ),
        f"From “{reference.label}”. Not compared: outside the common range, or in percent of zero.",
    )


def _axes(comparison: Comparison, shown: list[Series], checks: list[Check]) -> Iterator[Axis]:
    first = comparison.curves[0]
    for axis, log, name in ((first.x, comparison.log_x, "x"), (first.y, comparison.log_y, "y")):
        if log and any(getattr(each, name).min() <= 0 for each in shown):
            checks.append(Check("log", "warning", f"{axis.label} stays linear: not all its values are above zero."))
            log = False
        yield replace(axis, log=log and not axis.names)


def _limits(comparison: Comparison, checks: list[Check]) -> list[float | None]:
    try:
        return [
            parse_quantity(text, comparison.curves[0].y.unit) if text.strip() else None for text in comparison.limits
        ]
    except ValueError as error:
        checks.append(Check("limits", "warning", f"The limits are left out: {error}."))
        return [None, None]


def compare(comparison: Comparison) -> Evaluation:
    """Its plots are the curves, and their deviation if there is any."""
    styled = {each.label: replace(each.series, look=place) for place, each in enumerate(comparison.curves)}
    shown, reference = (
        [each for each in styled.values() if each.label not in comparison.hidden],
        styled[comparison.reference],
    )
    checks: list[Check] = []
    (across, up), (low, high) = _axes(comparison, shown, checks), _limits(comparison, checks)
    limits = [Level("Limits", "limit", ends)] if (ends := tuple(end for end in (low, high) if end is not None)) else []
    drifts = [drift(each, up.unit, low, high) for each in shown if across.label == YEAR.label]
    plots = [Plot("Curves", across, up, (*shown, *(line for line, _ in drifts if line)), tuple(limits))]
    found = [deviation(each, reference, percent=comparison.percent) for each in shown if each is not reference]
    unit = "%" if comparison.percent else "K" if up.unit == "°C" else up.unit
    if found:
        lines = [each.series for each in (deviation(reference, reference, percent=comparison.percent), *found)]
        plots.append(Plot("Deviation", across, Axis("Deviation", unit), tuple(line for line in lines if len(line.x))))
    for each in (each for each in found if each.outside):
        count = f"{each.outside:,} of {each.outside + len(each.series.x):,}"
        checks.append(Check("range", "warning", f"“{each.series.label}”: {count} points are not compared."))
    tables = (_table(found, reference, unit),) if found else ()
    return Evaluation("comparison", (), tuple(checks), None, tables, tuple(plots), tuple(text for _, text in drifts))


def reading_at(curve: Curve, x: float, reach: float) -> float | None:
    """A line's value at x, or that of a point within reach of it."""
    line = curve.series
    if line.style == "line":
        return float(values_at(line, line.y, np.array([x]), smooth=True)[0]) if line.x[0] <= x <= line.x[-1] else None
    nearest = abs(line.x - x).argmin()
    return float(line.y[nearest]) if abs(line.x[nearest] - x) <= reach else None


def data_tables(evaluation: Evaluation) -> list[Table]:
    """Each plot's points, one a row, then the table of deviations."""
    tables = []
    for plot in evaluation.plots:
        lines = plot.series
        errors = (error for s in lines for error in ([None] * len(s.x) if s.error is None else s.error.tolist()))
        columns = (
            column("Curve", "", (s.label for s in lines for _ in s.x)),
            column(plot.x.label, plot.x.unit, np.concatenate([[], *(s.x for s in lines)])),
            column(plot.y.label, plot.y.unit, np.concatenate([[], *(s.y for s in lines)])),
            column("U", plot.y.unit, errors),
        )
        tables.append(Table(plot.title, columns))
    return [*tables, *evaluation.tables]
